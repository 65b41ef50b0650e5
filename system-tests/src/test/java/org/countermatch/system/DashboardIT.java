package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.service.testing.Simulated;
import org.hamcrest.Matchers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

@Tag("long")
class DashboardIT {
    private static final String NAME = "<img src=x onerror=alert(1)><b>Workers</b>";

    @TempDir
    Path folder;

    private static String shownDose(Browser browser) {
        return browser.find(By.cssSelector("[data-model=main] tbody td:nth-child(2)"))
                .getText();
    }

    @Test
    void aStudyIsCreatedFromAFileAndItsEstimateChangesWithoutAReload() throws IOException {
        Simulated cohort = Simulated.of(1200);
        try (Browser browser = new Browser(folder)) {
            browser.open("/new");
            browser.type(
                    "cohort",
                    Files.writeString(
                            folder.resolve("in-browser.csv"), cohort.subjects().replace(",event,", ",ill,")));
            assertThat(browser.driver.getCurrentUrl()).doesNotContain("token");
            browser.type("name", NAME);
            browser.type("measured-number", "dose");
            browser.type("formula", "dose + aeg");
            browser.control("Check the file").click();
            browser.awaitText("names \"aeg\", which is not among the variables");
            browser.type("formula", "dose + age");
            browser.control("Create the study").sendKeys(Keys.ENTER);
            browser.awaitText("Revision 2: no data");
            assertThat(browser.find(By.tagName("h1")).getText()).isEqualTo(NAME);
            assertThat(browser.driver.findElements(By.cssSelector("main img, main b")))
                    .isEmpty();

            browser.driver.executeScript("window.sameDocument = true");
            browser.control("Lab").click();
            browser.control("Download the worklist").click();
            Api study = new Api("in-browser");
            assertThat(browser.downloaded("in-browser-worklist.csv")).isEqualTo(study.csv("/worklist"));
            browser.type("file", Files.writeString(folder.resolve("bad.csv"), "id,dose\np1,much\nstranger,1\n"));
            browser.control("Upload").click();
            assertThat(browser.awaitText("2 problems")).contains("\"much\" is not a number");
            browser.type(
                    "file",
                    Files.writeString(
                            folder.resolve("half.csv"),
                            cohort.lab().lines().limit(700).collect(Collectors.joining("\n"))));
            browser.control("Upload").click();
            browser.awaitText("The study is at revision 3");
            browser.control("Overview").click();
            browser.awaitText("Revision 3: converged");
            String first = shownDose(browser);

            Stack.process("gateway").destroyForcibly();
            browser.awaitText("Reconnecting");
            await().atMost(Stack.PATIENCE).ignoreExceptions().until(() -> study.measure(cohort.lab()) != null);
            assertThat(browser.awaitText("dose as the data came in"))
                    .contains("Revision 4: converged")
                    .doesNotContain("Reconnecting");
            assertThat(shownDose(browser)).isNotEqualTo(first);
            browser.assertUsable();
            assertThat(shownDose(browser))
                    .startsWith(String.format(
                            Locale.ROOT,
                            "%.2f (",
                            study.get("/estimates/main")
                                    .at("/coefficients/0/ratio")
                                    .asDouble()));
            assertThat(browser.driver.executeScript("return window.sameDocument"))
                    .isEqualTo(true);

            browser.control("Save as SVG").click();
            assertThat(browser.downloaded("in-browser-main-forest.svg"))
                    .startsWith("<svg")
                    .contains("xmlns=", "dose");
            editTheModelAndReadTheReport(browser, study);
            assertThat(browser.errors()).isEmpty();
        }
    }

    private void editTheModelAndReadTheReport(Browser browser, Api study) throws IOException {
        browser.control("Models").click();
        browser.type("formula", "quantiles(dose, 3) + age");
        browser.control("Save and refit").click();
        assertThat(browser.awaitText("Revision 5: converged")).contains("has the cuts", "trend");
        browser.control("Overview").click();
        browser.awaitText("Revision 5: converged");
        assertThat(study.get("/estimates/main/trend").findValuesAsText("definition").stream()
                        .distinct())
                .hasSize(2);
        browser.control("Models").click();
        browser.control("Download the study file").click();
        assertThat(browser.downloaded("in-browser.json")).contains("quantiles(dose, 3)");
        browser.control("Sets").click();
        browser.find(By.tagName("summary")).sendKeys(Keys.ENTER);
        assertThat(browser.awaitText("set drawn")).contains("Weight", "control");
        browser.control("Report").click();
        assertThat(browser.awaitText("Methods"))
                .contains("counter-matched on proxy", "seed " + study.get("").at("/study/seed"), "revision 5");
        browser.assertUsable();
        browser.control("Save the report").click();
        assertThat(Offline.undated(browser.downloaded("in-browser-report.html")))
                .isEqualTo(Offline.undated(study.request().get("/report").asString()));
    }

    @Test
    void whatAFileLeavesOpenHasToBeChosenBeforeAStudyIsCreated() throws IOException {
        StringBuilder spells = new StringBuilder("id,tstart,tstop,status,relapse,job\n");
        StringBuilder dated = new StringBuilder("id,hired,exit,stroke,death date,job\n");
        for (int i = 0; i < 60; i++) {
            String job = i % 2 == 0 ? "mine" : "office";
            spells.append("p%d,0,5,1,%d,%s\n".formatted(i, i % 7 == 0 ? 1 : 0, job))
                    .append("p%d,5,%d,%d,0,%s\n".formatted(i, 6 + i, i % 3 == 0 ? 2 : 1, job));
            dated.append("p%d,%d-01-01,2020-01-01,%s,%s,%s\n"
                    .formatted(i, 1950 + i, i % 5 == 0 ? "2015-06-01" : "", i % 3 == 0 ? "2020-01-01" : "", job));
        }
        try (Browser browser = new Browser(folder)) {
            browser.open("/new");
            browser.type("cohort", Files.writeString(folder.resolve("bare.csv"), "time,event\n5,1\n7,0\n9,1\n"));
            browser.awaitText("The services need an id for each person");

            browser.type("cohort", Files.writeString(folder.resolve("dated.csv"), dated));
            browser.awaitText("Candidates: death date, stroke");
            choose(browser, "column-entry", "hired");
            choose(browser, "column-event", "stroke");
            browser.control("Check the file").click();
            browser.awaitText("No problems: 60 people and 12 cases");

            browser.type("cohort", Files.writeString(folder.resolve("spells.csv"), spells));
            assertThat(browser.awaitText("Candidates: status, relapse")).contains("mine (60), office (60)");
            browser.type("name", "Kept");
            browser.control("Create the study").click();
            browser.awaitText("Still to choose: event column; codes that mean a case.");
            choose(browser, "column-event", "status");
            browser.awaitText("has 1 (100 rows), 2 (20 rows)");
            browser.control("Create the study").click();
            browser.awaitText("Still to choose: codes that mean a case.");
            browser.type("eventValues", "2");
            browser.control("Check the file").click();
            browser.awaitText("No problems: 60 people and 20 cases");
            browser.control("Create the study").click();
            browser.awaitText("Revision 2");
            assertThat(new Api("spells").get("").get("study").toString())
                    .contains("\"Kept\"", "\"rows\":\"intervals\"", "\"levels\":[\"mine\",\"office\"]");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void valuesThatMayMeanUnknownAreSettledOnTheForm() throws IOException {
        StringBuilder cohort = new StringBuilder("id,exit,event,size,gene\n");
        for (int i = 0; i < 60; i++) {
            cohort.append("p%d,%d,%s,%d,%s\n"
                    .formatted(
                            i,
                            1 + i % 17,
                            i == 1 ? "NA" : i % 2,
                            i % 10 == 0 ? 999 : 10 + i * 7 % 31,
                            List.of("AA", "Aa", "aa").get(i % 3)));
        }
        try (Browser browser = new Browser(folder)) {
            browser.open("/new");
            browser.type("cohort", Files.writeString(folder.resolve("unknowns.csv"), cohort));
            browser.awaitText("it has 999 (6 times)");
            browser.control("Check the file").click();
            browser.awaitText("Still to choose: the values of size that mean unknown");
            browser.type("missing-3", "999");
            browser.find(By.cssSelector("option[value=differ]")).click();
            browser.find(By.cssSelector("option[value=leaveOut]")).click();
            browser.control("Create the study").click();
            browser.awaitText("1 row has a missing value in event");
            browser.control("Create it anyway").click();
            browser.awaitText("Revision 2");
            assertThat(new Api("unknowns").get("").get("study").toString())
                    .contains(
                            "\"missing\":[\"999\"]",
                            "\"levels\":[\"AA\",\"Aa\",\"aa\"]",
                            "\"unknownEvents\":\"leaveOut\"");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void aSlipAsksFirstAndIsRevertedAndTheLabWorksInBatches() throws IOException {
        Simulated cohort = Simulated.of(600);
        Api study = new Api("managed");
        try (Browser browser = new Browser(folder)) {
            browser.open("/new");
            browser.type("study-id", "managed");
            browser.type("study-file", Files.writeString(folder.resolve("managed.yaml"), Simulated.STUDY));
            await().until(() ->
                    !browser.find(By.name("definition")).getDomProperty("value").isEmpty());
            browser.control("Create it from this").click();
            browser.awaitText("Deliver a table");
            browser.type(
                    "file",
                    Files.writeString(
                            folder.resolve("bad.csv"), cohort.subjects().replaceAll("(?m)(\\d)$", "$1y")));
            browser.control("Preview").click();
            assertThat(browser.awaitText("600 problems")).containsOnlyOnce("is not a number");
            study.upload("subjects", cohort.subjects());
            browser.find(By.cssSelector("option[value=retractions]")).click();
            browser.type("file", Files.writeString(folder.resolve("slip.csv"), cohort.subjects()));
            browser.control("Upload").click();
            browser.awaitText("600 of 600 people are retracted");
            assertThat(study.get("").get("revision").asInt()).isEqualTo(2);
            browser.type("file", Files.writeString(folder.resolve("another.csv"), cohort.subjects()));
            assertThat(browser.awaitText("Nothing was changed")).doesNotContain("Store it anyway");
            browser.control("Upload").click();
            browser.control("Store it anyway").click();
            browser.awaitText("These columns are ignored: ");
            browser.control("Revert 3").click();
            browser.control("Revert it").click();
            browser.control("Export 4").click();
            await().atMost(Stack.PATIENCE).until(() -> Files.exists(folder.resolve("managed-4.zip")));
            assertThat(study.get("").at("/counts/people").asInt()).isEqualTo(600);

            browser.control("Batches").click();
            browser.control("Issue all that is left").click();
            browser.awaitText("Batches issued");
            browser.type(
                    "file",
                    Files.writeString(
                            folder.resolve("results.csv"),
                            "code,dose,operator\n"
                                    + study.get("/batches")
                                            .at("/batches/0/codes/0")
                                            .asText() + ",1.5,kim\n"));
            browser.control("Send").click();
            assertThat(browser.awaitText("1 row read. Stored")).contains("These columns are ignored: operator.");
            assertThat(study.sampled().at("/counts/measured").asInt()).isEqualTo(1);
            browser.control("Withdraw these codes").click();
            browser.awaitText("Codes that are owed again: 1.");

            study.upload("unmeasurable", "id,reason\np1,moved away\np2,\np3,\n");
            browser.control("Lab").click();
            browser.awaitText("moved away");
            browser.control("Lift").click();
            assertThat(browser.awaitText("1 person changed")).doesNotContain("moved away");
            browser.control("Lift all marks").click();
            browser.control("Lift them").click();
            browser.awaitText("Nobody is marked");
            assertThat(browser.errors()).isEmpty();
        }
    }

    @Test
    void aNewStudyNeverReplacesOneThatHasNoPeopleYet() throws IOException {
        Api taken = Api.create("taken", Simulated.STUDY);
        try (Browser browser = new Browser(folder)) {
            browser.open("/new");
            browser.type(
                    "cohort",
                    Files.writeString(
                            folder.resolve("taken.csv"), Simulated.of(300).subjects()));
            browser.control("Check the file").click();
            browser.awaitText("There is already a study");
            browser.control("Create the study").click();
            browser.awaitText("There is already a study \"taken\"");
        }
        assertThat(taken.get("").get("revision").asInt()).isEqualTo(1);
    }

    @Test
    void theLabPageShowsNoUnknownCountAsZero() {
        Api study = Api.create("unsampled", Simulated.STUDY);
        study.upload("subjects", Simulated.of(300).subjects());
        study.sampled();
        try (Browser browser = new Browser(folder)) {
            browser.open("/studies/unsampled/lab");
            browser.awaitText("still to be measured");
            Stack.process("sampler-service").destroyForcibly();
            assertThat(browser.awaitText("it is not known who is waiting"))
                    .doesNotContain("Nobody is waiting", "no set yet");
            browser.awaitText("still to be measured");
        }
    }

    /** Waits for the form that is drafted in the light of the choice. */
    private static void choose(Browser browser, String name, String value) {
        WebElement control = browser.find(By.name(name));
        control.findElement(By.cssSelector("option[value='" + value + "']")).click();
        await().atMost(Stack.PATIENCE).until(() -> !browser.find(By.name(name)).equals(control));
    }

    @Test
    void everyPageFitsAPhoneAndSaysWhatToDoWhenEmptyOrRefused() {
        Api.create("empty", Simulated.STUDY).fitted();
        Api.anonymous()
                .get("/")
                .then()
                .header("Content-Security-Policy", Matchers.startsWith("default-src 'none'; script-src 'self'"));
        try (Browser browser = new Browser(folder)) {
            browser.asPhone();
            browser.driver.get(Stack.address().get("gateway").asText());
            browser.assertUsable();
            browser.type("token", "“wr”ong”" + Keys.ENTER);
            browser.awaitText("That token was not accepted");
            Map.of(
                            "/",
                            "Create a study from a file",
                            "/studies/empty",
                            "Nobody is enrolled yet",
                            "/studies/empty/sets",
                            "There is no set yet",
                            "/studies/empty/models",
                            "Edit a model",
                            "/studies/empty/data",
                            "Deliver a table",
                            "/studies/empty/lab",
                            "Nobody is waiting",
                            "/studies/empty/report",
                            "The cohort had 0 people",
                            "/studies/absent",
                            "There is no study",
                            "/studies/empty/batches",
                            "No batch",
                            "/new",
                            "One row per person")
                    .forEach((page, text) -> {
                        browser.open(page);
                        browser.awaitText(text);
                        browser.assertUsable();
                    });
            browser.open("/plan");
            browser.type("prevalence", "1.2" + Keys.ENTER);
            browser.awaitText("“Prevalence of the exposure” must lie between 0 and 1");
            browser.type("prevalence", "0.1" + Keys.ENTER);
            assertThat(browser.awaitText("for Z within the budget: Counter-matching, 2 negative and 2 positive"))
                    .contains("0.6889");
            await().until(() ->
                    !"0".equals(browser.find(By.cssSelector("figure img")).getDomProperty("naturalWidth")));
            browser.assertUsable();
            assertThat(browser.errors()).isEmpty();
        }
    }
}
