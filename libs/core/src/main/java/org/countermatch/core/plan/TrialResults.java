package org.countermatch.core.plan;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.plan.CohortPlan.Compared;
import org.countermatch.core.plan.CohortPlan.Performance;
import org.jspecify.annotations.Nullable;

/** The fits of a plan's trials, and how each design did in them. */
final class TrialResults {
    private final List<List<Outcome>> all;
    private final @Nullable Scenario scenario;

    /** Each trial's row has the full cohort in column 0, and then the designs. */
    TrialResults(List<List<Outcome>> all, @Nullable Scenario scenario) {
        this.all = all;
        this.scenario = scenario;
    }

    /** What is kept of one fit. */
    record Outcome(int measured, List<Coefficient> coefficients, double chiSquare, String trouble) {
        static Outcome of(int measured, Estimate estimate) {
            return new Outcome(
                    measured,
                    estimate.status() == Estimate.Status.CONVERGED
                            ? estimate.coefficients().stream()
                                    .filter(each -> each.se() != null)
                                    .toList()
                            : List.of(),
                    estimate.inference().tests().stream()
                            .filter(test -> test.term() == null)
                            .mapToDouble(Estimate.LikelihoodRatio::chiSquare)
                            .findFirst()
                            .orElse(Double.NaN),
                    estimate.status() == Estimate.Status.CONVERGED
                            ? ""
                            : estimate.warnings().get(0));
        }

        Optional<Coefficient> find(String name) {
            return coefficients.stream()
                    .filter(each -> each.name().equals(name))
                    .findFirst();
        }
    }

    Compared compare(String title, int column) {
        List<List<Outcome>> good = all.stream()
                .filter(row -> !row.get(0).coefficients.isEmpty()
                        && !row.get(column).coefficients.isEmpty())
                .toList();
        List<Performance> coefficients = good.stream()
                .flatMap(row -> row.get(0).coefficients.stream()
                        .map(Coefficient::name)
                        .filter(name -> row.get(column).find(name).isPresent()))
                .distinct()
                .map(name -> performance(
                        name,
                        good.stream()
                                .filter(row -> row.get(0).find(name).isPresent()
                                        && row.get(column).find(name).isPresent())
                                .toList(),
                        column))
                .toList();
        Mean ratio = Mean.of(good.stream().mapToDouble(row -> row.get(column).chiSquare));
        return new Compared(
                title,
                all.size() - good.size(),
                Mean.of(all.stream().mapToDouble(row -> row.get(column).measured)),
                Double.isNaN(ratio.value()) ? null : ratio,
                coefficients);
    }

    private Performance performance(String name, List<List<Outcome>> rows, int column) {
        List<Coefficient> cohort =
                rows.stream().map(row -> row.get(0).find(name).orElseThrow()).toList();
        List<Coefficient> sample = rows.stream()
                .map(row -> row.get(column).find(name).orElseThrow())
                .toList();
        double reference = scenario == null ? estimate(cohort.get(0)) : scenario.coefficients.getOrDefault(name, 0.0);
        Mean mean = Mean.of(sample.stream().mapToDouble(TrialResults::estimate));
        double bias = mean.value() - reference;
        return new Performance(
                name,
                reference,
                mean,
                Mean.of(sample.stream().mapToDouble(each -> Math.sqrt(variance(each)))),
                Mean.ratio(
                        cohort.stream().mapToDouble(TrialResults::variance).toArray(),
                        sample.stream().mapToDouble(TrialResults::variance).toArray()),
                // The middle term has mean zero, and carries the error of the bias into that of the sum.
                Mean.of(sample.stream()
                        .mapToDouble(each -> scenario == null
                                ? bias * bias + 2 * bias * (estimate(each) - mean.value()) + variance(each)
                                : Math.pow(estimate(each) - reference, 2))),
                Mean.of(sample.stream().mapToDouble(each -> covers(each, reference) ? 1 : 0)),
                Mean.of(sample.stream().mapToDouble(each -> covers(each, 0) ? 0 : 1)));
    }

    /** What the first trial that did not converge said. */
    Optional<String> trouble(int column) {
        return all.stream()
                .flatMap(row -> Stream.of(row.get(0).trouble, row.get(column).trouble))
                .filter(trouble -> !trouble.isEmpty())
                .findFirst();
    }

    private static double estimate(Coefficient coefficient) {
        return requireNonNull(coefficient.estimate());
    }

    private static double variance(Coefficient coefficient) {
        return Math.pow(requireNonNull(coefficient.se()), 2);
    }

    private static boolean covers(Coefficient coefficient, double value) {
        return Objects.requireNonNullElse(coefficient.lower(), value) <= value
                && value <= Objects.requireNonNullElse(coefficient.upper(), value);
    }
}
