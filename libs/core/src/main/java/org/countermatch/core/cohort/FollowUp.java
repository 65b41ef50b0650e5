package org.countermatch.core.cohort;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * An enrolled person on a study's time scale, at risk at t when entry &lt; t ≤ exit. With dates the unit is the day, so
 * that ties are exact.
 *
 * @param origin the calendar time at which the scale is zero for this person
 * @param spells the subject's spells on this scale
 */
public record FollowUp(
        Person person,
        Subject subject,
        double origin,
        double entry,
        double exit,
        List<Stretch> spells,
        MergedTimes times) {
    /** Unbroken follow-up over which the numbers and categories stay the same. */
    public record Stretch(double entry, double exit, Map<String, Object> values) {}

    /** Null for a person who is not enrolled. */
    public static @Nullable FollowUp of(Person person, Timescale timescale) {
        return of(person, timescale, MergedTimes.DISTINCT);
    }

    /** With the cohort's near ties merged. Null for a person who is not enrolled. */
    public static @Nullable FollowUp of(Person person, Timescale timescale, MergedTimes times) {
        Subject subject = person.subject();
        if (subject == null) {
            return null;
        }
        double origin = switch (timescale) {
            case TIME -> 0;
            case AGE ->
                requireNonNull(subject.birth(), "the age scale needs a birth").value();
            case SINCE_ENTRY ->
                requireNonNull(subject.entry(), "the scale needs an entry").value();
        };
        return new FollowUp(
                person,
                subject,
                origin,
                onScale(subject.entry(), Double.NEGATIVE_INFINITY, origin, times),
                onScale(subject.exit(), Double.POSITIVE_INFINITY, origin, times),
                subject.spells().isEmpty()
                        ? List.of()
                        : subject.spells().stream()
                                .map(spell -> new Stretch(
                                        onScale(spell.entry(), Double.NEGATIVE_INFINITY, origin, times),
                                        onScale(spell.exit(), Double.POSITIVE_INFINITY, origin, times),
                                        spell.values()))
                                .toList(),
                times);
    }

    private static double onScale(@Nullable Moment time, double otherwise, double origin, MergedTimes times) {
        return time == null ? otherwise : times.merge(Decimals.subtract(time.value(), origin));
    }

    /** The spells, or else the one stretch from entry to exit. */
    public List<Stretch> stretches() {
        return spells.isEmpty() ? List.of(new Stretch(entry, exit, subject.values())) : spells;
    }

    /** False before entry, after exit, and in a gap between spells. */
    public boolean atRisk(double time) {
        return time <= exit && (spells.isEmpty() ? entry : spellAt(time).entry()) < time;
    }

    /** The first spell that reaches the time, or else the last. */
    private Stretch spellAt(double time) {
        int low = 0;
        for (int high = spells.size() - 1; low < high; ) {
            int middle = (low + high) >>> 1;
            if (spells.get(middle).exit() < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return spells.get(low);
    }

    public String id() {
        return person.id();
    }

    public boolean hasTimeAtRisk() {
        return entry < exit;
    }

    /** An event counts only in someone who was at risk of it. */
    public boolean failed() {
        return subject.event() && atRisk(exit);
    }

    /** The block of calendar years in which a case fails. */
    public CalendarBlock failureBlock(int years) {
        Moment given = requireNonNull(subject.exit());
        double year = Math.rint(given.value());
        return CalendarBlock.around(
                given.value() < year && !times.before(given, year) ? Moment.of(year) : given, years);
    }

    /** A case's failure time as it is reported: an age or a time since entry that comes from dates is in years. */
    public Moment failureTime(Timescale timescale) {
        Moment given = requireNonNull(subject.exit());
        return timescale == Timescale.TIME ? new Moment(exit, given.date()) : Moment.of(exit / given.unit());
    }

    /** Null where the value is missing or not yet collected. */
    public @Nullable Object valueAt(Variable variable, double time) {
        PersonData data =
                person.data(spells.isEmpty() ? subject.values() : spellAt(time).values());
        if (!variable.changes()) {
            return variable.valueAt(data, Double.NaN, false);
        }
        return variable.measured() && !variable.collected(data)
                ? null
                : variable.valueAt(data, Decimals.add(origin, time), times.merging());
    }

    /** The variables that have a value. */
    public Map<String, Object> valuesAt(Collection<Variable> variables, double time) {
        Map<String, Object> values = new HashMap<>();
        for (Variable variable : variables) {
            Object value = valueAt(variable, time);
            if (value != null) {
                values.put(variable.name(), value);
            }
        }
        return Map.copyOf(values);
    }

    /** The value of a variable of the design, which intake guarantees for everyone. */
    public Object designValueAt(Variable variable, double time) {
        Object value = valueAt(variable, time);
        if (value == null) {
            throw new InvalidInputException(id() + " has no value for " + variable.name() + ", which the design needs");
        }
        return value;
    }
}
