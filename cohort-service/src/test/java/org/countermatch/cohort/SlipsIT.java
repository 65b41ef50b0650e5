package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.cohort.RegistryTopic.deadLetters;
import static org.countermatch.cohort.RegistryTopic.feed;
import static org.countermatch.cohort.RegistryTopic.subject;
import static org.countermatch.service.testing.StudyApi.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.api.Test;

/** Each slip of a hurried user is seen, can be refused, and can be undone. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class SlipsIT {
    private static final Simulated COHORT = Simulated.of(1000);

    /** What the lab finds for the first 300 people. */
    private static final String LAB = COHORT.lab().lines().limit(301).collect(Collectors.joining("\n"));

    private static StudyApi measured(String id, String keys) {
        StudyApi study = StudyApi.create(id, Simulated.STUDY + keys);
        study.upload("subjects", COHORT.subjects());
        study.upload("measurements", LAB);
        return study;
    }

    private static void assertRevertRestores(StudyApi study, JsonNode receipt, Published before) {
        assertThat(Published.of(study)).isNotEqualTo(before);
        study.upload("revisions/" + receipt.get("revision") + "/revert", "");
        assertThat(Published.of(study)).isEqualTo(before);
    }

    private static String scaled(String lab) {
        return lab.lines()
                .map(line -> line.startsWith("id")
                        ? line
                        : line.split(",")[0] + "," + 1000 * Double.parseDouble(line.split(",")[1]))
                .collect(Collectors.joining("\n"));
    }

    @Test
    void aRefusedRevertNamesTheRevisionInItsWay() {
        StudyApi study = measured("slip-later", "");
        study.upload("measurements", "id,dose\np1,1.5\n");
        study.upload("measurements", "id,dose\np1,2.5\n");
        study.upload("unmeasurable", "id\np1\n");
        StudyApi.assertRefused(
                study.send("POST", "/revisions/4/revert", ""), 409, "Revision 5 has changed the data of");
        study.upload("revisions/5/revert", "");
        StudyApi.assertRefused(
                study.send("POST", "/revisions/5/revert", ""), 409, "already been reverted, by revision 7");
        study.upload("revisions/7/revert", "");
        study.upload("revisions/5/revert", "");
        assertThat(study.get("/revisions").get("revisions").findValuesAsText("undoes"))
                .endsWith("5", "7", "5");
        study.send("PUT", "/complete-through", "{\"time\": 500}").then().statusCode(200);
        study.send("PUT", "/complete-through", "{\"time\": 600}").then().statusCode(200);
        StudyApi.assertRefused(
                study.send("POST", "/revisions/10/revert", ""), 409, "Revision 11 has changed complete-through");
        for (String name : new String[] {"One", "Two"}) {
            study.send("PUT", "", Simulated.STUDY + "name: " + name).then().statusCode(200);
        }
        StudyApi.assertRefused(
                study.send("POST", "/revisions/12/revert", ""), 409, "Revision 13 has changed the study");
    }

    @Test
    void completeThroughTakesADateAsTheTablesWriteIt() {
        StudyApi study = StudyApi.create("slip-dates", Simulated.STUDY);
        assertThat(StudyApi.json(study.send("PUT", "/complete-through", "{\"time\": \"31.12.2014\"}"))
                        .get("completeThrough")
                        .asText())
                .isEqualTo("2014-12-31");
        StudyApi.assertRefused(
                study.send("PUT", "/complete-through", "{\"time\": \"03/04/2015\"}"), 400, "day first or month first");
    }

    @Test
    void theCohortSentAsRetractions() {
        StudyApi study = measured("slip-retractions", "");
        Published before = Published.of(study);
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
        StudyApi study = StudyApi.create(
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
        json(study.send("PUT", "/complete-through", "{time: 480}"));
        study.upload("measurements", LAB);

        study.upload("subjects", COHORT.subjects().replace(",500,0,", ",600,0,") + "new,500,600,1,low,50\n");
        assertThat(study.send("POST", "/exposures", exposures(",dust,100,200,2\n"))
                        .asString())
                .contains("409", "267 histories begin after");
        study.upload(
                "exposures",
                exposures(",dust,0,100,1\n") + exposures(",dust,100,200,2\n").replaceFirst(".*\n", ""));
        json(study.send("PUT", "/complete-through", "{time: 600}"));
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
        StudyApi study = measured("slip-units", "");
        Published before = Published.of(study);
        study.send("POST", "/measurements", scaled(LAB)).then().statusCode(409);
        JsonNode receipt = study.upload("measurements?confirm=true", scaled(LAB));
        assertThat(receipt.get("warnings").toString())
                .contains("times larger than those that are stored", "values of dose are replaced");
        JsonNode later = study.upload("measurements", "id,dose\np1,5\n");
        assertThat(study.send("POST", "/revisions/" + receipt.get("revision") + "/revert", "")
                        .asString())
                .contains("409", "p1");
        study.upload("revisions/" + later.get("revision") + "/revert", "");
        study.upload("unmeasurable", "id\np2\n");
        study.upload("revisions/" + receipt.get("revision") + "/revert", "");
        assertThat(study.csv("/unmeasurable")).contains("\np2,");
        study.upload("unmeasurable/lift", "id\np2\n");
        assertThat(Published.of(study)).isEqualTo(before);
    }

    @Test
    void aHorizonThatStepsBackOrLiesInTheFuture() {
        StudyApi study = measured("slip-horizon", "");
        study.send("PUT", "/complete-through", "{time: 500}");
        Published before = Published.of(study);
        study.send("PUT", "/complete-through", "{time: 90}").then().statusCode(409);
        JsonNode status = json(study.send("PUT", "/complete-through?confirm=true", "{time: 90}"));
        assertThat(status.get("warnings").toString())
                .containsPattern("steps back from 500 to 90, so \\d+ cases lose their sets");
        assertRevertRestores(study, status, before);
        StudyApi dated = StudyApi.create("slip-future", Simulated.STUDY + "guards: []");
        assertThat(json(dated.send("PUT", "/complete-through", "{time: 2204-12-31}"))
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
        StudyApi study = measured("slip-guarded", "guards: [unitShift, newLevel]\n");
        assertThat(study.send("POST", "/measurements", scaled(LAB)).asString()).contains("409", "confirm=true");
        assertThat(study.send("POST", "/retractions?guards=all", COHORT.subjects())
                        .statusCode())
                .isEqualTo(409);
        feed(study, subject("x", 5, 0, null).replace("low", "lwo"));
        assertThat(deadLetters(study, 1).get(0).toString()).contains("looks like a mistake", "lwo");
        assertThat(study.get("").get("warnings").toString()).contains("1 record of the Kafka feed has been refused");
        assertThat(study.get("").get("revision").asInt()).isEqualTo(3);
        assertThat(study.upload("measurements?confirm=true", scaled(LAB))
                        .get("revision")
                        .asInt())
                .isEqualTo(4);
    }

    @Test
    void anEditNeverOverwritesAnother() {
        StudyApi study = measured("slip-reads", "");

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
    void cutsThatAnUploadResolvedGoWithItsRevision() {
        StudyApi study =
                StudyApi.create("slip-cuts", Simulated.STUDY.replace("by: proxy", "by: age, cuts: {caseQuantiles: 3}"));
        JsonNode receipt = study.upload("subjects", COHORT.subjects());
        assertThat(study.get("").at("/study/design/cuts").has("resolved")).isTrue();
        study.upload("revisions/" + receipt.get("revision") + "/revert", "");
        assertThat(study.get("").at("/study/design/cuts").has("resolved")).isFalse();
    }
}
