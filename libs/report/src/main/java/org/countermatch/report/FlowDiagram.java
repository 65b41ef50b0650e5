package org.countermatch.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.records.Flow;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.CohortSize;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.report.text.Counts;

/** From the source population to the sets that were used: boxes down the left, and on the right those who drop out between them. */
final class FlowDiagram {
    private static final int BOX = 330;
    private static final int LINE = 17;

    /** The lines of a box, and of those who were lost on the way to it. */
    private record Stage(List<String> lost, List<String> kept) {}

    private final List<Stage> stages = new ArrayList<>();
    private final Counts counts;

    private FlowDiagram(Counts counts) {
        this.counts = counts;
    }

    static Svg of(Study study, List<Flow.Step> steps, SampleSummary sample, List<Estimate> estimates, Counts counts) {
        FlowDiagram flow = new FlowDiagram(counts);
        CohortSize size = study.cohortSize();
        if (!steps.isEmpty() && size == null) {
            flow.add(List.of(), "Source population: " + counts.of(steps.get(0).remaining(), "person", "people"));
        }
        flow.add(
                steps.stream()
                        .skip(1)
                        .filter(step -> size == null)
                        .map(step -> flow.lost(step.removed(), step.description()))
                        .toList(),
                "Cohort: " + counts.of(size == null ? sample.people() : size.total(), "person", "people"),
                counts.of(sample.cases(), "case", "cases"));
        List<String> unsampled = List.of(
                flow.lost(size == null ? 0 : size.total() - sample.people(), "not sampled, and not in the data"),
                flow.lost(sample.noTimeAtRisk(), "no time at risk"),
                flow.lost(sample.waitingCases(), "cases that wait for complete data"),
                flow.lost(sample.unsampledCases(), "cases that were not sampled"));
        if (!study.design().wholeCohort()) {
            flow.add(
                    unsampled,
                    "Selected: " + counts.of(sample.sampledPeople(), "person", "people"),
                    study.design().scheme().drawsSets()
                            ? "in " + counts.of(sample.sets(), "set", "sets")
                            : "the cases and the subcohort");
            if (study.variables().values().stream().anyMatch(Variable::measured)) {
                flow.add(
                        List.of(
                                flow.lost(sample.toMeasure(), "still to be measured"),
                                flow.lost(sample.unmeasurable(), "could not be measured")),
                        "Measured: " + counts.of(sample.measured(), "person", "people"));
            }
        }
        Map<String, List<Estimate>> alike = estimates.stream()
                .collect(Collectors.groupingBy(
                        each -> !each.hasNumbers()
                                ? "No estimate"
                                : counts.of(each.counts().setsUsed())
                                        + (ModelSection.bySets(study, each) ? " sets" : " cases") + " used",
                        LinkedHashMap::new,
                        Collectors.toList()));
        if (!estimates.isEmpty()) {
            flow.add(
                    study.design().wholeCohort() ? unsampled : List.of(),
                    alike.entrySet().stream()
                            .map(each -> each.getKey()
                                    + (alike.size() == 1
                                            ? ""
                                            : ": "
                                                    + Labels.and(each.getValue().stream()
                                                            .map(fit ->
                                                                    fit.key().model())
                                                            .toList())))
                            .toArray(String[]::new));
        }
        return flow.draw();
    }

    private String lost(long count, String why) {
        return count == 0
                ? ""
                : why.substring(0, 1).toUpperCase(Locale.ROOT) + why.substring(1) + ": " + counts.of(count);
    }

    private void add(List<String> lost, String... kept) {
        stages.add(new Stage(lines(lost), lines(List.of(kept))));
    }

    private static List<String> lines(List<String> texts) {
        return texts.stream().flatMap(text -> Svg.wrap(text, BOX - 16).stream()).toList();
    }

    private static int height(List<String> lines) {
        return lines.isEmpty() ? 0 : 14 + LINE * lines.size();
    }

    private Svg draw() {
        Svg svg = new Svg(stages.stream()
                        .mapToInt(stage -> height(stage.kept()) + height(stage.lost()) + 24)
                        .sum()
                - 20);
        double middle = 2 + BOX / 2.0;
        int y = 2;
        for (Stage stage : stages) {
            if (y > 2) {
                int gap = height(stage.lost()) + 24;
                svg.line(middle, y, middle, y + gap, Svg.INK, false);
                svg.line(middle - 4, y + gap - 7, middle, y + gap, Svg.INK, false);
                svg.line(middle + 4, y + gap - 7, middle, y + gap, Svg.INK, false);
                if (!stage.lost().isEmpty()) {
                    svg.line(middle, y + gap / 2.0, Svg.WIDTH - 2 - BOX, y + gap / 2.0, Svg.INK, false);
                    box(svg, Svg.WIDTH - 2 - BOX, y + 12, stage.lost());
                }
                y += gap;
            }
            box(svg, 2, y, stage.kept());
            y += height(stage.kept());
        }
        return svg;
    }

    private static void box(Svg svg, int x, int y, List<String> lines) {
        svg.box(x, y, BOX, height(lines), "white");
        for (int i = 0; i < lines.size(); i++) {
            svg.text(x + BOX / 2.0, y + 20 + LINE * i, "middle", false, lines.get(i));
        }
    }
}
