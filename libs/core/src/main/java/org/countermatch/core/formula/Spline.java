package org.countermatch.core.formula;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.interpolation.SplineInterpolator;
import org.apache.commons.math3.analysis.polynomials.PolynomialSplineFunction;

/**
 * A natural cubic spline, with the curves of R's ns(). Each column is 1 at one knot and 0 at the others, so its coefficient is the log
 * ratio of that knot to the first.
 *
 * @param df how many columns the data is to give knots for; 0 if the inner knots are stated
 * @param boundary empty until the data gives it
 * @param curveOnly whether to leave out the last column, so that the argument itself can stand beside it
 */
public record Spline(
        String text,
        Expression argument,
        int df,
        List<Double> inner,
        List<Double> boundary,
        boolean stated,
        boolean curveOnly)
        implements Transform {
    /** What a straight line lacks, with knots at the 5th, 35th, 65th and 95th percentiles. Empty if those are too few. */
    public static Optional<Transform> curvature(Expression argument, Participants data) {
        double[] values = data.all(argument);
        List<Double> knots = DoubleStream.of(0.05, 0.35, 0.65, 0.95)
                .map(share -> Participants.quantile(values, share))
                .distinct()
                .boxed()
                .toList();
        return knots.size() < 3
                        || DoubleStream.of(values)
                                        .distinct()
                                        .limit(knots.size())
                                        .count()
                                < knots.size()
                ? Optional.empty()
                : Optional.of(new Spline(
                        "curve(" + argument.text() + ")",
                        argument,
                        0,
                        knots.subList(1, knots.size() - 1),
                        List.of(knots.get(0), knots.get(knots.size() - 1)),
                        true,
                        true));
    }

    @Override
    public int statedColumns() {
        return Math.max(df, inner.size() + 1);
    }

    @Override
    public List<String> labels(Inputs rows) {
        return IntStream.range(1, inner.size() + (curveOnly ? 1 : 2))
                .mapToObj(Integer::toString)
                .toList();
    }

    @Override
    public double[] column(Inputs rows, String label) {
        double[] knots = knots().stream().mapToDouble(Double::doubleValue).toArray();
        double first = knots[0];
        double last = knots[knots.length - 1];
        if (inner.isEmpty()) {
            return DoubleStream.of(argument.on(rows))
                    .map(x -> (x - first) / (last - first))
                    .toArray();
        }
        double[] heights = new double[knots.length];
        heights[Integer.parseInt(label)] = 1;
        PolynomialSplineFunction curve = new SplineInterpolator().interpolate(knots, heights);
        UnivariateFunction slope = curve.derivative();
        return DoubleStream.of(argument.on(rows))
                .map(x -> {
                    double near = Math.max(first, Math.min(last, x));
                    return Double.isNaN(x) ? x : curve.value(near) + (x == near ? 0 : (x - near) * slope.value(near));
                })
                .toArray();
    }

    @Override
    public boolean needsData() {
        return boundary.isEmpty() || inner.size() + 1 < df;
    }

    @Override
    public Transform settled(Participants data, Consumer<String> warn) {
        double[] all = data.all(argument);
        List<Double> ends =
                boundary.isEmpty() ? List.of(Participants.quantile(all, 0), Participants.quantile(all, 1)) : boundary;
        double[] inside = DoubleStream.of(all)
                .filter(x -> ends.get(0) <= x && x <= ends.get(1))
                .toArray();
        Spline spline = new Spline(
                text,
                argument,
                df,
                df == 0
                        ? inner
                        : IntStream.range(1, df)
                                .mapToObj(k -> Participants.quantile(inside, (double) k / df))
                                .toList(),
                ends,
                false,
                false);
        if (!Calls.rising(spline.knots())) {
            throw new IllegalArgumentException(text
                    + (df == 0
                            ? " has a knot that is not inside the range of the data."
                            : " would have two knots at one value. Give it fewer df, or state its knots."));
        }
        return spline;
    }

    @Override
    public Optional<FromData> fromData() {
        return stated ? Optional.empty() : Optional.of(FromData.of(text, FromData.Kind.KNOTS, knots()));
    }

    List<Double> knots() {
        return Stream.of(boundary.subList(0, 1), inner, boundary.subList(1, 2))
                .flatMap(List::stream)
                .toList();
    }
}
