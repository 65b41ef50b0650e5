package org.countermatch.core.cohort;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.study.Timescale;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/**
 * An enrolled person on a study's time scale, at risk at t when entry &lt; t ≤ exit. With dates the unit is the day, so
 * that ties are exact.
 *
 * @param origin the calendar time at which the scale is zero for this person
 */
public record FollowUp(Person person, Subject subject, double origin, double entry, double exit) {

    /** Null for a person who is not enrolled. */
    public static @Nullable FollowUp of(Person person, Timescale timescale) {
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
        Moment entry = subject.entry();
        Moment exit = subject.exit();
        return new FollowUp(
                person,
                subject,
                origin,
                entry == null ? Double.NEGATIVE_INFINITY : Decimals.subtract(entry.value(), origin),
                exit == null ? Double.POSITIVE_INFINITY : Decimals.subtract(exit.value(), origin));
    }

    public String id() {
        return person.id();
    }

    public boolean hasTimeAtRisk() {
        return entry < exit;
    }

    /** An event counts only in someone who was at risk of it. */
    public boolean failed() {
        return subject.event() && hasTimeAtRisk();
    }

    /** A case's failure time as it is reported: an age or a time since entry that comes from dates is in years. */
    public Moment failureTime(Timescale timescale) {
        Moment given = requireNonNull(subject.exit());
        return timescale == Timescale.TIME ? given : Moment.of(exit / given.unit());
    }

    /** Null where the value is missing or not yet collected. */
    public @Nullable Object valueAt(Variable variable, double time) {
        if (variable instanceof Variable.Fixed) {
            return (variable.measured() ? person.measurements() : subject.values()).get(variable.name());
        }
        if (variable.measured() && !person.collected(variable)) {
            return null;
        }
        double calendarTime = Decimals.add(origin, time);
        return variable instanceof Variable.History history
                ? latest(history, calendarTime)
                : accrued((Variable.Accrued) variable, calendarTime);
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

    private @Nullable Double latest(Variable.History history, double calendarTime) {
        Double value = history.initial();
        for (HistoryEntry change : person.histories().getOrDefault(history.name(), List.of())) {
            if (change.time().value()
                    >= Decimals.subtract(
                            calendarTime, history.lag() * change.time().unit())) {
                break;
            }
            value = change.value();
        }
        return value;
    }

    private @Nullable Double accrued(Variable.Accrued variable, double calendarTime) {
        double sum = 0;
        double unit = 1;
        for (ExposurePeriod period : person.exposures().getOrDefault(variable.exposure(), List.of())) {
            unit = period.start().unit();
            double until = Decimals.subtract(calendarTime, variable.lag() * unit);
            Moment end = period.end();
            double spent = Decimals.subtract(
                    end == null ? until : Math.min(until, end.value()),
                    period.start().value());
            Double intensity = variable.duration() ? Double.valueOf(1) : period.intensity();
            if (intensity == null) {
                return null;
            }
            if (spent > 0) {
                // A duration adds as decimals, so that one which lands on a cut falls on the right side of it.
                sum = variable.duration() ? Decimals.add(sum, spent) : sum + intensity * spent;
            }
        }
        return sum / unit;
    }
}
