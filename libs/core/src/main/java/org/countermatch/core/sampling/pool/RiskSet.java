package org.countermatch.core.sampling.pool;

import java.util.Arrays;
import java.util.List;
import org.countermatch.core.Decimals;
import org.countermatch.core.cohort.CalendarBlock;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Ties;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Who is eligible for one case's set. It names nobody, so it stays equal while the cohort changes around it.
 *
 * @param earliestOrigin with {@code latestOrigin}, the range of births or entries from which a person reaches the
 *     set's time within the calendar block and within the complete data
 * @param matched the values of the {@code match} variables
 * @param failureRank where ties are broken at random, the case's place among the tied cases
 * @param near what each caliper admits
 */
public record RiskSet(
        double time,
        double earliestOrigin,
        double latestOrigin,
        List<Variable> match,
        List<Object> matched,
        @Nullable String failureRank,
        List<Nearness> near) {

    public static RiskSet of(Candidate failure, Study study, Horizon horizon) {
        Design design = study.design();
        FollowUp followUp = failure.followUp;
        double time = followUp.exit();
        double earliest = Double.NEGATIVE_INFINITY;
        double latest = Double.POSITIVE_INFINITY;
        if (design.periodYears() > 0) {
            CalendarBlock block = followUp.failureBlock(design.periodYears());
            earliest = Decimals.subtract(block.start(), time);
            latest = Math.nextDown(Decimals.subtract(block.end(), time));
            if (horizon.completeThrough() == null) {
                // No case waits for its block then, so the data may end within it.
                latest = Math.min(latest, Decimals.subtract(horizon.limit(), time));
            }
        } else if (study.timescale() != Timescale.TIME) {
            latest = Decimals.subtract(horizon.limit(), time);
        }
        double slack = followUp.times().slack(time);
        earliest = Math.min(earliest - slack, followUp.origin());
        latest = Math.max(design.periodYears() > 0 ? latest - slack : latest + slack, followUp.origin());
        return new RiskSet(
                time,
                earliest,
                latest,
                design.match(),
                matched(design.match(), followUp, time),
                design.ties() == Ties.RANDOM ? failure.failureRank : null,
                design.calipers().isEmpty()
                        ? List.of()
                        : design.calipers().stream()
                                .map(caliper -> Nearness.of(caliper, followUp))
                                .toList());
    }

    /** With its calipers centred on someone else. */
    RiskSet around(FollowUp person) {
        return new RiskSet(
                time,
                earliestOrigin,
                latestOrigin,
                match,
                matched,
                failureRank,
                near.stream()
                        .map(each -> Nearness.around(each.caliper(), each.distance(), person, time))
                        .toList());
    }

    static List<Object> matched(List<Variable> match, FollowUp person, double time) {
        return match.isEmpty()
                ? List.of()
                : match.stream()
                        .map(variable -> person.designValueAt(variable, time))
                        .toList();
    }

    /** Each once, in order. */
    public static double[] times(List<RiskSet> riskSets) {
        double[] times = riskSets.stream().mapToDouble(RiskSet::time).sorted().toArray();
        int size = 0;
        for (double time : times) {
            if (size == 0 || times[size - 1] != time) {
                times[size++] = time;
            }
        }
        return Arrays.copyOf(times, size);
    }

    /** Whether follow-up with these times reaches the set. It has no branch, since the answer is unpredictable. */
    @SuppressWarnings("ShortCircuitBoolean")
    boolean spans(double entry, double exit, double origin) {
        return entry < time & time <= exit & earliestOrigin <= origin & origin <= latestOrigin;
    }

    boolean spans(FollowUp followUp) {
        return spans(followUp.entry(), followUp.exit(), followUp.origin()) && followUp.atRisk(time);
    }

    /** Whether someone fails at the set's time, but is taken to fail before its case. */
    boolean follows(Candidate candidate) {
        return failureRank != null
                && candidate.failureRank != null
                && candidate.followUp.exit() == time
                && candidate.failureRank.compareTo(failureRank) < 0;
    }

    boolean isNear(FollowUp person) {
        for (Nearness each : near) {
            if (!each.has(Nearness.value(each.caliper(), person, time))) {
                return false;
            }
        }
        return true;
    }

    /** The calendar block that it lies in, as one of several. All risk sets of a study with no blocks lie in one. */
    public long block() {
        return Double.isInfinite(earliestOrigin) ? 0 : Math.round(earliestOrigin + time);
    }

    /** Whether or not they match. */
    public boolean hasAtRisk(Candidate candidate) {
        return spans(candidate.followUp) && !follows(candidate);
    }

    public boolean admits(Candidate candidate) {
        FollowUp followUp = candidate.followUp;
        if (!hasAtRisk(candidate) || !isNear(followUp)) {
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
