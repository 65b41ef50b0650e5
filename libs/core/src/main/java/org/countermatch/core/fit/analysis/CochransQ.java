package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Matrices;
import org.jspecify.annotations.Nullable;

/**
 * Tests that independent fits have the same coefficients for their first term: Q = Σ (β − β̄)ᵀ V⁻¹ (β − β̄), where β̄ is their mean weighted by V⁻¹.
 */
final class CochransQ {
    private CochransQ() {}

    /** Null unless two of them have the whole term. */
    static Details.@Nullable Heterogeneity of(List<FittedModel> fits, Consumer<String> warn) {
        List<String> names = fits.stream()
                .map(CochransQ::estimated)
                .max(Comparator.comparingInt(List::size))
                .orElse(List.of());
        List<FittedModel> compared = fits.stream()
                .filter(fit -> !names.isEmpty()
                        && estimated(fit).equals(names)
                        && (names.size() == 1 || fit.estimate().status() == Estimate.Status.CONVERGED))
                .toList();
        compared = compared.stream()
                .filter(compared.isEmpty() ? fit -> true : compared.get(0)::hasFirstReferencesOf)
                .toList();
        if (compared.size() < 2) {
            warn.accept(
                    "There is no test of heterogeneity, since fewer than two levels have an estimate of the whole first term.");
            return null;
        }
        if (compared.size() < fits.size()) {
            warn.accept("The test of heterogeneity leaves out the fits that have no estimate of the whole first term: "
                    + Words.list(fits.stream()
                            .filter(Predicate.not(compared::contains))
                            .map(fit -> fit.model().name())
                            .toList())
                    + ".");
        }
        int[] all = IntStream.range(0, names.size()).toArray();
        double[][] precision = new double[all.length][all.length];
        double[] weighted = new double[all.length];
        double squares = 0;
        for (FittedModel fit : compared) {
            double[] beta = names.stream()
                    .mapToDouble(name -> fit.value(Map.of(name, 1.0)))
                    .toArray();
            double[][] inverse = new Curvature(covariance(fit, names), all).inverse;
            double[] own = Matrices.times(inverse, beta);
            squares += Matrices.dot(beta, own);
            Matrices.add(weighted, 1, own);
            IntStream.of(all).forEach(a -> Matrices.add(precision[a], 1, inverse[a]));
        }
        double chiSquare = Math.max(
                0, squares - Matrices.dot(weighted, Matrices.times(new Curvature(precision, all).inverse, weighted)));
        int df = all.length * (compared.size() - 1);
        FittedModel first = compared.get(0);
        return new Details.Heterogeneity(
                first.firstPart().named(first.firstTerm().name()), chiSquare, df, ChiSquare.p(chiSquare, df));
    }

    /** A panel's fit with the test for each analyte. Where the term has several columns, it is of the one in the analyte's row. */
    static Estimate ofAnalytes(Estimate whole, List<FittedModel> levels) {
        Map<String, List<AnalyteFit.Effect>> effects = levels.stream()
                .flatMap(level -> level.estimate().analytes().stream())
                .filter(row -> row.effect().se() != null)
                .collect(Collectors.groupingBy(
                        AnalyteFit::name, Collectors.mapping(AnalyteFit::effect, Collectors.toList())));
        return whole.withAnalytes(whole.analytes().stream()
                .map(row -> row.with(row.evidence()
                        .withHeterogeneity(p(effects.getOrDefault(row.name(), List.of()).stream()
                                .filter(effect -> Objects.equals(
                                        effect.term(), row.effect().term()))
                                .toList()))))
                .toList());
    }

    private static @Nullable Double p(List<AnalyteFit.Effect> effects) {
        double[] betas = effects.stream()
                .mapToDouble(each -> requireNonNull(each.estimate()))
                .toArray();
        double[] weights = effects.stream()
                .mapToDouble(each -> Math.pow(requireNonNull(each.se()), -2))
                .toArray();
        double mean = Matrices.dot(weights, betas) / Arrays.stream(weights).sum();
        return betas.length < 2
                ? null
                : ChiSquare.p(
                        IntStream.range(0, betas.length)
                                .mapToDouble(i -> weights[i] * Math.pow(betas[i] - mean, 2))
                                .sum(),
                        betas.length - 1);
    }

    /** The first term's coefficients that have a standard error. */
    private static List<String> estimated(FittedModel fit) {
        return fit.estimate().coefficients().stream()
                .filter(each -> each.se() != null && FittedModel.belongs(each.name(), fit.firstPart(), fit.firstTerm()))
                .map(Coefficient::name)
                .toList();
    }

    /** A lone coefficient needs only its standard error, which it has even where another is infinite. */
    private static double[][] covariance(FittedModel fit, List<String> names) {
        if (names.size() == 1) {
            return new double[][] {
                {
                    Math.pow(
                            requireNonNull(
                                    fit.estimate().coefficient(names.get(0)).se()),
                            2)
                }
            };
        }
        return names.stream()
                .map(a -> names.stream()
                        .mapToDouble(b -> fit.covariance(Map.of(a, 1.0), Map.of(b, 1.0)))
                        .toArray())
                .toArray(double[][]::new);
    }
}
