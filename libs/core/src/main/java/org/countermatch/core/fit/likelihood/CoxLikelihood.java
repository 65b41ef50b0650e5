package org.countermatch.core.fit.likelihood;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.Parallel;
import org.countermatch.core.fit.algebra.Matrices;
import org.jspecify.annotations.Nullable;

/**
 * Cox's partial likelihood on whole risk sets, by a sweep. At an instant with d failures, the k-th (from 0) is set
 * against everyone at risk, less k / d of the failures' risk under Efron's rule and less nothing under Breslow's. Rows may have weights, under Breslow's rule, and then count so many times.
 */
public final class CoxLikelihood implements Likelihood {
    /** Log risks that lie further apart than this would underflow on a common scale. */
    private static final double WIDEST_SPREAD = 600;
    /** A lone failure whose rivals have less than this share of the risk adds only rounding errors. */
    private static final double NEGLIGIBLE = 1e-40;

    private final Spans survivors;

    /** Those of the survivors whose values stay. The others are in {@link #moving}. */
    private final Spans steady;

    private final @Nullable MovingRisks moving;
    private final int[] failsAt;
    private final int[] failingRows;
    private final int[] failures;
    private final double[] ones;
    private final boolean efron;
    private final double @Nullable [] weights;
    private final double @Nullable [] logWeights;
    /** By instant, the mean weight of its failures. */
    private final double[] failureWeights;

    /** One term of the likelihood. */
    interface Denominator {
        /** The mean is that of the slopes, and is valid only during the call. */
        void accept(int instant, double remaining, double total, double[] mean);
    }

    /**
     * @param survivors when each row is at risk, apart from the instant of its own failure
     * @param failsAt by row, the instant at which it fails, or −1
     */
    public CoxLikelihood(Spans survivors, int[] failsAt, int instants, boolean efron, double @Nullable [] weights) {
        this(survivors, failsAt, instants, efron, weights, null);
    }

    private CoxLikelihood(
            Spans survivors,
            int[] failsAt,
            int instants,
            boolean efron,
            double @Nullable [] weights,
            @Nullable MovingRisks moving) {
        this.moving = moving;
        steady = moving == null ? survivors : survivors.without(moving.glide::moves);
        this.weights = weights;
        logWeights =
                weights == null ? null : Arrays.stream(weights).map(Math::log).toArray();
        this.survivors = survivors;
        this.failsAt = failsAt;
        this.efron = efron;
        failures = new int[instants];
        failingRows =
                IntStream.range(0, failsAt.length).filter(i -> failsAt[i] >= 0).toArray();
        Arrays.stream(failingRows).forEach(i -> failures[failsAt[i]]++);
        ones = Matrices.ones(failsAt.length);
        failureWeights = new double[instants];
        Arrays.stream(failingRows).forEach(i -> failureWeights[failsAt[i]] += weight(i));
        Arrays.setAll(failureWeights, instant -> failureWeights[instant] / Math.max(1, failures[instant]));
    }

    /** This likelihood with some rows on the move. A row's own values are then those of its last instant. It takes no weights. */
    public CoxLikelihood gliding(Glide glide, double[] times) {
        return new CoxLikelihood(
                survivors,
                failsAt,
                failures.length,
                efron,
                null,
                new MovingRisks(glide, times, survivors, failsAt.length));
    }

    @Override
    public Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        Sweep sweep = new Sweep(risks);
        double[] hazard = new double[failures.length];
        double[] ownHazard = new double[failures.length];
        sweep.run((instant, remaining, total, mean) -> {
            if (sweep.contested(instant)) {
                double weight = failureWeights[instant];
                score.value -= weight * Math.log(total);
                hazard[instant] += weight / total;
                ownHazard[instant] += weight * remaining / total;
                Matrices.addOuter(score.variance, -weight, mean, 0);
            }
        });
        double[] expected = sweep.weighted.byRow(hazard);
        for (int i : failingRows) {
            if (sweep.contested(failsAt[i])) {
                double log = risks.log[i] - sweep.references[failsAt[i]];
                expected[i] += ownHazard[failsAt[i]] * weight(i) * Math.exp(log);
                score.value += weight(i) * log;
                score.residuals[i] = weight(i);
            }
        }
        for (int i = 0; i < expected.length; i++) {
            score.residuals[i] -= expected[i];
        }
        Matrices.addCrossProducts(score.variance, expected, sweep.slopes);
        score.moving = sweep.moved;
        for (int a = 0; sweep.moved != null && a < risks.width; a++) {
            Matrices.add(score.variance[a], 1, sweep.moved.products[a]);
        }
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
        CoxLikelihood limit = new CoxLikelihood(new Spans(first, last, keys.length), own, keys.length, efron, weights);
        MovingRisks rows = moving;
        return rows == null
                ? limit
                : limit.gliding(
                        rows.glide,
                        Arrays.stream(keys)
                                .mapToDouble(key -> rows.times[Math.floorMod(key, instants)])
                                .toArray());
    }

    /** One step for each failure, with the stratum and the time that belong to its instant. */
    public List<HazardStep> hazard(
            RiskModel.Risks risks, IntFunction<Map<String, Object>> stratum, IntFunction<Moment> time) {
        Sweep sweep = new Sweep(risks);
        List<HazardStep> steps = new ArrayList<>();
        sweep.run((instant, remaining, total, mean) -> steps.add(new HazardStep(
                stratum.apply(instant),
                time.apply(instant),
                Math.log(total / failureWeights[instant]) + sweep.references[instant],
                Matrices.along(mean, 1, sweep.centres),
                1)));
        return steps;
    }

    /** Each with its Schoenfeld residual. */
    public List<CaseScore> cases(RiskModel.Risks risks) {
        Sweep sweep = new Sweep(risks);
        double[][] means = new double[failures.length][];
        sweep.run((instant, remaining, total, mean) -> means[instant] = Matrices.along(mean, 1, sweep.centres));
        return Arrays.stream(failingRows)
                .mapToObj(i -> new CaseScore(
                        i,
                        weight(i),
                        Matrices.along(
                                new double[risks.width],
                                weight(i),
                                Matrices.along(risks.slopesOf(i), -1, means[failsAt[i]]))))
                .toList();
    }

    public Martingales martingales(RiskModel.Risks risks) {
        return new Martingales(new Sweep(risks));
    }

    /** Each row's weighted martingale, its failure less what was expected of it, at given risks. */
    public final class Martingales {
        private final Sweep sweep;
        private final double[] hazard = new double[failures.length];
        private final double[][] means;

        private Martingales(Sweep sweep) {
            this.sweep = sweep;
            means = new double[sweep.width][failures.length];
            sweep.run((instant, remaining, total, mean) -> {
                hazard[instant] += failureWeights[instant] / total;
                for (int j = 0; j < mean.length; j++) {
                    means[j][instant] = mean[j];
                }
            });
        }

        /** By parameter, each row's share of the score. */
        public double[][] scores() {
            double[] residuals = integral(Matrices.ones(hazard.length));
            return Parallel.range(means.length, residuals.length)
                    .mapToObj(j -> {
                        double[] score = integral(means[j]);
                        for (int i = 0; i < score.length; i++) {
                            score[i] = sweep.slopes[j][i] * residuals[i] - score[i];
                        }
                        return score;
                    })
                    .toArray(double[][]::new);
        }

        /** Each row's share of the error of a sum of the {@link #hazard}'s steps, which have these heights in it. */
        public double[] ofSteps(double[] heights) {
            double[] byInstant = new double[hazard.length];
            for (int instant = 0, step = 0; instant < hazard.length; instant++) {
                for (int k = 0; k < failures[instant]; k++) {
                    byInstant[instant] += heights[step++] / (failures[instant] * failureWeights[instant]);
                }
            }
            return integral(byInstant);
        }

        private double[] integral(double[] byInstant) {
            double[] expected = new double[hazard.length];
            Arrays.setAll(expected, instant -> -byInstant[instant] * hazard[instant]);
            double[] integrals = sweep.weighted.byRow(expected);
            for (int i : failingRows) {
                integrals[i] += byInstant[failsAt[i]] * weight(i)
                        + expected[failsAt[i]] * Math.exp(sweep.logs[i] - sweep.references[failsAt[i]]);
            }
            return integrals;
        }
    }

    /** For each of the {@link #hazard}'s steps. */
    public double[] stepWeights() {
        return IntStream.range(0, failures.length)
                .flatMap(instant -> IntStream.range(0, failures[instant]).map(k -> instant))
                .mapToDouble(instant -> failureWeights[instant])
                .toArray();
    }

    private double weight(int row) {
        return weights == null ? 1 : weights[row];
    }

    boolean glides() {
        return moving != null;
    }

    public int failures() {
        return failingRows.length;
    }

    /** The failures at which nobody else is at risk. */
    public int loneFailures() {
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

        /** Of the risks times the weights. */
        final double[] logs;

        private final int width;
        private final double[][] surviving;
        private final double[][] failing;
        final MovingRisks.@Nullable Sums moved;

        Sweep(RiskModel.Risks risks) {
            width = risks.width;
            logs = logWeights == null ? risks.log : Matrices.along(risks.log, 1, logWeights);
            slopes = risks.slopes.clone();
            centres = new double[width];
            double largest = Double.NEGATIVE_INFINITY;
            double smallest = Double.POSITIVE_INFINITY;
            for (double log : logs) {
                largest = log > largest ? log : largest;
                smallest = log < smallest ? log : smallest;
            }
            if (largest - smallest < WIDEST_SPREAD) {
                Arrays.fill(references, largest);
                weighted = steady.weighted(logs, largest);
            } else {
                int[] highest = highest(logs);
                Arrays.setAll(references, instant -> Likelihood.at(logs, highest[instant]));
                weighted = steady.weighted(logs, references);
                if (moving == null) {
                    centre();
                }
            }
            surviving = Parallel.range(width + 1, ones.length)
                    .mapToObj(j -> weighted.byInstant(j < width ? slopes[j] : ones))
                    .toArray(double[][]::new);
            failing = new double[width + 1][failures.length];
            for (int i : failingRows) {
                double risk = Math.exp(logs[i] - references[failsAt[i]]);
                for (int j = 0; j <= width; j++) {
                    failing[j][failsAt[i]] += j < width ? risk * slopes[j][i] : risk;
                }
            }
            moved = moving == null ? null : moving.addTo(surviving, risks, references, this::jump);
        }

        /** Of the hazard, once more is added to the survivors' risk. */
        private double jump(int instant, double added) {
            double others = surviving[width][instant] + added;
            double jump = 0;
            for (int k = 0; k < failures[instant] && others > 0; k++) {
                jump += 1 / (others + (efron ? 1 - (double) k / failures[instant] : 1) * failing[width][instant]);
            }
            return jump;
        }

        boolean contested(int instant) {
            return failures[instant] > 1 || !(surviving[width][instant] <= NEGLIGIBLE * failing[width][instant]);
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
