package org.countermatch.core.cohort;

import static java.util.Objects.requireNonNull;

import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.RoundingNoise;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.jspecify.annotations.Nullable;

/**
 * How far the registry's data is complete. Follow-up is censored there, and later cases wait.
 *
 * @param completeThrough null: the data counts as complete up to its own last date, and no case waits
 * @param limit the calendar time at which follow-up is censored. It allows for a study and its people only once the
 *     horizon has been put {@linkplain #over over} them
 */
public record Horizon(@Nullable Moment completeThrough, double limit) {
    public static final Horizon COMPLETE = new Horizon(null);

    public Horizon(@Nullable Moment completeThrough) {
        this(completeThrough, completeThrough == null ? Double.POSITIVE_INFINITY : completeThrough.value());
    }

    /** The horizon to draw and fit with. Its limit is the data's last date if none is declared, and gives way if the declared one is noisy. */
    public Horizon over(Study study, Cohort people) {
        if (completeThrough == null) {
            return new Horizon(null, OpenExits.lastDate(people));
        }
        double time = completeThrough.value();
        boolean noisy = MergedTimes.unmoved(study).merging()
                && RoundingNoise.mayBeIn(time)
                && Math.abs(time) >= MergedTimes.TINY;
        return new Horizon(completeThrough, noisy ? time + RoundingNoise.tolerance(time) : time);
    }

    /** Where follow-up is censored, as it is reported; null if it is not. */
    public @Nullable Moment end() {
        return completeThrough != null || Double.isInfinite(limit) ? completeThrough : new Moment(limit, true);
    }

    /** Whether a case's risk set is known: the data reaches the failure, or the end of its calendar block. */
    public boolean covers(FollowUp failure, Design design) {
        return covers(failure, design, failure.times());
    }

    /** Whether the risk set is known of a case who is looked at apart from the cohort. */
    public boolean covers(FollowUp failure, Study study) {
        return covers(failure, study.design(), MergedTimes.unmoved(study));
    }

    /** An exit on the time scale of someone with this origin, or the limit on that scale if it comes first. */
    public double censor(double exit, double origin, MergedTimes times) {
        double end = Decimals.subtract(limit, origin);
        // Noise in a calendar time goes with the size of that time, which may be far above an age.
        return Math.min(exit, end + Math.max(times.slack(end), times.slack(limit) / 2));
    }

    /** The last time on the study's scale at which a person is followed within the complete data. */
    public double exitOf(FollowUp person) {
        return censor(person.exit(), person.origin(), person.times());
    }

    private boolean covers(FollowUp failure, Design design, MergedTimes times) {
        if (completeThrough == null || design.base() != null) {
            return true;
        }
        Moment exit = requireNonNull(failure.given().exit());
        return !times.before(
                completeThrough,
                design.periodYears() == 0
                        ? exit.value()
                        : failure.failureBlock(design.periodYears()).completedAt());
    }
}
