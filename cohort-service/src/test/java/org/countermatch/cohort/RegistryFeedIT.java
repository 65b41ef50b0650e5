package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.cohort.RegistryTopic.awaitPeople;
import static org.countermatch.cohort.RegistryTopic.deadLetters;
import static org.countermatch.cohort.RegistryTopic.feed;
import static org.countermatch.cohort.RegistryTopic.feedPacked;
import static org.countermatch.cohort.RegistryTopic.subject;
import static org.countermatch.service.testing.StudyApi.soon;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.api.Test;

/** Records that a registry sends through Kafka. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class RegistryFeedIT {
    @Test
    void aBadRecordBecomesADeadLetterWithItsReasonAndTheFeedGoesOn() {
        StudyApi study = StudyApi.create("feed-bad", Simulated.STUDY);
        feed(
                study,
                "not json",
                null,
                subject("a", 5, 7, null),
                "{'table': 'people', 'rows': []}",
                "{'study': 'absent', 'table': 'subjects', 'rows': []}",
                "{'table': 'measurements', 'rows': [{'id': 'stranger', 'dose': 1}]}",
                subject("a", 5, 1, null));
        awaitPeople(study, 1);
        List<JsonNode> letters = deadLetters(study, 6);
        List<String> reasons = List.of(
                "malformed",
                "must be a JSON object",
                "row 1: event \"7\"",
                "table \"people\"",
                "no study \"absent\"",
                "\"stranger\" is not in the study");
        assertThat(letters)
                .zipSatisfy(
                        reasons,
                        (letter, reason) ->
                                assertThat(letter.get("reason").asText()).contains(reason));
        assertThat(letters.get(0).get("record").asText()).isEqualTo("not json");
        assertThat(study.get("").get("revision").asInt()).isEqualTo(2);
    }

    @Test
    void aRecordIsTakenInEachOfKafkasCompressions() {
        StudyApi study = StudyApi.create("feed-packed", Simulated.STUDY);
        for (String compression : List.of("gzip", "lz4", "snappy", "zstd")) {
            feedPacked(compression, study, subject(compression, 5, 0, null));
        }
        awaitPeople(study, 4);
        assertThat(deadLetters(study, 0)).isEmpty();
    }

    @Test
    void anOldRecordDeliveredLateDoesNotUndoANewerOne() {
        StudyApi study = StudyApi.create("feed-versions", Simulated.STUDY);
        feed(
                study,
                subject("case", 5, 1, 2),
                subject("case", 9, 0, 1),
                "{'table': 'retractions', 'version': 4, 'rows': [{'id': 'gone'}]}",
                subject("gone", 9, 0, 3),
                "{'table': 'complete-through', 'version': 8, 'time': 7}",
                "{'table': 'complete-through', 'version': 6, 'time': 3}",
                "{'table': 'measurements', 'version': 1, 'rows': [{'id': 'case', 'dose': 2.5}]}",
                subject("control", 9, 0, 1));
        soon().until(() -> Published.of(study).people().containsKey("control"));
        Published published = Published.of(study);
        assertThat(published.completeThrough().asInt()).isEqualTo(7);
        assertThat(published.people()).containsOnlyKeys("case", "control");
        JsonNode newer = published.people().get("case");
        assertThat(newer.at("/subject/exit").asInt()).isEqualTo(5);
        assertThat(newer.at("/subject/event").asBoolean()).isTrue();
        assertThat(newer.at("/measurements/dose").asDouble()).isEqualTo(2.5);
    }
}
