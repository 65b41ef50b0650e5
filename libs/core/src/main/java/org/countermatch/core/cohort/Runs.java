package org.countermatch.core.cohort;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleFunction;
import org.countermatch.core.Decimals;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.PersonData;
import org.countermatch.core.study.variable.Variable;

/**
 * Cuts someone's follow-up into runs of failure times over which a label, such as their stratum, stays the same. Within
 * a {@linkplain Variable#phaseAt phase} a value moves one way, so a run's end is found by halving, and the cost follows the
 * number of changes and not that of the times.
 */
public final class Runs {
    /** Takes a run from its first time to its last, both as indexes. */
    public interface Visitor<L> {
        void visit(int first, int last, L label);
    }

    private Runs() {}

    /**
     * Splits a range of times into runs that have one label.
     *
     * @param times in order. Those in the range have to lie within one stretch
     * @param label a function of the variables, which does not come back to an earlier result while each of them moves one way. Derived ones are watched here
     */
    public static <L> void cut(
            FollowUp person,
            List<Variable> variables,
            double[] times,
            int from,
            int to,
            DoubleFunction<L> label,
            Visitor<L> visitor) {
        PersonData data = person.data();
        int first = from;
        while (first < to) {
            L current = label.apply(times[first]);
            long phase = phase(person, data, variables, times[first]);
            List<Double> marks = marks(person, variables, times[first]);
            int last = first;
            // The first look is at the end, since many never change, and the second at the next time, since some always
            // do.
            for (int beyond = to, look = 0; last + 1 < beyond; look++) {
                int next = look == 0 ? to - 1 : look == 1 ? last + 1 : (last + beyond) >>> 1;
                if (phase(person, data, variables, times[next]) == phase
                        && marks.equals(marks(person, variables, times[next]))
                        && Objects.equals(current, label.apply(times[next]))) {
                    last = next;
                } else {
                    beyond = next;
                }
            }
            visitor.visit(first, last, current);
            first = last + 1;
        }
    }

    /** Whether each variable moves one way at most between two times of one stretch. A derived one then stays as it is. */
    public static boolean inOnePhase(FollowUp person, List<Variable> variables, double from, double to) {
        return phase(person, person.data(), variables, from) == phase(person, person.data(), variables, to)
                && marks(person, variables, from).equals(marks(person, variables, to));
    }

    /** No variable's phase falls, so their sum stays the same only while each does. */
    private static long phase(FollowUp person, PersonData data, List<Variable> variables, double time) {
        double calendarTime = Decimals.add(person.origin(), time);
        long sum = 0;
        for (int i = 0; i < variables.size(); i++) {
            sum += variables.get(i).phaseAt(data, calendarTime, person.times().merging());
        }
        return sum;
    }

    private static List<Double> marks(FollowUp person, List<Variable> variables, double time) {
        List<Double> marks = List.of();
        for (int i = 0; i < variables.size(); i++) {
            if (variables.get(i) instanceof Derived.Changing derived) {
                marks = new ArrayList<>(marks);
                derived.addMarks(input -> person.valueAt(input, time), marks);
            }
        }
        return marks;
    }
}
