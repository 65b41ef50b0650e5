package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.core.plan.DesignNames;
import org.countermatch.core.plan.PlanAnswer;
import org.jspecify.annotations.Nullable;

/** Efficiency against people measured, as SVG: a panel for each parameter, and a numbered point for each design. */
public final class EfficiencyPlot {
    private static final int PANEL = 300;
    private static final int LEFT = 64;
    private static final int PLOT_HEIGHT = 200;
    private static final int LINE = 22;

    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final List<String> COLOURS = List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555");

    private final List<String> designs;
    private final List<String> types;

    private record Point(String design, String parameter, double measured, double efficiency) {}

    private EfficiencyPlot(List<Point> points) {
        designs = points.stream().map(Point::design).distinct().toList();
        types = designs.stream().map(EfficiencyPlot::type).distinct().toList();
    }

    /** The full cohort is left out: it is 100% by definition, and would squeeze the rest into a corner. */
    public static String of(PlanAnswer answer) {
        List<Point> points = answer.rows().stream()
                .filter(row -> row.get("efficiency") != null && !"fullCohort".equals(row.get("design")))
                .map(row -> new Point(
                        String.valueOf(row.get("design")),
                        String.valueOf(row.get("parameter")),
                        number(row.get("measured")),
                        number(row.get("efficiency"))))
                .toList();
        return new EfficiencyPlot(points).draw(points, answer.measuredAs());
    }

    private String draw(List<Point> points, String measuredAs) {
        Map<String, List<Point>> panels = points.stream()
                .collect(Collectors.groupingBy(Point::parameter, LinkedHashMap::new, Collectors.toList()));
        Svg svg = new Svg(panels.size() * PANEL + (designs.size() + 1) * LINE);
        double most = points.stream().mapToDouble(Point::measured).max().orElse(1);
        Axis measured = new Axis(0, 1.1 * most, LEFT, Svg.WIDTH - 28, false);
        int top = 0;
        for (Map.Entry<String, List<Point>> panel : panels.entrySet()) {
            int floor = top + 40 + PLOT_HEIGHT;
            double best = panel.getValue().stream()
                    .mapToDouble(Point::efficiency)
                    .max()
                    .orElse(1);
            Axis percent = new Axis(0, 100 * Math.max(1, best), floor, floor - PLOT_HEIGHT, false);
            percent.drawUp(svg, LEFT, "Efficiency for " + panel.getKey() + ", in % of the full cohort's");
            measured.drawAcross(svg, floor, measuredAs);
            panel.getValue()
                    .forEach(point -> marker(
                            svg, measured.at(point.measured()), percent.at(100 * point.efficiency()), point.design()));
            top += PANEL;
        }
        for (String design : designs) {
            top += LINE;
            marker(svg, LEFT, top - 10, design);
            svg.text(LEFT + 18, top - 5, "start", false, DesignNames.inWords(design));
        }
        return svg.finish("Efficiency against people measured") + "\n";
    }

    private void marker(Svg svg, double x, double y, String design) {
        svg.numberedDot(x, y, COLOURS.get(types.indexOf(type(design)) % COLOURS.size()), designs.indexOf(design) + 1);
    }

    private static String type(String design) {
        return design.split(" ", 2)[0];
    }

    private static double number(@Nullable Object value) {
        return ((Number) requireNonNull(value)).doubleValue();
    }
}
