package org.countermatch.core.formula;

import java.util.List;
import java.util.stream.DoubleStream;
import org.countermatch.core.Decimals;

/** Each value of an expression as a level: of a number under factor(), or FALSE and TRUE. */
record Levels(String text, Expression argument) implements Transform {
    @Override
    public boolean grouped() {
        return true;
    }

    @Override
    public List<String> labels(Inputs rows) {
        return DoubleStream.of(argument.on(rows))
                .filter(Double::isFinite)
                .sorted()
                .distinct()
                .mapToObj(this::label)
                .distinct()
                .toList();
    }

    @Override
    public double[] column(Inputs rows, String label) {
        double level = argument.logical() ? (label.equals("TRUE") ? 1 : 0) : Double.parseDouble(label);
        return DoubleStream.of(argument.on(rows))
                .map(value -> !Double.isFinite(value) ? Double.NaN : value == level ? 1 : 0)
                .toArray();
    }

    @Override
    public String describe(String label) {
        return !argument.logical() ? label : label.equals("TRUE") ? "Yes" : "No";
    }

    String label(double value) {
        return !argument.logical() ? Decimals.format(value) : value == 0 ? "FALSE" : "TRUE";
    }
}
