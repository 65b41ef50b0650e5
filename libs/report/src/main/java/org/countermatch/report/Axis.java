package org.countermatch.report;

import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Places values between two points of a drawing, and keeps those beyond at its ends. */
record Axis(double least, double most, double from, double to, boolean log) {
    /** For ratios. It has 1 on it, and reaches no further than a thousandfold. */
    static Axis ofRatios(DoubleStream values, double from, double to) {
        DoubleSummaryStatistics range = DoubleStream.concat(values, DoubleStream.of(1))
                .filter(value -> value > 0 && Double.isFinite(value))
                .summaryStatistics();
        double margin = Math.max(1.001, Math.pow(Math.min(1e3, range.getMax() / range.getMin()), 0.06));
        return new Axis(
                Math.max(1e-3, range.getMin()) / margin, Math.min(1e3, range.getMax()) * margin, from, to, true);
    }

    /** For excess risks. It has 0 on it. */
    static Axis ofExcess(DoubleStream values, double from, double to) {
        DoubleSummaryStatistics range =
                DoubleStream.concat(values, DoubleStream.of(0)).summaryStatistics();
        double margin = Math.max(1e-9, 0.06 * (range.getMax() - range.getMin()));
        return new Axis(range.getMin() - margin, range.getMax() + margin, from, to, false);
    }

    double at(double value) {
        double kept = Math.max(least, Math.min(most, value));
        return from
                + (to - from)
                        * (log ? Math.log(kept / least) / Math.log(most / least) : (kept - least) / (most - least));
    }

    /** At round values, about five of them. */
    List<BigDecimal> ticks() {
        Stream<BigDecimal> round;
        if (log && most / least > 5) {
            round = IntStream.rangeClosed(-3, 3)
                    .boxed()
                    .flatMap(power -> (most / least > 300 ? Stream.of(1) : Stream.of(1, 2, 5))
                            .map(digit -> BigDecimal.valueOf(digit).scaleByPowerOfTen(power)));
        } else {
            double rough = (most - least) / 6;
            int power = (int) Math.floor(Math.log10(rough));
            BigDecimal step = Stream.of(1, 2, 5, 10)
                    .map(digit -> BigDecimal.valueOf(digit).scaleByPowerOfTen(power))
                    .filter(each -> each.doubleValue() >= rough)
                    .findFirst()
                    .orElseThrow();
            round = Stream.iterate(step.multiply(BigDecimal.valueOf(Math.floor(least / step.doubleValue()))), step::add)
                    .limit(9);
        }
        return round.filter(tick -> least <= tick.doubleValue() && tick.doubleValue() <= most)
                .map(BigDecimal::stripTrailingZeros)
                .toList();
    }

    void drawAcross(Svg svg, double y, String title) {
        svg.line(from, y, to, y, Svg.INK, false);
        for (BigDecimal tick : ticks()) {
            double x = at(tick.doubleValue());
            svg.line(x, y, x, y + 5, Svg.INK, false);
            svg.text(x, y + 19, "middle", false, tick.toPlainString());
        }
        svg.text((from + to) / 2, y + 38, "middle", false, title);
    }

    void drawUp(Svg svg, double x, String title) {
        svg.line(x, from, x, to, Svg.INK, false);
        for (BigDecimal tick : ticks()) {
            double y = at(tick.doubleValue());
            svg.line(x - 5, y, x, y, Svg.INK, false);
            svg.text(x - 9, y + 4, "end", false, tick.toPlainString());
        }
        svg.text(x - 40, to - 12, "start", false, title);
    }
}
