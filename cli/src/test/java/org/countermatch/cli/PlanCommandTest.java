package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class PlanCommandTest {
    @TempDir
    Path folder;

    private static String design(String name) {
        String[] words = name.split("[ +:]");
        return words[0].equals("counterMatching")
                ? "{type: counterMatching, perStratum: [" + words[1] + ", " + words[2] + "]}"
                : "{type: " + words[0] + ", controls: " + words[2] + "}";
    }

    @Test
    void everyCellOfTheReferenceTablesMatchesItsExactValue() throws IOException {
        Path reference = Path.of("../../shared/reference/efficiency.csv");
        Run.needs(Files.exists(reference), reference.toString());
        List<String[]> cells = Files.readAllLines(reference).stream()
                .skip(1)
                .map(line -> line.split(","))
                .toList();
        // One plan for each population has all of its designs.
        Map<String, List<String>> designs = cells.stream()
                .collect(Collectors.groupingBy(
                        cell -> cell[2],
                        Collectors.flatMapping(
                                cell -> Stream.of(cell[3], cell[4]).filter(name -> !name.equals("cohort")),
                                Collectors.collectingAndThen(Collectors.toSet(), List::copyOf))));
        Map<String, JsonNode> answers = new HashMap<>();
        for (String population : designs.keySet()) {
            Path plan = Files.writeString(
                    folder.resolve("plan.yaml"),
                    "population: {" + population.replace(" ", ", ").replace("=", ": ") + "}\ndesigns: "
                            + designs.get(population).stream()
                                    .map(PlanCommandTest::design)
                                    .toList());
            answers.put(population, Run.of("plan", plan, "--json").json().get("designs"));
        }
        for (String[] cell : cells) {
            ToDoubleFunction<String> efficiency = name -> name.equals("cohort")
                    ? 1
                    : answers.get(cell[2])
                            .get(designs.get(cell[2]).indexOf(name))
                            .requiredAt("/efficiency/" + cell[1])
                            .asDouble();
            assertThat(efficiency.applyAsDouble(cell[3]) / efficiency.applyAsDouble(cell[4]))
                    .as(String.join(",", cell))
                    .isCloseTo(Double.parseDouble(cell[6]), within(1e-5));
        }
        assertThat(cells).hasSize(316);
    }

    @Test
    void theExamplesGiveATableCsvAndAPlot() throws Exception {
        Path svg = folder.resolve("plot.svg");
        assertThat(Run.of("plan", "../examples/plans/surrogate.yaml").out())
                .contains("cases needed", "The best perStratum for Z within the budget is [");
        Run run = Run.of("plan", "../examples/plans/asthma.yaml", "--csv", "--svg", svg);
        assertThat(run.err()).contains("100%");
        assertThat(run.out().lines())
                .hasSize(1 + 4 * 3)
                .first()
                .isEqualTo(
                        "design,parameter,measured,efficiency,estimate,se,likelihoodRatio,meanSquaredError,coverage,power");
        assertThat(DocumentBuilderFactory.newInstance()
                        .newDocumentBuilder()
                        .parse(svg.toFile())
                        .getElementsByTagName("circle")
                        .getLength())
                .isEqualTo(3 * 3 + 3);
    }

    @Test
    void designsAndEstimatorsAreComparedForEachCoefficient() throws IOException {
        Path cohort = Files.writeString(
                folder.resolve("cohort.csv"), Run.of("simulate", 8000).out());
        Files.writeString(
                folder.resolve("study.yaml"),
                Run.of("simulate").out().replace("{formula:", "{predict: {exposed: proxy}, formula:"));
        JsonNode designs = Run.of(
                        "plan",
                        Files.writeString(folder.resolve("plan.yaml"), """
                {study: study.yaml, cohort: %s, trials: 4, estimators: [conditional, fullLikelihood],
                 designs: [{type: simple, controls: 1, match: [{variable: z2, within: 2}]}, {type: caseCohort, fraction: 0.05}]}
                """.formatted(cohort.getFileName())),
                        "--json")
                .json()
                .get("designs");
        assertThat(designs.valueStream().map(each -> each.get("design").asText().replaceAll(" .*,", "")))
                .containsExactly("simple conditional", "simple fullLikelihood", "caseCohort fullLikelihood");
        assertThat(designs.at("/0/coefficients/1/efficiency/value").asDouble()).isBetween(0.1, 0.7);
        assertThat(designs.at("/1/coefficients/1/efficiency/value").asDouble()).isBetween(0.9, 1.05);
        assertThat(designs.at("/1/coefficients/0/efficiency/value").asDouble())
                .as("not as if everyone were measured")
                .isLessThan(0.9);
    }

    @Test
    void anImpossiblePlanExitsWithTwo() throws IOException {
        Path plan = Files.writeString(
                folder.resolve("plan.yaml"), "population: {prevalence: 1.2}\ndesigns: [{type: simple, controls: 1}]");
        assertThat(Run.of("plan", plan))
                .extracting("status", "err")
                .containsExactly(2, "error: " + plan + ": population.prevalence must lie between 0 and 1, not 1.2\n");
    }

    @Test
    void reproduceRunsAndTheExactTablesOfTheManualAreItsOutput() throws IOException {
        assertThat(Files.readString(Path.of("../docs/evidence/papers.md")))
                .contains(Run.of("reproduce", "langholz-clayton").out().strip());
        Run run = Run.of("reproduce", "cologne-langholz", "langholz-goldstein", "steenland-deddens", "--trials", 2);
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.out().lines().filter(line -> line.startsWith("**"))).hasSize(5);
        assertThat(run.out()).contains("85.2 [85.2]", "0.43 [0.43]");
    }
}
