package org.countermatch.core.fit.solve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.jspecify.annotations.Nullable;

/**
 * The directions, among some log-linear parameters, that lower no case against any of its rivals. Each contrast a, a case's
 * columns less a rival's, asks for a·d ≥ 0. There can be cases × people of them, so they are fetched only when a trial
 * direction breaks them, by one pass over the rows.
 *
 * <p>A direction is in units of each column's largest value.
 */
final class Cone {
    /** Two rows that a direction moves this nearly alike are tied. It absorbs the rounding of sums of columns. */
    private static final double TIE = 1e-11;
    /** A smaller part of a direction is rounding error. */
    static final double NEGLIGIBLE = 1e-9;

    private static final int CONTRASTS_PER_PASS = 64;
    private static final int MOST_STEPS_PER_PARAMETER = 1000;

    private final Likelihood likelihood;
    private final RiskModel model;
    private final int[] parameters;
    private final List<double[]> known = new ArrayList<>();

    Cone(Likelihood likelihood, RiskModel model, int[] parameters) {
        this.likelihood = likelihood;
        this.model = model;
        this.parameters = parameters;
    }

    /**
     * A direction of unit length that moves the k-th of the parameters to the given side, or null if there is none. It is the
     * projection of that axis on the cone, which is zero exactly when there is none.
     */
    double @Nullable [] direction(int k, int side) {
        double[] axis = new double[parameters.length];
        axis[k] = side;
        Projection projection = new Projection(axis);
        for (int steps = 0; steps < MOST_STEPS_PER_PARAMETER * parameters.length; steps++) {
            double[] nearest = projection.nearest();
            double length = Math.sqrt(Matrices.dot(nearest, nearest));
            if (length < NEGLIGIBLE) {
                return null;
            }
            double[] direction = Matrices.along(new double[axis.length], 1 / length, nearest);
            double[] broken = mostBroken(direction);
            if (broken == null) {
                fetch(direction);
                broken = mostBroken(direction);
            }
            if (broken == null) {
                return direction;
            }
            projection.require(broken);
        }
        throw new UnfitModelException("The columns are too nearly collinear to tell whether the estimates are finite."
                + " Remove one, or merge levels.");
    }

    /** What the likelihood tends to along one of the directions. */
    Likelihood limit(double[] direction) {
        double[] moves = moves(direction);
        double[] sorted = Arrays.copyOf(moves, moves.length + 1);
        Arrays.sort(sorted);
        int[] ranks = new int[sorted.length];
        for (int i = 1; i < sorted.length; i++) {
            ranks[i] = ranks[i - 1] + (sorted[i] - sorted[i - 1] > 2 * TIE ? 1 : 0);
        }
        int zero = ranks[Arrays.binarySearch(sorted, 0.0)];
        Arrays.setAll(moves, i -> ranks[Arrays.binarySearch(sorted, moves[i])] - zero);
        return likelihood.limit(moves);
    }

    private double @Nullable [] mostBroken(double[] direction) {
        double[] worst = null;
        double lowest = -TIE;
        for (double[] contrast : known) {
            double gain = Matrices.dot(contrast, direction);
            if (gain < lowest) {
                lowest = gain;
                worst = contrast;
            }
        }
        return worst;
    }

    /** Deals the broken contrasts into piles, and keeps the worst of each, so that one pass serves many steps. */
    private void fetch(double[] direction) {
        double[] moves = moves(direction);
        double[] lowest = new double[CONTRASTS_PER_PASS];
        int[][] pairs = new int[CONTRASTS_PER_PASS][];
        int[] dealt = {0};
        likelihood.rivals(moves, (winner, rival) -> {
            double gain = Likelihood.at(moves, winner) - Likelihood.at(moves, rival);
            if (gain < -TIE) {
                int pile = dealt[0]++ % CONTRASTS_PER_PASS;
                if (gain < lowest[pile]) {
                    lowest[pile] = gain;
                    pairs[pile] = new int[] {winner, rival};
                }
            }
        });
        for (int[] pair : Arrays.copyOf(pairs, Math.min(dealt[0], CONTRASTS_PER_PASS))) {
            known.add(Arrays.stream(parameters)
                    .mapToDouble(
                            j -> (Likelihood.at(model.column(j), pair[0]) - Likelihood.at(model.column(j), pair[1]))
                                    / model.largest(j))
                    .toArray());
        }
    }

    /** How far a direction moves each row's log relative risk. */
    private double[] moves(double[] direction) {
        double[] moves = new double[model.rows];
        for (int k = 0; k < parameters.length; k++) {
            double[] column = model.column(parameters[k]);
            double factor = direction[k] / model.largest(parameters[k]);
            for (int i = 0; factor != 0 && i < moves.length; i++) {
                moves[i] += factor * column[i];
            }
        }
        return moves;
    }
}
