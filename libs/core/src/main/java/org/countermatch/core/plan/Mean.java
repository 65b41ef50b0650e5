package org.countermatch.core.plan;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The mean of some trials, with its Monte Carlo standard error. */
public record Mean(double value, double error) {

    public static Mean of(DoubleStream trials) {
        double[] values = trials.toArray();
        double mean = Arrays.stream(values).average().orElse(Double.NaN);
        double squares = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .sum();
        return new Mean(mean, values.length < 2 ? 0 : Math.sqrt(squares / (values.length - 1) / values.length));
    }

    /** The ratio of two means over the same trials, with its error by the delta method. */
    public static Mean ratio(double[] above, double[] below) {
        double denominator = of(Arrays.stream(below)).value;
        double ratio = of(Arrays.stream(above)).value / denominator;
        return new Mean(
                ratio,
                of(IntStream.range(0, above.length).mapToDouble(i -> (above[i] - ratio * below[i]) / denominator))
                        .error);
    }
}
