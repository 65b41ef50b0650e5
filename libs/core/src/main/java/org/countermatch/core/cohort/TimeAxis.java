package org.countermatch.core.cohort;

import static java.util.Objects.requireNonNull;

import org.countermatch.core.Decimals;
import org.countermatch.core.study.design.Timescale;
import org.jspecify.annotations.Nullable;

/** A cohort's rows on a study's time scale: what {@link FollowUp} says of one person, for loops over everyone. The rows have to be enrolled. */
public record TimeAxis(Cohort people, Timescale timescale, MergedTimes times) {
    /** The calendar time at which the scale is zero. */
    public double origin(int row) {
        if (timescale == Timescale.TIME) {
            return 0;
        }
        double origin = timescale == Timescale.AGE ? people.birth(row) : people.entry(row);
        return Double.isNaN(origin) ? requireNonNull(followUp(row)).origin() : origin;
    }

    public double entry(int row) {
        double entry = people.entry(row);
        return Double.isNaN(entry) ? Double.NEGATIVE_INFINITY : times.merge(Decimals.subtract(entry, origin(row)));
    }

    public double exit(int row) {
        double exit = people.exit(row);
        return Double.isNaN(exit) ? Double.POSITIVE_INFINITY : times.merge(Decimals.subtract(exit, origin(row)));
    }

    /** Null for someone who is not enrolled. */
    public @Nullable FollowUp followUp(int row) {
        return people.isEnrolled(row)
                ? FollowUp.of(people.id(row), people.data(row), people.given(row), people.spells(row), timescale, times)
                : null;
    }
}
