package org.countermatch.core.cohort;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * An enrolled person on a study's time scale, at risk at t when entry &lt; t ≤ exit. With dates the unit is the day, so
 * that ties are exact. Their times are worked out once, and their values are read where they lie.
 *
 * @param given the times as they were sent
 * @param origin the calendar time at which the scale is zero for this person
 * @param spells the start-stop rows on this scale
 */
public record FollowUp(
        String id,
        PersonData data,
        Given given,
        double origin,
        double entry,
        double exit,
        List<Stretch> spells,
        Timescale timescale,
        MergedTimes times) {

    /** Calendar times, and the event with its code where that is kept. */
    public record Given(
            @Nullable Moment birth,
            @Nullable Moment entry,
            @Nullable Moment exit,
            boolean event,
            @Nullable String outcome) {

        public boolean dates() {
            return Stream.of(birth, entry, exit).anyMatch(time -> time != null && time.date());
        }
    }

    /** Unbroken follow-up over which the numbers and categories stay the same. */
    public record Stretch(double entry, double exit, PersonData data) {}

    /** Of someone who is looked at apart from any cohort. Null if they are not enrolled. */
    public static @Nullable FollowUp of(Person person, Timescale timescale) {
        Subject subject = person.subject();
        return subject == null
                ? null
                : of(
                        person.id(),
                        person.data(),
                        new Given(subject.birth(), subject.entry(), subject.exit(), subject.event(), subject.outcome()),
                        subject.spells(),
                        timescale,
                        MergedTimes.DISTINCT);
    }

    static FollowUp of(
            String id, PersonData data, Given given, List<Spell> spells, Timescale timescale, MergedTimes times) {
        double origin = switch (timescale) {
            case TIME -> 0;
            case AGE ->
                requireNonNull(given.birth(), "the age scale needs a birth").value();
            case SINCE_ENTRY ->
                requireNonNull(given.entry(), "the scale needs an entry").value();
        };
        return new FollowUp(
                id,
                data,
                given,
                origin,
                onScale(given.entry(), Double.NEGATIVE_INFINITY, origin, times),
                onScale(given.exit(), Double.POSITIVE_INFINITY, origin, times),
                spells.isEmpty()
                        ? List.of()
                        : spells.stream()
                                .map(spell -> new Stretch(
                                        onScale(spell.entry(), Double.NEGATIVE_INFINITY, origin, times),
                                        onScale(spell.exit(), Double.POSITIVE_INFINITY, origin, times),
                                        new SpellData(data, spell)))
                                .toList(),
                timescale,
                times);
    }

    private static double onScale(@Nullable Moment time, double otherwise, double origin, MergedTimes times) {
        return time == null ? otherwise : times.merge(Decimals.subtract(time.value(), origin));
    }

    /** The spells, or else the one stretch from entry to exit. */
    public List<Stretch> stretches() {
        return spells.isEmpty() ? List.of(new Stretch(entry, exit, data)) : spells;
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

    public boolean hasTimeAtRisk() {
        return entry < exit;
    }

    /** An event counts only in someone who was at risk of it. */
    public boolean failed() {
        return given.event() && atRisk(exit);
    }

    /** The block of calendar years in which a case fails. */
    public CalendarBlock failureBlock(int years) {
        Moment calendar = requireNonNull(given.exit());
        double year = Math.rint(calendar.value());
        return CalendarBlock.around(
                calendar.value() < year && !times.before(calendar, year) ? Moment.of(year) : calendar, years);
    }

    /** A case's failure time as it is reported: an age or a time since entry that comes from dates is in years. */
    public Moment failureTime() {
        Moment calendar = requireNonNull(given.exit());
        return timescale == Timescale.TIME ? new Moment(exit, calendar.date()) : Moment.of(exit / calendar.unit());
    }

    /** Null where the value is missing or not yet collected. */
    public @Nullable Object valueAt(Variable variable, double time) {
        if (variable instanceof Derived derived) {
            return derived.valueOf(input -> valueAt(input, time));
        }
        if (variable instanceof Clock && variable.equals(Clock.TIME)) {
            double years = given.dates() ? time / Moment.DAYS_PER_YEAR : time;
            return given.dates() && timescale == Timescale.TIME ? 1970 + years : years;
        }
        PersonData then = spells.isEmpty() ? data : spellAt(time).data();
        if (!variable.changes()) {
            return variable.valueAt(then, Double.NaN, false);
        }
        return variable.measured() && !variable.collected(then)
                ? null
                : variable.valueAt(then, Decimals.add(origin, time), times.merging());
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
            throw new InvalidInputException(id + " has no value for " + variable.name() + ", which the design needs");
        }
        return value;
    }
}
