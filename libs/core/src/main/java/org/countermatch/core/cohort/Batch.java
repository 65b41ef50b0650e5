package org.countermatch.core.cohort;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * All that one table says about some people, in columns. Each part of a record that it has replaces that part, and the rest
 * stays, so applying it twice changes nothing.
 */
public final class Batch {
    private static final String SUBJECT = "";

    /** One part of what is said about a person, and the first of the table's rows that it comes from. */
    public record Part(long sourceRow, Amendment amendment) {}

    private final Cohort people;
    private final boolean retracts;
    private final ValueColumn firstRows = new ValueColumn();
    private final ValueColumns partRows = new ValueColumns();
    private final Map<Integer, List<Long>> repeats = new HashMap<>();

    /** A batch that retracts takes its people out of the cohort, and says nothing else. */
    public Batch(boolean retracts) {
        this(new Cohort(), retracts);
    }

    /** One that fills a cohort which is still empty, to spare the copy. */
    public Batch(Cohort people, boolean retracts) {
        this.people = people;
        this.retracts = retracts;
    }

    public Cohort people() {
        return people;
    }

    public boolean retracts() {
        return retracts;
    }

    public int size() {
        return people.size();
    }

    /** The first of the table's rows about a person. */
    public long sourceRow(int row) {
        return (long) firstRows.number(row);
    }

    /** Notes a row of the table that is about a person. */
    public void addSourceRow(int row, long sourceRow) {
        if (!firstRows.has(row)) {
            firstRows.setNumber(row, (double) sourceRow);
        } else if (retracts) {
            repeats.computeIfAbsent(row, absent -> new ArrayList<>()).add(sourceRow);
        }
    }

    /** Notes a row that is about one of a person's variables or exposures. Returns the first row about it, or 0 if this is the first. */
    public long addSourceRow(int row, String name, long sourceRow) {
        addSourceRow(row, sourceRow);
        ValueColumn rows = partRows.column(name);
        if (rows.has(row)) {
            return (long) rows.number(row);
        }
        rows.setNumber(row, (double) sourceRow);
        return 0;
    }

    /** False where a person's cells were all empty, or had an error. */
    public boolean saysAnything(int row) {
        return retracts
                || people.isEnrolled(row)
                || people.measurements().hasAny(row)
                || people.histories().hasAny(row)
                || people.exposures().hasAny(row)
                || people.unmeasurable().hasAny(row)
                || !people.adopted(row).isEmpty();
    }

    /** Applies what it says about one person, and returns their row in the cohort. */
    public int applyTo(Cohort cohort, int row) {
        int target = cohort.ids().add(people.ids(), row);
        if (retracts) {
            cohort.setSubject(target, null);
        } else {
            cohort.merge(target, people, row);
        }
        return target;
    }

    /** One of a person's times, which are all of one kind. Null if it gives them none. */
    public @Nullable Moment someTime(int row) {
        if (people.isEnrolled(row)) {
            double time = !Double.isNaN(people.birth(row))
                    ? people.birth(row)
                    : !Double.isNaN(people.entry(row)) ? people.entry(row) : people.exit(row);
            return Double.isNaN(time) ? null : new Moment(time, people.hasDates(row));
        }
        return people.histories().hasAny(row) || people.exposures().hasAny(row)
                ? people.get(row).someTime()
                : null;
    }

    /** What it says about a person, part by part, in the order of the table's rows. */
    public List<Part> parts(int row) {
        Person person = people.get(row);
        String id = person.id();
        Subject subject = person.subject();
        List<Part> parts = new ArrayList<>(2);
        if (retracts || subject != null) {
            parts.add(part(
                    row,
                    SUBJECT,
                    subject == null ? new Amendment.Retraction(id) : new Amendment.Enrolment(id, subject)));
        }
        person.measurements()
                .forEach((name, value) -> parts.add(part(row, name, new Amendment.Measurement(id, name, value))));
        person.histories()
                .forEach((name, entries) -> parts.add(part(row, name, new Amendment.HistoryReport(id, name, entries))));
        person.exposures()
                .forEach(
                        (name, periods) -> parts.add(part(row, name, new Amendment.ExposureReport(id, name, periods))));
        person.unmeasurable()
                .forEach((name, reason) -> parts.add(part(row, name, new Amendment.Unmeasurable(id, name, reason))));
        repeats.getOrDefault(row, List.of()).forEach(again -> parts.add(new Part(again, new Amendment.Retraction(id))));
        parts.sort(Comparator.comparingLong(Part::sourceRow));
        return parts;
    }

    private Part part(int row, String name, Amendment amendment) {
        return new Part(partRows.get(row, name) instanceof Double own ? own.longValue() : sourceRow(row), amendment);
    }
}
