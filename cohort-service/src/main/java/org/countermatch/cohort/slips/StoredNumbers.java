package org.countermatch.cohort.slips;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.variable.BelowDetection;

/** How many values each variable has, and how large its numbers are, so that those of an upload can be held against them. */
public record StoredNumbers(Map<String, Sizes> variables, Map<String, Double> latest) {
    private static final String EXIT = "exit";
    private static final String LIMIT = BelowDetection.limitOf("");

    public StoredNumbers() {
        this(new TreeMap<>(), new TreeMap<>());
    }

    /** With the sums of the logs, and of their squares, of the numbers that are not zero. */
    public record Sizes(long values, long numbers, double logs, double squares) {
        static final Sizes NONE = new Sizes(0, 0, 0, 0);

        Sizes plus(Object value, int sign) {
            double log = value instanceof Double number && number != 0 ? Math.log(Math.abs(number)) : Double.NaN;
            return Double.isNaN(log)
                    ? new Sizes(values + sign, numbers, logs, squares)
                    : new Sizes(values + sign, numbers + sign, logs + sign * log, squares + sign * log * log);
        }

        double meanLog() {
            return logs / (double) numbers;
        }

        double spread() {
            return Math.sqrt(Math.max(0, squares / (double) numbers - meanLog() * meanLog()));
        }
    }

    /** Counts a person, with their row as it was sent, with 1; and takes them off with −1. */
    public void add(Person person, int sign) {
        add(person, values(person), sign);
    }

    /** For a caller who has worked out the person's {@link #values} already. */
    void add(Person person, Map<String, Object> values, int sign) {
        values.forEach((name, value) -> count(name, value, sign));
        Subject subject = person.subject();
        if (sign > 0 && subject != null && subject.exit() != null) {
            latest.merge(EXIT, subject.exit().value(), Math::max);
        }
    }

    void count(String variable, Object value, int sign) {
        variables.compute(variable, (name, sizes) -> (sizes == null ? Sizes.NONE : sizes).plus(value, sign));
    }

    Sizes of(String variable) {
        return variables.getOrDefault(variable, Sizes.NONE);
    }

    /** The latest exit that was ever stored; NaN if none was. */
    public double latestExit() {
        return latest.getOrDefault(EXIT, Double.NaN);
    }

    /** A history goes by its last value, and an exposure by its last intensity. */
    static Map<String, Object> values(Person person) {
        Subject subject = person.subject();
        Map<String, Object> values = new HashMap<>();
        BiConsumer<String, Object> keep = (name, value) -> {
            if (!name.equals(Subject.OUTCOME) && !name.startsWith(LIMIT)) {
                values.put(name, value);
            }
        };
        if (subject != null) {
            subject.values().forEach(keep);
        }
        person.measurements().forEach(keep);
        person.histories()
                .forEach((name, entries) -> values.compute(
                        name,
                        (key, absent) -> entries.isEmpty()
                                ? null
                                : entries.get(entries.size() - 1).value()));
        person.exposures()
                .forEach((name, periods) -> values.compute(
                        name + " (intensity)",
                        (key, absent) -> periods.isEmpty()
                                ? null
                                : periods.get(periods.size() - 1).intensity()));
        return values;
    }
}
