package org.countermatch.core.fit.likelihood;

import static org.countermatch.core.fit.likelihood.CaseSets.NEVER;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;

/**
 * One set's term of the conditional likelihood: w(D) Π r over its cases D, divided by the same summed over every possible
 * case set. The weight factors over groups of members, so that sum is a convolution of the groups' subset sums. The work
 * is members × cases × parameters.
 */
public final class GroupedSet {
    /** A risk this many powers of e from the set's threshold is in every case set, or in none. */
    private static final double DECISIVE = 300;
    /** Of members × cases, each of which takes eight bytes while the set is worked on. */
    private static final long LARGEST = 40_000_000;

    public final CaseSets cases;

    private final int count;
    private final double observedWeight;

    public GroupedSet(CaseSets cases) {
        this.cases = cases;
        count = cases.count();
        double observed = cases.sizeWeights[count];
        for (int g = 0; g < cases.groupWeights.length; g++) {
            observed += cases.groupWeights[g][cases.count(g)];
        }
        observedWeight = observed;
        if ((long) cases.rows.length * (cases.sizeWeights.length - 1) > LARGEST) {
            throw new UnfitModelException(
                    "A set has more than 40 million members × cases. Sample it, or use likelihood: marginal.");
        }
    }

    /** Adds this set's term. Only the lower triangle of the variance is filled. */
    void addTo(Likelihood.Score score, RiskModel.Risks risks) {
        int width = risks.width;
        int[] rows = cases.rows;
        int[] starts = cases.starts;
        double[] logs = new double[rows.length];
        Arrays.setAll(logs, i -> risks.log[rows[i]] + cases.ownWeights[i]);
        double threshold = Arrays.stream(logs)
                .sorted()
                .skip(logs.length - Math.max(1, count))
                .findFirst()
                .orElseThrow();
        double value = observedWeight + count * threshold;
        SubsetSums[] sums = new SubsetSums[cases.groupWeights.length];
        double[][] slopes = new double[sums.length][];
        for (int g = 0; g < sums.length; g++) {
            double[] relative = new double[starts[g + 1] - starts[g]];
            slopes[g] = new double[relative.length * width];
            for (int i = starts[g]; i < starts[g + 1]; i++) {
                double log = logs[i] - threshold;
                double kept = Math.max(-DECISIVE, Math.min(DECISIVE, log));
                // What was cut off cancels if the member is on the side of the threshold where it belongs.
                value += cases.members.get(i).isCase() ? Math.min(log, kept) : -Math.max(0, log - kept);
                relative[i - starts[g]] = Math.exp(kept);
                for (int j = 0; j < width; j++) {
                    // With the size fixed, differences do as well, and make a constant column exactly zero.
                    slopes[g][(i - starts[g]) * width + j] =
                            risks.slopes[j][rows[i]] - (cases.fixedSize ? risks.slopes[j][rows[0]] : 0);
                }
            }
            sums[g] = new SubsetSums(relative, cases.sizeWeights.length - 1);
        }
        double[][] byGroup = new double[sums.length][];
        double[][] upTo = new double[sums.length + 1][];
        upTo[0] = new double[] {0};
        for (int g = 0; g < sums.length; g++) {
            byGroup[g] = Matrices.along(sums[g].logs(), 1, cases.groupWeights[g]);
            upTo[g + 1] = convolve(upTo[g], byGroup[g]);
        }
        double[] bySize = new double[upTo[sums.length].length];
        Arrays.setAll(bySize, k -> upTo[sums.length][k] + cases.sizeWeights[k] + k * threshold);
        double total = logSum(0, bySize.length - 1, k -> bySize[k]);
        score.value += value - total;

        double[] state = new double[bySize.length * (width + 1)];
        for (int k = 0; k < bySize.length; k++) {
            state[k * (width + 1)] = Math.exp(bySize[k] - total);
        }
        double[] mean = new double[width];
        for (int g = sums.length - 1; g >= 0; g--) {
            double[] own = new double[(sums[g].most + 1) * (width + 1)];
            // Nothing comes before the first group, so its means are never needed.
            double[] means = g == 0 ? new double[(sums[g].most + 1) * width] : sums[g].means(slopes[g], width);
            state = split(state, upTo[g], byGroup[g], upTo[g + 1], means, own);
            include(sums[g], own, slopes[g], score, starts[g], mean);
        }
        Matrices.addOuter(score.variance, -1, mean, 0);
    }

    /** Adds a group's part of E[T] to the mean, and of E[T Tᵀ] to the variance, where T is a case set's sum of slopes. */
    private void include(
            SubsetSums sums, double[] state, double[] slopes, Likelihood.Score score, int start, double[] mean) {
        int width = mean.length;
        sums.unwind(state, slopes, width, (i, chance, later) -> {
            score.residuals[cases.rows[start + i]] =
                    (cases.members.get(start + i).isCase() ? 1 : 0) - chance;
            Matrices.addOuter(score.variance, chance, slopes, i * width);
            for (int a = 0; a < width; a++) {
                mean[a] += chance * slopes[i * width + a];
                for (int b = 0; b <= a; b++) {
                    score.variance[a][b] += slopes[i * width + a] * later[b] + later[a] * slopes[i * width + b];
                }
            }
        });
    }

    /**
     * Divides the number of cases up to a group between that group, whose state it fills in, and those before it, whose
     * state it returns. A state is laid out as {@link SubsetSums#unwind} takes it.
     */
    private static double[] split(
            double[] state, double[] before, double[] group, double[] both, double[] means, double[] own) {
        int stride = own.length / group.length;
        double[] earlier = new double[before.length * stride];
        for (int total = 0; total < both.length; total++) {
            double chance = state[total * stride];
            for (int k = Math.max(0, total - before.length + 1);
                    chance > 0 && k <= Math.min(total, group.length - 1);
                    k++) {
                double share = Math.exp(before[total - k] + group[k] - both[total]);
                own[k * stride] += share * chance;
                Matrices.addWeighted(
                        earlier, (total - k) * stride, share * chance, means, k * (stride - 1), stride - 1);
                for (int j = 1; j < stride; j++) {
                    own[k * stride + j] += share * state[total * stride + j];
                    earlier[(total - k) * stride + j] += share * state[total * stride + j];
                }
            }
        }
        return earlier;
    }

    private double[] convolve(double[] a, double[] b) {
        double[] result = new double[Math.min(cases.sizeWeights.length, a.length + b.length - 1)];
        Arrays.setAll(
                result,
                total -> logSum(
                        Math.max(0, total - a.length + 1), Math.min(total, b.length - 1), k -> a[total - k] + b[k]));
        return result;
    }

    private static double logSum(int from, int to, IntToDoubleFunction log) {
        double largest = NEVER;
        for (int k = from; k <= to; k++) {
            largest = Math.max(largest, log.applyAsDouble(k));
        }
        double sum = 0;
        for (int k = from; k <= to && largest > NEVER; k++) {
            sum += Math.exp(log.applyAsDouble(k) - largest);
        }
        return largest + Math.log(sum);
    }
}
