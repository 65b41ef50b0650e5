package org.countermatch.core.fit.imputation;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.pool.Priorities;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * Imputes a model's missing covariates, once for each person. A round fits the model to the data as it stands, draws its coefficients, and redraws
 * each variable in turn. After a few rounds, each gives one completion.
 */
public final class ChainedEquations {
    private static final int SETTLING_ROUNDS = 10;
    private static final long GOLDEN = 0x9e3779b97f4a7c15L;

    private final ImputedPeople people;
    private final List<Equation> equations;
    private final long seed;
    private final int[] hashes;
    private long draws;

    private ChainedEquations(ImputedPeople people, List<Equation> equations, long seed) {
        this.people = people;
        this.equations = equations;
        this.seed = seed;
        hashes = people.ids.stream().mapToInt(new Priorities(seed)::hash).toArray();
    }

    /** The columns of the subjects table that a model's terms need. What the lab measures, and what picks the subset, is never imputed. */
    public static List<Variable> imputable(Model model) {
        Derived subset = model.estimation().subset();
        return model.needed().stream()
                .filter(variable -> variable.source() == Variable.Source.COLUMN && !variable.measured())
                .filter(variable -> subset == null || !subset.sources().contains(variable))
                .toList();
    }

    /**
     * Null if nothing is missing.
     *
     * @param sets those of the model; null where it is fitted to the people themselves
     * @param fit the model's estimate on one completion
     */
    public static @Nullable Completions of(
            SampledCohort data,
            Model model,
            boolean everyone,
            @Nullable List<SampledSet> sets,
            Function<SampledCohort, Estimate> fit) {
        List<Variable> imputable = imputable(model);
        ImputedPeople people = new ImputedPeople(
                data,
                model,
                everyone,
                sets,
                model.needed().stream()
                        .filter(variable -> !imputable.contains(variable))
                        .toList());
        List<Equation> equations = imputable.stream()
                .filter(variable ->
                        IntStream.range(0, people.size()).anyMatch(person -> people.given(person, variable) == null))
                .map(variable -> new Equation(variable, model, people))
                .toList();
        if (equations.isEmpty()) {
            return null;
        }
        if (data.people.hasSpells()) {
            throw new UnfitModelException(
                    "Imputation is once for each person, so it does not take start-stop rows. Use is.na() in the formula, or missing: leaveOut.");
        }
        Map<String, Integer> missing = new LinkedHashMap<>();
        equations.forEach(equation -> missing.put(equation.variable.name(), equation.missing.length));
        Completions completions =
                new Completions(data, new Details.Imputed(model.estimation().imputations(), people.size(), missing));
        new ChainedEquations(people, equations, requireNonNull(data.study.seed()))
                .run(model, values -> fit.apply(completions.completed(values, sets == null)), completions);
        return completions;
    }

    /** Where a fit is not regular it stops with that completion, so that the pooled estimate says what is amiss. */
    private void run(Model model, Function<Map<String, Map<String, Object>>, Estimate> fit, Completions completions) {
        equations.forEach(equation -> equation.start(randomOfPerson()));
        SplittableRandom shared = new SplittableRandom(seed);
        Map<String, Map<String, Object>> values = values();
        for (int round = -SETTLING_ROUNDS; round < model.estimation().imputations(); round++) {
            Estimate estimate = fit.apply(values);
            if (estimate.status() != Estimate.Status.CONVERGED) {
                completions.add(values);
                return;
            }
            ModelMatrix matrix = ModelMatrix.codedAs(estimate, model, people);
            Map<String, Double> drawn = coefficients(estimate, shared);
            double[] theta = matrix.parameters.stream()
                    .mapToDouble(each -> drawn.getOrDefault(each.name(), 0.0) * each.scale())
                    .toArray();
            equations.forEach(equation -> equation.redraw(matrix, theta, shared, randomOfPerson()));
            values = values();
            if (round >= 0) {
                completions.add(values);
            }
        }
    }

    private static Map<String, Double> coefficients(Estimate estimate, SplittableRandom random) {
        List<Coefficient> fitted = estimate.coefficients();
        double[] drawn = NormalDraw.around(
                fitted.stream()
                        .mapToDouble(each -> requireNonNull(each.estimate()))
                        .toArray(),
                Matrices.of(estimate.inference().covariance()),
                random);
        return IntStream.range(0, drawn.length)
                .boxed()
                .collect(Collectors.toMap(j -> fitted.get(j).name(), j -> drawn[j]));
    }

    /** New random numbers for each person, which follow from the seed and their id. */
    private IntFunction<SplittableRandom> randomOfPerson() {
        long draw = new SplittableRandom(seed + GOLDEN * draws++ + 1).nextLong();
        return person -> new SplittableRandom(new SplittableRandom(draw ^ hashes[person]).nextLong());
    }

    /** By id, the values that stand in for the missing ones. */
    private Map<String, Map<String, Object>> values() {
        Map<String, Map<String, Object>> values = new HashMap<>();
        for (Equation equation : equations) {
            Variable variable = equation.variable;
            double[] numbers = variable.asCategory().isPresent() ? null : people.numbers(variable);
            for (int person : equation.missing) {
                values.computeIfAbsent(people.ids.get(person), id -> new HashMap<>(2))
                        .put(
                                variable.name(),
                                numbers != null
                                        ? Double.valueOf(numbers[person])
                                        : requireNonNull(people.levels(variable)[person]));
            }
        }
        return values;
    }
}
