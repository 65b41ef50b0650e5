package org.countermatch.core.study.variable;

import org.countermatch.core.Decimals;
import org.jspecify.annotations.Nullable;

/** What an exposure adds up to within a window that ends at t − lag. */
public record WindowedExposure(Variable.Accrued whole, double window) implements PartialExposure {

    @Override
    public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
        double sum = whole.periods(person).accruedWithin(calendarTime, whole.lag(), window, whole.duration());
        return Double.isNaN(sum) ? null : Double.valueOf(sum);
    }

    /** The sum is a straight line until an end of the window passes an end of a period. */
    @Override
    public int phaseAt(PersonData person, double calendarTime, boolean merging) {
        return whole.periods(person).edgesBefore(calendarTime, whole.lag())
                + whole.periods(person).edgesBefore(calendarTime, Decimals.add(whole.lag(), window));
    }
}
