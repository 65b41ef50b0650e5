package org.countermatch.core.fit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.sampling.Inclusion;
import org.countermatch.core.study.Estimator;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Variable;

/**
 * The people of a sample who have a model's measured variables. Each stands for 1 / (π r) people, where π is their chance of being
 * sampled, and r the share who were measured among the sampled cases, or non-cases, of their stratum.
 */
final class Respondents {
    private static final double EXTREME = 20;

    final Inclusion inclusion;
    /** In the order of their ids. */
    final int[] rows;

    final double[] weights;
    final List<String> warnings = new ArrayList<>();

    private final double[] response;
    private final Map<Like, List<Integer>> likes = new LinkedHashMap<>();

    private record Like(boolean isCase, String stratum) {}

    Respondents(Inclusion inclusion, Model model) {
        this.inclusion = inclusion;
        Cohort people = inclusion.axis().people();
        List<Variable> measured =
                model.variables().stream().filter(Variable::measured).toList();
        int[] sampled = inclusion.sampled();
        rows = Arrays.stream(sampled)
                .filter(row -> measured.stream().allMatch(variable -> variable.collected(people.data(row))))
                .toArray();
        Map<Like, Long> asked = Arrays.stream(sampled)
                .mapToObj(this::like)
                .collect(Collectors.groupingBy(like -> like, Collectors.counting()));
        IntStream.range(0, rows.length)
                .forEach(i -> likes.computeIfAbsent(like(rows[i]), absent -> new ArrayList<>())
                        .add(i));
        response = new double[rows.length];
        likes.forEach((like, members) ->
                members.forEach(i -> response[i] = (double) members.size() / requireNonNull(asked.get(like))));
        weights = IntStream.range(0, rows.length)
                .parallel()
                .mapToDouble(i -> 1 / (inclusion.probability(rows[i]) * response[i]))
                .toArray();
        if (!Arrays.stream(weights).allMatch(Double::isFinite)) {
            throw new UnfitModelException(
                    "Some control had no chance of being drawn, so the sets are not those of this cohort.");
        }

        boolean weighs = model.estimation().estimator() != Estimator.FULL_LIKELIHOOD;
        if (rows.length < sampled.length) {
            warnings.add(
                    Words.count(sampled.length - rows.length, "sampled person", "sampled people") + " of "
                            + sampled.length + " had not been measured. "
                            + (weighs
                                    ? "The others of their stratum and case status stand in for them, which is valid if being measured depends on nothing more."
                                    : "They count like those who were not sampled, which is valid if being measured does not depend on the value."));
        }
        long silent = asked.entrySet().stream()
                .filter(like -> !likes.containsKey(like.getKey()))
                .mapToLong(Map.Entry::getValue)
                .sum();
        if (silent > 0 && rows.length > 0 && weighs) {
            warnings.add(
                    Words.count(silent, "of them is", "of them are")
                            + " in a stratum where nobody of that case status was measured, so nobody stands in for them, and the estimate is biased.");
        }
        int unreachable = inclusion.unreachable();
        if (unreachable > 0) {
            warnings.add(Words.count(unreachable, "person was", "people were")
                    + " at risk, but could not have been sampled. "
                    + (weighs
                            ? "Nobody stands for them, which biases the estimate if they are many."
                            : "What they add rests on predict alone."));
        }
        if (weighs) {
            warnOfExtremes();
        }
    }

    /** What sampling and non-response add to the covariance of some totals, whose weighted terms are in the order of the rows. */
    double[][] covariance(double[][] terms) {
        double[][] covariance = inclusion.covariance(rows, terms, response);
        double[] deviation = new double[terms.length];
        for (List<Integer> members : likes.values()) {
            double share = (1 - response[members.get(0)]) * members.size() / Math.max(1, members.size() - 1);
            double[] mean = Arrays.stream(terms)
                    .mapToDouble(term -> members.size() < 2
                            ? 0
                            : members.stream().mapToDouble(i -> term[i]).sum() / members.size())
                    .toArray();
            for (int i : share > 0 ? members : List.<Integer>of()) {
                Arrays.setAll(deviation, a -> terms[a][i] - mean[a]);
                Matrices.addOuter(covariance, share, deviation, 0);
            }
        }
        Matrices.mirror(covariance);
        return covariance;
    }

    private Like like(int row) {
        return new Like(inclusion.isCase(row), inclusion.stratum(row));
    }

    private void warnOfExtremes() {
        DoubleSummaryStatistics extreme = likes.values().stream()
                .flatMapToDouble(members -> {
                    double[] sorted = members.stream()
                            .mapToDouble(i -> weights[i])
                            .sorted()
                            .toArray();
                    return Arrays.stream(sorted).filter(weight -> weight > EXTREME * sorted[sorted.length / 2]);
                })
                .summaryStatistics();
        if (extreme.getCount() > 0) {
            warnings.add(Words.count(extreme.getCount(), "control has", "controls have") + " an extreme weight, over "
                    + (int) EXTREME + " times the median of their stratum; the largest is "
                    + Math.round(extreme.getMax()) + ". Compare with the conditional estimate.");
        }
    }
}
