package org.countermatch.intake.records;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.Words;
import org.countermatch.core.records.FutureRecords;
import org.countermatch.core.study.Study;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;

/** What is amiss in many rows of one table of records, to be said once at its end. */
final class RecordCounts {
    long uncoded;
    long undated;

    private final boolean judged;
    private final FutureRecords future;
    private final Map<String, String> lacked = new TreeMap<>();
    private long firstFuture;

    /** @param judged false for an export, which is taken as it was stored */
    RecordCounts(Study study, boolean judged) {
        future = new FutureRecords(study, LocalDate.now(ZoneOffset.UTC));
        this.judged = judged;
    }

    void kept(Row row, SeenCoding coding, double day) {
        if (future.add(day, coding.lists()) && firstFuture == 0) {
            firstFuture = row.number();
        }
        if (!coding.lacked().isEmpty()) {
            lacked.putAll(coding.lacked());
        }
    }

    void report(Table table, Source source) {
        if (undated > 0) {
            table.warn(Words.count(undated, "record has", "records have") + " a date that stands for none, and "
                    + (undated == 1 ? "was" : "were") + " left out.");
        }
        if (uncoded > 0) {
            table.warn(Words.count(uncoded, "row has", "rows have") + " no code, so no list can match them.");
        }
        future.problem()
                .filter(problem -> judged)
                .ifPresent(problem -> table.collecting(() -> {
                    throw source.error(firstFuture, problem);
                }));
        lacked.forEach((list, column) -> table.collecting(() -> {
            throw source.error(
                    null,
                    "has codes of the list " + list + ", but not the column " + Words.quote(column)
                            + " that its \"where\" needs. Add the column, or keep the list to the other table's codes with \"system\"");
        }));
    }
}
