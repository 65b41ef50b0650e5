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
    private final int[] failingRows;
    private final int[] failures;
    private final double[] ones;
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
        failingRows =
                IntStream.range(0, failsAt.length).filter(i -> failsAt[i] >= 0).toArray();
        Arrays.stream(failingRows).forEach(i -> failures[failsAt[i]]++);
        ones = Matrices.ones(failsAt.length);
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
        double[] expected = survivors.totalsByRow(hazard);
        for (int i : failingRows) {
            expected[i] += ownHazard[failsAt[i]];
            score.value += risks.log[i] - largest;
            score.residuals[i] = 1;
        }
        for (int i = 0; i < expected.length; i++) {
            expected[i] *= relative[i];
            score.residuals[i] -= expected[i];
        }
        Matrices.addCrossProducts(score.variance, expected, risks.slopes);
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

    int failures() {
        return failingRows.length;
    }

    /** The failures at which nobody else is at risk. */
    int loneFailures() {
        double[] others = survivors.totalsByInstant(ones, ones);
        return (int) IntStream.range(0, failures.length)
                .filter(t -> failures[t] == 1 && others[t] == 0)
                .count();
    }

    private boolean sweep(RiskModel.Risks risks, double[] relative, Denominator each) {
        int width = risks.width;
        double[][] surviving = Work.range(width + 1, relative.length)
                .mapToObj(j -> survivors.totalsByInstant(relative, j < width ? risks.slopes[j] : ones))
                .toArray(double[][]::new);
        double[][] failing = new double[width + 1][failures.length];
        for (int j = 0; j <= width; j++) {
            double[] column = j < width ? risks.slopes[j] : ones;

            for (int i : failingRows) {
                failing[j][failsAt[i]] += relative[i] * column[i];
            }
        }
        double[] mean = new double[width];
        for (int instant = 0; instant < failures.length; instant++) {

            for (int k = 0; k < failures[instant]; k++) {
                double remaining = efron ? 1 - (double) k / failures[instant] : 1;
                double total = surviving[width][instant] + remaining * failing[width][instant];
                if (total < SMALLEST_TOTAL) {
                    return false;
                }
                for (int j = 0; j < width; j++) {
                    mean[j] = (surviving[j][instant] + remaining * failing[j][instant]) / total;
                }
                each.accept(instant, remaining, total, mean);
            }
        }
        return true;
    }

    private static double largest(RiskModel.Risks risks) {
        double largest = Double.NEGATIVE_INFINITY;
        for (double log : risks.log) {
            if (log > largest) {
                largest = log;
            }
        }
        return largest;
    }

    private static double[] relative(RiskModel.Risks risks, double largest) {
        double[] relative = new double[risks.log.length];
        for (int i = 0; i < relative.length; i++) {
            relative[i] = Math.exp(risks.log[i] - largest);
        }
        return relative;
    }
}
