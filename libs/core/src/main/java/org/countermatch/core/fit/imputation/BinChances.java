package org.countermatch.core.fit.imputation;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.countermatch.core.Job;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Matrices;

/**
 * The chance that someone's value lies in bin k: in proportion to exp(aₖ + sₖᵀ A w + oₖ), where s are the bin's scores, w the person's predictors,
 * and o the log likelihood of their follow-up had they that value. It is a multinomial regression with offsets, and with normal data it is the usual
 * linear one. The parameters are the a, and then A row by row.
 */
final class BinChances {
    /** The precision of a weak prior, on standardised predictors. It keeps the fit finite where a level is never seen in some group. */
    private static final double RIDGE = 0.1;

    private static final int MOST_STEPS = 50;

    /** In squared standard errors. The step that is left is taken without a look. */
    private static final double NEAR = 0.1;

    private final double[][] scores;
    private final int bins;
    private final int rank;
    private final int predictors;
    private final int[] all;
    private double[] peak;

    /** @param counts by bin, how many were seen in it */
    BinChances(double[][] scores, int predictors, int[] counts) {
        this.scores = scores;
        this.predictors = predictors;
        bins = scores.length;
        rank = scores[0].length;
        all = IntStream.range(0, bins + rank * predictors).toArray();
        peak = new double[all.length];
        IntStream.range(0, bins)
                .forEach(k -> peak[k] =
                        Math.log((counts[k] + 0.5) * bins / IntStream.of(counts).sum()));
    }

    /**
     * Fits those whose value was seen, and draws the parameters from the normal approximation to their posterior.
     *
     * @param w by person, the predictors
     * @param offsets by person and bin
     * @param seen the people
     * @param binOf for each of them, their bin
     */
    double[] draw(double[][] w, double[][] offsets, int[] seen, int[] binOf, SplittableRandom random) {
        double[] gradient = new double[all.length];
        double[][] information = new double[all.length][all.length];
        double value = evaluate(peak, w, offsets, seen, binOf, gradient, information);
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            Job.check();
            double[][] covariance = new Curvature(information, all).inverse;
            double[] step = Matrices.times(covariance, gradient);
            double[] from = peak;
            if (Matrices.dot(step, gradient) < NEAR) {
                peak = Matrices.along(from, 1, step);
                return NormalDraw.around(peak, covariance, random);
            }
            double before = value;
            for (double length = 1; length == 1 || (!(value >= before) && length > 1e-9); length /= 2) {
                peak = Matrices.along(from, length, step);
                value = evaluate(peak, w, offsets, seen, binOf, gradient, information);
            }
        }
        throw new UnfitModelException(
                "The search for a model of the missing values did not converge. Simplify the model.");
    }

    /** Fills in one person's chances. */
    void chances(double[] parameters, double[] w, double[] offsets, double[] chances) {
        double[] pull = new double[rank];
        for (int d = 0; d < rank; d++) {
            for (int j = 0; j < predictors; j++) {
                pull[d] += parameters[bins + d * predictors + j] * w[j];
            }
        }
        double largest = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < bins; k++) {
            chances[k] = parameters[k] + offsets[k] + Matrices.dot(pull, scores[k]);
            largest = Math.max(largest, chances[k]);
        }
        double total = 0;
        for (int k = 0; k < bins; k++) {
            chances[k] = Math.exp(chances[k] - largest);
            total += chances[k];
        }
        for (int k = 0; k < bins; k++) {
            chances[k] /= total;
        }
    }

    /** The log posterior, with its derivatives.  */
    private double evaluate(
            double[] parameters,
            double[][] w,
            double[][] offsets,
            int[] seen,
            int[] binOf,
            double[] gradient,
            double[][] information) {
        for (int a = 0; a < all.length; a++) {
            gradient[a] = -RIDGE * parameters[a];
            Arrays.fill(information[a], 0);
            information[a][a] = RIDGE;
        }
        double value = -RIDGE * Matrices.dot(parameters, parameters) / 2;
        double[] chances = new double[bins];
        for (int i = 0; i < seen.length; i++) {
            chances(parameters, w[seen[i]], offsets[seen[i]], chances);
            value += Math.log(Math.max(Double.MIN_NORMAL, chances[binOf[i]]));
            addPerson(w[seen[i]], binOf[i], chances, gradient, information);
        }
        Matrices.mirror(information);
        return value;
    }

    private void addPerson(double[] w, int bin, double[] chances, double[] gradient, double[][] information) {
        gradient[bin]++;
        for (int k = 0; k < bins; k++) {
            gradient[k] -= chances[k];
            double[] row = information[k];
            double chance = chances[k];
            for (int l = 0; l <= k; l++) {
                row[l] -= chance * chances[l];
            }
            row[k] += chance;
        }
        double[] spread = new double[bins];
        for (int d = 0; d < rank; d++) {
            double mean = 0;
            for (int k = 0; k < bins; k++) {
                mean += chances[k] * scores[k][d];
            }
            double[] covariance = new double[d + 1];
            for (int k = 0; k < bins; k++) {
                spread[k] = chances[k] * (scores[k][d] - mean);
                Matrices.add(covariance, spread[k], scores[k]);
            }
            for (int j = 0; j < predictors; j++) {
                gradient[bins + d * predictors + j] += (scores[bin][d] - mean) * w[j];
                double[] row = information[bins + d * predictors + j];
                for (int k = 0; k < bins; k++) {
                    row[k] += w[j] * spread[k];
                }
                for (int e = 0; e <= d; e++) {
                    for (int m = 0; m < predictors; m++) {
                        row[bins + e * predictors + m] += covariance[e] * w[j] * w[m];
                    }
                }
            }
        }
    }
}
