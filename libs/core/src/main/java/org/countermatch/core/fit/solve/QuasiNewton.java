package org.countermatch.core.fit.solve;

import java.util.stream.DoubleStream;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Objective;

/**
 * Searches near a known peak on gradients alone. They start from the quadratic there, and update it as they go (BFGS), so a step costs rows ×
 * parameters and not rows × parameters². Each gives NaN if it does not settle soon.
 */
public final class QuasiNewton {
    private static final int MOST_STEPS = 50;
    private static final int MOST_HALVINGS = 20;
    private static final double LONGEST_STEP = 5;

    /** Of the square of a step, in standard errors. The error of a bound is of that order. */
    private static final double NEAR_BOUND = 1e-8;

    private static final double NEAR_PEAK = 1e-10;

    /** How far below where it aims a step may land. */
    private static final double MOST_OVERSHOOT = 3;

    private final Objective objective;

    /** Of the information on the parameters that move, with zeros for the others. */
    private final double[][] inverse;

    private Objective.Slope point;

    public QuasiNewton(Objective objective, Objective.Slope start, double[][] inverse) {
        this.objective = objective;
        this.inverse = Matrices.copy(inverse);
        point = start;
    }

    /**
     * The value of a parameter at which the profile has fallen to a height. The bound and the other parameters are solved for together, on the
     * quadratic through each point (Venzon and Moolgavkar 1988).
     *
     * @param side −1 for the lower bound and 1 for the upper
     */
    public double bound(int parameter, int side, double height) {
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double[] uphill = Matrices.times(inverse, point.gradient());
            double gain = Matrices.dot(uphill, point.gradient());
            double surplus = point.value() + gain / 2 - height;
            double pull = side * Math.sqrt(2 * Math.max(0, surplus) / inverse[parameter][parameter]);
            double[] step = Matrices.along(uphill, pull, inverse[parameter]);
            if (surplus > 0 && gain + 2 * pull * uphill[parameter] + 2 * surplus < NEAR_BOUND) {
                return point.theta()[parameter] + step[parameter];
            }
            if (!advance(step, Math.min(point.value(), height) - MOST_OVERSHOOT)) {
                break;
            }
        }
        return Double.NaN;
    }

    /** The greatest log likelihood. */
    public double highest() {
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double[] step = Matrices.times(inverse, point.gradient());
            double decrement = Matrices.dot(step, point.gradient());
            if (decrement < NEAR_PEAK) {
                return point.value() + decrement / 2;
            }
            if (!advance(step, point.value() - 1e-12 * Math.abs(point.value()))) {
                break;
            }
        }
        return Double.NaN;
    }

    /** Puts into an inverse information what one move has shown: how far the gradient fell along it. */
    public static void update(double[][] inverse, double[] move, double[] fall) {
        double bend = Matrices.dot(move, fall);
        double[] guess = Matrices.times(inverse, fall);
        double excess = 1 + Matrices.dot(fall, guess) / bend;
        for (int a = 0; a < move.length && bend > 0; a++) {
            Matrices.add(inverse[a], (excess * move[a] - guess[a]) / bend, move);
            Matrices.add(inverse[a], -move[a] / bend, guess);
        }
    }

    /** Takes as much of a step as stays above a floor. */
    private boolean advance(double[] step, double floor) {
        double length = Math.min(
                1, LONGEST_STEP / DoubleStream.of(step).map(Math::abs).max().orElse(0));
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
            Objective.Slope next = objective.slope(Matrices.along(point.theta(), length, step));
            if (next != null && next.value() >= floor) {
                update(
                        inverse,
                        Matrices.along(next.theta(), -1, point.theta()),
                        Matrices.along(point.gradient(), -1, next.gradient()));
                point = next;
                return true;
            }
        }
        return false;
    }
}
