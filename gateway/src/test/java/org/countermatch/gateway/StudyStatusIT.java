package org.countermatch.gateway;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.gateway.StandIn.answer;
import static org.countermatch.gateway.Surroundings.SAMPLE;
import static org.countermatch.gateway.Surroundings.as;
import static org.countermatch.gateway.Surroundings.assertProblem;
import static org.countermatch.gateway.Surroundings.cohort;
import static org.countermatch.gateway.Surroundings.fitter;
import static org.countermatch.gateway.Surroundings.sampler;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;

@QuarkusTest
@QuarkusTestResource(Surroundings.class)
class StudyStatusIT {
    private static JsonNode status(String grant, String study) {
        return Json.read(
                as(grant).get("/" + study).then().statusCode(200).extract().asString(), JsonNode.class);
    }

    private static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'), JsonNode.class);
    }

    @Test
    void whatTheThreeServicesKnowIsPutTogetherAndTheCohortsCountsComeFirst() {
        assertThat(status("analyst", "whole")).isEqualTo(json("""
                {'id': 'whole', 'revision': 5, 'sampledRevision': 5, 'fittedRevision': 5, 'firstRevision': 3, 'etag': 'tag', 'completeThrough': null,
                 'counts': {'people': 400, 'cases': 31, 'sets': 30, 'measured': 10, 'toMeasure': 80, 'replacedControls': 2},
                 'response': [{'stratum': 'low'}], 'flow': [{'name': 'all'}], 'warnings': ['Of the cohort.', 'Of the sample.'], 'roles': ['analyst'], 'tables': [],
                 'study': {'id': 'whole', 'name': 'Miners', 'seed': 7, 'design': {}, 'models': {}}}"""));
        assertThat(as("analyst").get("/whole").header("ETag")).isEqualTo("tag");
        assertProblem(as("analyst").get("/whole?revision=4"), 409, "only revision 5");
    }

    @Test
    void aLabAViewerAndAnAssayLabAreShownNothingThatTellsOfCases() {
        assertThat(status("lab", "blind").get("counts")).isEqualTo(json("{'measured': 10, 'toMeasure': 80}"));
        assertThat(status("viewer", "blind").get("counts")).isEmpty();
        for (String role : new String[] {"lab", "viewer"}) {
            assertThat(status(role, "blind").toString())
                    .doesNotContain("cases", "seed", "sets", "stratum", "Of the", "all", "etag");
            assertThat(as(role).get("").asString()).doesNotContain("cases", "seed");
        }
        assertThat(status("assay", "blind")).isEqualTo(json("""
                {'id': 'blind', 'roles': ['assay'], 'study': {'id': 'blind', 'name': 'Miners'}, 'counts': {}, 'response': [], 'warnings': [], 'flow': []}"""));
    }

    @Test
    void theListHasOnlyTheStudiesInWhichTheCallerHasARole() {
        assertThat(as("lab:two").get("").jsonPath().getList("studies.id")).containsExactly("two");
        assertThat(as("lab").get("").jsonPath().getList("studies.id")).containsExactly("one", "two");
    }

    @Test
    void whatAServiceThatIsDownKnowsIsUnknownAndNotZero() {
        sampler.on("unsampled", StandIn.DYING);
        fitter.on("unsampled", answer(200, "<html>"));
        JsonNode status = status("analyst", "unsampled");
        assertThat(status.get("sampledRevision").isNull()).isTrue();
        assertThat(status.get("fittedRevision").isNull()).isTrue();
        assertThat(status.get("counts")).isEqualTo(json("{'people': 400, 'cases': 31}"));
        assertThat(status.get("warnings").toString())
                .contains("sampler-service did not answer", "fitter-service did not answer");

        cohort.on("unrecorded", StandIn.DYING);
        assertProblem(as("analyst").get("/unrecorded"), 503, "cohort-service did not answer");
    }

    @Test
    void whatIsLeftOfAnErasedStudyWithTheSameIdCountsAsNothing() {
        sampler.on("reborn", answer(200, SAMPLE.replace("'revision': 5", "'revision': 2")));
        fitter.on("reborn", answer(200, "{'revision': 2, 'unpublished': []}"));
        JsonNode status = status("analyst", "reborn");
        assertThat(status.get("sampledRevision") + " " + status.get("fittedRevision"))
                .isEqualTo("0 0");
        assertThat(status.get("counts")).isEqualTo(json("{'people': 400, 'cases': 31}"));
    }

    @Test
    void aServiceThatHasStoppedOrIsAheadOrCannotPublishIsWarnedOf() {
        sampler.on("troubled", answer(200, "{'revision': 4, 'summary': null, 'fault': 'an event is missing'}"));
        fitter.on("troubled", answer(200, "{'revision': 9, 'unpublished': ['troubled/main']}"));
        assertThat(status("analyst", "troubled").get("warnings").toString())
                .contains(
                        "sampler-service has stopped on this study: an event is missing.",
                        "troubled/main is too large",
                        "gone back in time");
    }
}
