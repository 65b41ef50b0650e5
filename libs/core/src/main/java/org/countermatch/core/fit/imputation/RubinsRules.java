package org.countermatch.core.fit.imputation;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.special.Beta;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.inference.WaldTests;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;

/**
 * Pools the fits to several completions. The estimate is their mean, and its covariance is the mean of theirs, W, plus (1 + 1/m) B, where B is the
 * covariance between them. Bounds are from Student's t, and a term's test from F (Li, Raghunathan and Rubin 1991).
 */
public final class RubinsRules {
    /** Beyond so many degrees of freedom, t is normal. */
    private static final double MOST_DF = 1e6;

    private final int count;
    private final double[] mean;
    private final double[][] within;
    private final double[][] total;

    private RubinsRules(List<double[]> estimates, List<double[][]> covariances) {
        count = estimates.size();
        mean = new double[estimates.get(0).length];
        within = new double[mean.length][mean.length];
        for (int m = 0; m < count; m++) {
            Matrices.add(mean, 1.0 / count, estimates.get(m));
            for (int a = 0; a < mean.length; a++) {
                Matrices.add(within[a], 1.0 / count, covariances.get(m)[a]);
            }
        }
        total = Matrices.copy(within);
        for (double[] estimate : estimates) {
            double[] deviation = Matrices.along(estimate, -1, mean);
            // A coefficient that is fixed has no variance, whatever the rounding of its mean.
            Arrays.setAll(deviation, j -> within[j][j] > 0 ? deviation[j] : 0);
            Matrices.addOuter(total, (1 + 1.0 / count) / (count - 1), deviation, 0);
        }
        Matrices.mirror(total);
    }

    public static EstimatorResult pool(Model model, Details.Imputed imputed, List<EstimatorResult> fits) {
        List<Estimate> estimates = fits.stream().map(EstimatorResult::estimate).toList();
        Estimate first = estimates.get(0);
        for (Estimate each : estimates) {
            if (each.status() != Estimate.Status.CONVERGED) {
                return EstimatorResult.without(new EstimateBasis(each.key(), each.counts(), each.warnings())
                        .without(
                                each.status() == Estimate.Status.NO_DATA ? each.status() : Estimate.Status.FAILED,
                                "Imputation needs a regular fit to each completion of the data, and one has none."));
            }
            if (!names(each).equals(names(first))) {
                throw new UnfitModelException("Some level occurs in only some completions of the data. Merge levels.");
            }
        }
        if (estimates.size() < imputed.imputations()) {
            throw new UnfitModelException("The imputation stopped, since its own model had no regular fit.");
        }
        RubinsRules pooled = new RubinsRules(
                estimates.stream()
                        .map(each -> each.coefficients().stream()
                                .mapToDouble(own -> requireNonNull(own.estimate()))
                                .toArray())
                        .toList(),
                estimates.stream()
                        .map(each -> Matrices.of(each.inference().covariance()))
                        .toList());
        List<ModelParameter> parameters = names(first).stream()
                .map(name -> new ModelParameter(name, Term.of(name), ModelParameter.Kind.LOG_LINEAR, 1))
                .toList();
        Estimate estimate = new EstimateBasis(first.key(), first.counts(), first.warnings())
                .converged(
                        null,
                        List.of(),
                        IntStream.range(0, parameters.size())
                                .mapToObj(j -> pooled.coefficient(j, parameters.get(j), model))
                                .toList(),
                        Arrays.stream(pooled.total)
                                .map(row -> DoubleStream.of(row).boxed().toList())
                                .toList(),
                        pooled.tests(parameters))
                .with(Estimate.Method.POOLED)
                .with(first.details().withImputed(imputed).withAttributable(fractions(estimates)));
        return new EstimatorResult(estimate, fits.get(0).levels(), () -> {
            throw new UnfitModelException("imputation gives none");
        });
    }

    private Coefficient coefficient(int j, ModelParameter parameter, Model model) {
        Double given = model.fixed().get(parameter.name());
        double se = given != null ? Double.NaN : Math.sqrt(total[j][j]);
        double margin = given != null ? Double.NaN : quantile(j) * se;
        return Coefficient.of(
                parameter,
                given != null ? Coefficient.Status.FIXED : Coefficient.Status.ESTIMATED,
                given != null ? given : mean[j],
                se,
                mean[j] - margin,
                mean[j] + margin,
                model.priorVariance().getOrDefault(parameter.name(), 1.0));
    }

    private double quantile(int j) {
        return new TDistribution(null, df(List.of(j))).inverseCumulativeProbability(0.975);
    }

    private List<Estimate.LikelihoodRatio> tests(List<ModelParameter> parameters) {
        List<Integer> free = IntStream.range(0, mean.length)
                .filter(j -> within[j][j] > 0)
                .boxed()
                .toList();
        Set<Integer> fixed = IntStream.range(0, mean.length)
                .filter(j -> !free.contains(j))
                .boxed()
                .collect(Collectors.toSet());
        return WaldTests.of(parameters, fixed, mean, total).stream()
                .map(test -> {
                    double df = df(free.stream()
                            .filter(j -> test.term() == null
                                    || parameters.get(j).term().equals(test.term()))
                            .toList());
                    return new Estimate.LikelihoodRatio(
                            test.hypothesis(),
                            test.term(),
                            test.chiSquare(),
                            test.df(),
                            Beta.regularizedBeta(df / (df + test.chiSquare()), df / 2, test.df() / 2.0));
                })
                .toList();
    }

    /** Of the denominator, for a test of some coefficients. */
    private double df(List<Integer> tested) {
        double increase = tested.stream()
                .mapToDouble(j -> total[j][j] / within[j][j] - 1)
                .average()
                .orElse(0);
        return Math.min(MOST_DF, (count - 1) * (tested.size() + 1) / 2.0 * Math.pow(1 + 1 / increase, 2));
    }

    /** On the scale of log(1 − fraction). One that some completion lacks is left out. */
    private static List<Details.Attributable> fractions(List<Estimate> estimates) {
        return estimates.stream()
                .flatMap(each -> each.details().attributable().stream())
                .collect(Collectors.groupingBy(Details.Attributable::name, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .filter(own -> own.size() == estimates.size())
                .map(own -> {
                    RubinsRules pooled = new RubinsRules(
                            own.stream()
                                    .map(each -> new double[] {Math.log1p(-each.fraction())})
                                    .toList(),
                            own.stream()
                                    .map(each -> new double[][] {{Math.pow(each.se() / (1 - each.fraction()), 2)}})
                                    .toList());
                    return Details.Attributable.of(
                            own.get(0).name(),
                            pooled.mean[0],
                            Math.sqrt(pooled.total[0][0]),
                            pooled.total[0][0] > 0 ? pooled.quantile(0) : 0);
                })
                .toList();
    }

    private static List<String> names(Estimate estimate) {
        return estimate.coefficients().stream().map(Coefficient::name).toList();
    }
}
