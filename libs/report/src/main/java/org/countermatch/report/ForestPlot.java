package org.countermatch.report;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.study.model.Term;

/** The ratios of a model on a log scale, each with its numbers. A bound that lies beyond the axis, or does not exist, is dashed. */
final class ForestPlot {
    private static final int LINE = 20;
    private static final int LABELS = 250;
    private static final int NUMBERS = 165;

    private ForestPlot() {}

    static Optional<Svg> of(List<Line> all, Estimate estimate, String ratio) {
        Set<Term> drawn = all.stream()
                .filter(line -> line.in(estimate).isPresent())
                .map(Line::term)
                .collect(Collectors.toSet());
        List<Line> lines =
                all.stream().filter(line -> drawn.contains(line.term())).toList();
        if (lines.isEmpty()) {
            return Optional.empty();
        }
        Axis axis = Axis.ofRatios(
                lines.stream()
                        .flatMap(line -> line.in(estimate).stream())
                        .flatMap(each -> Stream.of(each.ratio(), each.ratioLower(), each.ratioUpper()))
                        .filter(Objects::nonNull)
                        .mapToDouble(value -> value),
                LABELS + 15,
                Svg.WIDTH - NUMBERS);
        int bottom =
                32 + LINE * lines.stream().mapToInt(line -> label(line).size()).sum();
        Svg svg = new Svg(bottom + 46);
        svg.text(Svg.WIDTH - 2, 14, "end", true, ratio + " (95% CI)");
        svg.line(axis.at(1), 22, axis.at(1), bottom, "#888", true);
        axis.drawAcross(svg, bottom, ratio + ", log scale");
        int y = 40;
        for (Line line : lines) {
            svg.text(Svg.WIDTH - 2, y, "end", false, line.shown(estimate));
            if (line.isReference()) {
                svg.box(axis.at(1) - 3.5, y - 8, 7, 7, "white");
            }
            Coefficient each = line.in(estimate).orElse(null);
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

    private static List<String> label(Line line) {
        return Svg.wrap(
                line.kind() == ReportTable.Kind.HEAD ? Labels.capital(line.label()) : line.label(), LABELS - 10);
    }

    private static void mark(Svg svg, Axis axis, Coefficient each, double y) {
        double lower = Objects.requireNonNullElse(each.ratioLower(), 0.0);
        double upper = Objects.requireNonNullElse(each.ratioUpper(), Double.POSITIVE_INFINITY);
        Double ratio = each.ratio();
        if (each.status() != Coefficient.Status.FIXED) {
            svg.line(axis.at(lower), y, axis.at(upper), y, Svg.BLUE, lower < axis.least() || upper > axis.most());
        }
        if (ratio != null && axis.least() <= ratio && ratio <= axis.most()) {
            svg.box(axis.at(ratio) - 3.5, y - 3.5, 7, 7, Svg.BLUE);
        }
    }
}
