package org.countermatch.core.fit.estimator;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.stat.descriptive.moment.Skewness;
import org.countermatch.core.Decimals;
import org.countermatch.core.fit.matrix.Regressor;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A measured variable's values as the numbers that a {@link Prediction} has. A category, or a number with only two values, goes by
 * the numbers of its levels. Any other number is standardised, after taking its log if the formula does, or if the formula bends it and its log is less skewed. Where the model is not a straight line in that,
 * it is taken as level beyond the values that were seen.
 */
public final class MeasuredScale {
    private static final double GRID_STEP = 0.1;
    private static final double GRID_MARGIN = 3;
    private static final int MOST_CELLS = 160;
    private static final int SCANNED = 8192;

    /** A jump is so many times the changes on either side of it. */
    private static final double JUMP = 20;

    final Variable.Fixed variable;
    private final List<Object> levels;
    private final boolean log;

    /** What is added before the log is taken. */
    private final double shift;

    private final boolean straight;
    private final double least;
    private final double greatest;
    private final double lowestSeen;
    private final double highestSeen;
    private final double centre;
    private final double spread;

    MeasuredScale(Variable.Fixed variable, Model model, List<Object> values) {
        this.variable = variable;
        List<String> uses = model.terms().stream()
                .flatMap(term -> term.factors().stream())
                .filter(factor -> factor.inputs().stream()
                        .anyMatch(input -> input.sources().contains(variable)))
                .map(MeasuredScale::writtenOut)
                .distinct()
                .toList();
        String name = Pattern.quote(variable.name());
        boolean category = variable.asCategory().isPresent()
                || uses.stream().anyMatch(use -> use.matches(".*\\bfactor\\(" + name + "\\).*"));
        levels = category || values.stream().distinct().limit(3).count() < 3
                ? values.stream()
                        .distinct()
                        .sorted(Comparator.comparing(Object::toString))
                        .toList()
                : List.of();
        Regressor.checkCount(levels.size());
        Matcher logged = Pattern.compile("\\blog(?:2|10)?\\(" + name + "(?: \\+ ([0-9.]+))?\\)")
                .matcher(String.join(" ", uses));
        boolean found = logged.find();
        double added = found && logged.group(1) != null ? Double.parseDouble(logged.group(1)) : 0;
        shift = added;
        boolean positive = levels.isEmpty() && values.stream().allMatch(value -> (Double) value + added > 0);
        String line = !(found && positive)
                ? name
                : "log(?:2|10)?\\(" + name + (added == 0 ? "" : Pattern.quote(" + " + logged.group(1))) + "\\)";
        straight = uses.stream().allMatch(use -> use.matches(line + "|(?:I|per|perSd)\\(" + line + "(?:, [^,]+)?\\)"));
        log = positive && (found || (!straight && skew(values, Math::log) < skew(values, value -> value)));
        SummaryStatistics numbers = new SummaryStatistics();
        values.stream()
                .filter(value -> levels.isEmpty())
                .forEach(value -> numbers.addValue(log ? Math.log((Double) value + added) : (Double) value));
        centre = numbers.getMean();
        spread = numbers.getStandardDeviation();
        least = (numbers.getMin() - centre) / spread;
        greatest = (numbers.getMax() - centre) / spread;
        DoubleSummaryStatistics seen = values.stream()
                .filter(value -> levels.isEmpty())
                .mapToDouble(value -> (Double) value)
                .summaryStatistics();
        lowestSeen = seen.getMin();
        highestSeen = seen.getMax();
    }

    private static double skew(List<Object> values, DoubleUnaryOperator scale) {
        return Math.abs(new Skewness()
                .evaluate(values.stream()
                        .mapToDouble(value -> (Double) value)
                        .map(scale)
                        .toArray()));
    }

    /** A factor's name, with the formulas of derived variables in their places. */
    private static String writtenOut(Term.Factor factor) {
        return writtenOut(factor.name(), factor.inputs());
    }

    private static String writtenOut(String text, List<Variable> inputs) {
        String whole = text;
        for (Variable input : inputs) {
            if (input instanceof Derived derived) {
                whole = whole.replaceAll(
                        "(?<![\\p{L}\\p{N}_.])" + Pattern.quote(derived.name()) + "(?![\\p{L}\\p{N}_.(])",
                        Matcher.quoteReplacement(
                                writtenOut(derived.recipe().expression().text(), derived.inputs())));
            }
        }
        return whole;
    }

    /**
     * The edges of cells over which to sum, where the model bends; none where it does not. A quadrature for smooth functions would miss a group's
     * share, so the cells are narrow, and end wherever a column jumps.
     *
     * @param columns the model's that read the variable, for one person at some of these numbers
     */
    double[] cells(Function<double[], double[][]> columns) {
        if (straight || !levels.isEmpty()) {
            return new double[0];
        }
        double from = least - GRID_MARGIN;
        double width = greatest + GRID_MARGIN - from;
        int count = (int) Math.min(MOST_CELLS, width / GRID_STEP);
        DoubleStream.Builder edges = DoubleStream.builder();
        IntStream.rangeClosed(0, count).forEach(k -> edges.add(from + width * k / count));
        double[] scan = IntStream.rangeClosed(0, SCANNED)
                .mapToDouble(k -> least + (greatest - least) * k / SCANNED)
                .toArray();
        for (double[] column : columns.apply(scan)) {
            for (int k = 2; k < SCANNED; k++) {
                double beside = Math.abs(column[k - 1] - column[k - 2]) + Math.abs(column[k + 1] - column[k]);
                if (Math.abs(column[k] - column[k - 1]) > JUMP * beside + 1e-9) {
                    edges.add((scan[k - 1] + scan[k]) / 2);
                }
            }
        }
        return edges.build().sorted().distinct().toArray();
    }

    Prediction prediction(int predictors, double[] cells) {
        return levels.isEmpty()
                ? new NormalPrediction(predictors, cells)
                : new LevelPrediction(levels.size(), predictors);
    }

    /** What is assumed of it, in words. */
    public String assumed() {
        return (levels.isEmpty() && log ? "the log of " : "")
                + variable.name()
                + (log && shift > 0 ? " + " + Decimals.format(shift) : "")
                + (levels.isEmpty() ? " is normal about a linear prediction" : " follows a logistic prediction");
    }

    double number(Object value) {
        return !levels.isEmpty()
                ? levels.indexOf(value)
                : ((log ? Math.log((Double) value + shift) : (Double) value) - centre) / spread;
    }

    private double value(double number) {
        double scaled = centre + spread * number;
        double value = log ? Math.exp(scaled) - shift : scaled;

        return straight ? value : Math.max(lowestSeen, Math.min(highestSeen, value));
    }

    /** Some rows, with the variable at these numbers. */
    public Rows fill(Rows rows, double[] numbers) {
        return new Rows() {
            @Override
            public int size() {
                return rows.size();
            }

            @Override
            public double[] sentNumbers(Variable other) {
                if (!other.equals(variable)) {
                    return rows.sentNumbers(other);
                }
                double[] values = new double[rows.size()];
                for (int i = 0; i < values.length; i++) {
                    values[i] = levels.isEmpty() ? value(numbers[i]) : (Double) levels.get((int) numbers[i]);
                }
                return values;
            }

            @Override
            public @Nullable String[] sentLevels(Variable other) {
                return other.equals(variable)
                        ? IntStream.range(0, rows.size())
                                .mapToObj(i -> (String) levels.get((int) numbers[i]))
                                .toArray(String[]::new)
                        : rows.sentLevels(other);
            }
        };
    }
}
