package org.countermatch.core.fit.solve;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.likelihood.Objective;
import org.jspecify.annotations.Nullable;

/** Finds a model's maximum with some parameters held at given values, which is what a fit, a test and a bound all need. */
public final class Search {
    private static final double NEUTRAL_SHAPE = 0.5;

    public final Objective objective;
    public final List<ModelParameter> parameters;

    private final int sets;
    private final double[] generic;

    /** By the log-linear parameters that are free. A smaller model can be separated only if the whole one is. */
    private final Map<List<Integer>, Recession> recessions = new ConcurrentHashMap<>();

    private List<Integer> wholeModel = List.of();
    private Set<Integer> separated = Set.of();

    public Search(Objective objective, List<ModelParameter> parameters, int sets) {
        this.objective = objective;
        this.parameters = parameters;
        this.sets = sets;
        generic = IntStream.range(0, parameters.size())
                .mapToDouble(j -> switch (parameters.get(j).kind()) {
                    case LOG_LINEAR, BASELINE -> 0;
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
                .filter(j -> !isShape(j) && Identification.isConstant(atZero, j, sets))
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
        if (objective.model.logLinear()) {
            Maximum peak =
                    new Maximiser(objective, Identification.indices(free(held)), false).briefly(with(generic, held));
            if (peak != null && Recession.ruledOut(peak, objective.model)) {
                return peak;
            }
        }
        wholeModel = free(held).stream().filter(objective.model::logLinear).toList();
        Recession recession = Recession.of(objective, wholeModel);
        separated = recession.unbounded();
        recessions.put(List.copyOf(separated), recession);
        return afresh(held, false);
    }

    /** Whether separation lets a parameter of the whole model run to infinity on one side. */
    public boolean recedes(int parameter, int side) {
        List<Integer> moving = List.copyOf(separated);
        return separated.contains(parameter)
                && new Cone(objective.likelihood, objective.model, Identification.indices(moving))
                                .direction(moving.indexOf(parameter), side)
                        != null;
    }

    /** The parameters of an excess model that only the comparisons lost to separation could tell. */
    public Set<Integer> lost(Map<Integer, Double> held) {
        Identification left = inLimit(held, recession(held));
        Set<Integer> lost = new TreeSet<>(left.constant());
        lost.addAll(left.collinear());
        return lost;
    }

    /** From a neutral start. The excess terms go first, since tau or theta means nothing until there is an excess. */
    public @Nullable Maximum afresh(Map<Integer, Double> held, boolean valueOnly) {
        double[] start = generic;
        int last = parameters.size() - 1;
        if (isShape(last) && !held.containsKey(last)) {
            Map<Integer, Double> withShape = new HashMap<>(held);
            withShape.put(last, NEUTRAL_SHAPE);
            Maximum first = from(generic, withShape, true);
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
            return Recession.none(objective);
        }
        List<Integer> logLinear =
                free(held).stream().filter(objective.model::logLinear).toList();
        // Dropping a term can free a column that was collinear with it.
        List<Integer> suspects = wholeModel.containsAll(logLinear)
                ? logLinear.stream().filter(separated::contains).toList()
                : logLinear;
        return recessions.computeIfAbsent(suspects, free -> Recession.of(objective, free));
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
