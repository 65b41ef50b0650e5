package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;

/** Whole tasks, on a phone's screen, with each button pressed by the keyboard. */
@Tag("long")
class DashboardTasksIT {
    private static final Simulated COHORT = Simulated.of(600);

    @TempDir
    static Path folder;

    private static Browser browser;

    @BeforeAll
    static void start() {
        browser = new Browser(folder);
        browser.asPhone();
    }

    @AfterEach
    void thePageIsUsable() {
        browser.assertUsable();
        assertThat(browser.errors()).isEmpty();
    }

    @AfterAll
    static void stop() {
        browser.close();
    }

    private static Api enrolled(String id) {
        Api study = Api.create(id, Simulated.STUDY);
        study.upload("subjects", COHORT.subjects());
        study.sampled();
        return study;
    }

    private static String value(String name) {
        return browser.find(By.name(name)).getDomProperty("value");
    }

    @Test
    void anAdminErasesSomeoneReopensTheStudyAndDeletesIt() {
        Api study = enrolled("administered");
        browser.open("/studies/administered/admin");
        browser.type("ids", "p7\nstranger");
        browser.press("Preview the erasure");
        browser.awaitText("This erases 1 person for good. 1 id is not in the study");
        assertThat(study.get("").at("/counts/people").asInt()).isEqualTo(600);
        browser.press("Erase them");
        browser.awaitText("Erased 1 person");
        study.upload("subjects", COHORT.subjects());
        assertThat(study.get("").at("/counts/people").asInt()).isEqualTo(599);

        browser.type("definition", Simulated.STUDY.replace("seed: 1", "seed: 2"));
        browser.press("Preview the reopening");
        browser.awaitText("0 of 0 measured controls would leave the sample");
        browser.assertUsable();
        browser.press("Reopen it");
        browser.awaitText("Reopened as revision");
        assertThat(study.get("").at("/study/seed").asInt()).isEqualTo(2);

        browser.type("deleted", "another" + Keys.ENTER);
        browser.awaitText("To delete the study, type its id");
        browser.type("deleted", "administered" + Keys.ENTER);
        browser.awaitText("Create a study from a file");
        study.request().get("").then().statusCode(404);
    }

    @Test
    void setsSayWhySomeoneIsAControl() {
        Api study = enrolled("explained");
        JsonNode set = study.get("/sets?limit=1").at("/sets/0");
        JsonNode control = set.get("members")
                .valueStream()
                .filter(member -> member.get("case").asInt() == 0)
                .findFirst()
                .orElseThrow();
        String id = control.get("id").asText();
        browser.open("/studies/explained/sets");
        browser.type("person", id + Keys.ENTER);
        assertThat(browser.awaitText(id + " is a control"))
                .contains(
                        "was at risk in the stratum “proxy = "
                                + control.get("stratum").asText() + "” when "
                                + set.get("set").asText() + " became a case",
                        "Of the " + control.get("atRisk") + " such people, the set has 2. " + id + " stands for "
                                + control.get("atRisk").asInt() / 2);
        browser.assertUsable();
        browser.press("Set " + set.get("set").asText());
        assertThat(browser.awaitText("set drawn")).contains(id, "See all sets");

        String sets = study.csv("/sets");
        assertThat(study.csv("/sets?person=p1")
                        .lines()
                        .skip(1)
                        .map(line -> line.split(",")[0])
                        .distinct())
                .containsExactlyElementsOf(sets.lines()
                        .filter(line -> line.split(",")[1].equals("p1"))
                        .map(line -> line.split(",")[0])
                        .toList());
        String never = COHORT.lab()
                .lines()
                .map(line -> line.split(",")[0])
                .filter(each -> !sets.contains("," + each + ","))
                .findFirst()
                .orElseThrow();
        browser.type("person", never + Keys.ENTER);
        browser.awaitText(never + " is in the cohort, and has never been in a set");
        browser.type("person", "stranger" + Keys.ENTER);
        browser.awaitText("The study has nobody with the id stranger");
    }

    @Test
    void aCohortIsPlannedForBeforeAnythingIsMeasured() throws IOException {
        browser.open("/plan");
        browser.choose("kind", "cohort");
        browser.type(
                "cohort",
                Files.writeString(
                        folder.resolve("unmeasured.csv"), COHORT.subjects().replaceAll("(?m)^[^,]*,", "")));
        browser.awaitText("Share exposed where proxy is low");
        browser.type("trials", 4);
        browser.press("Compare designs");
        assertThat(browser.awaitText("The most efficient for exposure"))
                .contains("Counter-matching on proxy, 2 per stratum", "Simple sampling, 3 controls per case");
        browser.choose("by", "age");
        browser.awaitText("Its correlation with age");
        browser.type("budget", 1);
        browser.press("Compare designs");
        assertThat(browser.awaitText("None of these designs estimates exposure within the budget"))
                .contains("Counter-matching on age in 2 groups");
    }

    @Test
    void everyExamplePlanIsTaken() throws IOException {
        List<Path> plans;
        try (Stream<Path> files = Files.list(Stack.HOME.resolve("examples/plans"))) {
            plans = files.toList();
        }
        assertThat(plans).isNotEmpty();
        for (Path plan : plans) {
            browser.open("/plan");
            browser.awaitText("The population");
            browser.choose("kind", "file");
            browser.type("plan", plan.toRealPath());
            for (String line : Files.readAllLines(plan)) {
                if (line.matches("\\w+: \\.\\./.*")) {
                    browser.type(
                            line.split(": ")[0],
                            plan.resolveSibling(line.split(": ")[1]).toRealPath());
                }
            }
            browser.press("Compare designs");
            assertThat(browser.awaitText("The most efficient for"))
                    .contains("Counter-matching")
                    .doesNotContain("counterMatching");
        }
    }

    @Test
    void aFileThatWasCorrectedIsAskedForAgainAndARevertIsNamed() throws IOException {
        Api.create("corrected", Simulated.STUDY);
        browser.open("/studies/corrected/data");
        assertThat(browser.find(By.name("table")).getText())
                .isEqualToNormalizingWhitespace("subjects retractions sets");
        Path file = Files.writeString(
                folder.resolve("extract.csv"), COHORT.subjects().replace("p1,", "p1,x"));
        browser.type("file", file);
        browser.press("Preview");
        browser.awaitText("row 3");
        Files.setLastModifiedTime(
                Files.writeString(file, COHORT.subjects()), FileTime.fromMillis(System.currentTimeMillis() + 5000));
        browser.press("Preview");
        browser.awaitText("extract.csv has changed since you chose it");
        browser.type("file", file);
        browser.press("Upload");
        browser.awaitText("600 people added");
        browser.type("time", "500" + Keys.ENTER);
        browser.awaitText("· complete through 500");
        browser.press("Revert 3");
        browser.press("Revert it");
        assertThat(browser.awaitText("undid revision 3")).doesNotContain("· complete through");
        browser.press("Revert 3");
        browser.awaitText("Revision 3 has already been reverted, by revision 4");
    }

    @Test
    void aNewStudyTakesRowNamesAReferenceAndItsCostlyVariableAndSurvivesBack() throws IOException {
        String fromR = COHORT.subjects()
                .lines()
                .map(line -> line.replaceFirst("^id", "\"\"").replaceFirst("^p(\\d+)", "\"1$1\""))
                .collect(Collectors.joining("\n"));
        browser.open("/new");
        browser.type("cohort", Files.writeString(folder.resolve("from-r.csv"), fromR));
        browser.awaitText("Choose R's row names");
        browser.choose("column-id", "row.names");
        browser.awaitText("row.names");
        assertThat(browser.find(By.name("by")).findElements(By.tagName("option")).stream()
                        .filter(WebElement::isEnabled)
                        .map(option -> option.getDomProperty("value")))
                .containsExactly("proxy", "age");
        browser.choose("reference-3", "low");
        browser.type("measured-number", "dose" + Keys.TAB);
        browser.press("Studies");
        browser.awaitText("Create a study from a file");
        browser.driver.navigate().back();
        assertThat(value("formula")).startsWith("dose + ");
        browser.type("id", " " + Keys.ENTER);
        browser.awaitText("Give the study an id");
        browser.assertUsable();
        browser.type("id", "from-r");
        browser.press("Create the study");
        browser.awaitText("Revision 2");
        assertThat(new Api("from-r")
                        .get("")
                        .at("/study/variables/proxy/reference")
                        .asText())
                .isEqualTo("low");
        assertThat(new Api("from-r").get("/people?id=17").get("inCohort").asBoolean())
                .isTrue();
    }

    @Test
    void aModelKeepsItsUnsavedTextAndIsRemovedOnlyOnceThatIsConfirmed() {
        Api study = Api.create("remodelled", Simulated.STUDY + "  crude: {formula: dose}\n");
        browser.open("/studies/remodelled/models");
        browser.choose("model", "main");
        browser.type("formula", "dose + aeg");
        browser.choose("model", "crude");
        browser.press("Remove the model");
        browser.awaitText("This removes the model crude");
        assertThat(study.get("").at("/study/models").size()).isEqualTo(2);
        browser.press("Remove it");
        browser.awaitText("The model crude was removed as revision 2");
        assertThat(value("formula")).isEqualTo("dose + aeg");
        browser.press("Save and refit");
        browser.awaitText("“Formula” names \"aeg\"");
    }

    @Test
    void aCaseCohortStudyShowsNoSetsNamesItsModelsAndKeepsIdsFromAReportThatHidesSmallCounts() {
        Api study = Api.create(
                "subcohort",
                Simulated.STUDY.replaceFirst(
                                "design: .*", "design: {type: caseCohort, fraction: 0.5}\nreport: {smallestCount: 5}")
                        + "  raked: {formula: dose + age, estimator: calibrated, predict: {dose: proxy}}\n");
        study.upload("subjects", COHORT.subjects());
        study.measure(COHORT.lab());
        browser.open("/studies/subcohort");
        assertThat(browser.awaitText("converged")).doesNotContain(" sets");
        assertThat(browser.find(By.className("tiles")).getText()).doesNotContain("Sets");
        browser.press("Report");
        assertThat(browser.awaitText("Methods"))
                .contains("Weighted (main)", "Calibrated (raked)")
                .doesNotContain("Name the most influential sets");
    }

    @Test
    void theLabReportsAMissingSpecimenAndPreviewsItsResults() throws IOException {
        Api study = enrolled("assayed");
        browser.open("/studies/assayed/lab");
        browser.type("missing-id", "p1");
        browser.type("reason", "tube broke" + Keys.ENTER);
        browser.awaitText("tube broke");
        browser.assertUsable();
        browser.press("Batches");
        browser.press("Issue all that is left");
        browser.awaitText("Batches issued");
        browser.type(
                "file",
                Files.writeString(
                        folder.resolve("plate.csv"),
                        "code,dose\n"
                                + study.get("/batches").at("/batches/0/codes/0").asText() + ",1.5\n"));
        browser.press("Preview");
        browser.awaitText("1 row read. This is a preview");
        assertThat(study.get("/batches").at("/batches/0/answered").asInt()).isZero();
    }
}
