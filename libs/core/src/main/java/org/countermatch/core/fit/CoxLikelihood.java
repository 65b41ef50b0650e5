package org.countermatch.core.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * Cox's partial likelihood on whole risk sets, by a sweep. At an instant with d failures, the k-th (from 0) is set
 * against everyone at risk, less k / d of the failures' risk under Efron's rule and less nothing under Breslow's.
 */
final class CoxLikelihood implements Likelihood {
    /** Below this, relative to the largest risk, a total has lost digits to underflow. */
    private static final double SMALLEST_TOTAL = 1e-290;

    private final Spans survivors;
    private final int[] failsAt;
    private final int[] failures;
    private final boolean efron;

    /** One term of the likelihood. */
    interface Denominator {
        /** The mean is that of the slopes, and is valid only during the call. */
        void accept(int instant, double remaining, double total, double[] mean);
    }

    /**
     * @param survivors when each row is at risk, apart from the instant of its own failure
     * @param failsAt by row, the instant at which it fails, or −1
     */
    CoxLikelihood(Spans survivors, int[] failsAt, int instants, boolean efron) {
        this.survivors = survivors;
        this.failsAt = failsAt;
        this.efron = efron;
        failures = new int[instants];
        Arrays.stream(failsAt).filter(instant -> instant >= 0).forEach(instant -> failures[instant]++);
    }

    @Override
    public @Nullable Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        double largest = largest(risks);
        double[] relative = relative(risks, largest);
        double[] hazard = new double[failures.length];
        double[] ownHazard = new double[failures.length];
        boolean computed = sweep(risks, relative, (instant, remaining, total, mean) -> {
            score.value -= Math.log(total);
            hazard[instant] += 1 / total;
            ownHazard[instant] += remaining / total;
            Matrices.addOuter(score.variance, -1, mean, 0);
        });
        if (!computed) {
            return null;
        }
        double[] cumulative = survivors.totalsByRow(hazard);
        for (int i = 0; i < relative.length; i++) {
            boolean fails = failsAt[i] >= 0;
            double expected = relative[i] * (cumulative[i] + (fails ? ownHazard[failsAt[i]] : 0));
            score.value += fails ? risks.log[i] - largest : 0;
            score.residuals[i] = (fails ? 1 : 0) - expected;
            Matrices.addOuter(score.variance, expected, risks.slopes, i * risks.width);
        }
        Matrices.mirror(score.variance);
        return score;
    }

    /** One step for each failure, with the stratum and the time that belong to its instant. */
    List<HazardStep> hazard(RiskModel.Risks risks, IntFunction<Map<String, Object>> stratum, IntFunction<Moment> time) {
        double largest = largest(risks);
        List<HazardStep> steps = new ArrayList<>();
        sweep(
                risks,
                relative(risks, largest),
                (instant, remaining, total, mean) -> steps.add(new HazardStep(
                        stratum.apply(instant), time.apply(instant), Math.log(total) + largest, mean.clone())));
        return steps;
    }

    /** The failures at which nobody else is at risk. */
    int loneFailures() {
        double[] ones = new double[failsAt.length];
        Arrays.fill(ones, 1);
        double[] others = survivors.totalsByInstant(ones, ones, 0);
        return (int) IntStream.range(0, failures.length)
                .filter(t -> failures[t] == 1 && others[t] == 0)
                .count();
    }

    private boolean sweep(RiskModel.Risks risks, double[] relative, Denominator each) {
        int width = risks.width;
        int stride = width + 1;
        double[] surviving = survivors.totalsByInstant(relative, risks.slopes, width);
        double[] failing = new double[surviving.length];
        for (int i = 0; i < failsAt.length; i++) {
            if (failsAt[i] >= 0) {
                Spans.add(failing, failsAt[i] * stride, relative[i], risks.slopes, i * width, width);
            }
        }
        double[] mean = new double[width];
        for (int instant = 0; instant < failures.length; instant++) {
            int at = instant * stride;
            for (int k = 0; k < failures[instant]; k++) {
                double remaining = efron ? 1 - (double) k / failures[instant] : 1;
                double total = surviving[at] + remaining * failing[at];
                if (total < SMALLEST_TOTAL) {
                    return false;
                }
                for (int j = 0; j < width; j++) {
                    mean[j] = (surviving[at + 1 + j] + remaining * failing[at + 1 + j]) / total;
                }
                each.accept(instant, remaining, total, mean);
            }
        }
        return true;
    }

    private static double largest(RiskModel.Risks risks) {
        return Arrays.stream(risks.log).max().orElse(0);
    }

    private static double[] relative(RiskModel.Risks risks, double largest) {
        double[] relative = new double[risks.log.length];
        Arrays.setAll(relative, i -> Math.exp(risks.log[i] - largest));
        return relative;
    }
}
