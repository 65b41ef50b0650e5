package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** A study from nothing to its deletion. Each step is taken with the one role that it belongs to, and each button is reached by the Tab key. */
@Tag("long")
class DashboardRolesIT {
    private static final Simulated COHORT = Simulated.of(400);

    private static Application gateway;

    @TempDir
    Path folder;

    private Browser browser;
    private String id;

    @BeforeAll
    static void start() throws IOException {
        Map<String, String> environment = Application.secondGateway();
        environment.put(
                "COUNTERMATCH_TOKENS",
                Json.write(Stream.of("analyst", "registry", "lab", "assay", "viewer", "admin")
                        .collect(Collectors.toMap(
                                role -> role, role -> Map.of("token", token(role), "roles", List.of(role))))));
        gateway = Application.start("gateway", Application.freePort(), environment)
                .ready();
    }

    @AfterAll
    static void stop() {
        gateway.close();
    }

    private static String token(String role) {
        return "the-token-of-the-" + role;
    }

    /** Signs in, and finds that role's pages and no other. */
    private void as(String role, String tabs) {
        browser.open(gateway.url(), token(role), "/");
        browser.awaitText(id);
        browser.find(By.cssSelector("main a[href^='#/studies/" + id + "']")).sendKeys(Keys.ENTER);
        assertThat(browser.find(By.cssSelector("nav.tabs")).getText()).isEqualToNormalizingWhitespace(tabs);
    }

    private String press(String control, String outcome) {
        browser.tabTo(control);
        String text = browser.awaitText(outcome);
        browser.assertUsable();
        return text;
    }

    @ParameterizedTest
    @ValueSource(strings = {"desktop", "phone"})
    void eachRoleDoesItsPart(String screen) throws IOException {
        id = "on-a-" + screen;
        try (Browser opened = new Browser(folder)) {
            browser = opened;
            if (screen.equals("phone")) {
                browser.asPhone();
            }
            Path cohort = Files.writeString(folder.resolve(id + ".csv"), COHORT.subjects());
            theAnalystDefinesTheStudy(cohort);
            theRegistrySendsThePeople(cohort);
            theAssayLabAnswers(theBiobankFillsThePlates());
            as("viewer", "Overview");
            assertThat(browser.awaitText("converged")).contains("dose").doesNotContain("Pipeline");
            browser.assertUsable();
            theAnalystWritesThePaper();
            theAdminErases();
            assertThat(browser.errors()).isEmpty();
        }
    }

    private void theAnalystDefinesTheStudy(Path cohort) {
        browser.open(gateway.url(), token("analyst"), "/");
        press("Create a study from a file", "One row per person");
        browser.type("cohort", cohort);
        browser.type("measured-number", "dose" + Keys.TAB);
        press("Create the study", "Someone with the role registry uploads the subjects");
    }

    private void theRegistrySendsThePeople(Path cohort) {
        as("registry", "Overview Data Lab");
        press("Data", "Deliver a table");
        browser.type("file", cohort);
        press("Preview", "This is a preview");
        press("Upload", "400 people added");
        press("Overview", "Caught up");
    }

    /** Returns the biobank's key. */
    private String theBiobankFillsThePlates() throws IOException {
        as("lab", "Batches Lab");
        press("Lab", "still to be measured");
        browser.tabTo("Download the worklist");
        String lost =
                browser.downloaded(id + "-worklist.csv").lines().toList().get(1).split(",")[0];
        browser.type("missing-id", lost);
        browser.type("reason", "tube broke" + Keys.ENTER);
        browser.awaitText("tube broke");
        press("Batches", "No batch has been issued yet");
        press("Issue all that is left", "Batches issued");
        browser.tabTo("Download codes and ids");
        return browser.downloaded(id + "-key.csv");
    }

    private void theAssayLabAnswers(String key) throws IOException {
        Map<String, String> doses = COHORT.lab()
                .lines()
                .map(line -> line.split(","))
                .collect(Collectors.toMap(row -> row[0], row -> row[1]));
        as("assay", "Batches");
        assertThat(browser.awaitText("Send results")).doesNotContain("For the biobank");
        browser.tabTo("Save codes");
        browser.type(
                "file",
                Files.writeString(
                        folder.resolve("results.csv"),
                        key.lines()
                                .map(line -> line.split(","))
                                .map(row -> row[2] + "," + doses.get(row[3]))
                                .collect(Collectors.joining("\n"))));
        press("Preview", "This is a preview");
        press("Send", "Stored");
    }

    private void theAnalystWritesThePaper() throws IOException {
        as("analyst", "Overview Models Sets Data Batches Lab Report");
        press("Models", "Edit a model");
        browser.type("formula", "dose + proxy");
        press("Save and refit", "converged");
        press("Report", "Methods");
        browser.tabTo("Save the report");
        assertThat(browser.downloaded(id + "-report.html")).contains("counter-matched");
    }

    private void theAdminErases() {
        as("admin", "Overview Models Sets Data Batches Lab Report Admin");
        browser.tabTo("Admin");
        browser.type("ids", "p7");
        press("Preview the erasure", "This erases 1 person");
        press("Erase them", "Erased 1 person");
        browser.type("deleted", id + Keys.ENTER);
        assertThat(browser.awaitText("Create a study from a file")).doesNotContain(id);
    }
}
