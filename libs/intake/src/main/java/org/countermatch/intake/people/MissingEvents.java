package org.countermatch.intake.people;

import java.util.EnumMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.UnknownEvents;
import org.countermatch.intake.doubt.Roles;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.DeclaredCodes;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * What a missing event means. Where it is the column's way to say that there was none, it is censoring. Where the column has
 * another way, the outcome is unknown, and the study's {@code unknownEvents} has to say what becomes of the row.
 */
final class MissingEvents {

    /** What an event's cell holds. */
    enum Cell {
        CODE,
        EMPTY,
        MARK
    }

    private final Study study;
    private final Table table;
    private final Column column;
    private final EventColumn codes;
    private final boolean whole;
    private final Map<Cell, Integer> rows = new EnumMap<>(Cell.class);
    private final Map<Cell, Long> firstRows = new EnumMap<>(Cell.class);
    private @Nullable Set<Cell> unknownAhead;

    /** @param whole whether the table is the whole cohort. An upload may be too small to show how its sender says "no event" */
    MissingEvents(Study study, Table table, Column column, EventColumn codes, boolean whole) {
        this.study = study;
        this.table = table;
        this.column = column;
        this.codes = codes;
        this.whole = whole;
    }

    /** Takes a row that ends someone's follow-up. */
    boolean leavesOut(Cell cell, long row) {
        if (cell == Cell.CODE) {
            return false;
        }
        rows.merge(cell, 1, Integer::sum);
        firstRows.merge(cell, row, Math::min);
        if (study.unknownEvents() != UnknownEvents.LEAVE_OUT) {
            return false;
        }
        if (unknownAhead == null) {
            unknownAhead = unknown(codes.censoringAhead());
        }
        return unknownAhead.contains(cell);
    }

    /** Follows the last row. */
    void finish() {
        if (rows.isEmpty() || study.unknownEvents() == UnknownEvents.CENSOR) {
            return;
        }
        Set<Cell> unknown = unknownAhead != null ? unknownAhead : unknown(codes.censoring());
        int count =
                unknown.stream().mapToInt(cell -> rows.getOrDefault(cell, 0)).sum();
        String found = Words.count(count, "row has", "rows have") + " a missing value in " + column.name();
        if (count > 0 && study.unknownEvents() == UnknownEvents.LEAVE_OUT) {
            table.warn(found + ", and " + (count == 1 ? "was" : "were") + " left out, as unknownEvents says.");
        } else if (count > 0) {
            table.error(
                    unknown.stream()
                            .mapToLong(cell -> firstRows.getOrDefault(cell, Long.MAX_VALUE))
                            .min()
                            .orElseThrow(),
                    column.name(),
                    found
                            + ", so the outcome is not known. Set unknownEvents in the study: leaveOut drops such rows, as coxph does, and censor takes them as having no event");
        }
    }

    /** @param censoring the rows of each cell that is no case */
    private Set<Cell> unknown(Map<String, Integer> censoring) {
        Map<String, String> labels = table.labels(column);
        boolean coded = false;
        int missing = 0;
        int digits = 0;
        for (Map.Entry<String, Integer> each : censoring.entrySet()) {
            String code = DeclaredCodes.plain(each.getKey());
            coded |= Roles.saysNoEvent(code) || Roles.saysNoEvent(labels.getOrDefault(code, ""));
            missing += Row.saysMissing(code) ? each.getValue() : 0;
            digits += code.matches("\\d") ? each.getValue() : 0;
        }
        // A status of 1 and 2 has few gaps. Causes of death 1 and 2 have one for everyone who lives.
        coded |= digits > missing;
        boolean flag = !whole && study.eventValues().isEmpty();
        Set<Cell> unknown = new HashSet<>();
        if (coded || (flag && study.unknownEvents() != null)) {
            unknown.add(Cell.EMPTY);
        }
        if (coded || flag || censoring.containsKey("")) {
            unknown.add(Cell.MARK);
        }
        return unknown;
    }
}
