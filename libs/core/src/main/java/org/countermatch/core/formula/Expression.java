package org.countermatch.core.formula;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.countermatch.core.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic or logic on variables. True is 1 and false is 0, and what is missing or cannot be computed is NaN. Two are equal if they read the same.
 *
 * @param text as R would print it
 */
public record Expression(String text, boolean logical, Dependencies dependencies, Function<Inputs, double[]> compute) {
    private static final Inputs NO_VARIABLES = Inputs.ofOne(name -> null);

    public static Expression of(String name) {
        return new Expression(name, false, Dependencies.on(name, x -> x), rows -> rows.numbers(name));
    }

    /** Whether a category is at a level, or a number has a value. */
    public static Expression is(String name, Object value) {
        return value instanceof Double number
                ? of(name).with(" == ", constant(number), true, (a, b) -> a == b ? 1 : 0)
                : among(name + " == \"" + value + '"', name, List.of(value.toString()));
    }

    static Expression among(String text, String category, List<String> levels) {
        return new Expression(
                text,
                true,
                new Dependencies(
                                levels.stream()
                                        .map(level -> Map.entry(category, level))
                                        .toList(),
                                Set.of(),
                                List.of(),
                                true)
                        .and(Dependencies.on(category, x -> x)),
                rows -> {
                    @Nullable String[] found = rows.levels(category);
                    double[] values = new double[found.length];
                    Arrays.setAll(values, i -> found[i] == null ? Double.NaN : levels.contains(found[i]) ? 1 : 0);
                    return values;
                });
    }

    static Expression constant(double value) {
        String text = Double.isInfinite(value) ? "Inf" : Decimals.format(value);
        return new Expression(text, false, Dependencies.NONE, rows -> {
            double[] values = new double[rows.size()];
            Arrays.fill(values, value);
            return values;
        });
    }

    /** The variables that it reads, in order. */
    public List<String> names() {
        return dependencies.watches().stream()
                .map(Dependencies.Watch::name)
                .distinct()
                .toList();
    }

    public double[] on(Inputs rows) {
        return compute.apply(rows);
    }

    /** This with something done to each value. */
    public Expression map(String newText, boolean isLogical, DoubleUnaryOperator function) {
        return new Expression(newText, isLogical, dependencies, rows -> {
            double[] values = on(rows);
            for (int i = 0; i < values.length; i++) {
                values[i] = Double.isNaN(values[i]) ? values[i] : function.applyAsDouble(values[i]);
            }
            return values;
        });
    }

    /** As in R, one side that is false settles it, even if the other is missing. */
    public Expression and(Expression right) {
        return join(
                " & ",
                right,
                true,
                (a, b) -> a == 0 || b == 0 ? 0 : Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : 1);
    }

    Expression or(Expression right) {
        return join(" | ", right, true, (a, b) -> Math.abs(a) > 0 || Math.abs(b) > 0 ? 1 : Math.abs(a + b));
    }

    /** It is missing where either side is. */
    Expression with(String symbol, Expression right, boolean isLogical, DoubleBinaryOperator function) {
        return join(
                symbol,
                right,
                isLogical,
                (a, b) -> Double.isNaN(a) || Double.isNaN(b) ? Double.NaN : function.applyAsDouble(a, b));
    }

    Expression depending(Dependencies other) {
        return new Expression(text, logical, other, compute);
    }

    Expression partial() {
        return depending(dependencies.partial());
    }

    boolean isVariable() {
        return names().equals(List.of(text));
    }

    /** NaN if it reads a variable. */
    double asConstant() {
        return dependencies.watches().isEmpty() ? on(NO_VARIABLES)[0] : Double.NaN;
    }

    private Expression join(String symbol, Expression right, boolean isLogical, DoubleBinaryOperator function) {
        return new Expression(text + symbol + right.text, isLogical, dependencies.and(right.dependencies), rows -> {
            double[] values = on(rows);
            double[] others = right.on(rows);
            for (int i = 0; i < values.length; i++) {
                values[i] = function.applyAsDouble(values[i], others[i]);
            }
            return values;
        });
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Expression expression && text.equals(expression.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }
}
