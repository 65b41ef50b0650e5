package org.countermatch.core.cohort;

import static java.util.Objects.requireNonNull;

import org.countermatch.core.Moment;
import org.countermatch.core.study.Design;
import org.jspecify.annotations.Nullable;

/**
 * How far the registry's data is complete. Follow-up is censored there, and later cases wait.
 *
 * @param completeThrough null: the data counts as complete
 */
public record Horizon(@Nullable Moment completeThrough) {
    public static final Horizon COMPLETE = new Horizon(null);

    /** Whether a case's risk set is known: the data reaches the failure, or the end of its calendar block. */
    public boolean covers(FollowUp failure, Design design) {
        if (completeThrough == null || design.base() != null) {
            return true;
        }
        Moment exit = requireNonNull(failure.subject().exit());
        return design.periodYears() == 0
                ? !failure.times().before(completeThrough, exit.value())
                : failure.failureBlock(design.periodYears()).completeBy(completeThrough);
    }

    /** The calendar time at which follow-up is censored. */
    public double limit() {
        return completeThrough == null ? Double.POSITIVE_INFINITY : completeThrough.value();
    }
}
