package org.countermatch.intake.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.codes.SpreadsheetDamage;
import org.countermatch.intake.doubt.Placeholders;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.PlaceholderWatch;
import org.countermatch.intake.table.Row;
import org.jspecify.annotations.Nullable;

/** Reads one record from each row of a table, and hands on those that may change what is stored. */
final class RecordRows {
    private static final int CODING_BYTES = 2000;

    private final RecordColumns columns;
    private final SeenCodings seen;
    private final RecordSink sink;
    private final RecordCounts counts;
    private final PlaceholderWatch days;
    /** By the cells as they came, which spares nearly every row the reading of its code. */
    private final Map<Object, SeenCoding> known = new HashMap<>();

    private final Map<List<Object>, SeenCoding> qualified = new HashMap<>();

    RecordRows(RecordColumns columns, SeenCodings seen, RecordSink sink, RecordCounts counts) {
        this.columns = columns;
        this.seen = seen;
        this.sink = sink;
        this.counts = counts;
        days = columns.table.watchTimes(columns.date);
    }

    void read(Row row) {
        boolean deletes = columns.deleted.present() && deletes(row);
        String key = columns.key.present() ? key(row) : null;
        if (deletes && key != null) {
            remove(RecordRow.Effect.DELETE, key);
            return;
        }
        if (columns.shared && key == null && row.isMissing(columns.code)) {
            return;
        }
        SeenCoding coding = codingOf(row);
        double day = row.dateOrNaN(columns.date);
        if (deletes || !columns.code.present()) {
            row.require(columns.code, "; only a deletion with a key can do without");
        }
        if (!deletes) {
            coding.count(day);
            counts.uncoded += coding.identity().isEmpty() && !coding.kept() && !columns.shared ? 1 : 0;
        }
        boolean dateless = Double.isNaN(day) && row.standsForNoTime(columns.date);
        counts.undated += dateless && !deletes && coding.kept() ? 1 : 0;
        if (coding.kept() && !dateless) {
            days.see(row, deletes ? Double.NaN : day, Placeholders.Scale.DATE);
            keep(row, deletes, key, coding, day);
        } else if (key != null) {
            remove(RecordRow.Effect.DROP, key);
        } else if (coding.isNearMatch() && !Double.isNaN(day) && !row.isMissing(columns.id)) {
            pass(
                    row,
                    new RecordRow(
                            RecordRow.Effect.DROP,
                            row.addId(columns.id, sink.ids()),
                            null,
                            coding,
                            day,
                            Double.NaN,
                            Double.NaN));
        }
    }

    private void keep(Row row, boolean deletes, @Nullable String key, SeenCoding plain, double day) {
        if (Double.isNaN(day)) {
            row.require(columns.date, ", but a code list matches the record");
        }
        double until = row.dateOrNaN(columns.end);
        if (until < day) {
            row.error(
                    columns.end,
                    columns.end.name() + " " + new Moment(until, true) + " is before " + columns.date.name() + " "
                            + new Moment(day, true));
        }
        Row.Bound bound = columns.value.present() ? row.bound(columns.value) : null;
        // Adding zero turns −0 into 0, which the database could not tell apart.
        double value = (bound != null ? bound.limit() : row.numberOrNaN(columns.value)) + 0.0;
        SeenCoding coding = deletes || (bound == null && columns.others.isEmpty())
                ? plain
                : qualified(row, plain, bound == null ? "" : bound.sign(), !Double.isNaN(value));
        if (!deletes) {
            counts.kept(row, coding, day);
        }
        pass(
                row,
                new RecordRow(
                        deletes ? RecordRow.Effect.DELETE : RecordRow.Effect.PUT,
                        row.addId(columns.id, sink.ids()),
                        key,
                        coding,
                        day,
                        until,
                        value));
    }

    /** A coding with the row's other columns. A unit and a comparator count only beside a value. */
    private SeenCoding qualified(Row row, SeenCoding plain, String sign, boolean valued) {
        List<Object> cells = new ArrayList<>(List.of(plain, sign, valued));
        columns.others.values().forEach(column -> cells.add(row.cell(column)));
        SeenCoding found = qualified.get(cells);
        if (found == null) {
            Map<String, String> texts = new HashMap<>();
            columns.others.forEach((name, column) -> texts.put(name, RecordColumns.text(row, column)));
            texts.put(
                    Coding.COMPARATOR,
                    sign.isEmpty() ? comparator(row, texts.getOrDefault(Coding.COMPARATOR, "")) : sign);
            if (!valued) {
                texts.keySet().removeAll(Set.of(Coding.UNIT, Coding.COMPARATOR));
            }
            Coding.QUALIFIERS.forEach(name -> texts.remove(name, ""));
            found = add(row, plain.coding().with(texts));
            if (row.valid()) {
                qualified.put(cells, found);
            }
        }
        return found;
    }

    private String comparator(Row row, String text) {
        String sign = Row.Bound.signOf(text);
        if (sign.isEmpty() && !text.matches("=?")) {
            row.error(
                    requireNonNull(columns.others.get(Coding.COMPARATOR)),
                    "comparator " + Words.quote(text) + " must be <, <=, >, >=, = or empty");
        }
        return sign;
    }

    private SeenCoding codingOf(Row row) {
        Object cells = columns.ofCoding.length == 1 ? row.cell(columns.ofCoding[0]) : cells(row);
        SeenCoding found = known.get(cells);
        if (found == null) {
            Coding read = columns.coding(row);
            if (SpreadsheetDamage.isScientific(read.code())) {
                row.error(
                        columns.code,
                        columns.code.name() + " " + Words.quote(read.code())
                                + " has lost its digits in a spreadsheet; export the codes as text");
            }
            found = add(row, read);
            if (row.valid()) {
                known.put(cells, found);
            }
        }
        return found;
    }

    private SeenCoding add(Row row, Coding coding) {
        if (coding.toString().getBytes(UTF_8).length > CODING_BYTES) {
            row.error(columns.code, "the record's codes have more than " + CODING_BYTES + " bytes in all");
        }
        return seen.add(coding);
    }

    private List<Object> cells(Row row) {
        List<Object> cells = new ArrayList<>(columns.ofCoding.length);
        for (Column column : columns.ofCoding) {
            cells.add(row.cell(column));
        }
        return cells;
    }

    /** The records of one row share its key, and are told apart by their columns. */
    private @Nullable String key(Row row) {
        String key = row.text(columns.key);
        return key != null && columns.shared ? key + "#" + columns.code.name() : key;
    }

    private void pass(Row row, RecordRow read) {
        if (row.valid()) {
            sink.accept(read);
        }
    }

    private void remove(RecordRow.Effect effect, String key) {
        sink.accept(new RecordRow(effect, -1, key, null, Double.NaN, Double.NaN, Double.NaN));
    }

    private boolean deletes(Row row) {
        String text = Objects.requireNonNullElse(row.text(columns.deleted), "0");
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "1", "1.0", "true", "t", "yes", "y" -> true;
            case "0", "0.0", "false", "f", "no", "n" -> false;
            default -> {
                row.error(
                        columns.deleted,
                        "deleted " + Words.quote(text) + " must be 1, true or yes; or else 0, false, no or empty");
                yield false;
            }
        };
    }
}
