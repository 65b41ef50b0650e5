package org.countermatch.core.fit.estimator;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.countermatch.core.fit.matrix.Regressor;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;

/**
 * A measured variable's values as the numbers that a {@link Prediction} has. A category, or a number with only two values, goes by
 * the numbers of its levels. Any other number is standardised, after taking its log if the formula does.
 */
public final class MeasuredScale {
    final Variable.Fixed variable;

    private final List<Object> levels;
    private final boolean log;
    private final double centre;
    private final double spread;

    MeasuredScale(Variable.Fixed variable, Model model, List<Object> values) {
        this.variable = variable;
        boolean category = variable.asCategory().isPresent();
        levels = category || values.stream().distinct().limit(3).count() < 3
                ? values.stream()
                        .distinct()
                        .sorted(Comparator.comparing(Object::toString))
                        .toList()
                : List.of();
        Regressor.checkCount(levels.size());
        log = model.terms().stream()
                .flatMap(term -> term.factors().stream())
                .anyMatch(factor -> factor.variable().equals(variable) && factor.log());
        SummaryStatistics numbers = new SummaryStatistics();
        values.stream()
                .filter(value -> levels.isEmpty())
                .forEach(value -> numbers.addValue(log ? Math.log((Double) value) : (Double) value));
        centre = numbers.getMean();
        spread = numbers.getStandardDeviation();
    }

    Prediction prediction(int predictors) {
        return levels.isEmpty() ? new NormalPrediction(predictors) : new LevelPrediction(levels.size(), predictors);
    }

    /** What is assumed of it, in words. */
    public String assumed() {
        return (levels.isEmpty() && log ? "the log of " : "")
                + variable.name()
                + (levels.isEmpty() ? " is normal about a linear prediction" : " follows a logistic prediction");
    }

    double number(Object value) {
        return !levels.isEmpty()
                ? levels.indexOf(value)
                : ((log ? Math.log((Double) value) : (Double) value) - centre) / spread;
    }

    /** Some rows, with the variable at these numbers. */
    public Rows fill(Rows rows, double[] numbers) {
        return new Rows() {
            @Override
            public int size() {
                return rows.size();
            }

            @Override
            public double[] numbers(Variable other) {
                if (!other.equals(variable)) {
                    return rows.numbers(other);
                }
                double[] values = new double[rows.size()];
                for (int i = 0; i < values.length; i++) {
                    values[i] = !levels.isEmpty()
                            ? (Double) levels.get((int) numbers[i])
                            : log ? Math.exp(centre + spread * numbers[i]) : centre + spread * numbers[i];
                }
                return values;
            }

            @Override
            public String[] levels(Variable.Category other) {
                return other.equals(variable)
                        ? IntStream.range(0, rows.size())
                                .mapToObj(i -> (String) levels.get((int) numbers[i]))
                                .toArray(String[]::new)
                        : rows.levels(other);
            }
        };
    }
}
