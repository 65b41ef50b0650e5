package org.countermatch.intake.records;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.core.study.table.RecordTable;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.intake.table.Reading;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;

/** Reads tables of id, date and code. A row whose code is in no list is counted, and goes no further. */
public final class RecordsReader {
    /** The table's name in routes, in the feed and in messages. */
    public static final String TABLE = "records";

    /** Those that every record has, in the order of an export. */
    public static final List<String> COLUMNS = List.of(
            "id", "date", "end", "value", "key", "code", "system", "otherCodes", "concepts", "histology", "behaviour");

    private static final int ROWS_BETWEEN_REPORTS = 5_000_000;

    private final Study study;
    private final RecordSink sink;
    private final SeenCodings seen;

    /** Who made a table. */
    public enum Origin {
        /** It is read by the study's {@code format} and {@code recordTables}. */
        USER,
        /** It has the standard columns and spellings. */
        SOURCE
    }

    public RecordsReader(Study study, RecordSink sink) {
        if (study.codes().isEmpty()) {
            throw new InvalidInputException(
                    "the study has no code lists, so no record would be kept; declare them under \"codes\"");
        }
        this.study = study;
        this.sink = sink;
        seen = new SeenCodings(study.codes());
    }

    /** Every coding of the tables so far, in the order in which they first came. */
    public List<SeenCoding> codings() {
        return seen.all();
    }

    /**
     * Reads one table.
     *
     * @param progress told the number of rows, every few million
     * @throws InvalidInputException with all of the file's errors
     */
    public Reading read(Source source, Origin origin, LongConsumer progress) {
        List<RecordTable> declared = origin == Origin.SOURCE || source.isExported() ? List.of() : study.recordTables();
        Table table = new Table(
                source,
                origin == Origin.SOURCE ? FileFormat.DETECTED.withMissingDatesOf(study.format()) : study.format(),
                Stream.of(
                                COLUMNS.stream(),
                                Stream.of("deleted", study.column(SubjectColumn.ID)),
                                declared.stream().flatMap(entry -> entry.headers().values().stream()))
                        .flatMap(names -> names)
                        .distinct()
                        .toList());
        List<RecordTable> layouts = layouts(table, declared);
        RecordCounts counts = new RecordCounts(study, !source.isExported());
        RecordRows[] inEachRow = layouts.stream()
                .map(layout ->
                        new RecordRows(new RecordColumns(study, table, layout, layouts.size() > 1), seen, sink, counts))
                .toArray(RecordRows[]::new);
        table.forEach(row -> {
            for (RecordRows records : inEachRow) {
                records.read(row);
            }
            if (table.rows() % ROWS_BETWEEN_REPORTS == 0) {
                progress.accept(table.rows());
            }
        });
        counts.report(table, source);
        table.check();
        return new Reading(table.rows(), table.ignoredColumns(), table.warnings());
    }

    /** What to say of the rows that replaced an earlier one of their own table, and of deletions that found nothing. */
    public static List<String> warnings(long repeats, long idleDeletions) {
        List<String> warnings = new ArrayList<>();
        if (repeats > 0) {
            warnings.add(
                    Words.count(repeats, "record has", "records have")
                            + " the key of an earlier row of the same table, and took its place. If both should count, give each record a key of its own.");
        }
        if (idleDeletions > 0) {
            warnings.add(Words.count(idleDeletions, "deletion", "deletions")
                    + " found no record that is kept. A record that was sent with a key is deleted by that key.");
        }
        return warnings;
    }

    /** One for each record in a row. Of several entries for the same code and date, that which names the most columns counts. */
    private static List<RecordTable> layouts(Table table, List<RecordTable> declared) {
        List<String> names = table.ignoredColumns();
        Map<String, RecordTable> layouts = new LinkedHashMap<>();
        for (RecordTable entry : declared) {
            List<RecordTable> found = entry.in(names);
            // One whole pair shows that the table is meant. Another that lacks its date is then an error.
            if (found.stream()
                    .anyMatch(each -> table.has(each.header("date"))
                            && each.headers().values().stream().allMatch(table::has))) {
                found.forEach(each -> layouts.merge(
                        (each.header("code") + "\t" + each.header("date")).toLowerCase(Locale.ROOT),
                        each,
                        (first, later) ->
                                later.headers().size() > first.headers().size() ? later : first));
            }
        }
        return layouts.isEmpty() ? List.of(RecordTable.STANDARD) : List.copyOf(layouts.values());
    }
}
