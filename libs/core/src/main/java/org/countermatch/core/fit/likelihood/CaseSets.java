package org.countermatch.core.fit.likelihood;

import static org.countermatch.core.fit.likelihood.Likelihood.NOBODY;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.procedure.RiskWeights;

/**
 * Which of a set's members could have been its cases, and with what log weight: a sum over the members, the number of cases in
 * each group, and the number in all. Members who were not measured are held at their own status, so the others keep their
 * planned weights.
 *
 * <p>In every design the possible numbers run without a gap. So each possible case set is reached from the observed one by steps
 * that are possible on their own: a case and a control change places, or one member changes status.
 */
public final class CaseSets {
    static final double NEVER = Double.NEGATIVE_INFINITY;

    /** The measured members, group by group. Group g has those from {@code starts[g]} up to {@code starts[g + 1]}. */
    public final List<Member> members = new ArrayList<>();

    final int[] starts;
    /** By member, its row in the model's matrix. */
    public final int[] rows;

    final double[] ownWeights;
    final double[][] groupWeights;
    final double[] sizeWeights;
    /** If so, only case sets of the observed size count, which conditions the baseline odds out. */
    final boolean fixedSize;

    public CaseSets(
            SampledSet set,
            int firstRow,
            Predicate<Member> measured,
            RiskWeights weights,
            ToDoubleFunction<Member> ownWeight,
            boolean fixedSize) {
        this.fixedSize = fixedSize;
        Map<String, List<Member>> groups = set.members().stream()
                .collect(Collectors.groupingBy(weights::group, TreeMap::new, Collectors.toList()));
        starts = new int[groups.size() + 1];
        groupWeights = new double[groups.size()][];
        int cases = (int)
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
            starts[++g] = members.size();
        }
        ownWeights = members.stream().mapToDouble(ownWeight).toArray();
        rows = IntStream.range(firstRow, firstRow + members.size()).toArray();
    }

    /**
     * Holds each member who is not at their group's level, and the number of cases in each group that is closed. After the groups,
     * {@code open} has the size.
     */
    private CaseSets(CaseSets whole, double[] levels, double[] groupLevels, boolean[] open) {
        int groups = whole.groupWeights.length;
        fixedSize = !open[groups];
        starts = new int[groups + 1];
        IntStream.Builder places = IntStream.builder();
        for (int g = 0; g < groups; g++) {
            for (int i = whole.starts[g]; i < whole.starts[g + 1]; i++) {
                if (levels[whole.rows[i]] == groupLevels[g]) {
                    members.add(whole.members.get(i));
                    places.add(i);
                }
            }
            starts[g + 1] = members.size();
        }
        int[] kept = places.build().toArray();
        rows = Arrays.stream(kept).map(i -> whole.rows[i]).toArray();
        ownWeights = Arrays.stream(kept).mapToDouble(i -> whole.ownWeights[i]).toArray();
        sizeWeights =
                narrowed(whole.sizeWeights, whole.count(), count(), fixedSize ? count() : kept.length, open[groups]);
        groupWeights = new double[groups][];
        Arrays.setAll(
                groupWeights,
                g -> narrowed(
                        whole.groupWeights[g],
                        whole.count(g),
                        count(g),
                        Math.min(sizeWeights.length - 1, starts[g + 1] - starts[g]),
                        open[g]));
    }

    /** The weights by number of cases, once the observed number has fallen because some cases are held. */
    private static double[] narrowed(double[] weights, int before, int after, int most, boolean open) {
        int held = before - after;
        return IntStream.rangeClosed(0, Math.min(most, weights.length - 1 - held))
                .mapToDouble(k -> open || k == after ? at(weights, k + held) : NEVER)
                .toArray();
    }

    /** The observed number of cases. */
    int count() {
        return (int) members.stream().filter(Member::isCase).count();
    }

    int count(int group) {
        return (int) members.subList(starts[group], starts[group + 1]).stream()
                .filter(Member::isCase)
                .count();
    }

    void rivals(double[] values, Likelihood.Rivals each) {
        steps(values, (from, to, winner, rival) -> each.accept(winner, rival));
    }

    /** The case sets whose sum of levels equals the observed one's, which none exceeds. Each step to them is within one level. */
    CaseSets limit(double[] levels) {
        double[] groupLevels = new double[starts.length];
        Arrays.fill(groupLevels, Double.NaN);
        boolean[] open = new boolean[starts.length];
        steps(levels, (from, to, winner, rival) -> {
            double level = Likelihood.at(levels, winner);
            if (level == Likelihood.at(levels, rival)) {
                groupLevels[from] = level;
                groupLevels[to] = level;
                open[from] |= from != to;
                open[to] |= from != to;
            }
        });
        return new CaseSets(this, levels, groupLevels, open);
    }

    /** A case of one group gives its place to a control of another, or of the same. */
    private interface Step {
        void accept(int from, int to, int winner, int rival);
    }

    /** The hardest step for each pair of groups. One more group, of nobody, stands for a change of size. */
    private void steps(double[] values, Step each) {
        int groups = groupWeights.length;
        int[] lowestCase = new int[groups + 1];
        int[] highestControl = new int[groups + 1];
        Arrays.fill(lowestCase, NOBODY);
        Arrays.fill(highestControl, NOBODY);
        boolean[] gives = new boolean[groups + 1];
        boolean[] takes = new boolean[groups + 1];
        for (int g = 0; g < groups; g++) {
            for (int i = starts[g]; i < starts[g + 1]; i++) {
                if (members.get(i).isCase()) {
                    lowestCase[g] = Likelihood.lower(values, lowestCase[g], rows[i]);
                } else {
                    highestControl[g] = Likelihood.higher(values, highestControl[g], rows[i]);
                }
            }
            gives[g] = at(groupWeights[g], count(g) - 1) > NEVER;
            takes[g] = at(groupWeights[g], count(g) + 1) > NEVER;
            if (lowestCase[g] != NOBODY && highestControl[g] != NOBODY) {
                each.accept(g, g, lowestCase[g], highestControl[g]);
            }
        }
        gives[groups] = at(sizeWeights, count() + 1) > NEVER;
        takes[groups] = at(sizeWeights, count() - 1) > NEVER;
        for (int from = 0; from <= groups; from++) {
            for (int to = 0; gives[from] && to <= groups; to++) {
                if (from != to && takes[to] && (to == groups || highestControl[to] != NOBODY)) {
                    each.accept(from, to, lowestCase[from], highestControl[to]);
                }
            }
        }
    }

    private static double at(double[] weights, int cases) {
        return cases >= 0 && cases < weights.length ? weights[cases] : NEVER;
    }
}
