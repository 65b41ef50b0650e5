package org.countermatch.core.fit.matrix;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.ValueColumn;
import org.countermatch.core.formula.Inputs;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;

/** The values that a model is fitted to, column by column. Every row has all of its variables. */
public interface Rows {
    int size();

    /** A new array, of a variable whose values are numbers. */
    double[] numbers(Variable variable);

    String[] levels(Variable.Category category);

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
            public String[] levels(String name) {
                return rows.levels(named.apply(name).asCategory().orElseThrow());
            }
        };
    }

    /** These rows, with a time for each. */
    default Rows at(double[] times) {
        Rows rows = this;
        return new Rows() {
            @Override
            public int size() {
                return rows.size();
            }

            @Override
            public double[] numbers(Variable variable) {
                return variable.equals(Term.TIME) ? times.clone() : rows.numbers(variable);
            }

            @Override
            public String[] levels(Variable.Category category) {
                return rows.levels(category);
            }
        };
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
            public double[] numbers(Variable variable) {
                ValueColumn column = columns.apply(variable);
                double[] numbers = new double[rows.length];
                for (int i = 0; i < rows.length; i++) {
                    numbers[i] = column.number(rows[i]);
                }
                return numbers;
            }

            @Override
            public String[] levels(Variable.Category category) {
                ValueColumn column = columns.apply(category);
                String[] levels = new String[rows.length];
                Arrays.setAll(levels, i -> column.other(rows[i]));
                return levels;
            }
        };
    }

    /** Rows that each have their values by name. */
    record Listed(List<Map<String, Object>> rows) implements Rows {
        @Override
        public int size() {
            return rows.size();
        }

        @Override
        public double[] numbers(Variable variable) {
            String name = variable.name();
            double[] numbers = new double[rows.size()];
            for (int i = 0; i < numbers.length; i++) {
                numbers[i] = (Double) requireNonNull(rows.get(i).get(name));
            }
            return numbers;
        }

        @Override
        public String[] levels(Variable.Category category) {
            String[] levels = new String[rows.size()];
            Arrays.setAll(levels, i -> requireNonNull(rows.get(i).get(category.name())));
            return levels;
        }
    }
}
