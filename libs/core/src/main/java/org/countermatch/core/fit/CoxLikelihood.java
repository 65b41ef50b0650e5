package org.countermatch.core.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;

/**
 * Cox's partial likelihood on whole risk sets, by a sweep. At an instant with d failures, the k-th (from 0) is set
 * against everyone at risk, less k / d of the failures' risk under Efron's rule and less nothing under Breslow's.
 */
final class CoxLikelihood implements Likelihood {
    /** Log risks that lie further apart than this would underflow on a common scale. */
    private static final double WIDEST_SPREAD = 600;
    /** A lone failure whose rivals have less than this share of the risk adds only rounding errors. */
    private static final double NEGLIGIBLE = 1e-40;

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
    public Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        Sweep sweep = new Sweep(risks);
        double[] hazard = new double[failures.length];
        double[] ownHazard = new double[failures.length];
        sweep.run((instant, remaining, total, mean) -> {
            if (sweep.contested(instant)) {
                score.value -= Math.log(total);
                hazard[instant] += 1 / total;
                ownHazard[instant] += remaining / total;
                Matrices.addOuter(score.variance, -1, mean, 0);
            }
        });
        double[] expected = sweep.weighted.byRow(hazard);
        for (int i : failingRows) {
            if (sweep.contested(failsAt[i])) {
                double log = risks.log[i] - sweep.references[failsAt[i]];
                expected[i] += ownHazard[failsAt[i]] * Math.exp(log);
                score.value += log;
                score.residuals[i] = 1;
            }
        }
        for (int i = 0; i < expected.length; i++) {
            score.residuals[i] -= expected[i];
        }
        Matrices.addCrossProducts(score.variance, expected, sweep.slopes);
        Matrices.mirror(score.variance);
        return score;
    }

    /** Tied failures are each other's rivals, under either rule. */
    @Override
    public void rivals(double[] values, Rivals each) {
        int[] highest = highest(values);
        for (int i : failingRows) {
            each.accept(i, highest[failsAt[i]]);
        }
    }

    /** Each level becomes a stratum. With the instants in order of level, a row's own are again one span. */
    @Override
    public Likelihood limit(double[] levels) {
        int instants = failures.length;
        long[] keys = Arrays.stream(failingRows)
                .mapToLong(i -> Math.round(levels[i]) * instants + failsAt[i])
                .sorted()
                .distinct()
                .toArray();
        int[] first = new int[failsAt.length];
        int[] last = new int[failsAt.length];
        int[] own = new int[failsAt.length];
        for (int i = 0; i < own.length; i++) {
            long stratum = Math.round(levels[i]) * instants;
            first[i] = countBelow(keys, stratum + survivors.first(i));
            last[i] = countBelow(keys, stratum + survivors.last(i) + 1) - 1;
            own[i] = failsAt[i] < 0 ? -1 : countBelow(keys, stratum + failsAt[i]);
        }
        return new CoxLikelihood(new Spans(first, last, keys.length), own, keys.length, efron);
    }

    /** One step for each failure, with the stratum and the time that belong to its instant. */
    List<HazardStep> hazard(RiskModel.Risks risks, IntFunction<Map<String, Object>> stratum, IntFunction<Moment> time) {
        Sweep sweep = new Sweep(risks);
        List<HazardStep> steps = new ArrayList<>();
        sweep.run((instant, remaining, total, mean) -> steps.add(new HazardStep(
                stratum.apply(instant),
                time.apply(instant),
                Math.log(total) + sweep.references[instant],
                Matrices.along(mean, 1, sweep.centres))));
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

    private static int countBelow(long[] keys, long key) {
        int found = Arrays.binarySearch(keys, key);
        return found >= 0 ? found : -found - 1;
    }

    /** By instant, the row with the highest value among those at risk, failing or not. */
    private int[] highest(double[] values) {
        int[] highest = survivors.highestByInstant(values);
        for (int i : failingRows) {
            highest[failsAt[i]] = Likelihood.higher(values, highest[failsAt[i]], i);
        }
        return highest;
    }

    /** The sums over each risk set at given risks. */
    private final class Sweep {
        /** By instant, the log of the risk to which its sums are relative. */
        final double[] references = new double[failures.length];

        final Spans.Weighted weighted;
        /** The slopes less the centres. */
        final double[][] slopes;

        final double[] centres;

        private final int width;
        private final double[][] surviving;
        private final double[][] failing;

        Sweep(RiskModel.Risks risks) {
            width = risks.width;
            slopes = risks.slopes.clone();
            centres = new double[width];
            double largest = Double.NEGATIVE_INFINITY;
            double smallest = Double.POSITIVE_INFINITY;
            for (double log : risks.log) {
                largest = log > largest ? log : largest;
                smallest = log < smallest ? log : smallest;
            }
            if (largest - smallest < WIDEST_SPREAD) {
                Arrays.fill(references, largest);
                weighted = survivors.weighted(risks.log, largest);
            } else {
                int[] highest = highest(risks.log);
                Arrays.setAll(references, instant -> Likelihood.at(risks.log, highest[instant]));
                weighted = survivors.weighted(risks.log, references);
                centre();
            }
            surviving = Cores.range(width + 1, ones.length)
                    .mapToObj(j -> weighted.byInstant(j < width ? slopes[j] : ones))
                    .toArray(double[][]::new);
            failing = new double[width + 1][failures.length];
            for (int i : failingRows) {
                double risk = Math.exp(risks.log[i] - references[failsAt[i]]);
                for (int j = 0; j <= width; j++) {
                    failing[j][failsAt[i]] += j < width ? risk * slopes[j][i] : risk;
                }
            }
        }

        boolean contested(int instant) {
            return failures[instant] > 1 || surviving[width][instant] > NEGLIGIBLE * failing[width][instant];
        }

        void run(Denominator each) {
            double[] mean = new double[width];
            for (int instant = 0; instant < failures.length; instant++) {
                for (int k = 0; k < failures[instant]; k++) {
                    double remaining = efron ? 1 - (double) k / failures[instant] : 1;
                    double total = surviving[width][instant] + remaining * failing[width][instant];
                    for (int j = 0; j < width; j++) {
                        mean[j] = (surviving[j][instant] + remaining * failing[j][instant]) / total;
                    }
                    each.accept(instant, remaining, total, mean);
                }
            }
        }

        /** One wild value drags a column's mean far from all the rest, whose variance would then cancel. The median stays. */
        private void centre() {
            for (int j = 0; j < width; j++) {
                double[] column = slopes[j].clone();
                Arrays.sort(column);
                double median = column[column.length / 2];
                double[] raw = slopes[j];
                Arrays.setAll(column, i -> raw[i] - median);
                slopes[j] = column;
                centres[j] = median;
            }
        }
    }
}
