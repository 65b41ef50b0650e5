package org.countermatch.core.fit.estimator;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Parallel;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.Respondents;
import org.countermatch.core.fit.likelihood.CoxLikelihood;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.solve.Maximiser;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.study.model.Model;

/**
 * Weights that are raked until the sample's totals equal the cohort's: those of 1, and of each person's influence on a Cox fit to
 * everyone's predicted values (Breslow and others 2009). Score residuals serve for the dfbetas, since they span the same columns.
 */
public final class Calibration {
    private static final int MOST_STEPS = 60;
    private static final int BLOCK = 4096;
    private static final double EXTREME = 10;

    /** By respondent, as the columns are. */
    public final double[] weights;

    private final double[][] columns;
    private final int[] free;

    /** The search for the cohort's fit starts from the weighted estimate. */
    public Calibration(PredictedCohort cohort, Model model, Respondents respondents, Estimate weighted) {
        double[][] influence =
                influence(cohort, model, imputed(cohort, cohort.fitPrediction(respondents.weights)), weighted);
        double[] totals = Arrays.stream(influence)
                .mapToDouble(column -> Arrays.stream(column).sum())
                .toArray();
        columns = Arrays.stream(influence)
                .map(column -> Arrays.stream(cohort.ofRespondent)
                        .mapToDouble(person -> person < 0 ? 0 : column[person])
                        .toArray())
                .toArray(double[][]::new);
        double[][] products = products(respondents.weights);
        List<Integer> varying = IntStream.range(0, columns.length)
                .filter(j -> !Identification.isConstant(
                        products, j, weighted.counts().setsUsed()))
                .boxed()
                .toList();
        free = Identification.indices(
                Identification.of(products, varying, Set.of()).free());
        weights = rake(respondents.weights, totals);
        long moved = IntStream.range(0, weights.length)
                .filter(i -> Math.abs(Math.log(weights[i] / respondents.weights[i])) > Math.log(EXTREME))
                .count();
        if (moved > 0) {
            respondents.warnings.add("Calibration changed " + Words.count(moved, "weight", "weights")
                    + " more than tenfold, which is extreme. Compare with the weighted estimate.");
        }
    }

    /** Weighted terms, less their weighted regression on the columns. */
    public double[] unexplained(double[] terms) {
        double[] fitted = Matrices.combine(
                columns,
                Matrices.times(new Curvature(products(weights), free).inverse, Matrices.times(columns, terms)));
        Arrays.setAll(fitted, i -> terms[i] - weights[i] * fitted[i]);
        return fitted;
    }

    /** The model's columns by person, with the prediction for everyone, measured or not. */
    private static double[][] imputed(PredictedCohort cohort, double[] parameters) {
        double[][] cells = cohort.matrix.cells().clone();
        int[] dependent = cohort.dependent();
        Arrays.stream(dependent).forEach(j -> cells[j] = new double[cohort.size()]);
        Parallel.forEach((cohort.size() + BLOCK - 1) / BLOCK, block -> {
            Prediction prediction = cohort.prediction();
            int from = block * BLOCK;
            double[][] values = new double[prediction.typicalNodes()][Math.min(BLOCK, cohort.size() - from)];
            double[][] chances = Matrices.copy(values);
            double[] predictors = cohort.predictors(from, null);
            for (int i = 0; i < values[0].length; i++) {
                prediction.given(parameters, 0, cohort.predictors(from + i, predictors));
                for (int node = 0; node < values.length; node++) {
                    values[node][i] = prediction.typical(node);
                    chances[node][i] = prediction.typicalChance(node);
                }
            }
            for (int node = 0; node < values.length; node++) {
                double[][] own = cohort.dependentColumns(from, values[node]);
                for (int d = 0; d < own.length; d++) {
                    for (int i = 0; i < own[d].length; i++) {
                        cells[dependent[d]][from + i] += chances[node][i] * own[d][i];
                    }
                }
            }
        });
        return cells;
    }

    /** By person: ones, and then the score residuals. Any such columns are valid, so a fit that falls short costs only precision. */
    private static double[][] influence(PredictedCohort cohort, Model model, double[][] cells, Estimate weighted) {
        int[] starts = cohort.starts;
        int[] owners = new int[starts[cohort.size()]];
        for (int person = 0; person < cohort.size(); person++) {
            Arrays.fill(owners, starts[person], starts[person + 1], person);
        }
        double[][] byRow = owners.length == cohort.size()
                ? cells
                : Arrays.stream(cells)
                        .map(column -> Arrays.stream(owners)
                                .mapToDouble(person -> column[person])
                                .toArray())
                        .toArray(double[][]::new);
        RiskModel risks = cohort.matrix.risks(byRow);
        CoxLikelihood likelihood = cohort.cohort.likelihood(null);
        Objective objective = new Objective(risks, likelihood);
        double[] theta = cohort.matrix.scaled(weighted);
        Objective.Point start = objective.at(theta, 0);
        if (start == null) {
            throw new UnfitModelException("Some people's values lie too far from those of the sample.");
        }
        Set<Integer> fixed = cohort.matrix.scaled(model.fixed()).keySet();
        List<Integer> candidates = IntStream.range(0, theta.length)
                .filter(j -> !fixed.contains(j) && !Identification.isConstant(start.variance, j, likelihood.failures()))
                .boxed()
                .toList();
        List<Integer> estimated =
                Identification.of(start.variance, candidates, Set.of()).free();
        int[] free = Identification.indices(estimated);
        Maximum peak = new Maximiser(objective, free, true)
                .briefly(Matrices.along(
                        theta, 1, Matrices.times(new Curvature(start.information, free).inverse, start.gradient)));
        double[][] scores = likelihood
                .martingales(requireNonNull(risks.risks(peak == null || !peak.settled() ? theta : peak.point().theta)))
                .scores();
        return Stream.concat(
                        Stream.of(Matrices.ones(cohort.size())),
                        estimated.stream().map(j -> {
                            double[] totals = new double[cohort.size()];
                            for (int row = 0; row < owners.length; row++) {
                                totals[owners[row]] += scores[j][row];
                            }
                            return totals;
                        }))
                .toArray(double[][]::new);
    }

    /** Newton's method on the convex Σ w exp(λ·a) − λ·totals. */
    private double[] rake(double[] design, double[] totals) {
        double[] raked = design;
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double[] missing = Matrices.along(totals, -1, Matrices.times(columns, raked));
            double[] step = Matrices.times(new Curvature(products(raked), free).inverse, missing);
            double[] logs = Matrices.combine(columns, step);
            double largest = Arrays.stream(logs).map(Math::abs).max().orElse(0);
            double[] last = raked;
            raked = IntStream.range(0, logs.length)
                    .mapToDouble(i -> last[i] * Math.exp(logs[i] / Math.max(1, largest)))
                    .toArray();
            if (largest < 1e-8) {
                return raked;
            }
        }
        throw new UnfitModelException(
                "No positive weights give the sample the cohort's totals. Simplify the model, wait for more people to be measured, or use the weighted estimator.");
    }

    private double[][] products(double[] rowWeights) {
        double[][] products = new double[columns.length][columns.length];
        Matrices.addCrossProducts(products, rowWeights, columns);
        Matrices.mirror(products);
        return products;
    }
}
