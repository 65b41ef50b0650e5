package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Topic;
import org.junit.jupiter.api.Test;

/** Each slip of a hurried user is seen, can be refused, and can be undone. */
class SlipsIT {
    private static final Simulated COHORT = Simulated.of(1000);

    private static Api measured(String id, String keys) {
        Api study = Api.create(id, Simulated.STUDY + keys);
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

    private static String scaled(String lab) {
        return lab.lines()
                .map(line -> line.startsWith("id")
                        ? line
                        : line.split(",")[0] + "," + 1000 * Double.parseDouble(line.split(",")[1]))
                .collect(Collectors.joining("\n"));
    }

    @Test
    void theCohortSentAsRetractions() {
        Api study = measured("slip-retractions", "");
        String before = state(study);
        JsonNode dry = study.upload("retractions?dryRun=true", COHORT.subjects());
        study.send("POST", "/retractions", COHORT.subjects()).then().statusCode(409);
        JsonNode receipt = study.upload("retractions?confirm=true", COHORT.subjects());
        assertThat(receipt.get("summary").asText()).startsWith("1,000 retracted");
        assertThat(receipt.get("warnings").toString())
                .contains("1,000 of 1,000 people are retracted", "has the columns of subjects");
        assertThat((Object) dry.<ObjectNode>deepCopy().put("dryRun", false).set("revision", receipt.get("revision")))
                .isEqualTo(receipt);
        assertRevertRestores(study, receipt, before);
        assertThat(study.get("/revisions").get("revisions").findValuesAsText("table"))
                .containsExactly("study", "subjects", "measurements", "retractions", "revert");
        assertThat(study.get("/revisions").at("/revisions/3/counts/retracted").asInt())
                .isEqualTo(1000);
    }

    @Test
    void aBackfillInPartsAndAYearlyDeliveryAskNothingButOneYearsExposuresDo() {
        Api study = Api.create(
                "slip-none",
                Simulated.STUDY.replace("variables: {", "variables: {dust: {type: cumulative, exposure: dust}, "));
        String header = "id,entry,exit,event,proxy,age\n";
        List<String> rows = COHORT.subjects().lines().skip(1).toList();
        for (String level : List.of(",low,", ",high,")) {
            study.upload(
                    "subjects",
                    header
                            + String.join(
                                    "\n",
                                    rows.stream()
                                            .filter(row -> row.contains(level))
                                            .toList()));
        }
        study.upload("exposures", exposures(",dust,0,100,1\n"));
        Api.json(study.send("PUT", "/complete-through", "{time: 480}"));
        study.measure(COHORT.lab());

        study.upload("subjects", COHORT.subjects().replace(",500,0,", ",600,0,") + "new,500,600,1,low,50\n");
        assertThat(study.send("POST", "/exposures", exposures(",dust,100,200,2\n"))
                        .asString())
                .contains("409", "267 histories begin after");
        study.upload(
                "exposures",
                exposures(",dust,0,100,1\n") + exposures(",dust,100,200,2\n").replaceFirst(".*\n", ""));
        Api.json(study.send("PUT", "/complete-through", "{time: 600}"));
        assertThat(study.send("POST", "/subjects", header + "other,0,600,0,medium,50\n")
                        .asString())
                .contains("409", "new level");
    }

    private static String exposures(String rest) {
        return IntStream.range(0, 267)
                .mapToObj(i -> "p" + i + rest)
                .collect(Collectors.joining("", "id,exposure,start,end,intensity\n", ""));
    }

    @Test
    void dosesInAnotherUnitEvenAfterOtherDataHasChanged() {
        Api study = measured("slip-units", "");
        String before = state(study);
        study.send("POST", "/measurements", scaled(COHORT.lab())).then().statusCode(409);
        JsonNode receipt = study.upload("measurements?confirm=true", scaled(COHORT.lab()));
        assertThat(receipt.get("warnings").toString())
                .contains("times larger than those that are stored", "values of dose are replaced");
        JsonNode later = study.upload("measurements", "id,dose\np1,5\n");
        assertThat(study.send("POST", "/revisions/" + receipt.get("revision") + "/revert", "")
                        .asString())
                .contains("409", "p1");
        study.upload("revisions/" + later.get("revision") + "/revert", "");
        study.upload("unmeasurable", "id\np2\n");
        assertRevertRestores(study, receipt, before);
    }

    @Test
    void aHorizonThatStepsBackOrLiesInTheFuture() {
        Api study = measured("slip-horizon", "");
        study.send("PUT", "/complete-through", "{time: 500}");
        String before = state(study);
        study.send("PUT", "/complete-through", "{time: 90}").then().statusCode(409);
        JsonNode status = Api.json(study.send("PUT", "/complete-through?confirm=true", "{time: 90}"));
        assertThat(status.get("warnings").toString())
                .containsPattern("steps back from 500 to 90, so \\d+ cases lose their sets");
        assertRevertRestores(study, status, before);
        Api dated = Api.create("slip-future", Simulated.STUDY + "guards: []");
        assertThat(Api.json(dated.send("PUT", "/complete-through", "{time: 2204-12-31}"))
                        .get("warnings")
                        .toString())
                .contains("is in the future");
        assertThat(dated.upload("subjects", "id,exit,event,proxy,age\na,2204-01-01,1,low,1\n")
                        .get("slips")
                        .toString())
                .contains("futureDate");
        dated.upload("revisions/2/revert", "");
        assertThat(dated.get("").get("completeThrough").isNull()).isTrue();
    }

    @Test
    void aGuardRefusesUntilConfirmedAndOnTheFeedMakesADeadLetter() {
        Api study = measured("slip-guarded", "guards: [unitShift, newLevel]\n");
        assertThat(study.send("POST", "/measurements", scaled(COHORT.lab())).asString())
                .contains("409", "confirm=true");
        assertThat(study.send("POST", "/retractions?guards=all", COHORT.subjects())
                        .statusCode())
                .isEqualTo(409);
        PlainKafka.send(List.of(new ProducerRecord<>(
                Topic.REGISTRY_FEED.topicName(),
                study.id(),
                Json.write(Map.of(
                        "table",
                        "subjects",
                        "rows",
                        List.of(Map.of("id", "x", "exit", 5, "event", 0, "proxy", "lwo", "age", 50)))))));
        assertThat(PlainKafka.awaitRecords(Topic.DEAD_LETTERS.topicName(), study.id(), all -> !all.isEmpty())
                        .get(0)
                        .value())
                .contains("looks like a slip", "lwo");
        assertThat(study.get("").get("warnings").toString()).contains("1 record of the Kafka feed has been refused");
        assertThat(study.get("").get("revision").asInt()).isEqualTo(3);
        assertThat(study.upload("measurements?confirm=true", scaled(COHORT.lab()))
                        .get("revision")
                        .asInt())
                .isEqualTo(4);
    }

    @Test
    void anErasureLastsUntilItIsLiftedAndLeavesNoId() throws SQLException {
        Api study = Api.create("slip-erased", Simulated.STUDY);
        String extract = COHORT.subjects() + "gone-for-good,1,400,1,low,50\n..,1,400,0,low,50\n";
        study.upload("subjects", extract);
        study.upload("batches?last=true", "");
        study.upload("measurements", "id,dose\ngone-for-good,1\n");
        assertThat(study.send("POST", "/erasures", extract).statusCode())
                .as("a whole extract")
                .isEqualTo(409);
        assertThat(study.upload("erasures", "id\ngone-for-good\n..\nnever-here\n")
                        .get("changes")
                        .toString())
                .isEqualTo("{\"erased\":2,\"unknown\":1}");
        JsonNode again = study.upload("subjects", extract);
        assertThat(again.get("warnings").toString()).contains("2 ids are those of erased people");
        assertThat(again.get("revision").asInt()).isEqualTo(4);
        study.fitted();
        Databases.awaitNoMentionOf("gone-for-good");
        study.upload("erasures/lift", "id\n..\n");
        assertThat(study.upload("subjects", extract).get("added").asInt()).isEqualTo(1);
    }

    @Test
    void aReadNeverAnswersForAnotherRevisionAndAnEditNeverOverwritesAnother() {
        Api study = measured("slip-reads", "");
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
        study.upload("revisions/4/revert", "");
        assertThat(study.request().get().header("ETag")).isEqualTo(etag);
    }

    @Test
    void anAdminReopensCutsAndAVariableAndIsToldTheCostFirst() {
        String definition = Simulated.STUDY
                .replace("by: proxy", "by: age, cuts: {caseQuantiles: 3}")
                .replace("variables: {", "variables: {kind: {type: number, measured: true}, ");
        Api study = Api.create("slip-reopen", definition);
        String months = COHORT.subjects().replaceAll("(?m)(,\\d\\d)$", "$10");
        study.upload("revisions/" + study.upload("subjects", months).get("revision") + "/revert", "");
        assertThat(study.get("").at("/study/design/cuts").has("resolved"))
                .as("the cuts go with their revision")
                .isFalse();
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
    void aStudyThatIsMadeAgainNeverShowsItsPredecessorsEstimate() throws Exception {
        Api study = measured("slip-again", "");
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
