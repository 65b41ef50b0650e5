package org.countermatch.tables;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.countermatch.core.plan.PlanAnswer;
import org.jspecify.annotations.Nullable;

/** Efficiency against people measured, as SVG: a panel for each parameter, and a numbered point for each design. */
public final class EfficiencyPlot {
    private static final int WIDTH = 640;
    private static final int PANEL = 290;
    private static final int LEFT = 64;
    private static final int PLOT_WIDTH = 548;
    private static final int PLOT_HEIGHT = 200;
    private static final int LINE = 22;
    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final List<String> COLOURS = List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555");

    private final StringBuilder svg = new StringBuilder();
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
        int height = panels.size() * PANEL + (designs.size() + 1) * LINE;
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d' font-family='sans-serif' font-size='13' role='img'>",
                WIDTH, height);
        add("<title>Efficiency against people measured</title><rect width='100%%' height='100%%' fill='white'/>");
        double most = points.stream().mapToDouble(Point::measured).max().orElse(1);
        double power = Math.pow(10, Math.floor(Math.log10(Math.max(1, most / 6))));
        double step = DoubleStream.of(1, 2, 5, 10)
                .map(multiple -> multiple * power)
                .filter(size -> size * 6 >= most)
                .findFirst()
                .orElseThrow();
        int top = 0;
        for (Map.Entry<String, List<Point>> panel : panels.entrySet()) {
            panel(top, panel.getKey(), panel.getValue(), measuredAs, step, (int) (most / step) + 1);
            top += PANEL;
        }
        for (String design : designs) {
            top += LINE;
            marker(LEFT, top - 10, design);
            add("<text x='%d' y='%d'>%s</text>", LEFT + 18, top - 5, escape(design));
        }
        return svg.append("</svg>\n").toString();
    }

    private void panel(int top, String parameter, List<Point> points, String measuredAs, double step, int steps) {
        int floor = top + 40 + PLOT_HEIGHT;
        int quarters = (int) Math.max(
                4,
                Math.ceil(
                        4 * points.stream().mapToDouble(Point::efficiency).max().orElse(1) - 1e-9));
        add(
                "<text x='%d' y='%d' font-weight='bold'>Efficiency for %s, relative to the full cohort</text>",
                LEFT, top + 22, escape(parameter));
        for (int i = 0; i <= quarters; i++) {
            int y = floor - PLOT_HEIGHT * i / quarters;
            add(
                    "<path d='M%d %dh%d' stroke='%s'/><text x='%d' y='%d' text-anchor='end'>%d%%</text>",
                    LEFT, y, PLOT_WIDTH, i == 0 ? "#555" : "#e3e3e3", LEFT - 8, y + 4, 25 * i);
        }
        for (int i = 0; i <= steps; i++) {
            add(
                    "<text x='%d' y='%d' text-anchor='middle'>%,.0f</text>",
                    LEFT + PLOT_WIDTH * i / steps, floor + 18, i * step);
        }
        add("<text x='%d' y='%d' text-anchor='middle'>%s</text>", LEFT + PLOT_WIDTH / 2, floor + 38, measuredAs);
        points.forEach(point -> marker(
                LEFT + PLOT_WIDTH * point.measured() / (step * steps),
                floor - PLOT_HEIGHT * point.efficiency() * 4 / quarters,
                point.design()));
    }

    private void marker(double x, double y, String design) {
        add(
                "<circle cx='%.1f' cy='%.1f' r='9' fill='%s' stroke='white'/><text x='%1$.1f' y='%.1f' text-anchor='middle' font-size='11' fill='white'>%d</text>",
                x, y, COLOURS.get(types.indexOf(type(design)) % COLOURS.size()), y + 4, designs.indexOf(design) + 1);
    }

    @SuppressWarnings("AnnotateFormatMethod") // the annotation would be a dependency for this one method
    private void add(String template, Object... values) {
        svg.append(String.format(Locale.ROOT, template, values)).append('\n');
    }

    private static String type(String design) {
        return design.split(" ", 2)[0];
    }

    private static double number(@Nullable Object value) {
        return ((Number) requireNonNull(value)).doubleValue();
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replaceAll("\\p{Cc}", "");
    }
}
