package org.countermatch.core.fit.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.ValueColumns;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.likelihood.Glide;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The straight lines that gliding values follow within a cohort's rows, such as a cumulative exposure between two changes of its intensity. A row
 * keeps the values of its last instant, and their slopes. It ends where a person passes from one of the model's groups to the next.
 */
final class Legs {
    /** A value on a line is rounded to so many digits of the greatest on it, so that one which lands on a cut falls on the right side. */
    private static final int DIGITS = 13;

    /** Takes a row by its first and last instants, with the values of the last. */
    interface Keeper {
        void keep(int first, int last, List<@Nullable Object> values);
    }

    private final List<Variable> variables;
    private final double[] times;

    /** The factors that move in steps. */
    private final List<Term.Factor> steps;

    private final boolean smooth;

    /** By row, the time of its last instant; and by the name of each gliding variable, its slope. */
    private final ValueColumns lines = new ValueColumns();

    private final BitSet moving = new BitSet();
    private int rows;
    private long places;

    Legs(Model model, List<Variable> variables, double[] times) {
        this.variables = variables;
        this.times = times;
        List<Term.Factor> factors = model.terms().stream()
                .flatMap(term -> term.factors().stream())
                .distinct()
                .filter(Legs::glides)
                .toList();
        steps = factors.stream().filter(Legs::inSteps).toList();
        smooth = steps.size() < factors.size();
    }

    /** How many rows the moving ones would make, with one for each instant. */
    long places() {
        return places;
    }

    /** Adds the instants of one leg. */
    void add(FollowUp person, int first, int last, Keeper keeper) {
        List<@Nullable Object> start = valuesAt(person, first);
        List<@Nullable Object> end = valuesAt(person, last);
        int from = first;
        if (!steps.isEmpty() && !start.equals(end)) {
            boolean[] changes = changes(new Along(first, last, start, end));
            for (int instant = first + 1; instant <= last; instant++) {
                if (changes[instant - first]) {
                    keep(from, instant - 1, valuesAt(person, from), valuesAt(person, instant - 1), keeper);
                    from = instant;
                }
            }
        }
        keep(from, last, from == first ? start : valuesAt(person, from), end, keeper);
    }

    /** Null where nothing moves. */
    @Nullable
    Glide glide(ModelMatrix matrix, Rows kept) {
        return moving.isEmpty() ? null : new Columns(matrix, kept);
    }

    private void keep(int first, int last, List<@Nullable Object> start, List<@Nullable Object> end, Keeper keeper) {
        keeper.keep(first, last, end);
        lines.column("").setNumber(rows, times[last]);
        for (int i = 0; i < variables.size(); i++) {
            if (variables.get(i).glides()) {
                double slope = slope(start.get(i), end.get(i), times[last] - times[first]);
                lines.column(variables.get(i).name()).setNumber(rows, slope);
                moving.set(rows, moving.get(rows) || (smooth && slope != 0));
            }
        }
        places += moving.get(rows) ? last - first + 1 : 0;
        rows++;
    }

    private List<@Nullable Object> valuesAt(FollowUp person, int instant) {
        List<@Nullable Object> values = new ArrayList<>();
        variables.forEach(variable -> values.add(person.valueAt(variable, times[instant])));
        return values;
    }

    /** By row, whether some group is another than in the row before. */
    private boolean[] changes(Rows along) {
        boolean[] changes = new boolean[along.size()];
        for (Term.Factor factor : steps) {
            Transform transform = factor.transform();
            if (transform == null && factor.grouped()) {
                @Nullable String[] levels = along.levels(factor.variable());
                IntStream.range(1, levels.length).forEach(i -> changes[i] |= !Objects.equals(levels[i - 1], levels[i]));
            } else {
                double[] codes = transform == null
                        ? along.numbers(factor.variable())
                        : transform.codes(along.byName(factor.inputs()));
                for (int i = 1; i < codes.length; i++) {
                    changes[i] |= Double.compare(codes[i - 1], codes[i]) != 0;
                }
            }
        }
        return changes;
    }

    private static boolean glides(Term.Factor factor) {
        return factor.inputs().stream()
                .flatMap(input -> input.sources().stream())
                .anyMatch(Variable::glides);
    }

    private static boolean inSteps(Term.Factor factor) {
        return factor.grouped()
                || (factor.transform() == null
                        && factor.variable() instanceof Derived derived
                        && derived.recipe().expression().logical());
    }

    private static double slope(@Nullable Object start, @Nullable Object end, double span) {
        return start instanceof Double from && end instanceof Double to && span > 0 ? (to - from) / span : 0;
    }

    /** The power of ten that gives a number its digits before the point. */
    private static double scaleOf(double greatest) {
        return Math.pow(10, Math.min(22, DIGITS - Math.ceil(Math.log10(greatest))));
    }

    /** One leg, with a row for each of its instants. */
    private final class Along implements Rows {
        private final int first;
        private final int last;
        private final List<@Nullable Object> start;
        private final List<@Nullable Object> end;

        Along(int first, int last, List<@Nullable Object> start, List<@Nullable Object> end) {
            this.first = first;
            this.last = last;
            this.start = start;
            this.end = end;
        }

        @Override
        public int size() {
            return last - first + 1;
        }

        @Override
        public double[] sentNumbers(Variable variable) {
            int place = variables.indexOf(variable);
            double value = end.get(place) instanceof Double number ? number : Double.NaN;
            double slope = slope(start.get(place), end.get(place), times[last] - times[first]);
            double scale = scaleOf(Math.abs(value) + Math.abs(slope) * (times[last] - times[first]));
            double[] numbers = new double[size()];
            for (int i = 0; i < numbers.length; i++) {
                numbers[i] = slope == 0
                        ? value
                        : Math.rint((value + slope * (times[first + i] - times[last])) * scale) / scale;
            }
            return numbers;
        }

        @Override
        public @Nullable String[] sentLevels(Variable category) {
            @Nullable String[] levels = new String[size()];
            Arrays.fill(levels, (String) end.get(variables.indexOf(category)));
            return levels;
        }
    }

    /** A model's columns at any time. Those that do not move are the kept ones. */
    private final class Columns implements Glide {
        private final ModelMatrix matrix;
        private final boolean[] moves;
        private final double[] ends;
        private final Map<Variable, double[]> numbers = new HashMap<>();
        private final Map<Variable, double[]> slopes = new HashMap<>();
        private final Map<Variable, @Nullable String[]> levels = new HashMap<>();

        Columns(ModelMatrix matrix, Rows kept) {
            this.matrix = matrix;
            moves = new boolean[matrix.parameters.size()];
            IntStream.range(0, moves.length)
                    .forEach(j -> moves[j] = matrix.has(j, factor -> glides(factor) && !inSteps(factor)));
            ends = line("");
            for (Variable variable : variables) {
                if (variable.asCategory().isPresent()) {
                    levels.put(variable, kept.levels(variable));
                } else {
                    numbers.put(variable, kept.numbers(variable));
                }
                if (variable.glides()) {
                    slopes.put(variable, line(variable.name()));
                }
            }
        }

        @Override
        public boolean moves(int row) {
            return moving.get(row);
        }

        @Override
        public double[][] cells(int[] some, double time) {
            Rows kept = new Rows.Picked(
                    some,
                    variable -> requireNonNull(numbers.get(variable)),
                    category -> requireNonNull(levels.get(category)));
            Rows then = new Rows() {
                @Override
                public int size() {
                    return some.length;
                }

                @Override
                public double[] sentNumbers(Variable variable) {
                    double[] values = kept.sentNumbers(variable);
                    double[] slope = slopes.get(variable);
                    for (int i = 0; slope != null && i < values.length; i++) {
                        values[i] += slope[some[i]] * (time - ends[some[i]]);
                    }
                    return values;
                }

                @Override
                public @Nullable String[] sentLevels(Variable category) {
                    return kept.sentLevels(category);
                }
            };
            double[][] cells = new double[moves.length][];
            for (int j = 0; j < cells.length; j++) {
                cells[j] = moves[j] ? matrix.column(j, then) : Matrices.at(matrix.cells()[j], some);
                if (moves[j] && !Double.isFinite(Matrices.dot(cells[j], cells[j]))) {
                    throw new UnfitModelException(
                            matrix.parameters.get(j).term() + " cannot be computed for some people at some times.");
                }
            }
            return cells;
        }

        private double[] line(String name) {
            return IntStream.range(0, rows)
                    .mapToDouble(lines.column(name)::number)
                    .toArray();
        }
    }
}
