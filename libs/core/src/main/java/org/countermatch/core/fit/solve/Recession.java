package org.countermatch.core.fit.solve;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.Job;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.likelihood.RiskModel;

/**
 * What separation does to a likelihood. Along a direction that lowers no case against any rival, the likelihood rises without
 * end, towards that of the cases against only the rivals that keep up with them. Neither depends on the weights, on fixed
 * coefficients or on excess terms.
 *
 * @param limit the likelihood once every such direction has been followed to its end
 * @param redundant some of the parameters that move, one for each direction; with them held, the limit has no level direction
 * @param directions each by the parameters that it moves. Every other direction is a sum of multiples of these
 */
record Recession(Objective limit, Set<Integer> redundant, List<Map<Integer, Double>> directions) {
    /** Far below what rounding errors in the information could give, and far above ordinary data. */
    private static final double WIDEST_REACH = 1e3;

    /** After a direction that moves more parameters, it is quicker to ask which are still suspect than to try each of them again. */
    private static final int MANY = 10;

    private static final double SAME_WAY = 1e9;

    static Recession none(Objective objective) {
        return new Recession(objective, Set.of(), List.of());
    }

    /**
     * Follows one direction at a time. A parameter that none moves cannot be moved in the limit either.
     *
     * @param suspects given what has been found, the parameters that may still move
     */
    static Recession of(
            Objective objective, Collection<Integer> logLinear, Function<Recession, Collection<Integer>> suspects) {
        List<Integer> open = new ArrayList<>(logLinear);
        Recession found = none(objective);
        while (!open.isEmpty()) {
            Cone cone = new Cone(found.limit.likelihood, objective.model, Identification.indices(open));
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
            Map<Integer, Double> moved = new HashMap<>();
            for (int k = finite; k < direction.length; k++) {
                longest = Math.abs(direction[k]) > Math.abs(direction[longest]) ? k : longest;
                if (k == finite || Math.abs(direction[k]) > Cone.NEGLIGIBLE) {
                    moved.put(open.get(k), direction[k]);
                }
            }
            found = new Recession(
                    new Objective(objective.model, cone.limit(direction)),
                    Stream.concat(found.redundant.stream(), Stream.of(open.remove(longest)))
                            .collect(Collectors.toSet()),
                    Stream.concat(found.directions.stream(), Stream.of(moved)).toList());
            open.subList(0, finite).clear();
            if (moved.size() > MANY) {
                open.retainAll(suspects.apply(found));
            }
        }
        return found;
    }

    /** The parameters that some direction moves. */
    Set<Integer> unbounded() {
        return directions.stream()
                .flatMap(direction -> direction.keySet().stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /**
     * How a parameter moves to one side along each direction, in proportion. Two with the same way move together or not at all, as all the levels of
     * a category do whose reference has no case.
     */
    List<Long> way(int parameter, int side) {
        double[] moves = directions.stream()
                .mapToDouble(direction -> side * direction.getOrDefault(parameter, 0.0))
                .toArray();
        double length = Math.sqrt(Matrices.dot(moves, moves));
        return DoubleStream.of(moves)
                .mapToObj(move -> Math.round(move / length * SAME_WAY))
                .toList();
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
