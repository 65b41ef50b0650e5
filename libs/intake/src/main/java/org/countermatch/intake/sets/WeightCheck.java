package org.countermatch.intake.sets;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.countermatch.core.Words;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Whether a column can hold sampling weights: the people at risk in a member's stratum, over the members that it gave. */
final class WeightCheck {
    /** A weight may have been rounded to two decimals, or to six digits. */
    private static final double ROUNDED_TO = 0.005;

    private static final double SIX_DIGITS = 5e-6;

    /** Of the variance ratio between and within sets. A trait of ten sets' members falls below it about once in a million times. */
    private static final double ALIKE = 0.02;

    private static final int FEWEST_SETS = 10;

    private WeightCheck() {}

    /** Why no weights of this design can be so, on whatever scale. Null if they can. */
    static @Nullable String contradiction(Study study, List<SampledSet> sets) {
        Variable by = study.hasDesign() ? study.design().scheme().by() : null;
        Function<Member, @Nullable Object> stratum = member -> !member.stratum().isEmpty()
                ? member.stratum()
                : by != null && by.asCategory().isPresent()
                        ? member.values().get(by.name())
                        : study.hasDesign() && by == null ? "" : null;
        long uneven = sets.stream().filter(set -> differsWithin(set, stratum)).count();
        return uneven == 0
                ? null
                : "in " + Words.count(uneven, "set", "sets") + " it differs between members who were sampled alike";
    }

    /** Why the column's name is not enough to go by. Null if it is. */
    static @Nullable String doubt(Study study, List<SampledSet> sets) {
        String contradiction = contradiction(study, sets);
        if (contradiction != null) {
            return contradiction;
        }
        int largest = sets.stream().mapToInt(set -> set.members().size()).max().orElse(1);
        long below = members(sets, member -> member.weight() < 1 - ROUNDED_TO);
        if (below > 0) {
            return "it is below 1 in " + Words.count(below, "row", "rows");
        }
        long odd =
                members(sets, member -> IntStream.rangeClosed(1, largest).noneMatch(m -> isCount(member.weight(), m)));
        if (odd > 0) {
            return "in " + Words.count(odd, "row", "rows") + " it is no count of people divided by a count of members";
        }
        boolean hasStrata =
                study.hasDesign() || members(sets, member -> !member.stratum().isEmpty()) > 0;
        return !hasStrata
                        && 2 * sets.stream().filter(WeightCheck::hasLoneWeight).count() > sets.size()
                        && !addUpAlike(sets)
                ? "it differs from member to member, and neither a design nor a column stratum says that the sets have strata"
                : null;
    }

    /**
     * Whether the sets' means differ far less than their members do. Sampling weights add up to the people at risk, and so behave like
     * this where those are about as many throughout. No trait of the members does.
     */
    private static boolean addUpAlike(List<SampledSet> sets) {
        DescriptiveStatistics means = new DescriptiveStatistics();
        double expected = 0;
        for (SampledSet set : sets) {
            double[] weights =
                    set.members().stream().mapToDouble(Member::weight).toArray();
            means.addValue(StatUtils.mean(weights));
            expected += StatUtils.variance(weights) / weights.length / sets.size();
        }
        return sets.size() >= FEWEST_SETS && means.getVariance() < ALIKE * expected;
    }

    /** Whether some member has a weight that none of the others has. */
    private static boolean hasLoneWeight(SampledSet set) {
        return set.members().size() > 1
                && set.members().stream()
                        .collect(Collectors.groupingBy(Member::weight, Collectors.counting()))
                        .containsValue(1L);
    }

    private static boolean isCount(double weight, int members) {
        return Math.abs(weight - Math.rint(weight * members) / members) <= Math.max(ROUNDED_TO, SIX_DIGITS * weight);
    }

    private static boolean differsWithin(SampledSet set, Function<Member, @Nullable Object> stratum) {
        Map<Object, Double> weights = new HashMap<>();
        return set.members().stream().anyMatch(member -> {
            Object key = stratum.apply(member);
            return key != null && weights.computeIfAbsent(key, absent -> member.weight()) != member.weight();
        });
    }

    private static long members(List<SampledSet> sets, Predicate<Member> test) {
        return sets.stream().flatMap(set -> set.members().stream()).filter(test).count();
    }
}
