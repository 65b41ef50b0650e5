package org.countermatch.core.fit.solve;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.Job;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.likelihood.RiskModel;

/**
 * What separation does to a likelihood. Along a direction that lowers no case against any rival, the likelihood rises without
 * end, towards that of the cases against only the rivals that keep up with them. Neither depends on the weights, on fixed
 * coefficients or on excess terms.
 *
 * @param limit the likelihood once every such direction has been followed to its end
 * @param unbounded the parameters that some direction moves
 * @param redundant some of those, one for each direction; with them held, the limit has no level direction
 */
record Recession(Objective limit, Set<Integer> unbounded, Set<Integer> redundant) {
    /** Far below what rounding errors in the information could give, and far above ordinary data. */
    private static final double WIDEST_REACH = 1e3;

    static Recession none(Objective objective) {
        return new Recession(objective, Set.of(), Set.of());
    }

    /** Follows one direction at a time. A parameter that none moves cannot be moved in the limit either. */
    static Recession of(Objective objective, Collection<Integer> logLinear) {
        List<Integer> open = new ArrayList<>(logLinear);
        Likelihood likelihood = objective.likelihood;
        Set<Integer> unbounded = new TreeSet<>();
        Set<Integer> redundant = new TreeSet<>();
        while (!open.isEmpty()) {
            Cone cone = new Cone(likelihood, objective.model, Identification.indices(open));
            int finite = 0;
            double[] direction = null;
            while (direction == null && finite < open.size()) {
                Job.check();
                direction = cone.direction(finite, -1);
                direction = direction == null ? cone.direction(finite, 1) : direction;
                finite += direction == null ? 1 : 0;
            }
            if (direction == null) {
                break;
            }
            int longest = finite;
            for (int k = finite; k < direction.length; k++) {
                longest = Math.abs(direction[k]) > Math.abs(direction[longest]) ? k : longest;
                if (k == finite || Math.abs(direction[k]) > Cone.NEGLIGIBLE) {
                    unbounded.add(open.get(k));
                }
            }
            likelihood = cone.limit(direction);
            redundant.add(open.remove(longest));
            open.subList(0, finite).clear();
        }
        return unbounded.isEmpty()
                ? none(objective)
                : new Recession(new Objective(objective.model, likelihood), unbounded, redundant);
    }

    /**
     * Whether a log-linear fit proves that there is no separation. Along such a direction d, every contrast a has a·d ≥ 0, so the
     * information dᵀId is at most max(a·d) × g·d, where g is the gradient. Scale d to dᵀId = 1. At a converged point g·d is below
     * 1e-7, and no part of d exceeds its standard error, so a·d could reach 1e7 only with huge standard errors. The margin
     * allows for a contrast that exchanges thousands of cases at once.
     */
    static boolean ruledOut(Maximum peak, RiskModel model) {
        double[][] covariance = peak.curvature().inverse;
        double reach = 0;
        for (int j = 0; j < covariance.length; j++) {
            reach += 2 * model.largest(j) * Math.sqrt(covariance[j][j]);
        }
        return peak.regular() && reach < WIDEST_REACH;
    }
}
