package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Case-cohort files as they are published, with only the cases and the subcohort. */
class CaseCohortTest {
    private static final String STUDY = """
            seed: 1
            variables: {x: {type: number, measured: true}, site: {type: category, levels: [a, b]}, sub: {type: number}}
            design: {type: caseCohort, subcohort: sub%s}
            models:
              main: {formula: x, absoluteRisks: {q: {from: 0, to: 8, profile: {x: 1}}}%s}
            """;

    private record Row(int id, double exit, boolean event, double x, String site, boolean sub) {
        boolean sampled() {
            return event || sub;
        }

        @Override
        public String toString() {
            return id + "," + exit + "," + (event ? 1 : 0) + "," + x + "," + site + "," + (sub ? 1 : 0) + "\n";
        }
    }

    @TempDir
    Path folder;

    private final Random random = new Random(1);
    private final List<Row> cohort = IntStream.range(0, 3000)
            .mapToObj(id -> {
                double x = random.nextGaussian() + (id < 2400 ? 0 : 1);
                double onset = random.nextExponential() / (0.008 * Math.exp(0.5 * x));
                double end = 5 + 5 * random.nextDouble();
                return new Row(
                        id,
                        Math.min(onset, end),
                        onset < end,
                        x,
                        id < 2400 ? "a" : "b",
                        random.nextDouble() < (id < 2400 ? 0.1 : 0.3));
            })
            .toList();

    private Path file(Predicate<Row> kept) throws IOException {
        return Files.writeString(
                folder.resolve("cohort.csv"),
                cohort.stream()
                        .filter(kept)
                        .map(Row::toString)
                        .collect(Collectors.joining("", "id,exit,event,x,site,sub\n", "")));
    }

    private Path study(String design, String model) throws IOException {
        return Files.writeString(folder.resolve("study.yaml"), STUDY.formatted(design, model));
    }

    @ParameterizedTest
    @ValueSource(strings = {"analyse", "check", "sample"})
    void aFileWithOnlyThoseSampledIsRefusedUntilItsCohortHasASize(String command) throws IOException {
        Run run = Run.of(command, study("", ""), file(Row::sampled));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out() + run.err()).contains("design.cohortSize");
    }

    @Test
    void aFewOthersInTheFileDoNotMakeItACohort() throws IOException {
        assertThat(Run.of("analyse", study("", ""), file(row -> row.sampled() || row.id() % 50 == 0))
                        .err())
                .contains("design.cohortSize");
    }

    @Test
    void aCohortWhoseSubcohortIsEveryoneGoesThrough() throws IOException {
        assertThat(Run.of("analyse", study("", ""), file(Row::sub)).out()).startsWith("main: converged");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"''|3000", ", by: site|[2400, 600]", ", by: site|{b: 600, a: 2400}"})
    void withItsSizeItGivesWhatTheWholeCohortsFileDoes(String by, String size) throws IOException {
        JsonNode whole =
                Run.of("analyse", study(by, ""), file(row -> true), "--json").json();
        String chances = Run.of("sample", study(by, ""), file(row -> true), "--inclusion")
                .out();
        Path sized = study(by + ", cohortSize: " + size, "");
        JsonNode sample = Run.of("analyse", sized, file(Row::sampled), "--json").json();
        assertThat(sample.at("/estimates/0/absoluteRisks")).hasSize(1);
        assertThat(sample.get("estimates")).isEqualTo(whole.get("estimates"));
        assertThat(sample.at("/sample/cohortSize").asInt()).isEqualTo(3000);
        assertThat(Run.of("sample", sized, file(Row::sampled), "--inclusion").out())
                .isEqualTo(chances);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                ", cohortSize: 3000|cohort.size = 3000, method = 'LinYing'",
                ", by: site, cohortSize: [2400, 600]|stratum = ~site, cohort.size = c(a = 2400, b = 600), method = 'II.Borgan'"
            })
    @Tag("long")
    void theEstimateAndItsErrorAreThoseOfCch(String design, String arguments) throws IOException, InterruptedException {
        Rscript.needs("survival");
        double[] ours = Rscript.ours(
                Run.of("analyse", study(design, ""), file(Row::sampled), "--json")
                        .json(),
                "/estimates/0/coefficients/0/estimate",
                "/estimates/0/coefficients/0/se");
        double[] theirs = new Rscript(folder)
                .values(
                        "library(survival); fit <- cch(Surv(exit, event) ~ x, read.csv('cohort.csv'), ~sub, ~id, "
                                + arguments + ")",
                        "coef(fit), sqrt(fit$var)");
        assertThat(ours[0]).isCloseTo(theirs[0], within(1e-5));
        assertThat(ours[1]).isCloseTo(theirs[1], withinPercentage(1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                ", cohortSize: 300|''|not that of the subcohort",
                ", by: site, cohortSize: 3000|''|a number for each stratum of site",
                ", by: site, cohortSize: {a: 2400}|''|a number for each stratum of site: a, b",
                ", cohortSize: 3000|, estimator: calibrated, predict: {x: site}|needs the whole cohort",
                ", cohortSize: 3000|, estimator: fullLikelihood, predict: {x: site}|needs the whole cohort"
            })
    void aSizeThatCannotServeIsRefused(String design, String model, String why) throws IOException {
        Run run = Run.of("analyse", study(design, model), file(Row::sampled));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(why);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ", by: site"})
    void batchesTakesTheSampleAsItIsWritten(String by) throws IOException {
        Path study = study(by, "");
        Path people = file(row -> true);
        Files.writeString(people, Files.readString(people).replaceAll("(?m)^([^,]*,[^,]*,[^,]*),[^,]*", "$1"));
        Path sets = folder.resolve("sets.csv");
        Run.of("sample", study, people, "-o", sets, "--inclusion");
        Run run = Run.of("batches", study, sets, "--key", folder.resolve("key.csv"), "--last");
        assertThat(run.out())
                .as(run.err())
                .hasLineCount(1 + (int) cohort.stream().filter(Row::sampled).count());
    }
}
