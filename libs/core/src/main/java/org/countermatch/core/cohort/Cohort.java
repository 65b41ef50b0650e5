package org.countermatch.core.cohort;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/**
 * People, one row for each id in the order in which they came. They are kept in columns, at about a quarter of the size of
 * their records, and a record is made each time that it is asked for. Several threads may read it while none writes.
 */
public final class Cohort extends AbstractList<Person> implements RandomAccess {
    private static final int ENROLLED = 1;
    private static final int EVENT = 2;
    private static final int BIRTH_IS_DATE = 4;
    private static final int ENTRY_IS_DATE = 8;
    private static final int EXIT_IS_DATE = 16;

    /** The parts of a record that have no fixed size. */
    private record Rest(
            List<Spell> spells,
            Map<String, List<HistoryEntry>> histories,
            Map<String, List<ExposurePeriod>> exposures,
            Map<String, String> unmeasurable) {
        static final Rest NONE = new Rest(List.of(), Map.of(), Map.of(), Map.of());
    }

    private final Ids ids = new Ids();
    private final Cells births = new Cells();
    private final Cells entries = new Cells();
    private final Cells exits = new Cells();
    private final ValueColumns values = new ValueColumns();
    private final ValueColumns measurements = new ValueColumns();
    private final Cells rests = new Cells();
    private byte[] flags = new byte[8];

    public static Cohort copyOf(Iterable<Person> people) {
        Cohort cohort = new Cohort();
        people.forEach(cohort::put);
        return cohort;
    }

    /** Adds a person, or replaces the one with that id. Returns their row. */
    public int put(Person person) {
        int row = ids.add(person.id());
        flags = row < flags.length ? flags : Arrays.copyOf(flags, 2 * row);
        Subject subject = person.subject();
        flags[row] = subject == null
                ? 0
                : (byte) (ENROLLED
                        | (subject.event() ? EVENT : 0)
                        | store(births, row, subject.birth(), BIRTH_IS_DATE)
                        | store(entries, row, subject.entry(), ENTRY_IS_DATE)
                        | store(exits, row, subject.exit(), EXIT_IS_DATE));
        values.set(row, subject == null ? Map.of() : subject.values());
        measurements.set(row, person.measurements());
        List<Spell> spells = subject == null ? List.of() : subject.spells();
        boolean plain = spells.isEmpty()
                && person.histories().isEmpty()
                && person.exposures().isEmpty()
                && person.unmeasurable().isEmpty();
        rests.set(row, plain ? null : new Rest(spells, person.histories(), person.exposures(), person.unmeasurable()));
        return row;
    }

    @Override
    public Person get(int row) {
        String id = ids.get(row);
        Rest rest = rest(row);
        Subject subject = !has(row, ENROLLED)
                ? null
                : new Subject(
                        time(births, row, BIRTH_IS_DATE),
                        time(entries, row, ENTRY_IS_DATE),
                        time(exits, row, EXIT_IS_DATE),
                        hasEvent(row),
                        values.get(row),
                        rest.spells());

        return new Person(id, subject, measurements.get(row), rest.histories(), rest.exposures(), rest.unmeasurable());
    }

    /** The record of an id, which says nothing if the cohort does not have it. */
    public Person get(String id) {
        int row = rowOf(id);
        return row < 0 ? Person.unknown(id) : get(row);
    }

    @Override
    public int size() {
        return ids.size();
    }

    /** −1 for an id that the cohort does not have. */
    public int rowOf(String id) {
        return ids.find(id);
    }

    public String id(int row) {
        return ids.get(row);
    }

    /** The rows in the order of their ids, which owes nothing to the order in which they came. */
    public int[] rowsById() {
        Integer[] rows = new Integer[size()];
        Arrays.setAll(rows, row -> row);
        Arrays.parallelSort(rows, (a, b) -> id(a).compareTo(id(b)));
        return Arrays.stream(rows).mapToInt(Integer::intValue).toArray();
    }

    public boolean hasEvent(int row) {
        return has(row, EVENT);
    }

    /** One value, without the cost of the whole record. */
    public @Nullable Object value(int row, Variable.Fixed variable) {
        return (variable.measured() ? measurements : values).get(row, variable.name());
    }

    /** Whether anyone has start-stop rows, for whom {@link #value} gives only the last. */
    public boolean hasSpells() {
        return IntStream.range(0, size()).anyMatch(row -> !rest(row).spells().isEmpty());
    }

    boolean mayHaveFractionalTimes(int row) {
        return isFractional(births.number(row))
                || isFractional(entries.number(row))
                || isFractional(exits.number(row))
                || !rest(row).spells().isEmpty();
    }

    private static boolean isFractional(double time) {
        return Math.abs(time - Math.rint(time)) > 0;
    }

    private Rest rest(int row) {
        return rests.get(row) instanceof Rest stored ? stored : Rest.NONE;
    }

    private boolean has(int row, int flag) {
        return (flags[row] & flag) != 0;
    }

    private @Nullable Moment time(Cells column, int row, int dateFlag) {
        double value = column.number(row);
        return Double.isNaN(value) ? null : new Moment(value, has(row, dateFlag));
    }

    private static int store(Cells column, int row, @Nullable Moment time, int dateFlag) {
        column.setNumber(row, time == null ? Double.NaN : time.value());
        return time != null && time.date() ? dateFlag : 0;
    }
}
