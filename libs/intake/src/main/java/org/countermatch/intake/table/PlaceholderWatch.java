package org.countermatch.intake.table;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.countermatch.intake.doubt.Placeholders;
import org.jspecify.annotations.Nullable;

/** Refuses a column, after its last row, if several people have a value in it that may stand for none. */
public final class PlaceholderWatch {
    private record First(long row, Object person) {}

    private final Table table;
    private final Column column;
    private final String subject;
    private final @Nullable String key;
    private final Map<Double, First> firsts = new HashMap<>();
    /** A value that one person has in all of their rows is not repeated. */
    private final Set<Double> shared = new HashSet<>();

    private @Nullable Placeholders values;

    /**
     * @param subject what the error calls the values
     * @param key the study's key that settles it; null if that is given, and there is nothing to watch
     */
    PlaceholderWatch(Table table, Column column, String subject, @Nullable String key) {
        this.table = table;
        this.column = column;
        this.subject = subject;
        this.key = key;
    }

    /** Takes a row's value, or NaN. The scale is the same in every row. */
    public void see(Row row, double value, Placeholders.Scale scale) {
        if (key == null || Double.isNaN(value)) {
            return;
        }
        if (values == null) {
            values = new Placeholders(scale);
        }
        if (values.add(value, 1) && !shared.contains(value)) {
            Object person = table.personOf(row);
            if (!firsts.computeIfAbsent(value, absent -> new First(row.number(), person))
                    .person()
                    .equals(person)) {
                shared.add(value);
            }
        }
    }

    /** Reads a row's time, as {@link Row#timeOrNaN} does, and takes note of it. */
    public double time(Row row) {
        double time = row.timeOrNaN(column);
        see(row, time, table.hasDates() ? Placeholders.Scale.DATE : Placeholders.Scale.TIME);
        return time;
    }

    void finish() {
        Placeholders seen = values;
        if (seen == null || key == null) {
            return;
        }
        seen.suspects().stream()
                .filter(shared::contains)
                .mapToLong(code -> requireNonNull(firsts.get(code)).row())
                .min()
                .ifPresent(row -> table.error(
                        row, column.name(), subject + " " + seen.finding() + ". " + seen.remedy(requireNonNull(key))));
    }
}
