package org.countermatch.core.sampling.pool;

import static java.util.Objects.requireNonNull;

import java.util.function.IntToDoubleFunction;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.TimeAxis;
import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.table.SubjectColumn;

/** The values that a caliper admits to one case's set. */
public record Nearness(Caliper caliper, double distance, double low, double high) {
    static Nearness of(Caliper caliper, FollowUp failure) {
        double distance = requireNonNull(failure.given().exit()).date() ? caliper.withinDays() : caliper.within();
        return around(caliper, distance, failure, failure.exit());
    }

    static Nearness around(Caliper caliper, double distance, FollowUp person, double time) {
        double own = value(caliper, person, time);
        return new Nearness(caliper, distance, Decimals.subtract(own, distance), Decimals.add(own, distance));
    }

    static double value(Caliper caliper, FollowUp person, double time) {
        if (caliper.variable() != null) {
            return (Double) person.designValueAt(caliper.variable(), time);
        }
        Moment moment = caliper.isOn(SubjectColumn.BIRTH)
                ? person.given().birth()
                : person.given().entry();
        if (moment == null) {
            throw new InvalidInputException(person.id() + " has no " + caliper.name() + ", which the caliper needs");
        }
        return moment.value();
    }

    /** A caliper's value by row and time, which is read from a column wherever it can be. */
    public static ValueAt values(Caliper caliper, TimeAxis axis) {
        Cohort people = axis.people();
        IntToDoubleFunction column = caliper.variable() != null
                ? people.column(caliper.variable())::number
                : caliper.isOn(SubjectColumn.BIRTH) ? people::birth : people::entry;
        return (row, time) -> {
            double value = people.hasSpells(row) ? Double.NaN : column.applyAsDouble(row);
            return Double.isNaN(value) ? value(caliper, requireNonNull(axis.followUp(row)), time) : value;
        };
    }

    /** A caliper's value for anyone. */
    public interface ValueAt {
        double of(int row, double time);
    }

    public boolean has(double value) {
        return low <= value && value <= high;
    }
}
