package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OfflineCommandsTest {
    @TempDir
    Path folder;

    private Path study;
    private Path cohort;
    private Path lab;

    private Path write(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content);
    }

    @BeforeEach
    void files() throws IOException {
        study = write("study.yaml", """
                seed: 1
                variables: {proxy: {type: category}, dose: {type: number, measured: true}}
                design: {type: counterMatching, by: proxy, perStratum: 2}
                models: {main: {formula: dose}}
                """);
        Random random = new Random(1);
        cohort = write(
                "cohort.csv",
                IntStream.range(0, 300)
                        .mapToObj(i ->
                                "p" + i + "," + (1 + random.nextInt(50)) + "," + (i % 7 == 0 ? 1 : 0) + "," + i % 2)
                        .collect(Collectors.joining("\n", "id,exit,event,proxy\n", "\n")));
        lab = write(
                "lab.csv",
                IntStream.range(0, 300)
                        .mapToObj(i -> "p" + i + "," + (i % 2 + random.nextGaussian()))
                        .collect(Collectors.joining("\n", "id,dose\n", "\n")));
    }

    @Test
    void theSimulatedRegistryHasTheEffectsThatItClaims() throws IOException {
        String people = Run.of("simulate", 50_000).out();
        assertThat(people)
                .hasLineCount(50_001)
                .startsWith(Run.of("simulate", 100).out());
        assertThat(people).doesNotStartWith(Run.of("simulate", 100, "--seed", 2).out());
        JsonNode result = Run.of(
                        "analyse",
                        write("registry.yaml", Run.of("simulate").out()),
                        write("registry.csv", people),
                        "--json")
                .json();
        assertThat(result.at("/sample/cases").asInt()).isBetween(400, 600);
        assertThat(result.at("/estimates/0/coefficients"))
                .zipSatisfy(
                        List.of(Math.log(3), 0.2, 0.2, 0.2, 0.2),
                        (coefficient, truth) -> assertThat(
                                        coefficient.get("estimate").asDouble())
                                .isCloseTo(
                                        truth,
                                        within(3.5 * coefficient.get("se").asDouble())));
        assertThat(Run.of("simulate", 0).status()).isEqualTo(2);
    }

    @Test
    void sampleThenFitEqualsAnalyse() throws IOException {
        Path sets = folder.resolve("sets.csv");
        Run sample = Run.of("sample", study, cohort, "-o", sets, "--worklist", folder.resolve("worklist.csv"));
        assertThat(sample.out()).isEmpty();
        assertThat(sample.err()).startsWith("300 people and 43 cases; 43 sets");
        assertThat(Files.readString(sets))
                .isEqualTo(Run.of("sample", study, cohort).out());
        assertThat(Files.readString(folder.resolve("worklist.csv"))).startsWith("id,variable\np0,dose\n");
        JsonNode estimates = Run.of("fit", study, sets, "--measurements", lab, "--json")
                .json()
                .get("estimates");
        assertThat(estimates.at("/0/status").asText()).isEqualTo("converged");
        assertThat(estimates)
                .isEqualTo(Run.of("analyse", study, cohort, "--measurements", lab, "--json")
                        .json()
                        .get("estimates"));
    }

    @Test
    void aGeneratedSeedIsReportedAndGivesTheSameDrawAgain() throws IOException {
        Path unseeded = write("unseeded.yaml", Files.readString(study).replace("seed: 1", ""));
        Run first = Run.of("sample", unseeded, cohort);
        String seed = first.err().replaceAll("(?s).*so (\\d+) was generated.*", "$1");
        assertThat(Run.of("sample", study, cohort, "--seed", seed).out())
                .isEqualTo(first.out())
                .isNotEqualTo(Run.of("sample", study, cohort).out());
    }

    @Test
    void aFitWithNothingMeasuredSaysSoAndShowsNoNumber() {
        Run run = Run.of("analyse", study, cohort);
        assertThat(run.out().strip()).isEqualTo("main: no data; 0 of 43 sets used (43 case not measured)");
        assertThat(run.err()).contains("still to measure");
    }

    @Test
    void badInputExitsWithTwoAndWritesNothing() throws IOException {
        Path bad = write("bad.csv", "id,exit,event,proxy\n" + "a,soon,1,0\n".repeat(30));
        Path sets = folder.resolve("sets.csv");
        Run run = Run.of("sample", study, bad, "-o", sets);
        assertThat(run).extracting("status", "out").containsExactly(2, "");
        assertThat(run.err())
                .startsWith("error: " + bad + " row 2: exit \"soon\" is neither")
                .contains("and 39 more");
        assertThat(sets).doesNotExist();
        assertThat(Run.of("check", study, bad).out().lines()).hasSize(59);
        assertThat(Run.of("check", study, cohort).status()).isZero();
        assertThat(Run.of("analyse", study, folder.resolve("absent.csv")))
                .extracting("status")
                .isEqualTo(2);
        assertThat(Run.of("analyse", study, cohort, "--sed", 1).status()).isEqualTo(2);
    }

    @Test
    void anInputIsNeverOverwritten() throws IOException {
        String before = Files.readString(cohort);
        assertThat(Run.of("sample", study, cohort, "-o", cohort).status()).isEqualTo(2);
        assertThat(cohort).hasContent(before);
    }

    @Test
    void aForgottenTableIsAnErrorAndNotAnUnexposedCohort() throws IOException {
        Path timed = write(
                "timed.yaml",
                "variables: {years: {type: duration, exposure: work}}\ndesign: {type: counterMatching, by: years, cuts: [5]}");
        assertThat(Run.of("sample", timed, cohort).err()).contains("years needs its table; give it with --exposures");
    }

    @Test
    void completionAndHelpListOptionsAndTables() {
        assertThat(Run.of("completion").out()).contains("complete-through", "--dry-run", "retractions");
        assertThat(Run.of("push", "--help").out()).contains("One of subjects, measurements");
    }
}
