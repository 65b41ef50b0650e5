package org.countermatch.intake.people;

import java.util.Arrays;
import java.util.List;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Reads a table with a row for each entry of someone's series, wherever in the file those stand. An entry is a few numbers,
 * of which the first is a time. A row with no time says that the series is complete and empty.
 */
abstract class SeriesReader extends PersonReader {
    /** A row is kept as the number of its series' name, then its entry, and last its number in the table. */
    private static final int ENTRY = 1;

    /** The names that the study has for such series. */
    final List<String> names;

    private final int width;
    private final int identifying;

    /** How one file's entries are read. */
    interface Entries {
        /** Puts the row's numbers from {@code at} on, with NaN for none. The name is null if it has an error. */
        void read(Row row, @Nullable String name, double[] numbers, int at);

        /** Reports a row that repeats an earlier one's entry, which has this time. */
        void repeated(long row, long earlier, String name, String id, double time);
    }

    /**
     * @param width the numbers in an entry
     * @param identifying how many of them, from the first, make two entries the same
     */
    SeriesReader(Study study, Variable.Source source, int width, int identifying) {
        super(study);
        this.width = width;
        this.identifying = identifying;
        names = study.variables().values().stream()
                .filter(variable -> variable.source() == source)
                .map(Variable::series)
                .distinct()
                .toList();
    }

    /** The entries are in order, end to end. */
    abstract void store(Cohort people, int row, String name, double[] entries, boolean dates);

    /** @param what what an error calls the names */
    final void read(Table table, Column id, Column name, String what, Entries entries, BatchWriter out) {
        Ids ids = new Ids();
        double[] kept = new double[width + 2];
        try (PersonRows rows = new PersonRows(table, kept.length)) {
            table.forEach(row -> {
                int person = row.addId(id, ids);
                String series = oneOf(row, name, names, what);
                entries.read(row, series, kept, ENTRY);
                if (row.valid()) {
                    kept[0] = names.indexOf(series);
                    kept[ENTRY + width] = (double) row.number();
                    rows.add(person, kept);
                }
            });
            rows.forEachPerson((person, numbers, count) -> {
                int row = out.next(ids, person, (long) numbers[ENTRY + width], count);
                int[] order = inOrder(numbers, count);
                for (int from = 0, to = 0; from < count; from = to) {
                    while (to < count && numbers[order[to]] == numbers[order[from]]) {
                        to++;
                    }
                    gather(table, name, entries, out.batch(), row, numbers, Arrays.copyOfRange(order, from, to));
                }
            });
        }
    }

    /** Checks and stores one series, whose rows start at these places. */
    private void gather(
            Table table, Column name, Entries entries, Batch batch, int row, double[] numbers, int[] places) {
        String series = names.get((int) numbers[places[0]]);
        int first = Arrays.stream(places).min().orElseThrow();
        double[] stored = new double[places.length * width];
        int size = 0;
        for (int i = 0, same = 0; i < places.length; i++) {
            int at = places[i];
            boolean empty = Double.isNaN(numbers[at + ENTRY]);
            if (at != first && (empty || Double.isNaN(numbers[first + ENTRY]))) {
                table.error(
                        rowAt(numbers, at),
                        name.name(),
                        series + " of " + Words.quote(batch.people().id(row)) + " is also in row "
                                + rowAt(numbers, first)
                                + ", but a row with no times says that there is nothing to list");
            }
            same = compare(numbers, places[same], at) == 0 ? same : i;
            if (!empty && same != i) {
                entries.repeated(
                        rowAt(numbers, at),
                        rowAt(numbers, places[same]),
                        series,
                        batch.people().id(row),
                        numbers[at + ENTRY]);
            } else if (!empty) {
                System.arraycopy(numbers, at + ENTRY, stored, size, width);
                size += width;
            }
        }
        batch.addSourceRow(row, series, rowAt(numbers, first));
        store(
                batch.people(),
                row,
                series,
                size == stored.length ? stored : Arrays.copyOf(stored, size),
                table.hasDates());
    }

    /** Where each row starts, by name and then by entry. Equal ones stay in the order of the table. */
    private int[] inOrder(double[] numbers, int count) {
        int[] places = new int[count];
        boolean sorted = true;
        for (int i = 1; i < count; i++) {
            places[i] = i * (width + 2);
            sorted = sorted && compare(numbers, places[i - 1], places[i]) <= 0;
        }
        return sorted
                ? places
                : Arrays.stream(places)
                        .boxed()
                        .sorted((a, b) -> compare(numbers, a, b))
                        .mapToInt(Integer::intValue)
                        .toArray();
    }

    private int compare(double[] numbers, int a, int b) {
        return Arrays.compare(numbers, a, a + ENTRY + identifying, numbers, b, b + ENTRY + identifying);
    }

    private long rowAt(double[] numbers, int place) {
        return (long) numbers[place + ENTRY + width];
    }
}
