package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.response.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** Adopted sets and panels, through the running services. */
class BiobankIT {
    private static final Path EXAMPLE = Stack.HOME.resolve("examples/biobank");

    @TempDir
    Path folder;

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String ofCase(String name) {
        return read(Stack.shared("cases/panels/" + name));
    }

    private static void assertAsOffline(Api study, String definition, String cohort, String... options) {
        Offline.assertAsLive(study, definition, cohort, options);
        Export.assertRepeats(study);
    }

    private static Api biobank(String id) {
        Api study = Api.create(id, definition(id));
        study.upload("subjects", read(EXAMPLE.resolve("cohort.csv")));
        study.upload("sets", read(EXAMPLE.resolve("old-sets.csv")));
        study.upload("batches?last=true", "");
        return study;
    }

    private static String definition(String id) {
        return read(EXAMPLE.resolve("study.yaml"))
                .replace("id: biobank", "id: " + id)
                .replace("  scan:", "  main:");
    }

    /** The lab's export of the batches that are wanted, with the values that the example has for each person. */
    private static String answer(String key, IntPredicate batches) {
        Map<String, String> people = read(EXAMPLE.resolve("key.csv"))
                .lines()
                .map(line -> line.split(","))
                .collect(Collectors.toMap(cells -> cells[2], cells -> cells[3]));
        Map<Boolean, List<String>> lines = read(EXAMPLE.resolve("npx.csv"))
                .lines()
                .collect(Collectors.partitioningBy(line -> line.matches("[A-Z]{12};.*")));
        Map<String, String> values = lines.get(true).stream()
                .collect(Collectors.toMap(
                        line -> people.get(line.substring(0, 12)),
                        line -> line.substring(12),
                        (first, again) -> first));
        return Stream.concat(
                        lines.get(false).stream(),
                        key.lines()
                                .skip(1)
                                .map(line -> line.split(","))
                                .filter(place -> batches.test(Integer.parseInt(place[0])))
                                .map(place -> place[2] + values.get(place[3])))
                .collect(Collectors.joining("\n", "", "\n"));
    }

    @Test
    @Execution(CONCURRENT)
    void adoptedSetsAreToppedUpRevertedExportedAndErased() {
        String definition = ofCase("adopted-sets/study.json").replace("adopted-sets", "adopted");
        String cohort = ofCase("adopted-sets/cohort.csv");
        String sets = ofCase("adopted-sets/sets.csv");
        Api study = Api.create("adopted", definition);
        study.upload("subjects", cohort);
        study.upload("measurements", cohort);
        study.sampled();
        String own = study.csv("/sets");

        long adopting = study.upload("sets", sets).get("revision").asLong();
        assertAsOffline(study, definition, cohort, "--sets", sets);
        assertThat(study.get("").at("/adopted/controls").asInt()).isEqualTo(176);
        assertThat(study.get("/changes?person=1718").findValuesAsText("cause")).contains("adopted");
        assertThat(study.upload("sets", sets).get("revision").asLong()).isEqualTo(adopting);

        study.upload("revisions/" + adopting + "/revert", "");
        study.sampled();
        assertThat(study.csv("/sets")).isEqualTo(own);
        String more = definition.replace("\"controls\": 1", "\"controls\": 2");
        assertThat(study.send("PUT", "", more).asString()).contains("locked");

        Response doubted = study.send("POST", "/sets", sets + "1,27,0\n1,nobody,0\n");
        assertThat(doubted.statusCode()).isEqualTo(409);
        assertThat(doubted.asString()).contains("1 control is not in the cohort", "confirm=true");
        study.upload("sets", sets);
        Api.json(study.send("PUT", "", more));
        study.fitted();
        assertThat(study.csv("/sets"))
                .isEqualTo(Offline.run("sample", more, cohort, "--sets", sets))
                .contains("\n20,1718,0,");

        long erasing = study.upload("erasures", "id\n1718\n").get("revision").asLong();
        for (long revision : List.of(adopting, erasing)) {
            assertThat(Export.of(study, revision).files().get("sets.csv"))
                    .contains("\n27,27,1\n")
                    .doesNotContain(",1718,");
        }
        assertThat(study.upload("sets", sets).get("revision").asLong()).isEqualTo(erasing);
        study.fitted();
        assertThat(Export.of(study, erasing).sets())
                .isEqualTo(study.csv("/sets"))
                .doesNotContain(",1718,0,");
    }

    @Test
    @Execution(CONCURRENT)
    void aPanelByIdIsCorrectedRevertedRebuiltAndErased() {
        String definition = ofCase("scan/study.json").replace("\"scan\": {", "\"main\": {");
        String cohort = ofCase("scan/cohort.csv");
        String proteins = ofCase("scan/proteins.csv");
        Api study = Api.create("scan", definition);
        study.upload("subjects", cohort);
        long sending = study.upload("panels/proteins", proteins).get("revision").asLong();
        assertAsOffline(study, definition, cohort, "--panel", proteins);
        assertThat(study.upload("panels/proteins", proteins).get("revision").asLong())
                .isEqualTo(sending);
        assertThat(study.get("/estimates/main").get("analytes")).hasSize(60);
        PlainKafka.awaitRecords(
                "countermatch.estimates",
                "scan",
                all -> all.stream()
                        .filter(record -> record.value() != null)
                        .map(record -> Json.read(record.value(), JsonNode.class))
                        .anyMatch(estimate -> estimate.path("analytes").size() == 50
                                && estimate.at("/details/scan/analytes").asInt() == 60));

        String correction = "id,IL-1,new\n4,5,1\n";
        long correcting =
                study.upload("panels/proteins", correction).get("revision").asLong();
        assertAsOffline(study, definition, cohort, "--panel", proteins, "--panel", correction);
        assertThat(study.get("/estimates/main/history").findValues("analytes").stream()
                        .filter(JsonNode::isArray)
                        .map(JsonNode::size))
                .endsWith(50, 61);
        assertThat(study.send("POST", "/revisions/" + sending + "/revert", "").asString())
                .contains("Revision ", "Revert that one first");
        study.upload("revisions/" + correcting + "/revert", "");
        study.upload("rebuild", "");
        assertAsOffline(study, definition, cohort, "--panel", proteins);

        assertThat(study.send("POST", "/panels/proteins", proteins.replace(",0.", ",1."))
                        .asString())
                .contains("get other values of proteins");
        assertThat(study.send("POST", "/panels/proteins", "id,IL-1\nnobody,1\n").asString())
                .contains("is not in the study");
        assertThat(study.send("POST", "/panels/lipids", proteins).statusCode()).isEqualTo(404);
        assertThat(study.send("PUT", "", definition.replace("\"panel\"", "\"panel\", \"flagged\": \"keep\""))
                        .statusCode())
                .isEqualTo(409);

        study.upload("erasures", "id\n4\n");
        Api.json(study.send("DELETE", "/measurements/5", ""));
        assertAsOffline(
                study, definition, cohort.replaceFirst("\n4,.*", ""), "--panel", proteins.replaceAll("\n[45],.*", ""));
        assertThat(Export.of(study, correcting).files().get("panels/proteins.csv"))
                .contains("\n5,")
                .doesNotContain("\n4,");
        assertThat(study.csv("/worklist")).contains("\n5,proteins");
    }

    @Test
    @Execution(CONCURRENT)
    void aPanelComesPlateByPlateUnderItsCodesAndCanBeTakenBack() throws IOException {
        Api study = biobank("plates");
        String key = study.csv("/batches/key");
        for (int batch : List.of(7, 1, 2, 3, 4, 5, 6)) {
            Path file = Files.writeString(folder.resolve("npx.csv"), answer(key, own -> own == batch));
            assertThat(Offline.command("push", "plates", "panels/proteins/results", file, "--data", Stack.DATA))
                    .doesNotContain("people");
        }
        String[] options = {
            "--sets", read(EXAMPLE.resolve("old-sets.csv")), "--key", key, "--panel", answer(key, batch -> true)
        };
        String cohort = read(EXAMPLE.resolve("cohort.csv"));
        Offline.assertAsLive(study, definition("plates"), cohort, options);
        Path export = Export.of(study, study.get("").get("revision").asLong()).zip();
        assertThat(Offline.command("analyse", export, "--csv").lines())
                .hasSizeGreaterThan(3 * 48)
                .containsExactlyInAnyOrderElementsOf(
                        Offline.command("estimates", "plates", "--csv", "--data", Stack.DATA)
                                .lines()
                                .toList());
        assertThat(study.request().get("/report").asString())
                .contains("4 had a q of at most 0.05", "taken over from an earlier draw");

        study.upload(
                "results/withdraw",
                key.lines()
                        .filter(line -> line.matches("(batch|7),.*"))
                        .map(line -> line.split(",")[2])
                        .collect(Collectors.joining("\n")));
        options[options.length - 1] = answer(key, batch -> batch < 7);
        Offline.assertAsLive(study, definition("plates"), cohort, options);
        assertThat(study.get("/batches").at("/batches/6/answered").asInt(-1)).isZero();
    }

    @Test
    @Tag("long")
    void theDashboardAndTheReportPlotAPanelAndSortAndSearchItsTable() throws IOException {
        Api study = biobank("panel-pages");
        Path npx = Files.writeString(folder.resolve("npx.csv"), answer(study.csv("/batches/key"), batch -> true));
        try (Browser browser = new Browser(folder)) {
            browser.open("/studies/panel-pages/batches");
            browser.type("file", npx);
            browser.control("Send").click();
            browser.awaitText("the lab's own controls");
            study.fitted();
            browser.control("Overview").click();
            browser.awaitText("main[sex=M]");
            await().atMost(Stack.PATIENCE)
                    .ignoreExceptions()
                    .untilAsserted(() -> assertSortsAndSearches(browser, "[data-scan=main]"));
            assertThat(browser.driver.findElements(By.cssSelector("[data-scan=main] circle")))
                    .hasSize(2 * 48);

            browser.driver.get(Files.write(
                            folder.resolve("report.html"),
                            study.request().get("/report").asByteArray())
                    .toUri()
                    .toString());
            assertSortsAndSearches(browser, ".searchable");
            assertThat(browser.errors()).isEmpty();
        }
    }

    private static void assertSortsAndSearches(Browser browser, String selector) {
        WebElement table = browser.find(By.cssSelector(selector));
        Supplier<List<String>> names =
                () -> table.findElements(By.cssSelector("tbody tr:not([hidden]) > :first-child")).stream()
                        .map(cell -> cell.getDomProperty("textContent"))
                        .toList();
        table.findElements(By.cssSelector("thead button")).get(2).click();
        assertThat(names.get()).startsWith("KLOTHO");
        table.findElement(By.tagName("input")).sendKeys(Keys.chord(Keys.CONTROL, "a"), "il1");
        assertThat(names.get()).containsExactlyInAnyOrder("IL10", "IL18");
        table.findElement(By.tagName("input")).sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.DELETE);
    }
}
