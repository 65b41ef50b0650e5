package org.countermatch.core.fit.estimator;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.countermatch.core.Parallel;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.SpanRows;
import org.countermatch.core.fit.hazard.CumulativeHazard;
import org.countermatch.core.fit.inference.WaldTests;
import org.countermatch.core.fit.likelihood.HazardStep;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * Maximises the {@link JointLikelihood} over the coefficients, the prediction and the baseline hazard's jumps together. It is
 * Newton's method with the jumps eliminated, since EM crawls where few are measured. What is left of the information is the
 * curvature of the profile likelihood.
 */
public final class FullLikelihoodFit {
    private static final int MOST_STEPS = 60;
    private static final double CONVERGED = 1e-9;
    /** So near the peak, the quadrature's own error can hide a rise. */
    private static final double NEAR = 1e-2;

    private static final double LONGEST_STEP = 2;

    private final PredictedCohort cohort;
    private final Model model;
    private final Map<Integer, Double> fixed;
    private final double[] failures;

    public FullLikelihoodFit(PredictedCohort cohort, Model model) {
        this.cohort = cohort;
        this.model = model;
        fixed = cohort.matrix.scaled(model.fixed());
        SpanRows spans = cohort.cohort.spans;
        failures = new double[cohort.cohort.instants.size()];
        IntStream.range(0, cohort.starts[cohort.size()])
                .filter(spans::fails)
                .forEach(row -> failures[spans.last(row)]++);
    }

    public int cases() {
        return (int) Arrays.stream(failures).sum();
    }

    /** It starts from the weighted estimate, and a prediction that was fitted with weights. */
    public EstimatorResult fit(EstimateBasis basis, Estimate weighted, double[] prediction) {
        double[] theta = DoubleStream.concat(Arrays.stream(cohort.matrix.scaled(weighted)), Arrays.stream(prediction))
                .toArray();
        int[] free = IntStream.range(0, theta.length)
                .filter(j -> !fixed.containsKey(j))
                .toArray();
        JointLikelihood point = withBreslowJumps(new JointLikelihood(cohort, theta, new double[failures.length]));
        for (int steps = 0; steps < MOST_STEPS && point != null; steps++) {
            JointLikelihood at = point;
            double[] byJump = IntStream.range(0, failures.length)
                    .mapToDouble(k -> failures[k] == 0 ? 0 : failures[k] / at.jumps[k] - at.atRisk[k])
                    .toArray();
            List<Optional<double[]>> solved = Parallel.range(theta.length + 1, cohort.size())
                    .mapToObj(j -> Optional.ofNullable(at.solve(j < theta.length ? at.cross[j] : byJump)))
                    .toList();
            if (solved.stream().anyMatch(Optional::isEmpty)) {
                point = withBreslowJumps(at);
                continue;
            }
            double[][] through = solved.stream()
                    .limit(theta.length)
                    .map(Optional::orElseThrow)
                    .toArray(double[][]::new);
            double[] alone = solved.get(theta.length).orElseThrow();
            double[][] information = new double[theta.length][];
            Arrays.setAll(
                    information, a -> Matrices.along(at.information[a], -1, Matrices.times(through, at.cross[a])));
            Curvature curvature = new Curvature(information, free);
            double[] gradient = Matrices.along(at.gradient, -1, Matrices.times(at.cross, alone));
            double[] step = Matrices.times(curvature.inverse, gradient);
            double decrement = Matrices.dot(step, gradient) + Matrices.dot(alone, byJump);
            if (decrement < CONVERGED && curvature.positiveDefinite) {
                return report(basis, at, curvature.inverse);
            }
            point = advance(at, step, Matrices.along(alone, -1, Matrices.combine(through, step)), decrement);
        }
        return EstimatorResult.without(basis.notConverged());
    }

    /** A step of EM in the jumps alone. */
    private JointLikelihood withBreslowJumps(JointLikelihood from) {
        return new JointLikelihood(
                cohort,
                from.theta,
                IntStream.range(0, failures.length)
                        .mapToDouble(k -> failures[k] == 0 ? 0 : failures[k] / from.atRisk[k])
                        .toArray());
    }

    private @Nullable JointLikelihood advance(
            JointLikelihood from, double[] step, double[] jumpStep, double decrement) {
        double longest = Arrays.stream(step).map(Math::abs).max().orElse(0);
        for (double length = Math.min(1, LONGEST_STEP / longest); length > 1e-6; length /= 2) {
            double share = length;
            JointLikelihood next = new JointLikelihood(
                    cohort,
                    Matrices.along(from.theta, length, step),
                    IntStream.range(0, failures.length)
                            .mapToDouble(k -> failures[k] == 0
                                    ? 0
                                    : from.jumps[k] * Math.exp(share * jumpStep[k] / from.jumps[k]))
                            .toArray());
            if (logLikelihood(next) >= logLikelihood(from) - (decrement < NEAR ? NEAR : 0)) {
                return next;
            }
        }
        return null;
    }

    private double logLikelihood(JointLikelihood point) {
        return point.value
                + IntStream.range(0, failures.length)
                        .filter(k -> failures[k] > 0)
                        .mapToDouble(k -> failures[k] * Math.log(point.jumps[k]))
                        .sum();
    }

    private EstimatorResult report(EstimateBasis basis, JointLikelihood peak, double[][] covariance) {
        List<ModelParameter> parameters = cohort.matrix.parameters;
        List<Coefficient> coefficients = IntStream.range(0, parameters.size())
                .mapToObj(j -> {
                    ModelParameter parameter = parameters.get(j);
                    Double given = model.fixed().get(parameter.name());
                    double estimate = given != null ? given : peak.theta[j] / parameter.scale();
                    double se = given != null ? Double.NaN : Math.sqrt(covariance[j][j]) / parameter.scale();
                    return Coefficient.of(
                            parameter,
                            given != null ? Coefficient.Status.FIXED : Coefficient.Status.ESTIMATED,
                            estimate,
                            se,
                            estimate - Coefficient.Z * se,
                            estimate + Coefficient.Z * se,
                            model.priorVariance().getOrDefault(parameter.name(), 1.0));
                })
                .toList();
        Estimate estimate = basis.converged(
                logLikelihood(peak),
                List.of(),
                coefficients,
                cohort.matrix.unscaled(covariance),
                WaldTests.of(parameters, fixed.keySet(), peak.theta, covariance));
        return new EstimatorResult(estimate, cohort.matrix.levels, () -> hazard(peak, covariance));
    }

    /** The jumps are parameters here, so a step has no slopes of its own. */
    private CumulativeHazard hazard(JointLikelihood peak, double[][] covariance) {
        int width = cohort.matrix.parameters.size();
        int[] instants =
                IntStream.range(0, failures.length).filter(k -> failures[k] > 0).toArray();
        List<HazardStep> steps = Arrays.stream(instants)
                .mapToObj(k -> new HazardStep(
                        cohort.cohort.instants.stratumAt(k),
                        cohort.cohort.instants.timeAt(k),
                        -Math.log(peak.jumps[k]),
                        new double[width],
                        (int) failures[k]))
                .toList();
        return new CumulativeHazard(
                steps,
                cohort.matrix,
                cohort.matrix.risks(cohort.matrix.baselineCells()),
                peak.theta,
                (heights, slopes) -> {
                    double[] byJump = new double[failures.length];
                    IntStream.range(0, instants.length)
                            .forEach(step -> byJump[instants[step]] = heights[step] / peak.jumps[instants[step]]);
                    double[] solved = peak.solve(byJump);
                    if (solved == null) {
                        return Double.NaN;
                    }
                    double[] byParameter = Matrices.along(
                            Arrays.copyOf(slopes, peak.theta.length), -1, Matrices.times(peak.cross, solved));
                    return Matrices.dot(byJump, solved)
                            + Matrices.dot(byParameter, Matrices.times(covariance, byParameter));
                });
    }
}
