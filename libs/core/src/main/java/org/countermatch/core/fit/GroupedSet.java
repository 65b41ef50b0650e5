package org.countermatch.core.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.RiskWeights;
import org.countermatch.core.sampling.SampledSet;

/**
 * One set's term of the conditional likelihood: w(D) Π r over its cases D, divided by the same summed over every possible
 * case set. The weight factors over groups of members, so that sum is a convolution of the groups' subset sums. The work
 * is members × cases × parameters.
 *
 * <p>Members who were not measured are held at their own status, so the others keep their planned weights.
 */
final class GroupedSet {
    /** A risk this many powers of e from the set's threshold is in every case set, or in none. */
    private static final double DECISIVE = 300;
    /** Of members × cases, each of which takes eight bytes while the set is worked on. */
    private static final long LARGEST = 40_000_000;

    private static final double NEVER = Double.NEGATIVE_INFINITY;

    /** The measured members, group by group. */
    final List<Member> members = new ArrayList<>();

    private final int[] starts;
    private final double[][] groupWeights;
    private final double[] ownWeights;
    private final double[] sizeWeights;
    private final int cases;
    private final boolean fixedSize;
    private final double observedWeight;

    /** With {@code fixedSize}, only case sets of the observed size count, which conditions the baseline odds out. */
    GroupedSet(
            SampledSet set,
            Predicate<Member> measured,
            RiskWeights weights,
            ToDoubleFunction<Member> ownWeight,
            boolean fixedSize) {
        this.fixedSize = fixedSize;
        Map<String, List<Member>> groups = set.members().stream()
                .collect(Collectors.groupingBy(weights::group, TreeMap::new, Collectors.toList()));
        starts = new int[groups.size() + 1];
        groupWeights = new double[groups.size()][];
        cases = (int)
                set.members().stream().filter(measured).filter(Member::isCase).count();
        int held = set.cases() - cases;
        double[] bySize = IntStream.rangeClosed(
                        0,
                        fixedSize
                                ? cases
                                : (int) set.members().stream().filter(measured).count())
                .mapToDouble(k -> fixedSize ? (k == cases ? 0 : NEVER) : weights.ofSize(k + held))
                .toArray();
        int most = IntStream.range(0, bySize.length)
                .filter(k -> bySize[k] > NEVER)
                .max()
                .orElseThrow();
        sizeWeights = Arrays.copyOf(bySize, most + 1);
        double observed = sizeWeights[cases];
        int g = 0;
        for (Map.Entry<String, List<Member>> group : groups.entrySet()) {
            List<Member> kept = group.getValue().stream().filter(measured).toList();
            int heldHere = (int) group.getValue().stream()
                    .filter(measured.negate())
                    .filter(Member::isCase)
                    .count();
            members.addAll(kept);
            groupWeights[g] = IntStream.rangeClosed(0, Math.min(most, kept.size()))
                    .mapToDouble(k -> weights.ofGroup(group.getKey(), k + heldHere))
                    .toArray();
            observed +=
                    groupWeights[g][(int) kept.stream().filter(Member::isCase).count()];
            starts[++g] = members.size();
        }
        observedWeight = observed;
        ownWeights = members.stream().mapToDouble(ownWeight).toArray();
        if ((long) members.size() * most > LARGEST) {
            throw new UnfitModelException(
                    "A set has more than 40 million members × cases. Sample it, or use likelihood: marginal.");
        }
    }

    /** Adds this set's term, whose rows start at {@code first}. Only the lower triangle of the variance is filled. */
    void addTo(Likelihood.Score score, RiskModel.Risks risks, int first) {
        int width = risks.width;
        double[] logs = new double[members.size()];
        Arrays.setAll(logs, i -> risks.log[first + i] + ownWeights[i]);
        double threshold = Arrays.stream(logs)
                .sorted()
                .skip(logs.length - Math.max(1, cases))
                .findFirst()
                .orElseThrow();
        double value = observedWeight + cases * threshold;
        SubsetSums[] sums = new SubsetSums[groupWeights.length];
        double[][] slopes = new double[sums.length][];
        for (int g = 0; g < sums.length; g++) {
            double[] relative = new double[starts[g + 1] - starts[g]];
            slopes[g] = new double[relative.length * width];
            for (int i = starts[g]; i < starts[g + 1]; i++) {
                double log = logs[i] - threshold;
                double kept = Math.max(-DECISIVE, Math.min(DECISIVE, log));
                // What was cut off cancels if the member is on the side of the threshold where it belongs.
                value += members.get(i).isCase() ? Math.min(log, kept) : -Math.max(0, log - kept);
                relative[i - starts[g]] = Math.exp(kept);
                for (int j = 0; j < width; j++) {
                    // With the size fixed, differences do as well, and make a constant column exactly zero.
                    slopes[g][(i - starts[g]) * width + j] =
                            risks.slopes[j][first + i] - (fixedSize ? risks.slopes[j][first] : 0);
                }
            }
            sums[g] = new SubsetSums(relative, sizeWeights.length - 1);
        }
        double[][] byGroup = new double[sums.length][];
        double[][] upTo = new double[sums.length + 1][];
        upTo[0] = new double[] {0};
        for (int g = 0; g < sums.length; g++) {
            byGroup[g] = Matrices.along(sums[g].logs(), 1, groupWeights[g]);
            upTo[g + 1] = convolve(upTo[g], byGroup[g]);
        }
        double[] bySize = new double[upTo[sums.length].length];
        Arrays.setAll(bySize, k -> upTo[sums.length][k] + sizeWeights[k] + k * threshold);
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
            include(sums[g], own, slopes[g], score, first, starts[g], mean);
        }
        Matrices.addOuter(score.variance, -1, mean, 0);
    }

    /** Adds a group's part of E[T] to the mean, and of E[T Tᵀ] to the variance, where T is a case set's sum of slopes. */
    private void include(
            SubsetSums sums,
            double[] state,
            double[] slopes,
            Likelihood.Score score,
            int first,
            int start,
            double[] mean) {
        int width = mean.length;
        sums.unwind(state, slopes, width, (i, chance, later) -> {
            score.residuals[first + start + i] = (members.get(start + i).isCase() ? 1 : 0) - chance;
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
        double[] result = new double[Math.min(sizeWeights.length, a.length + b.length - 1)];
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
