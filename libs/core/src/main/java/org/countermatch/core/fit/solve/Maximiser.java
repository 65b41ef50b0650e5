package org.countermatch.core.fit.solve;

import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.solve.Maximum.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * Newton's method with step halving. Progress is measured by the Newton decrement gᵀI⁻¹g, the squared distance to the
 * peak in standard errors, so no tolerance depends on a variable's unit. Separation must have been taken out of the likelihood, by
 * {@link Recession}; only an excess or a shape parameter can still lead to infinity.
 */
public final class Maximiser {
    private static final int MOST_STEPS = 120;
    private static final int FEW_STEPS = 12;
    private static final int MOST_HALVINGS = 60;
    private static final int FEW_HALVINGS = 5;
    private static final double CONVERGED = 1e-14;
    private static final double LEVEL = 1e-10;
    private static final double NEARLY_LEVEL = 1e-6;
    private static final double RUNAWAY = 50;
    private static final double SMALL_STEP = 1e-5;
    private static final double SHORT_STEP = 1e-4;
    private static final double LONGEST_STEP = 5;
    private static final double ROUNDING = 1e-12;
    private static final double NEAR_BOUNDARY = 1e-4;
    private static final double[] BARRIERS = {1e-3, 1e-5, 1e-7, 1e-9, 1e-11};

    private final Objective objective;
    private final int[] free;
    private final boolean valueOnly;

    /** The free coefficients of excess terms that have modifiers. */
    private final int[] modified;
    /** Whether a climb has ended against the boundary. */
    private boolean blocked;

    /** With {@code valueOnly} the search stops once the likelihood is known, wherever the parameters are going. */
    public Maximiser(Objective objective, int[] free, boolean valueOnly) {
        this.objective = objective;
        this.free = free;
        this.valueOnly = valueOnly;
        modified = Arrays.stream(free).filter(objective.model::isModified).toArray();
    }

    /** Only as many steps as ordinary data needs. It is safe to try this where there may be separation. */
    public @Nullable Maximum briefly(double[] start) {
        return climb(start, 0, FEW_STEPS);
    }

    /** Null if the start is outside the parameter space. */
    @Nullable
    Maximum from(double[] start) {
        Maximum plain = climb(start, 0);
        if (plain != null && !plain.settled() && objective.model.logLinear()) {
            return Search.better(plain, climb(approach(start), 0));
        }
        if (plain == null || plain.settled() || !blocked) {
            return plain;
        }
        // Halving stops at a boundary, but cannot slide along it. A fading barrier can.
        Maximum best = plain;
        double[] theta = start;
        for (double barrier : BARRIERS) {
            Maximum next = climb(theta, barrier);
            if (next == null || !next.settled()) {
                break;
            }
            best = next;
            theta = next.point().theta;
        }
        Maximum inside = best.onBoundary() || !best.settled() ? null : climb(best.point().theta, 0);
        return inside != null ? inside : best;
    }

    /**
     * Far from the peak a log-linear likelihood is nearly straight, and Newton's step can go all into a parameter that no longer
     * matters. Raising the diagonal in proportion to the gradient keeps each step short and uphill.
     */
    private double[] approach(double[] start) {
        Objective.Point point = objective.at(start, 0);
        double[] theta = start;
        for (int steps = 0; steps < MOST_STEPS && point != null; steps++) {
            theta = point.theta;
            double[] gradient = point.gradient;
            double damping = Arrays.stream(free)
                            .mapToDouble(j -> Math.abs(gradient[j]))
                            .max()
                            .orElse(0)
                    / LONGEST_STEP;
            double[][] damped = Matrices.copy(point.information);
            Arrays.stream(free).forEach(j -> damped[j][j] += damping);
            double[] step = Matrices.times(new Curvature(damped, free).inverse, gradient);
            double decrement = Matrices.dot(step, gradient);
            point = decrement < LEVEL ? null : advance(point, step, decrement, 0);
        }
        return theta;
    }

    private @Nullable Maximum climb(double[] start, double barrier) {
        return climb(start, barrier, MOST_STEPS);
    }

    private @Nullable Maximum climb(double[] start, double barrier, int mostSteps) {
        Objective.Point point = objective.at(start, barrier);
        if (point == null) {
            return null;
        }
        Curvature landmark = null;
        Maximum plateau = null;
        int levelSteps = 0;
        for (int steps = 0; ; steps++) {
            Curvature curvature = new Curvature(point.information, free);
            double[] step = Matrices.times(curvature.inverse, point.gradient);
            double decrement = Matrices.dot(step, point.gradient);
            double size = Math.max(1, Math.abs(point.value));
            if (arrived(decrement, relative(step, point.theta))) {
                return new Maximum(
                        point, curvature, curvature.positiveDefinite ? Outcome.CONVERGED : Outcome.LEVEL, Set.of());
            }
            // A log-linear peak exists, but can be so broad that rounding errors keep the steps long, or take the
            // curvature.
            if (objective.model.logLinear() && curvature.positiveDefinite && arrived(decrement, 0)) {
                plateau = new Maximum(point, curvature, Outcome.CONVERGED, Set.of());
            } else if (plateau != null && point.value > plateau.point().value + LEVEL * size) {
                plateau = null;
            }
            if (plateau != null && !curvature.positiveDefinite) {
                return plateau;
            }
            landmark = decrement > NEARLY_LEVEL * size ? null : landmark == null ? curvature : landmark;
            levelSteps = decrement < LEVEL * size ? levelSteps + 1 : 0;
            Set<Integer> unbounded = valueOnly || objective.model.logLinear() || levelSteps < 2 || landmark == null
                    ? Set.of()
                    : unbounded(landmark, curvature);
            if (!unbounded.isEmpty()) {
                return new Maximum(point, curvature, Outcome.UNBOUNDED, unbounded);
            }
            Objective.Point next = steps < mostSteps ? advance(point, step, decrement, barrier) : null;
            next = steps < mostSteps && modified.length > 0 ? higher(next, alongRidge(point, barrier)) : next;
            if (next == null) {
                return plateau != null
                        ? plateau
                        : new Maximum(
                                point, curvature, decrement < LEVEL * size ? Outcome.LEVEL : Outcome.STALLED, Set.of());
            }

            point = next;
        }
    }

    /** A wild value can hide the rest of a climb behind its own curvature, which shows as level steps that stay long. */
    private boolean arrived(double decrement, double step) {
        return valueOnly
                ? decrement < LEVEL && (step < SHORT_STEP || !objective.model.logLinear())
                : decrement < CONVERGED && step < SMALL_STEP;
    }

    /** Null if no step goes uphill, or if the boundary is in the way. */
    private Objective.@Nullable Point advance(Objective.Point point, double[] step, double decrement, double barrier) {
        double longest = 0;
        double reach = LONGEST_STEP;
        for (int j : free) {
            longest = Math.max(longest, Math.abs(step[j]));
            reach = Math.max(reach, Math.abs(point.theta[j]));
        }
        double length = Math.min(1, reach / longest);
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
            Objective.Point next = objective.at(Matrices.along(point.theta, length, step), barrier);
            if (next == null && barrier == 0 && point.slack < NEAR_BOUNDARY) {
                blocked = true;
                return null;
            }
            if (next != null && next.value >= point.value + 1e-4 * length * decrement - noise(point)) {
                return next;
            }
        }
        return null;
    }

    /**
     * The likelihood of β exp(γ z) has a ridge along which β changes by factors, and straight steps crawl there. This is Newton's step in log β. Null
     * if it does not soon go uphill.
     */
    private Objective.@Nullable Point alongRidge(Objective.Point point, double barrier) {
        int[] logged = Arrays.stream(modified).filter(j -> point.theta[j] != 0).toArray();
        double[][] information = Matrices.copy(point.information);
        Arrays.stream(logged).forEach(j -> information[j][j] -= point.gradient[j] / point.theta[j]);
        double[] step = Matrices.times(new Curvature(information, free).inverse, point.gradient);
        Arrays.stream(logged).forEach(j -> step[j] /= point.theta[j]);
        double length = Math.min(
                1, LONGEST_STEP / Arrays.stream(step).map(Math::abs).max().orElse(0));
        for (int halvings = 0; halvings < FEW_HALVINGS; halvings++, length /= 2) {
            double[] theta = Matrices.along(point.theta, length, step);
            for (int j : logged) {
                theta[j] = point.theta[j] * Math.exp(length * step[j]);
            }
            Objective.Point next = objective.at(theta, barrier);
            if (next != null && next.value > point.value) {
                return next;
            }
        }
        return null;
    }

    private static Objective.@Nullable Point higher(Objective.@Nullable Point a, Objective.@Nullable Point b) {
        return a == null || (b != null && b.value > a.value) ? b : a;
    }

    /** Once the likelihood is nearly level, the variance of a finite estimate has settled. On the way to infinity it multiplies at every step. */
    private Set<Integer> unbounded(Curvature before, Curvature now) {
        return Arrays.stream(free)
                .filter(j -> now.inverse[j][j] > RUNAWAY * before.inverse[j][j])
                .boxed()
                .collect(Collectors.toSet());
    }

    private static double noise(Objective.Point point) {
        return ROUNDING * Math.max(1, Math.abs(point.value));
    }

    private static double relative(double[] step, double[] theta) {
        return IntStream.range(0, step.length)
                .mapToDouble(j -> Math.abs(step[j]) / Math.max(1, Math.abs(theta[j])))
                .max()
                .orElse(0);
    }
}
