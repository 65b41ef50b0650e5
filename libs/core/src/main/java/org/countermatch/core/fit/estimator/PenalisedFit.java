package org.countermatch.core.fit.estimator;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.apache.commons.math3.linear.RealMatrix;
import org.countermatch.core.Job;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.fit.solve.QuasiNewton;
import org.countermatch.core.fit.solve.Search;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * Firth's fit of a log-linear model: the maximum of ℓ + ½ log det I, which is always finite. Bounds and tests come from the profile of that, with the whole model's
 * penalty (Heinze and Schemper 2001).
 */
final class PenalisedFit {
    private static final int MOST_PARAMETERS = 30;
    private static final int MOST_STEPS = 300;
    private static final double NUDGE = 1e-4;
    private static final double LONGEST_STEP = 2;
    private static final double SETTLED = 1e-13;

    private final Model model;
    private final Observations data;
    private final EstimateBasis basis;
    private final ModelMatrix matrix;
    private final Objective objective;
    private final Map<Integer, Double> fixed;
    private final int[] free;

    PenalisedFit(Model model, Observations data, EstimateBasis basis) {
        this.model = model;
        this.data = data;
        this.basis = basis;
        matrix = data.matrix(model);
        objective = data.objective(matrix);
        fixed = matrix.scaled(model.fixed());
        Identification identification =
                new Search(objective, matrix.parameters, basis.counts().setsUsed()).identify(fixed);
        free = Identification.indices(identification.free());
        if (free.length + fixed.size() < matrix.parameters.size()) {
            throw new UnfitModelException(
                    "No penalty helps with columns that are constant within the sets, or collinear: "
                            + Words.list(Stream.concat(
                                            identification.constant().stream(), identification.collinear().stream())
                                    .map(j -> matrix.parameters.get(j).name())
                                    .toList())
                            + ". Remove one.");
        }
        if (free.length > MOST_PARAMETERS || !(data.trueLikelihood() || data.pairs() != null)) {
            throw new UnfitModelException(
                    "The penalty needs a conditional likelihood with at most " + MOST_PARAMETERS + " coefficients.");
        }
    }

    EstimatorResult fit(boolean inFull) {
        double[] theta = maximum(new double[matrix.parameters.size()], Map.of());
        Objective.Point point = requireNonNull(objective.at(theta, 0));
        Maximum peak = new Maximum(point, new Curvature(point.information, free), Maximum.Outcome.CONVERGED, Set.of());
        double[][] covariance = data.covariance(objective.model, peak);
        List<Coefficient> coefficients = IntStream.range(0, theta.length)
                .mapToObj(j -> {
                    ModelParameter parameter = matrix.parameters.get(j);
                    double scale = parameter.scale();
                    boolean given = fixed.containsKey(j);
                    double se = given ? Double.NaN : Math.sqrt(covariance[j][j]);
                    boolean bounded = inFull && !given && model.shows(parameter.term());
                    double drop = Coefficient.Z * Coefficient.Z / 2 * se * se / peak.curvature().inverse[j][j];
                    return Coefficient.of(
                            parameter,
                            given ? Coefficient.Status.FIXED : Coefficient.Status.ESTIMATED,
                            theta[j] / scale,
                            se / scale,
                            bounded ? bound(theta, j, -se, drop) / scale : Double.NaN,
                            bounded ? bound(theta, j, se, drop) / scale : Double.NaN,
                            model.priorVariance().getOrDefault(parameter.name(), 1.0));
                })
                .toList();
        Estimate estimate = basis.converged(
                point.logLikelihood,
                matrix.warnings,
                coefficients,
                matrix.unscaled(covariance),
                inFull ? tests(peak, covariance) : List.of());
        return new EstimatorResult(
                estimate.with(Estimate.Method.PENALISED).ofPairs(data.pairs()),
                matrix.levels,
                () -> data.cumulativeHazard(matrix, objective.model, peak));
    }

    private List<Estimate.LikelihoodRatio> tests(Maximum peak, double[][] covariance) {
        Map<Integer, Double> all = new HashMap<>();
        Map<String, Map<Integer, Double>> byTerm = new LinkedHashMap<>();
        IntStream.of(free)
                .filter(j -> matrix.parameters.get(j).kind() == ModelParameter.Kind.LOG_LINEAR)
                .forEach(j -> {
                    all.put(j, 0.0);
                    byTerm.computeIfAbsent(matrix.parameters.get(j).term(), term -> new HashMap<>())
                            .put(j, 0.0);
                });
        List<Estimate.LikelihoodRatio> tests = new ArrayList<>();
        byTerm.keySet().removeIf(term -> !model.shows(term));
        if (!all.isEmpty() && model.scanned().isEmpty()) {
            tests.add(test(peak, covariance, null, all));
        }
        byTerm.forEach((term, zeros) -> tests.add(test(peak, covariance, term, zeros)));
        return tests;
    }

    private Estimate.LikelihoodRatio test(
            Maximum peak, double[][] covariance, @Nullable String term, Map<Integer, Double> zeros) {
        double[] theta = peak.point().theta;
        double chiSquare = Math.max(0, 2 * (value(theta) - value(maximum(new double[theta.length], zeros))))
                * peak.scaling(zeros, covariance);
        return new Estimate.LikelihoodRatio(
                Estimate.Hypothesis.NO_EFFECT, term, chiSquare, zeros.size(), ChiSquare.p(chiSquare, zeros.size()));
    }

    /** Walks out in steps of a standard error, each from the last point of the profile. NaN if it is lost on the way. */
    private double bound(double[] theta, int parameter, double step, double drop) {
        double target = value(theta) - drop;
        double[] inside = theta;
        try {
            for (int steps = 0; steps < MOST_STEPS; steps++) {
                double[] from = inside;
                double[] next = maximum(from, Map.of(parameter, from[parameter] + step));
                if (value(next) < target) {
                    UnivariateFunction surplus = at -> value(maximum(from, Map.of(parameter, at))) - target;
                    return new BrentSolver(1e-8)
                            .solve(
                                    MOST_STEPS,
                                    surplus,
                                    Math.min(from[parameter], next[parameter]),
                                    Math.max(from[parameter], next[parameter]));
                }
                inside = next;
            }
        } catch (UnfitModelException lost) {
            return noBound(parameter, step);
        }
        return noBound(parameter, step);
    }

    private double noBound(int parameter, double step) {
        matrix.warnings.add(matrix.parameters.get(parameter).name() + " has no " + (step < 0 ? "lower" : "upper")
                + " bound: the search for it did not converge.");
        return Double.NaN;
    }

    /** By BFGS, which starts from the information and learns the penalty's own curvature. */
    private double[] maximum(double[] start, Map<Integer, Double> held) {
        double[] theta = start.clone();
        for (Map<Integer, Double> given : List.of(fixed, held)) {
            for (Map.Entry<Integer, Double> each : given.entrySet()) {
                theta[each.getKey()] = each.getValue();
            }
        }
        int[] moving = IntStream.of(free).filter(j -> !held.containsKey(j)).toArray();
        double value = value(theta);
        double[] gradient = gradient(theta, moving);
        double[][] inverse = new Curvature(point(theta).information, moving).inverse;
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double[] direction = Matrices.times(inverse, gradient);
            if (Matrices.dot(direction, gradient) < SETTLED) {
                return theta;
            }
            double length = Math.min(
                    1,
                    LONGEST_STEP
                            / DoubleStream.of(direction).map(Math::abs).max().orElseThrow());
            double[] next = Matrices.along(theta, length, direction);
            double reached = value(next);
            while (!(reached >= value - SETTLED * (1 + Math.abs(value))) && length > SETTLED) {
                Job.check();
                length /= 2;
                next = Matrices.along(theta, length, direction);
                reached = value(next);
            }
            double[] nextGradient = gradient(next, moving);
            QuasiNewton.update(inverse, Matrices.along(next, -1, theta), Matrices.along(gradient, -1, nextGradient));
            theta = next;
            gradient = nextGradient;
            value = reached;
        }
        throw notFound();
    }

    /** The penalty's part is by central differences, so that any likelihood serves. */
    private double[] gradient(double[] theta, int[] moving) {
        double[] own = point(theta).gradient;
        double[] gradient = new double[theta.length];
        for (int j : moving) {
            double[] axis = new double[theta.length];
            axis[j] = NUDGE;
            gradient[j] = own[j]
                    + (penalty(point(Matrices.along(theta, 1, axis))) - penalty(point(Matrices.along(theta, -1, axis))))
                            / (2 * NUDGE);
            if (!Double.isFinite(gradient[j])) {
                throw notFound();
            }
        }
        return gradient;
    }

    private double value(double[] theta) {
        Objective.Point point = objective.at(theta, 0);
        return point == null ? Double.NEGATIVE_INFINITY : point.logLikelihood + penalty(point);
    }

    private Objective.Point point(double[] theta) {
        Objective.Point point = objective.at(theta, 0);
        if (point == null) {
            throw notFound();
        }
        return point;
    }

    private double penalty(Objective.Point point) {
        if (free.length == 0) {
            return 0;
        }
        try {
            RealMatrix root = new CholeskyDecomposition(
                            new Array2DRowRealMatrix(point.variance, false).getSubMatrix(free, free), 1e-9, 0)
                    .getL();
            return IntStream.range(0, free.length)
                    .mapToDouble(j -> Math.log(root.getEntry(j, j)))
                    .sum();
        } catch (NonPositiveDefiniteMatrixException singular) {
            return Double.NEGATIVE_INFINITY;
        }
    }

    private static UnfitModelException notFound() {
        return new UnfitModelException("The search found no maximum of the penalised likelihood. Simplify the model.");
    }
}
