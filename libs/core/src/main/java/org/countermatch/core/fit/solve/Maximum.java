package org.countermatch.core.fit.solve;

import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Objective;

/**
 * Where a search ended.
 *
 * @param unbounded the parameters that have no finite estimate
 */
public record Maximum(Objective.Point point, Curvature curvature, Outcome outcome, Set<Integer> unbounded) {
    /** A risk this close to zero is taken to be on the boundary. */
    private static final double ON_BOUNDARY = 1e-6;

    public enum Outcome {
        CONVERGED,
        /** The likelihood has reached its supremum, but the parameters run on. */
        UNBOUNDED,
        /** The likelihood has stopped rising, but this is not shown to be a peak. */
        LEVEL,
        STALLED
    }

    /** This point as the supremum of a likelihood of which this one is the limit. */
    Maximum withUnbounded(Set<Integer> more) {
        Set<Integer> all = new TreeSet<>(unbounded);
        all.addAll(more);
        return new Maximum(
                point, curvature, outcome == Outcome.CONVERGED && !all.isEmpty() ? Outcome.UNBOUNDED : outcome, all);
    }

    public double logLikelihood() {
        return point.logLikelihood;
    }

    /**
     * What a fall of the likelihood to some values has to be multiplied by, for it to be half a chi-square under this covariance: the
     * ratio of their Wald statistics with that and with the inverse information. It is 1 for a true
     * likelihood, and for a coefficient that is infinite.
     */
    public double scaling(Map<Integer, Double> values, double[][] covariance) {
        int[] tested = values.keySet().stream()
                .mapToInt(j -> j)
                .filter(j -> curvature.inverse[j][j] > 0)
                .toArray();
        if (values.keySet().stream().anyMatch(unbounded::contains)) {
            return 1;
        }
        double[] move = new double[point.theta.length];
        values.forEach((j, value) -> move[j] = point.theta[j] - value);
        double ratio = Matrices.dot(move, Matrices.times(new Curvature(covariance, tested).inverse, move))
                / Matrices.dot(move, Matrices.times(new Curvature(curvature.inverse, tested).inverse, move));
        return ratio > 0 && Double.isFinite(ratio) ? ratio : 1;
    }

    public boolean settled() {
        return outcome != Outcome.STALLED;
    }

    /** Whether the supremum was found, be it at a point or at infinity. */
    public boolean peaked() {
        return outcome == Outcome.CONVERGED || outcome == Outcome.UNBOUNDED;
    }

    public boolean onBoundary() {
        return point.slack < ON_BOUNDARY;
    }

    /** A peak inside the parameter space, where the usual theory holds. */
    public boolean regular() {
        return outcome == Outcome.CONVERGED && !onBoundary();
    }
}
