package org.countermatch.core.fit;

import java.util.Set;

/**
 * Where a search ended.
 *
 * @param unbounded the parameters that have no finite estimate
 */
record Maximum(Objective.Point point, Curvature curvature, Outcome outcome, Set<Integer> unbounded) {
    /** A risk this close to zero is taken to be on the boundary. */
    private static final double ON_BOUNDARY = 1e-6;

    enum Outcome {
        CONVERGED,
        /** The likelihood has reached its supremum, but the parameters run on. */
        UNBOUNDED,
        /** The likelihood has stopped rising, but this is not shown to be a peak. */
        LEVEL,
        STALLED
    }

    double logLikelihood() {
        return point.logLikelihood;
    }

    boolean settled() {
        return outcome != Outcome.STALLED;
    }

    boolean onBoundary() {
        return point.slack < ON_BOUNDARY;
    }

    /** A peak inside the parameter space, where the usual theory holds. */
    boolean regular() {
        return outcome == Outcome.CONVERGED && !onBoundary();
    }
}
