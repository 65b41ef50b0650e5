package org.countermatch.core.formula;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic or logic on variables. True is 1 and false is 0, and what cannot be computed is NaN. Two are equal if they read the same.
 *
 * @param text as R would print it
 * @param names the variables that it reads, in order
 * @param compared the levels that it compares each category with
 */
public record Expression(
        String text,
        List<String> names,
        boolean logical,
        List<Map.Entry<String, String>> compared,
        Function<Inputs, double[]> compute) {
    public static Expression of(String name) {
        return new Expression(name, List.of(name), false, List.of(), rows -> rows.numbers(name));
    }

    static Expression constant(double value) {
        String text = Double.isInfinite(value) ? "Inf" : Decimals.format(value);
        return new Expression(text, List.of(), false, List.of(), rows -> {
            double[] values = new double[rows.size()];
            Arrays.fill(values, value);
            return values;
        });
    }

    public double[] on(Inputs rows) {
        return compute.apply(rows);
    }

    /** This with something done to each value. */
    public Expression map(String newText, boolean isLogical, DoubleUnaryOperator function) {
        return new Expression(
                newText,
                names,
                isLogical,
                compared,
                rows -> DoubleStream.of(on(rows))
                        .map(value -> Double.isNaN(value) ? value : function.applyAsDouble(value))
                        .toArray());
    }

    Expression with(String symbol, Expression right, boolean isLogical, DoubleBinaryOperator function) {
        return new Expression(
                text + symbol + right.text,
                Stream.concat(names.stream(), right.names.stream()).distinct().toList(),
                isLogical,
                Stream.concat(compared.stream(), right.compared.stream()).toList(),
                rows -> {
                    double[] values = on(rows);
                    double[] others = right.on(rows);
                    Arrays.setAll(
                            values,
                            i -> Double.isNaN(values[i]) || Double.isNaN(others[i])
                                    ? Double.NaN
                                    : function.applyAsDouble(values[i], others[i]));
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
