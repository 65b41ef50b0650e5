package org.countermatch.core.fit.solve;

import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.likelihood.Objective;
import org.jspecify.annotations.Nullable;

/** Finds a model's maximum with some parameters held at given values, which is what a fit, a test and a bound all need. */
public final class Search {
    private static final double NEUTRAL_SHAPE = 0.5;

    /** In a model with more parameters, separation is first sought where a brief search points. */
    private static final int FEW = 10;

    /** Of a standard error times the size of its column. */
    private static final double SUSPICIOUS = 30;

    public final Objective objective;
    public final List<ModelParameter> parameters;

    private final int sets;
    private final double[] generic;

    /** By the log-linear parameters that are free. A smaller model can be separated only if the whole one is. */
    private final Map<List<Integer>, Recession> recessions = new ConcurrentHashMap<>();

    private List<Integer> wholeModel = List.of();
    private Set<Integer> separated = Set.of();

    private Recession ofWhole;

    /** By a parameter's {@linkplain Recession#way way}, whether it can run to infinity so. */
    private final Map<List<Long>, Boolean> receding = new ConcurrentHashMap<>();

    private final Map<Recession, Optional<Objective.Point>> starts =
            Collections.synchronizedMap(new IdentityHashMap<>());
    private final Recession none;

    public Search(Objective objective, List<ModelParameter> parameters, int sets) {
        this.objective = objective;
        this.parameters = parameters;
        this.sets = sets;
        none = Recession.none(objective);
        ofWhole = none;
        generic = IntStream.range(0, parameters.size())
                .mapToDouble(j -> switch (parameters.get(j).kind()) {
                    case LOG_LINEAR, MODIFIER, BASELINE -> 0;
                    case EXCESS -> objective.model.safeExcess(j);
                    case SHAPE -> NEUTRAL_SHAPE;
                })
                .toArray();
    }

    /**
     * A column is constant if it is so with no excess at all: that catches a variable that was matched on, whose
     * excess only the model's form could tell. Dependence is judged away from zero, where tau and theta have an effect.
     */
    public Identification identify(Map<Integer, Double> held) {
        return identify(objective, held);
    }

    private Identification identify(Objective of, Map<Integer, Double> held) {
        List<Integer> candidates = free(held);
        double[] noExcess = generic.clone();
        candidates.stream().filter(j -> !isShape(j)).forEach(j -> noExcess[j] = 0);
        double[][] atZero = variance(of, with(noExcess, held));
        Set<Integer> constant = new TreeSet<>();
        candidates.stream()
                .filter(j -> !needsExcess(j) && Identification.isConstant(atZero, j, sets))
                .forEach(constant::add);
        double[] start = with(generic, held);
        constant.forEach(j -> start[j] = 0);
        double[][] variance = variance(of, start);
        candidates.stream()
                .filter(j -> Identification.isConstant(variance, j, sets))
                .forEach(constant::add);
        return Identification.of(variance, candidates, constant);
    }

    /** The given values, with zero for each other parameter that is not free. */
    public Map<Integer, Double> holding(Map<Integer, Double> held, Identification identification) {
        Map<Integer, Double> all = new HashMap<>(held);
        IntStream.range(0, parameters.size())
                .filter(j -> !identification.free().contains(j))
                .forEach(j -> all.putIfAbsent(j, 0.0));
        return all;
    }

    /** The fit of the whole model, which has to come before that of any smaller one. */
    public @Nullable Maximum whole(Map<Integer, Double> held) {
        Maximum brief = objective.model.logLinear() ? briefly(objective, held, Set.of()) : null;
        if (brief != null && Recession.ruledOut(brief, objective.model)) {
            return brief;
        }
        wholeModel = free(held).stream().filter(objective.model::logLinear).toList();
        if (brief != null && wholeModel.size() > FEW) {
            // If the limit of these has no separation left, then there is no other.
            Recession guess = Recession.of(
                    objective, suspects(brief), soFar -> suspects(briefly(soFar.limit(), held, soFar.redundant())));
            Maximum peak = peakOf(guess, held);
            if (peak != null) {
                adopt(guess);
                return peak.withUnbounded(separated);
            }
        }
        adopt(Recession.of(objective, wholeModel, soFar -> wholeModel));
        return afresh(held, false);
    }

    /** Where to seek a bound of a parameter that separation moves: in the limit that is left with it held. Null if that has no curvature. */
    public @Nullable QuasiNewton beside(Maximum peak, Map<Integer, Double> held, int parameter) {
        Map<Integer, Double> restricted = new HashMap<>(held);
        restricted.put(parameter, 0.0);
        Recession recession = recession(restricted);
        Objective.Point start = starts.computeIfAbsent(
                        recession,
                        absent -> Optional.ofNullable(recession.limit().at(peak.point().theta, 0)))
                .orElse(null);
        Curvature curvature = start == null
                ? null
                : new Curvature(
                        start.information,
                        free(held).stream()
                                .filter(j -> !recession.redundant().contains(j))
                                .mapToInt(j -> j)
                                .toArray());
        return start == null || curvature == null || !curvature.positiveDefinite
                ? null
                : new QuasiNewton(recession.limit(), start.slope(), curvature.inverse);
    }

    /** The parameters that a brief search left with a huge standard error. */
    private List<Integer> suspects(@Nullable Maximum brief) {
        return wholeModel.stream()
                .filter(j -> brief == null
                        || !(Math.sqrt(brief.curvature().inverse[j][j]) * objective.model.largest(j) < SUSPICIOUS))
                .toList();
    }

    private void adopt(Recession recession) {
        separated = recession.unbounded();
        ofWhole = recession;
        recessions.put(List.copyOf(separated), recession);
    }

    /** Null unless it proves that the limit has no separation. */
    private @Nullable Maximum peakOf(Recession recession, Map<Integer, Double> held) {
        Maximum peak = briefly(recession.limit(), held, recession.redundant());
        return peak != null && Recession.ruledOut(peak, objective.model) ? peak : null;
    }

    private @Nullable Maximum briefly(Objective of, Map<Integer, Double> held, Set<Integer> redundant) {
        return new Maximiser(
                        of,
                        free(held).stream()
                                .filter(j -> !redundant.contains(j))
                                .mapToInt(j -> j)
                                .toArray(),
                        false)
                .briefly(with(generic, held));
    }

    /** Whether separation lets a parameter of the whole model run to infinity on one side. */
    public boolean recedes(int parameter, int side) {
        List<Integer> moving = List.copyOf(separated);
        return separated.contains(parameter)
                && receding.computeIfAbsent(
                        ofWhole.way(parameter, side),
                        absent -> new Cone(objective.likelihood, objective.model, Identification.indices(moving))
                                        .direction(moving.indexOf(parameter), side)
                                != null);
    }

    /** The parameters of an excess model that only the comparisons lost to separation could tell. */
    public Set<Integer> lost(Map<Integer, Double> held) {
        Identification left = inLimit(held, recession(held));
        Set<Integer> lost = new TreeSet<>(left.constant());
        lost.addAll(left.collinear());
        return lost;
    }

    /** From a neutral start. The excess terms go first, since a modifier, tau or theta means nothing until there is an excess. */
    public @Nullable Maximum afresh(Map<Integer, Double> held, boolean valueOnly) {
        double[] start = generic;
        Map<Integer, Double> plain = new HashMap<>(held);
        free(held).stream().filter(this::needsExcess).forEach(j -> plain.put(j, generic[j]));
        if (plain.size() > held.size()) {
            Maximum first = from(generic, plain, true);
            start = first == null ? generic : first.point().theta;
        }
        return from(start, held, valueOnly);
    }

    public @Nullable Maximum from(double[] start, Map<Integer, Double> held, boolean valueOnly) {
        Recession recession = recession(held);
        Maximum found = new Maximiser(
                        recession.limit(),
                        Identification.indices(inLimit(held, recession).free()),
                        valueOnly)
                .from(with(start, held));
        return found == null ? null : found.withUnbounded(recession.unbounded());
    }

    private Recession recession(Map<Integer, Double> held) {
        if (separated.isEmpty()) {
            return none;
        }
        List<Integer> logLinear =
                free(held).stream().filter(objective.model::logLinear).toList();
        // Dropping a term can free a column that was collinear with it.
        if (!wholeModel.containsAll(logLinear)) {
            return recessions.computeIfAbsent(logLinear, free -> Recession.of(objective, free, soFar -> free));
        }
        Set<List<Long>> stopped = separated.stream()
                .filter(held::containsKey)
                .flatMap(j -> Stream.of(ofWhole.way(j, 1), ofWhole.way(j, -1)))
                .collect(Collectors.toSet());
        List<Integer> suspects = separated.stream()
                .filter(j -> !stopped.contains(ofWhole.way(j, 1)))
                .toList();
        // Holding a parameter that moves takes at least one direction away.
        return recessions.computeIfAbsent(
                suspects,
                free -> Recession.of(
                        objective,
                        free,
                        soFar -> soFar.directions().size() + 1
                                        < ofWhole.directions().size()
                                ? free
                                : List.of()));
    }

    /** Which parameters are left to search over, once separation is taken out. */
    private Identification inLimit(Map<Integer, Double> held, Recession recession) {
        Map<Integer, Double> all = new HashMap<>(held);
        recession.redundant().forEach(j -> all.put(j, 0.0));
        Identification unchanged = new Identification(free(all), Set.of(), Set.of());
        if (objective.model.logLinear() || recession.unbounded().isEmpty()) {
            return unchanged;
        }
        try {
            return identify(recession.limit(), all);
        } catch (UnfitModelException neutralStartIsOutside) {
            return unchanged;
        }
    }

    private List<Integer> free(Map<Integer, Double> held) {
        return IntStream.range(0, parameters.size())
                .filter(j -> !held.containsKey(j))
                .boxed()
                .toList();
    }

    /** The higher of two results. */
    public static @Nullable Maximum better(@Nullable Maximum a, @Nullable Maximum b) {
        if (a == null || b == null) {
            return a == null ? b : a;
        }
        double margin = a.settled() == b.settled() ? 0 : a.settled() ? 1e-7 : -1e-7;
        return a.logLikelihood() + margin >= b.logLikelihood() ? a : b;
    }

    /** Whether a point is too costly to seek other peaks at every bound, in a model that has no tau or theta to make them likely. */
    public boolean isPlainAndCostly() {
        return objective.costly() && !isShape(parameters.size() - 1);
    }

    private boolean needsExcess(int parameter) {
        return isShape(parameter) || parameters.get(parameter).kind() == ModelParameter.Kind.MODIFIER;
    }

    public boolean isShape(int parameter) {
        return parameters.get(parameter).kind() == ModelParameter.Kind.SHAPE;
    }

    /** In a log-linear model the same columns are dependent at every point, so one matrix serves. */
    private double[][] variance(Objective of, double[] theta) {
        Objective.Point point = of.at(objective.model.logLinear() ? generic : theta, 0);
        if (point == null) {
            throw new UnfitModelException("With the fixed coefficients, some member's relative risk is not positive.");
        }

        return point.variance;
    }

    private static double[] with(double[] theta, Map<Integer, Double> held) {
        double[] copy = theta.clone();
        held.forEach((j, value) -> copy[j] = value);
        return copy;
    }
}
