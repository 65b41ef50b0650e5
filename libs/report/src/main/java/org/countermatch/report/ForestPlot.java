package org.countermatch.report;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.study.model.Term;
import org.jspecify.annotations.Nullable;

/** Ratios on a log scale, or excess risks on a plain one, each with its numbers. A bound that lies beyond the axis, or does not exist, is dashed. */
final class ForestPlot {
    private static final int LINE = 20;
    private static final int LABELS = 250;
    private static final int NUMBERS = 165;

    private ForestPlot() {}

    /** @param coefficient null for a heading or a reference */
    record PlotRow(
            ReportTable.Kind kind,
            String label,
            String shown,
            boolean isReference,
            @Nullable Coefficient coefficient) {}

    /** Of the terms that have a coefficient. */
    static List<PlotRow> rows(List<Line> lines, Estimate estimate) {
        Set<Term> drawn = lines.stream()
                .filter(line -> line.in(estimate).isPresent())
                .map(Line::term)
                .collect(Collectors.toSet());
        return lines.stream()
                .filter(line -> drawn.contains(line.term()))
                .map(line -> new PlotRow(
                        line.kind(),
                        line.label(),
                        line.shown(estimate),
                        line.isReference(),
                        line.in(estimate).orElse(null)))
                .toList();
    }

    /** Empty if no row has a coefficient. */
    static Optional<Svg> of(List<PlotRow> lines, String ratio, boolean excess) {
        if (lines.stream().allMatch(line -> line.coefficient() == null)) {
            return Optional.empty();
        }
        double none = excess ? 0 : 1;
        DoubleStream values = lines.stream()
                .flatMap(line -> Stream.ofNullable(line.coefficient()))
                .flatMap(each -> Stream.of(each.ratio(), each.ratioLower(), each.ratioUpper()))
                .filter(Objects::nonNull)
                .mapToDouble(value -> excess ? value - 1 : value);
        Axis axis = excess
                ? Axis.ofExcess(values, LABELS + 15, Svg.WIDTH - NUMBERS)
                : Axis.ofRatios(values, LABELS + 15, Svg.WIDTH - NUMBERS);
        int bottom =
                32 + LINE * lines.stream().mapToInt(line -> label(line).size()).sum();
        Svg svg = new Svg(bottom + 46);
        svg.text(Svg.WIDTH - 2, 14, "end", true, ratio + " (95% CI)");
        svg.line(axis.at(none), 22, axis.at(none), bottom, "#888", true);
        axis.drawAcross(svg, bottom, ratio + (excess ? "" : ", log scale"));
        int y = 40;
        for (PlotRow line : lines) {
            svg.text(Svg.WIDTH - 2, y, "end", false, line.shown());
            if (line.isReference()) {
                svg.box(axis.at(none) - 3.5, y - 8, 7, 7, "white");
            }
            Coefficient each = line.coefficient();
            if (each != null && each.status() != Coefficient.Status.NOT_ESTIMABLE) {
                mark(svg, axis, each, y - 4.5);
            }
            for (String text : label(line)) {
                svg.text(
                        line.kind() == ReportTable.Kind.LEVEL ? 18 : 2,
                        y,
                        "start",
                        line.kind() == ReportTable.Kind.HEAD,
                        text);
                y += LINE;
            }
        }
        return Optional.of(svg);
    }

    private static List<String> label(PlotRow line) {
        return Svg.wrap(
                line.kind() == ReportTable.Kind.HEAD ? Labels.capital(line.label()) : line.label(), LABELS - 10);
    }

    private static void mark(Svg svg, Axis axis, Coefficient each, double y) {
        double lower = Objects.requireNonNullElse(
                each.excess() ? each.lower() : each.ratioLower(), each.excess() ? Double.NEGATIVE_INFINITY : 0.0);
        double upper =
                Objects.requireNonNullElse(each.excess() ? each.upper() : each.ratioUpper(), Double.POSITIVE_INFINITY);
        Double ratio = each.excess() ? each.estimate() : each.ratio();
        if (each.status() != Coefficient.Status.FIXED) {
            svg.line(axis.at(lower), y, axis.at(upper), y, Svg.BLUE, lower < axis.least() || upper > axis.most());
        }
        if (ratio != null && axis.least() <= ratio && ratio <= axis.most()) {
            svg.box(axis.at(ratio) - 3.5, y - 3.5, 7, 7, Svg.BLUE);
        }
    }
}
