package org.countermatch.core.fit.inference;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.countermatch.core.Parallel;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.fit.solve.QuasiNewton;
import org.countermatch.core.fit.solve.Search;
import org.jspecify.annotations.Nullable;

/**
 * The 95% profile-likelihood bounds of a fit: where the likelihood, maximised over the other parameters, has fallen by
 * z² / 2. Where the direct way fails or does not apply, the search takes Newton steps on the root of the deviance, which is nearly linear, inside a bracket.
 */
public final class ProfileBounds {
    private static final double DROP = Coefficient.Z * Coefficient.Z / 2;
    private static final int MOST_STEPS = 100;

    /** Points at which the other parameters find no maximum. They are the costly ones. */
    private static final int MOST_UNSETTLED = 3;
    /** The last Newton step squares this error. */
    private static final double CLOSE = 1e-4;

    private static final double FURTHEST_EXCESS = 1e8;
    private static final double FURTHEST_OTHER = 100;

    /** A factor of e to this power for one standard deviation leaves the excess to a few people, and more changes nothing. */
    private static final double FURTHEST_MODIFIER = 12;

    /** How the search for a bound ended. */
    public enum End {
        FOUND,
        /** The likelihood never falls far enough. */
        FLAT,
        /** Someone's risk reaches zero first. */
        EDGE,
        FAILED
    }

    /** The value is on the search's scale, and NaN unless it was found. */
    public record Bound(End end, double value) {
        static Bound none(End end) {
            return new Bound(end, Double.NaN);
        }
    }

    private final Search search;
    private final Map<Integer, Double> held;
    private final Maximum peak;
    private final double[][] covariance;
    private @Nullable Maximum higher;
    private double[] direct = {};

    /** Where the covariance is not the inverse information, the fall is rescaled by the ratio of the two. */
    public ProfileBounds(Search search, Map<Integer, Double> held, Maximum peak, double[][] covariance) {
        this.covariance = covariance;
        this.search = search;
        this.held = held;
        this.peak = peak;
    }

    /** A point above the peak, if a search met one: the likelihood of an excess model can have several. */
    public @Nullable Maximum higher() {
        return higher;
    }

    /**
     * Where the likelihood is concave, finds all the bounds at once, since none can lead to a higher point. So it does for a
     * {@linkplain Search#isPlainAndCostly plain excess model on many rows}.
     */
    public void prepare() {
        Objective objective = search.objective;
        if ((objective.model.logLinear() ? peak.peaked() : search.isPlainAndCostly() && peak.regular())
                && peak.curvature().positiveDefinite) {
            direct = Parallel.range(2 * covariance.length, objective.model.work())
                    .mapToDouble(k -> held.containsKey(k / 2) ? Double.NaN : directly(k / 2, k % 2 == 0 ? -1 : 1))
                    .toArray();
        }
    }

    /** The side is −1 for the lower bound and 1 for the upper. */
    public Bound bound(int parameter, int side) {
        if (search.recedes(parameter, side)) {
            return Bound.none(End.FLAT);
        }
        double known = direct.length == 0 ? Double.NaN : direct[2 * parameter + (side < 0 ? 0 : 1)];
        return Double.isNaN(known) ? bracketed(parameter, side) : new Bound(End.FOUND, known);
    }

    /** NaN if there is none, or it does not settle soon. */
    private double directly(int parameter, int side) {
        QuasiNewton near = !peak.unbounded().contains(parameter)
                ? new QuasiNewton(
                        new Objective(search.objective.model, peak.point().likelihood),
                        peak.point().slope(),
                        peak.curvature().inverse)
                : search.recedes(parameter, side) ? null : search.beside(peak, held, parameter);
        return near == null
                ? Double.NaN
                : near.bound(parameter, side, peak.logLikelihood() - DROP / rescale(parameter));
    }

    private double rescale(int parameter) {
        double inflation = peak.curvature().inverse[parameter][parameter] / covariance[parameter][parameter];
        return !peak.unbounded().contains(parameter) && inflation > 0 && Double.isFinite(inflation) ? inflation : 1;
    }

    private Bound bracketed(int parameter, int side) {
        Maximum inside = search.recedes(parameter, -side) ? wellInside(parameter, -side) : peak;
        if (inside == null) {
            return Bound.none(End.FAILED);
        }
        double estimate = inside.point().theta[parameter];
        boolean finite = !peak.onBoundary() && !peak.unbounded().contains(parameter);
        double se = finite ? Math.sqrt(peak.curvature().inverse[parameter][parameter]) : 0;
        boolean concave = search.objective.model.logLinear();
        // A concave profile that separation does not hold up has a bound, however far.
        double furthest = concave
                ? Double.POSITIVE_INFINITY
                : search.parameters.get(parameter).kind() == ModelParameter.Kind.EXCESS
                        ? FURTHEST_EXCESS
                        : search.parameters.get(parameter).kind() == ModelParameter.Kind.MODIFIER
                                ? FURTHEST_MODIFIER + Math.abs(estimate)
                                : FURTHEST_OTHER + 4 * Math.abs(estimate) + 50 * se;
        double rescale = rescale(parameter);
        double outside = Double.NaN;
        End beyond = End.FAILED;
        double next = finite ? estimate + side * Coefficient.Z * se : stride(estimate, side);
        int unsettled = 0;
        for (int steps = 0; steps < MOST_STEPS && unsettled <= MOST_UNSETTLED && higher == null; steps++) {
            double value = next;
            Maximum here = at(parameter, value, inside);
            next = Double.NaN;
            if (here == null) {
                outside = value;
                beyond = concave ? End.FAILED : End.EDGE;
            } else {
                double drop = rescale * (peak.logLikelihood() - here.logLikelihood());
                double root = Math.sqrt(2 * Math.max(0, drop));
                next = value - (Coefficient.Z - root) * root / (rescale * here.point().gradient[parameter]);
                higher = drop < -CLOSE ? here : null;
                unsettled += here.settled() ? 0 : 1;
                if (Math.abs(drop - DROP) < CLOSE
                        && here.settled()
                        && Math.abs(next - value) < 0.01 * Math.abs(value - estimate)) {
                    return new Bound(End.FOUND, next);
                } else if (drop < DROP) {
                    inside = here;
                } else {
                    outside = value;
                    beyond = End.FAILED;
                }
            }
            double reached = inside.point().theta[parameter];
            if (Double.isNaN(outside) && side * reached > furthest) {
                return Bound.none(End.FLAT);
            }
            if (Math.abs(outside - reached) < 1e-8 * Math.max(1, Math.abs(reached))) {
                // A modifier can make up for ever less excess, but not for none.
                return search.objective.model.isModified(parameter) && Math.abs(reached) < 1e-7 && beyond == End.FAILED
                        ? new Bound(End.FOUND, 0)
                        : Bound.none(beyond);
            }
            double limit = Double.isNaN(outside) ? stride(reached, side) : outside;
            if (!(side * next > side * reached && side * next < side * limit)) {
                next = Double.isNaN(outside)
                        ? limit
                        : Math.sinh((FastMath.asinh(reached) + FastMath.asinh(outside)) / 2);
            }
        }
        return Bound.none(End.FAILED);
    }

    /** A point of the profile that is nearly as high as its supremum at infinity on the given side. */
    private @Nullable Maximum wellInside(int parameter, int side) {
        Maximum here = at(parameter, 0, peak);
        for (int steps = 0; here != null && steps < MOST_STEPS; steps++) {
            if (peak.logLikelihood() - here.logLikelihood() < DROP / 2) {
                return here;
            }
            here = at(parameter, stride(here.point().theta[parameter], side), here);
        }
        return null;
    }

    /** A step of about one near zero, and by a factor of e far from it. */
    private static double stride(double from, int side) {
        return Math.sinh(FastMath.asinh(from) + side);
    }

    private @Nullable Maximum at(int parameter, double value, Maximum near) {
        Map<Integer, Double> restricted = new HashMap<>(held);
        restricted.put(parameter, value);
        double[] from = near.point().theta;
        double[] ridge = peak.curvature().inverse[parameter];
        Maximum found = peak.regular()
                ? search.from(
                        Matrices.along(from, (value - from[parameter]) / ridge[parameter], ridge), restricted, true)
                : null;
        // Along a bent ridge, the straight guess can land where a modifier has wiped the excess out.
        if (found == null
                || !found.settled()
                || IntStream.range(0, from.length).anyMatch(search.objective.model::isModified)) {
            found = Search.better(found, search.from(from, restricted, true));
        }
        boolean sure = found != null
                && (search.objective.model.logLinear() ? found.peaked() : found.regular() && peak.regular());
        if (!sure) {
            found = Search.better(found, search.afresh(restricted, true));
        }
        return found;
    }
}
