package org.countermatch.cohort;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.countermatch.service.testing.Topics;

/** What a reader of cohort-events knows of a study. The sets and the estimates are a function of this alone. */
record Published(JsonNode definition, JsonNode completeThrough, Map<String, JsonNode> people) {
    /** Waits until the latest revision is on the topic. */
    static List<ConsumerRecord<String, String>> events(StudyApi study) {
        int revision = study.revision();
        return Stores.topics()
                .awaitRecords(
                        Topic.COHORT_EVENTS.topicName(),
                        study.id(),
                        all -> all.stream()
                                .filter(event -> type(event).equals("revision.committed"))
                                .anyMatch(event ->
                                        Topics.value(event).get("revision").asInt() == revision));
    }

    static String type(ConsumerRecord<String, String> event) {
        return Topics.header(event, "ce_type").replaceFirst("^countermatch\\.(.*)\\.v1$", "$1");
    }

    static Published of(StudyApi study) {
        JsonNode definition = null;
        JsonNode completeThrough = null;
        Map<String, JsonNode> people = new TreeMap<>();
        for (ConsumerRecord<String, String> event : events(study)) {
            JsonNode body = Topics.value(event);
            if (type(event).equals("study.restated")) {
                people.clear();
            }
            definition = body.has("definition") ? body.get("definition") : definition;
            completeThrough = type(event).equals("revision.committed") ? body.get("completeThrough") : completeThrough;
            body.path("people").forEach(person -> people.put(person.get("id").asText(), person));
        }
        // Nothing is left of someone who has only an id.
        people.values().removeIf(person -> person.size() == 1);
        return new Published(definition, completeThrough, people);
    }

    long measured() {
        return people.values().stream()
                .filter(person -> !person.path("measurements").isEmpty())
                .count();
    }
}
