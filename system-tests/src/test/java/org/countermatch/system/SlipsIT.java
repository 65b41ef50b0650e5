package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** What a slip, its undoing and a reopening do to the sets and the estimates. */
class SlipsIT {
    private static final Simulated COHORT = Simulated.of(1000);

    private static Api measured(String id) {
        Api study = Api.create(id, Simulated.STUDY);
        study.upload("subjects", COHORT.subjects());
        study.measure(COHORT.lab());
        return study;
    }

    private static String state(Api study) {
        study.fitted();
        return study.csv("/sets")
                + study.csv("/worklist")
                + study.get("/estimates/main").<ObjectNode>deepCopy().without("revision");
    }

    private static void assertRevertRestores(Api study, JsonNode receipt, String before) {
        assertThat(state(study)).isNotEqualTo(before);
        study.upload("revisions/" + receipt.get("revision") + "/revert", "");
        assertThat(state(study)).isEqualTo(before);
    }

    @Test
    @Execution(CONCURRENT)
    void aRevertedSlipLeavesTheSetsTheWorklistAndTheEstimateAsTheyWere() {
        Api study = measured("slip-reverted");
        Api.json(study.send("PUT", "/complete-through", "{time: 500}"));
        String before = state(study);
        assertRevertRestores(study, study.upload("retractions?confirm=true", COHORT.subjects()), before);
        String otherUnit = COHORT.lab().replaceAll("(?m)(,[\\d.]+)$", "$1e3");
        assertRevertRestores(study, study.upload("measurements?confirm=true", otherUnit), before);
        assertRevertRestores(
                study, Api.json(study.send("PUT", "/complete-through?confirm=true", "{time: 90}")), before);
    }

    @Test
    @Execution(CONCURRENT)
    void aReadNeverAnswersForAnotherRevisionAndAnEditNeverOverwritesAnother() {
        Api study = measured("slip-reads");
        study.fitted();
        List.of("/sets", "/estimates/main", "")
                .forEach(route ->
                        study.request().get(route + "?revision=2").then().statusCode(409));
        assertThat(study.request()
                        .get("/sets?revision=3&limt=1")
                        .then()
                        .statusCode(200)
                        .extract()
                        .header("Warning"))
                .contains("unknown parameter limt");
        String etag = study.request().get().header("ETag");
        study.request()
                .header("If-None-Match", "*")
                .body(Simulated.STUDY + "name: anew")
                .put()
                .then()
                .statusCode(412);
        study.request()
                .header("If-Match", etag)
                .body(Simulated.STUDY + "name: first")
                .put()
                .then()
                .statusCode(200);
        study.request()
                .header("If-Match", etag)
                .body(Simulated.STUDY + "name: second")
                .put()
                .then()
                .statusCode(412);
    }

    @Test
    @Execution(CONCURRENT)
    void anAdminReopensCutsAndAVariableAndIsToldTheCostFirst() {
        String definition = Simulated.STUDY
                .replace("by: proxy", "by: age, cuts: {caseQuantiles: 3}")
                .replace("variables: {", "variables: {kind: {type: number, measured: true}, ");
        Api study = Api.create("slip-reopen", definition);
        String months = COHORT.subjects().replaceAll("(?m)(,\\d\\d)$", "$10");

        study.upload("subjects", months);
        study.upload("subjects?confirm=true", COHORT.subjects());
        String mended = definition.replace("kind: {type: number", "kind: {type: category");
        Api.json(study.send("PUT", "", mended));
        study.measure(COHORT.lab());
        String before = state(study);
        assertThat(study.upload("reopen", mended).get("measuredControlsLost").asInt())
                .as("the first control of all is also the first of their stratum")
                .isZero();
        String smaller = mended.replace("perStratum: 2", "perStratum: 1");
        JsonNode cost = study.upload("reopen", smaller);
        assertThat(cost.get("measuredControlsLost").asInt())
                .isBetween(1, cost.get("measuredControls").asInt() - 1);
        assertThat(state(study)).isEqualTo(before);
        study.upload("reopen?confirm=true", smaller);
        assertThat(study.sampled().at("/counts/unusedMeasurements")).isEqualTo(cost.get("measuredControlsLost"));
        assertThat(study.get("").at("/study/design/cuts/resolved/1").asInt()).isBetween(50, 70);
    }

    @Test
    @Execution(CONCURRENT)
    void aStudyThatIsMadeAgainNeverShowsItsPredecessorsEstimate() throws Exception {
        Api study = measured("slip-again");
        study.fitted();
        try (Connection held = Databases.connect("fitter");
                Statement lock = held.createStatement()) {
            held.setAutoCommit(false);
            lock.execute("select from study where id = 'slip-again' for update");
            study.request().delete().then().statusCode(200);
            Api.create(study.id(), Simulated.STUDY);
            study.request().get("/estimates/main").then().statusCode(404);
            assertThat(study.get("/estimates").get("estimates")).isEmpty();
            assertThat(study.get("").get("fittedRevision").asInt()).isZero();
        }
        assertThat(study.fitted().at("/counts/people").asInt()).isZero();
    }
}
