package org.countermatch.core.formula;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.stat.descriptive.moment.Variance;

/** One column, whose ratio is for a stated amount or for a standard deviation among those at risk.
 *
 * @param amount NaN until the data gives the standard deviation */
record PerUnit(String text, Expression argument, double amount, boolean stated) implements Transform {
    @Override
    public double[] column(Inputs rows, String label) {
        return DoubleStream.of(argument.on(rows)).map(value -> value / amount).toArray();
    }

    @Override
    public OptionalDouble unit() {
        return OptionalDouble.of(amount);
    }

    @Override
    public boolean needsData() {
        return Double.isNaN(amount);
    }

    @Override
    public Transform settled(Participants data, Consumer<String> warn) {
        double[] weights = data.weights();
        double mean = DoubleStream.of(weights).average().orElseThrow();
        double spread = Math.sqrt(new Variance()
                .evaluate(
                        argument.on(data.controls()),
                        DoubleStream.of(weights).map(weight -> weight / mean).toArray()));
        if (!(spread > 0)) {
            throw new IllegalArgumentException(text + " has no unit, since the controls do not differ in it.");
        }
        return new PerUnit(text, argument, spread, false);
    }

    @Override
    public Optional<FromData> fromData() {
        return stated
                ? Optional.empty()
                : Optional.of(FromData.of(text, FromData.Kind.STANDARD_DEVIATION, List.of(amount)));
    }
}
