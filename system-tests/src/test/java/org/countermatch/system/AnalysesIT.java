package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;

/** Subsets, families of fits, derived variables and imputation, through the running services. */
class AnalysesIT {
    private static final Path MINERS = Stack.HOME.resolve("examples/miners");

    @TempDir
    Path folder;

    private static void assertAsOffline(Api study, String definition, String cohort, String... options) {
        study.fitted();
        JsonNode offline = Json.read(
                        Offline.run(
                                "analyse",
                                definition,
                                cohort,
                                Stream.concat(Stream.of("--json"), Stream.of(options))
                                        .toArray(String[]::new)),
                        JsonNode.class)
                .get("estimates");
        assertThat(study.get("/estimates").get("estimates")).hasSameSizeAs(offline);
        assertThat(offline).isNotEmpty().allSatisfy(estimate -> {
            assertThat(estimate.get("status").asText()).isEqualTo("converged");
            Offline.assertSame(
                    study.get("/estimates/"
                            + URLEncoder.encode(estimate.get("model").asText(), UTF_8)
                                    .replace("+", "%20")),
                    estimate);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"imputation", "lags-and-modifiers", "subgroups"})
    @Execution(CONCURRENT)
    void theServicesPublishTheCommandsEstimates(String name) throws IOException {
        Path files = Stack.shared("cases/analyses/" + name);
        String definition = Files.readString(files.resolve("study.json"));
        String cohort = Files.readString(files.resolve("cohort.csv"));
        Api study = Api.create(name, definition);
        study.upload("subjects", cohort);
        if (definition.contains("radon")) {
            String exposures = Files.readString(files.resolve("exposures.csv"));
            study.upload("exposures", exposures);
            assertAsOffline(study, definition, cohort, "--exposures", exposures);
        } else {
            assertAsOffline(study, definition, cohort);
        }
    }

    @Test
    @Execution(CONCURRENT)
    void familiesComeAndGoWithTheirModelAndMoveNoControl() throws IOException {
        String whole = Files.readString(MINERS.resolve("study.yaml")).replace("{caseQuantiles: 4}", "[50, 150]");
        String plain = whole.replaceAll("(?m)^    (by|vary): .*\n", "");
        String cohort = Files.readString(MINERS.resolve("miners.csv")).replace("north", "Nord/Süd 1");
        String jobs = Files.readString(MINERS.resolve("jobs.csv"));
        Api study = Api.create("radon", plain);
        study.upload("subjects", cohort);
        study.upload("exposures", jobs);
        long replaced = study.fitted().at("/counts/replacedControls").asLong();

        Api.json(study.send("PUT", "", whole));
        assertAsOffline(study, whole, cohort, "--exposures", jobs);
        assertThat(study.get("").at("/counts/replacedControls").asLong()).isEqualTo(replaced);
        assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", whole, cohort, "--exposures", jobs));
        PlainKafka.awaitRecords(
                "countermatch.estimates",
                "radon",
                all -> all.stream()
                        .anyMatch(record ->
                                record.key().equals("radon/main[mine=Nord/Süd 1]") && record.value() != null));
        assertThat(Offline.command("estimates", "radon", "--csv", "--data", Stack.DATA)
                        .lines()
                        .map(line -> line.replaceFirst(",4,(\\d+)$", ",0,$1")))
                .containsExactlyInAnyOrderElementsOf(Offline.run("analyse", whole, cohort, "--exposures", jobs, "--csv")
                        .lines()
                        .toList());

        Api.json(study.send("PUT", "", plain));
        assertAsOffline(study, plain, cohort, "--exposures", jobs);
    }

    @Test
    @Execution(CONCURRENT)
    void aDerivedVariableOfTheDesignIsLockedAndOtherFormulasAreNot() {
        String definition = """
                id: derived
                seed: 1
                variables:
                  proxy: {type: category}
                  age: {type: number}
                  band: {type: derived, formula: "cut(age, c(0, 50, 150))"}
                  decades: {type: derived, formula: age / 10}
                design: {type: counterMatching, by: band, perStratum: 2}
                models: {main: {formula: decades + proxy}}
                """;
        String cohort = Simulated.of(900).subjects();
        Api study = Api.create("derived", definition);
        study.upload("subjects", cohort);
        assertThat(study.send("POST", "/subjects", cohort.lines().findFirst().orElseThrow() + "\nold,1,499,0,low,151\n")
                        .asString())
                .contains("the formula of band");
        assertThat(study.send("PUT", "", definition.replace("50, 150", "60, 150"))
                        .asString())
                .contains("locked");
        String changed = definition.replace("age / 10", "age / 5");
        Api.json(study.send("PUT", "", changed));
        Offline.assertAsLive(study, changed, cohort);
    }

    @Test
    @Tag("long")
    void theDashboardShowsEachFamilyAsOneTableAndOnePlot() throws IOException {
        Api study = Api.create(
                "families", Files.readString(MINERS.resolve("study.yaml")).replace("id: radon", ""));
        study.upload("exposures", Files.readString(MINERS.resolve("jobs.csv")));
        study.upload("subjects", Files.readString(MINERS.resolve("miners.csv")));
        study.fitted();
        try (Browser browser = new Browser(folder)) {
            browser.open("/studies/families");
            assertThat(browser.awaitText("radon.lag = 15")).contains("Ratio of the excess", "Fraction of cases");
            browser.awaitText("mine = south");
            assertThat(browser.driver.findElements(By.cssSelector("[data-model]")))
                    .hasSize(2);
            assertThat(browser.driver.findElements(By.cssSelector("[data-family] svg")))
                    .hasSize(2);
            assertThat(browser.awaitText("Heterogeneity of err(per(radon, 100))"))
                    .contains(String.format(
                            Locale.ROOT,
                            "%.1f",
                            study.get("/estimates/main%5Bradon.lag=0%5D")
                                    .get("aic")
                                    .asDouble()));
            browser.control("Models").click();
            browser.type("by", "smoker");
            browser.control("Save and refit").click();
            assertThat(browser.awaitText("smoker = yes")).doesNotContain("mine = south");
            assertThat(study.get("").at("/study/models/main/excess/0/modifiers").asText())
                    .isEqualTo("decades");
            assertThat(browser.errors()).isEmpty();
        }
    }
}
