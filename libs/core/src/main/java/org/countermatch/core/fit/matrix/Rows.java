package org.countermatch.core.fit.matrix;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.formula.Inputs;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** The values that a model is fitted to, column by column. A missing number is NaN. */
public interface Rows {
    int size();

    /** A new array, of a number that is not derived. */
    double[] sentNumbers(Variable variable);

    /** Of a category that is not derived. */
    @Nullable
    String[] sentLevels(Variable category);

    /** A new array. */
    default double[] numbers(Variable variable) {
        return variable instanceof Derived derived ? derived.numbers(byName(derived.inputs())) : sentNumbers(variable);
    }

    default @Nullable String[] levels(Variable category) {
        return category instanceof Derived derived ? derived.levels(byName(derived.inputs())) : sentLevels(category);
    }

    /** These rows as a formula's function reads them. */
    default Inputs byName(List<Variable> variables) {
        Rows rows = this;
        Function<String, Variable> named = name -> variables.stream()
                .filter(variable -> variable.name().equals(name))
                .findFirst()
                .orElseThrow();
        return new Inputs() {
            @Override
            public int size() {
                return rows.size();
            }

            @Override
            public double[] numbers(String name) {
                return rows.numbers(named.apply(name));
            }

            @Override
            public @Nullable String[] levels(String name) {
                return rows.levels(named.apply(name));
            }
        };
    }

    /** These rows, with some variables at one value for all. */
    default Rows with(Map<Variable, Object> values) {
        return new Stated(this, values);
    }

    /** Some of these rows. Each column is read whole, so this is not for a few rows at a time. */
    default Rows some(int[] places) {
        return new Picked(places, this::sentNumbers, this::sentLevels);
    }

    static Rows of(List<Map<String, Object>> rows) {
        return new Listed(rows);
    }

    /** Some rows of a cohort, for variables that are columns of it. */
    static Rows of(Cohort people, int[] rows) {
        return of(variable -> people.column(variable.asColumn().orElseThrow()), rows);
    }

    /** Some rows of each variable's column. */
    static Rows of(Function<Variable, ValueColumn> columns, int[] rows) {
        return new Rows() {
            @Override
            public int size() {
                return rows.length;
            }

            @Override
            public double[] sentNumbers(Variable variable) {
                ValueColumn column = columns.apply(variable);
                double[] numbers = new double[rows.length];
                for (int i = 0; i < rows.length; i++) {
                    numbers[i] = column.number(rows[i]);
                }
                return numbers;
            }

            @Override
            public @Nullable String[] sentLevels(Variable category) {
                ValueColumn column = columns.apply(category);
                @Nullable String[] levels = new String[rows.length];
                for (int i = 0; i < rows.length; i++) {
                    levels[i] = (String) column.other(rows[i]);
                }
                return levels;
            }
        };
    }

    /** Some places of arrays. */
    final class Picked implements Rows {
        private final int[] places;
        private final Function<Variable, double[]> numbers;
        private final Function<Variable, @Nullable String[]> levels;

        public Picked(
                int[] places, Function<Variable, double[]> numbers, Function<Variable, @Nullable String[]> levels) {
            this.places = places;
            this.numbers = numbers;
            this.levels = levels;
        }

        @Override
        public int size() {
            return places.length;
        }

        @Override
        public double[] sentNumbers(Variable variable) {
            return Matrices.at(numbers.apply(variable), places);
        }

        @Override
        public @Nullable String[] sentLevels(Variable category) {
            @Nullable String[] all = levels.apply(category);
            @Nullable String[] own = new String[places.length];
            for (int i = 0; i < own.length; i++) {
                own[i] = all[places[i]];
            }
            return own;
        }
    }

    /** Other rows, in which some variables have one value. */
    record Stated(Rows rows, Map<Variable, Object> values) implements Rows {
        @Override
        public int size() {
            return rows.size();
        }

        @Override
        public double[] sentNumbers(Variable variable) {
            if (!(values.get(variable) instanceof Double value)) {
                return rows.sentNumbers(variable);
            }
            double[] numbers = new double[size()];
            Arrays.fill(numbers, value);
            return numbers;
        }

        @Override
        public @Nullable String[] sentLevels(Variable category) {
            return values.get(category) instanceof String level
                    ? Collections.nCopies(size(), level).toArray(String[]::new)
                    : rows.sentLevels(category);
        }

        @Override
        public double[] numbers(Variable variable) {
            return values.containsKey(variable) ? sentNumbers(variable) : Rows.super.numbers(variable);
        }

        @Override
        public @Nullable String[] levels(Variable category) {
            return values.containsKey(category) ? sentLevels(category) : Rows.super.levels(category);
        }
    }

    /** Rows that each have their values by name. A derived value that is among them is taken as it is. */
    record Listed(List<Map<String, Object>> rows) implements Rows {
        @Override
        public int size() {
            return rows.size();
        }

        @Override
        public double[] sentNumbers(Variable variable) {
            String name = variable.name();
            double[] numbers = new double[rows.size()];
            for (int i = 0; i < numbers.length; i++) {
                numbers[i] = rows.get(i).get(name) instanceof Double number ? number : Double.NaN;
            }
            return numbers;
        }

        @Override
        public @Nullable String[] sentLevels(Variable category) {
            @Nullable String[] levels = new String[rows.size()];
            for (int i = 0; i < levels.length; i++) {
                levels[i] = (String) rows.get(i).get(category.name());
            }
            return levels;
        }

        @Override
        public double[] numbers(Variable variable) {
            return states(variable) ? sentNumbers(variable) : Rows.super.numbers(variable);
        }

        @Override
        public @Nullable String[] levels(Variable category) {
            return states(category) ? sentLevels(category) : Rows.super.levels(category);
        }

        private boolean states(Variable variable) {
            return variable instanceof Derived && rows.stream().allMatch(row -> row.containsKey(variable.name()));
        }
    }
}
