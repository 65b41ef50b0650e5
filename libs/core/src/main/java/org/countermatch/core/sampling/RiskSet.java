package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.countermatch.core.Decimals;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Ties;
import org.countermatch.core.study.Timescale;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Who is eligible for one case's set. It names nobody, so it stays equal while the cohort changes around it.
 *
 * @param earliestOrigin with {@code latestOrigin}, the range of births or entries from which a person reaches the
 *     set's time within the calendar block and within the complete data
 * @param matched the values of the {@code match} variables
 * @param failureRank where ties are broken at random, the case's place among the tied cases
 */
record RiskSet(
        double time,
        double earliestOrigin,
        double latestOrigin,
        List<Variable> match,
        List<Object> matched,
        @Nullable String failureRank) {

    static RiskSet of(Candidate failure, Study study, Horizon horizon) {
        Design design = study.design();
        FollowUp followUp = failure.followUp;
        double time = followUp.exit();
        double earliest = Double.NEGATIVE_INFINITY;
        double latest = Double.POSITIVE_INFINITY;
        if (design.periodYears() > 0) {
            CalendarBlock block =
                    CalendarBlock.around(requireNonNull(followUp.subject().exit()), design.periodYears());
            earliest = Decimals.subtract(block.start(), time);
            latest = Math.nextDown(Decimals.subtract(block.end(), time));
        } else if (study.timescale() != Timescale.TIME) {
            latest = Decimals.subtract(horizon.limit(), time);
        }
        return new RiskSet(
                time,
                earliest,
                latest,
                design.match(),
                design.match().stream()
                        .map(variable -> followUp.designValueAt(variable, time))
                        .toList(),
                design.ties() == Ties.RANDOM ? failure.failureRank : null);
    }

    boolean admits(Candidate candidate) {
        FollowUp followUp = candidate.followUp;
        if (!(followUp.entry() < time
                && time <= followUp.exit()
                && earliestOrigin <= followUp.origin()
                && followUp.origin() <= latestOrigin)) {
            return false;
        }
        if (failureRank != null
                && candidate.failureRank != null
                && followUp.exit() == time
                && candidate.failureRank.compareTo(failureRank) < 0) {
            return false;
        }
        for (int i = 0; i < match.size(); i++) {
            if (!matched.get(i).equals(followUp.designValueAt(match.get(i), time))) {
                return false;
            }
        }
        return true;
    }
}
