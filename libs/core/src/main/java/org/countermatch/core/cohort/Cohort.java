package org.countermatch.core.cohort;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.series.RecordSeries;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * People in columns, one row for each id in the order in which they came. Readers write the columns, and draws and fits
 * read them. A {@link Person} is made only when one is asked for. Several threads may read it while none writes.
 */
public final class Cohort extends AbstractList<Person> implements RandomAccess {
    private static final int ENROLLED = 1;
    private static final int EVENT = 2;
    private static final int BIRTH_IS_DATE = 4;
    private static final int ENTRY_IS_DATE = 8;
    private static final int EXIT_IS_DATE = 16;
    private static final int SPELLS = 32;

    private static final String CONTROLS = "controls";

    private record Spells(List<Spell> inOrder) {}

    private record Controls(List<String> ids) {}

    private final Ids ids = new Ids();
    private final ValueColumn births = new ValueColumn();
    private final ValueColumn entries = new ValueColumn();
    private final ValueColumn exits = new ValueColumn();
    private final ValueColumn spells = new ValueColumn();
    private final ValueColumns values = new ValueColumns();
    private final ValueColumns measurements = new ValueColumns();
    private final ValueColumns histories = new ValueColumns();
    private final ValueColumns exposures = new ValueColumns();
    private final ValueColumns unmeasurable = new ValueColumns();
    private final ValueColumns records = new ValueColumns();
    private final ValueColumns adopted = new ValueColumns();
    private final List<ValueColumns> collected =
            List.of(measurements, histories, exposures, unmeasurable, records, adopted);
    private byte[] flags = new byte[8];

    public static Cohort copyOf(Iterable<Person> people) {
        Cohort cohort = new Cohort();
        if (people instanceof Cohort columns) {
            cohort.putAll(columns);
        } else {
            people.forEach(cohort::put);
        }
        return cohort;
    }

    /** An id that is added here gets a row, of which nothing is known yet. */
    public Ids ids() {
        return ids;
    }

    /** The variables known for everyone. With spells, those of the last. */
    public ValueColumns values() {
        return values;
    }

    public ValueColumns measurements() {
        return measurements;
    }

    /** Of {@link HistorySeries}. */
    public ValueColumns histories() {
        return histories;
    }

    /** Of {@link ExposureSeries}. */
    public ValueColumns exposures() {
        return exposures;
    }

    /** Of {@link RecordSeries}, by code list. */
    public ValueColumns records() {
        return records;
    }

    /** Of reasons, by variable or under {@link Person#EVERY_VARIABLE}. */
    public ValueColumns unmeasurable() {
        return unmeasurable;
    }

    /** The controls that another program drew for a row's person. */
    public List<String> adopted(int row) {
        return adopted.get(row, CONTROLS) instanceof Controls controls ? controls.ids() : List.of();
    }

    public void adopt(int row, List<String> controls) {
        adopted.set(row, controls.isEmpty() ? Map.of() : Map.of(CONTROLS, controls), Controls::new);
    }

    /** The rows that have adopted controls. */
    public IntStream adopters() {
        return IntStream.range(0, adopted.find(CONTROLS) == null ? 0 : size()).filter(adopted::hasAny);
    }

    /** Sets a row's follow-up, and leaves its values as they are. A time that it lacks is NaN. */
    public void enrol(int row, double birth, double entry, double exit, boolean dates, boolean event) {
        setFollowUp(
                row,
                birth,
                entry,
                exit,
                ENROLLED | (event ? EVENT : 0) | (dates ? BIRTH_IS_DATE | ENTRY_IS_DATE | EXIT_IS_DATE : 0));
    }

    /** Replaces a row's follow-up and values, or with null takes it out of the cohort. */
    public void setSubject(int row, @Nullable Subject subject) {
        values.set(row, subject == null ? Map.of() : subject.values(), value -> value);
        if (subject == null) {
            setFollowUp(row, Double.NaN, Double.NaN, Double.NaN, 0);
            return;
        }
        setFollowUp(
                row,
                number(subject.birth()),
                number(subject.entry()),
                number(subject.exit()),
                ENROLLED
                        | (subject.event() ? EVENT : 0)
                        | ifDate(subject.birth(), BIRTH_IS_DATE)
                        | ifDate(subject.entry(), ENTRY_IS_DATE)
                        | ifDate(subject.exit(), EXIT_IS_DATE)
                        | (subject.spells().isEmpty() ? 0 : SPELLS));
        spells.set(row, subject.spells().isEmpty() ? null : new Spells(subject.spells()));
    }

    /** Adds a person, or replaces the one with that id. Returns their row. */
    public int put(Person person) {
        int row = ids.add(person.id());
        setSubject(row, person.subject());
        measurements.set(row, person.measurements(), value -> value);
        histories.set(row, person.histories(), SeriesLists::history);
        exposures.set(row, person.exposures(), SeriesLists::exposure);
        unmeasurable.set(row, person.unmeasurable(), reason -> reason);
        records.set(row, person.records(), series -> series);
        adopt(row, person.adopted());
        return row;
    }

    /** Adds or replaces the person in a row of another cohort. Returns their row here. */
    public int put(Cohort from, int fromRow) {
        int known = size();
        int row = ids.add(from.ids, fromRow);
        if (row < known) {
            setSubject(row, null);
            collected.forEach(part -> part.clear(row));
        }
        merge(row, from, fromRow);
        return row;
    }

    public void putAll(Cohort from) {
        for (int row = 0; row < from.size(); row++) {
            put(from, row);
        }
    }

    /** Sets each part of a record that another cohort's row has, and keeps the rest. */
    public void merge(int row, Cohort from, int fromRow) {
        if (from.isEnrolled(fromRow)) {
            if (isEnrolled(row)) {
                values.clear(row);
            }
            setFollowUp(row, from.birth(fromRow), from.entry(fromRow), from.exit(fromRow), from.flags[fromRow]);
            spells.copy(row, from.spells, fromRow);
            values.merge(row, from.values, fromRow);
        }
        for (int part = 0; part < collected.size(); part++) {
            collected.get(part).merge(row, from.collected.get(part), fromRow);
        }
    }

    @Override
    public Person get(int row) {
        return new Person(
                ids.get(row),
                subject(row),
                measurements.get(row),
                histories.get(row, series -> SeriesLists.entries((HistorySeries) series)),
                exposures.get(row, series -> SeriesLists.periods((ExposureSeries) series)),
                unmeasurable.get(row, String.class::cast),
                records.get(row, RecordSeries.class::cast),
                adopted(row));
    }

    /** The record of an id, which says nothing if the cohort does not have it. */
    public Person get(String id) {
        int row = rowOf(id);
        return row < 0 ? Person.unknown(id) : get(row);
    }

    /** Null for someone who is not enrolled. */
    public @Nullable Subject subject(int row) {
        return !isEnrolled(row)
                ? null
                : new Subject(
                        time(births, row, BIRTH_IS_DATE),
                        time(entries, row, ENTRY_IS_DATE),
                        time(exits, row, EXIT_IS_DATE),
                        hasEvent(row),
                        values.get(row),
                        spells(row));
    }

    FollowUp.Given given(int row) {
        return new FollowUp.Given(
                time(births, row, BIRTH_IS_DATE),
                time(entries, row, ENTRY_IS_DATE),
                time(exits, row, EXIT_IS_DATE),
                hasEvent(row),
                hasEvent(row) ? (String) values.get(row, Subject.OUTCOME) : null);
    }

    /** A row's start-stop rows in order; empty where one says it all. */
    public List<Spell> spells(int row) {
        return spells.other(row) instanceof Spells stored ? stored.inOrder() : List.of();
    }

    /** Whether a row has the follow-up and values of another cohort's, or neither is enrolled. */
    public boolean hasSubjectOf(int row, Cohort other, int otherRow) {
        return isEnrolled(row) == other.isEnrolled(otherRow)
                && given(row).equals(other.given(otherRow))
                && spells(row).equals(other.spells(otherRow))
                && values.equalAt(row, other.values, otherRow);
    }

    /** Whether all of a row's record is that of another cohort's. */
    public boolean hasRecordOf(int row, Cohort other, int otherRow) {
        return hasSubjectOf(row, other, otherRow)
                && IntStream.range(0, collected.size())
                        .allMatch(part -> collected.get(part).equalAt(row, other.collected.get(part), otherRow));
    }

    /** What variables read of a row. With spells, the columns are those of the last. */
    public PersonData data(int row) {
        return new PersonData() {
            @Override
            public @Nullable Object cell(Variable.Fixed variable) {
                return value(row, variable);
            }

            @Override
            public @Nullable HistorySeries history(String name) {
                return (HistorySeries) histories.get(row, name);
            }

            @Override
            public @Nullable ExposureSeries exposure(String name) {
                return (ExposureSeries) exposures.get(row, name);
            }

            @Override
            public RecordSeries records(String list) {
                return records.get(row, list) instanceof RecordSeries series ? series : RecordSeries.EMPTY;
            }

            @Override
            public double birth() {
                return births.number(row);
            }

            @Override
            public boolean dates() {
                return hasDates(row);
            }

            @Override
            public double entry() {
                return entries.number(row);
            }
        };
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
        return ids.sorted();
    }

    public boolean isEnrolled(int row) {
        return has(row, ENROLLED);
    }

    public boolean hasEvent(int row) {
        return has(row, EVENT);
    }

    /** Whether someone has start-stop rows, of which the columns show only the first entry and the last exit and values. */
    public boolean hasSpells(int row) {
        return has(row, SPELLS);
    }

    /** How many have an event, whether or not they were at risk of it. */
    public long cases() {
        return IntStream.range(0, size()).filter(this::hasEvent).count();
    }

    public boolean hasSpells() {
        return IntStream.range(0, size()).anyMatch(this::hasSpells);
    }

    /** NaN if there is none. A date is days since 1970. */
    public double birth(int row) {
        return births.number(row);
    }

    public double entry(int row) {
        return entries.number(row);
    }

    public double exit(int row) {
        return exits.number(row);
    }

    /** Whether the times of a row's follow-up are dates. */
    public boolean hasDates(int row) {
        return has(row, BIRTH_IS_DATE | ENTRY_IS_DATE | EXIT_IS_DATE);
    }

    public boolean canMeasure(int row, Variable variable) {
        return unmeasurable.get(row, Person.EVERY_VARIABLE) == null && unmeasurable.get(row, variable.name()) == null;
    }

    /** One value, without the cost of the whole record. */
    public @Nullable Object value(int row, Variable.Fixed variable) {
        return variable instanceof Derived derived
                ? derived.valueAt(data(row), Double.NaN, false)
                : (variable.measured() ? measurements : values).get(row, variable.name());
    }

    /** Everyone's values of a variable, to read. */
    public ValueColumn column(Variable.Fixed variable) {
        if (variable instanceof Derived) {
            ValueColumn derived = new ValueColumn();
            IntStream.range(0, size()).forEach(row -> derived.set(row, value(row, variable)));
            return derived;
        }
        ValueColumn column = (variable.measured() ? measurements : values).find(variable.name());
        return column == null ? new ValueColumn() : column;
    }

    private void setFollowUp(int row, double birth, double entry, double exit, int rowFlags) {
        if (hasSpells(row)) {
            spells.set(row, null);
        }
        flags = row < flags.length ? flags : Arrays.copyOf(flags, 2 * row);
        flags[row] = (byte) rowFlags;
        births.setNumber(row, birth);
        entries.setNumber(row, entry);
        exits.setNumber(row, exit);
    }

    private boolean has(int row, int flag) {
        return row < flags.length && (flags[row] & flag) != 0;
    }

    private @Nullable Moment time(ValueColumn column, int row, int dateFlag) {
        double value = column.number(row);
        return Double.isNaN(value) ? null : new Moment(value, has(row, dateFlag));
    }

    private static double number(@Nullable Moment time) {
        return time == null ? Double.NaN : time.value();
    }

    private static int ifDate(@Nullable Moment time, int flag) {
        return time != null && time.date() ? flag : 0;
    }
}
