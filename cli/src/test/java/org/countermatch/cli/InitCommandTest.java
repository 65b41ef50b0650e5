package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitCommandTest {
    @TempDir
    Path folder;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    /** An edit replaces the one line that has its key. The variables and the model stay as they were drafted. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            survival | lung   | eventValues: [2]                 | Surv(time, status) ~ age + factor(sex)
            survival | pbc    | eventValues: [2]                 | Surv(time, status == 2) ~ age + I(sex == 'm') + factor(edema) + bili + albumin
            Epi      | DMlate | entry: dodm; eventDate: dodth    | Surv(dodm - dobth, dox - dobth, !is.na(dodth)) ~ I(sex == 'M')
            """)
    @Tag("long")
    void threeEditsAtMostLeadFromRsOwnFileToTheEstimateOfCoxph(
            String library, String name, String settled, String model) throws IOException, InterruptedException {
        Rscript.needs("survival", library);
        double[] theirs = new Rscript(folder)
                .values("""
                data(list = if ("%2$s" == "lung") "cancer" else "%2$s", package = "%1$s")
                write.csv(%2$s, "%2$s.csv")
                library(survival)
                fit <- suppressWarnings(coxph(%3$s, read.csv("%2$s.csv")))
                """.formatted(library, name, model), "rbind(coef(fit), sqrt(diag(vcov(fit)))), fit$loglik[2]");
        Path cohort = folder.resolve(name + ".csv");
        List<String> draft = Run.of("init", cohort).out().lines().toList();
        List<String> edited = new ArrayList<>(draft);
        for (String edit : (settled + "; design: {type: fullCohort, ties: efron}").split("; ", -1)) {
            edited.replaceAll(
                    line -> line.replaceFirst("^( *)" + edit.substring(0, edit.indexOf(':')) + ":.*", "$1" + edit));
        }
        assertThat(IntStream.range(0, draft.size()).filter(i -> !draft.get(i).equals(edited.get(i))))
                .hasSizeLessThanOrEqualTo(3);
        JsonNode fit = Run.of("analyse", write("study.yaml", String.join("\n", edited)), cohort, "--json")
                .json()
                .at("/estimates/0");
        List<JsonNode> ours = new ArrayList<>();
        fit.get("coefficients").forEach(each -> ours.addAll(List.of(each.get("estimate"), each.get("se"))));
        ours.add(fit.get("logLikelihood"));
        assertThat(ours.stream().mapToDouble(JsonNode::asDouble).toArray()).containsExactly(theirs, within(1e-6));
    }

    @Test
    void aMessyFileGivesAStudyThatItPasses() throws IOException {
        Path messy = write(
                "My cohort.csv",
                IntStream.range(0, 40)
                        .mapToObj(i -> String.join(
                                ";",
                                "0" + i,
                                "Name " + i,
                                "" + (1 + i),
                                i % 5 == 0 ? "1" : "0",
                                i % 2 == 0 ? "f" : "m",
                                60 + i * 7 % 23 + ",5"))
                        .collect(Collectors.joining(
                                "\n", "Extract of May\nNr;Full name;Days followed;Ill;Sex;Weight\n", "\n")));
        Run init = Run.of("init", messy);
        assertThat(init.err()).isEmpty();
        assertThat(init.out())
                .contains(
                        "id: My-cohort",
                        "  id: Nr\n",
                        "  exit: Days followed\n",
                        "  event: Ill ",
                        "Weight_1: {type: number, column: Weight}",
                        "by: Sex")
                .doesNotContain("Full name");
        assertThat(Run.of("analyse", write("draft.yaml", init.out()), messy).out())
                .contains("main: converged");
    }

    @Test
    void everyOpenKeyIsNamedAndRefusedUntilAnOptionSettlesIt() throws IOException {
        Path cohort = write(
                "cohort.csv",
                IntStream.range(0, 60)
                        .mapToObj(i -> i + "," + (5 + i * 7 % 31) + "," + (1 + i % 3) + "," + i * 11 % 17)
                        .collect(Collectors.joining("\n", "id,spell,status,bmi\n", "\n")));
        Run init = Run.of("init", cohort);
        assertThat(init.status()).isZero();
        assertThat(init.err()).contains("2 keys are open", "(--exit)", "spell, bmi", "(--event-values)", "1, 2, 3");
        Path draft = write("draft.yaml", init.out());
        write("plan.yaml", "{study: draft.yaml, cohort: cohort.csv, designs: [{type: simple, controls: 1}]}");
        Run settled = Run.of("init", cohort, "--exit", "spell", "--event-values", "2,3");
        assertThat(settled.err()).isEmpty();
        assertThat(settled.out())
                .contains("eventValues: [2, 3]", "formula: bmi")
                .doesNotContain("?");
        assertThat(Run.of("analyse", write("settled.yaml", settled.out()), cohort)
                        .out())
                .contains("main: converged");
        assertThat(Run.of("analyse", draft, cohort).err())
                .contains("columns.exit is still open", "eventValues is still open");
        write("draft.yaml", settled.out().replace("[2, 3]", "[\"?\"]"));
        assertThat(Run.of("plan", folder.resolve("plan.yaml")).err()).contains("eventValues is still open");
        assertThat(Run.of("init", cohort, "--exit", "spel").err()).contains("no column \"spel\"", "\"spell\"");
        assertThat(Run.of("init", cohort, "--timescale", "days").err()).contains("timescale", "sinceEntry");
    }
}
