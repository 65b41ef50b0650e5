package org.countermatch.cohort;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.countermatch.service.testing.Topics;

/** The registry's side of the Kafka feed. */
final class RegistryTopic {
    private RegistryTopic() {}

    /** A record with one subject of the simulated study. */
    static String subject(String id, int exit, int event, Integer version) {
        return "{'table': 'subjects', 'version': %s, 'rows': [{'id': '%s', 'exit': %d, 'event': %d, 'proxy': 'low', 'age': 50}]}"
                .formatted(version, id, exit, event);
    }

    static void feed(StudyApi study, String... records) {
        feedPacked("none", study, records);
    }

    /** The records are JSON with single quotes. All go to one partition, so that each is behind those of every study before it. */
    static void feedPacked(String compression, StudyApi study, String... records) {
        Stores.topics()
                .send(
                        compression,
                        Stream.of(records)
                                .map(record -> new ProducerRecord<>(
                                        Topic.REGISTRY_FEED.topicName(),
                                        0,
                                        study.id(),
                                        record == null ? null : record.replace('\'', '"')))
                                .toList());
    }

    /** Waits until there are at least so many. */
    static List<JsonNode> deadLetters(StudyApi study, int least) {
        return Stores.topics()
                .awaitRecords(Topic.DEAD_LETTERS.topicName(), study.id(), all -> all.size() >= least)
                .stream()
                .map(Topics::value)
                .toList();
    }

    static void awaitPeople(StudyApi study, int people) {
        StudyApi.soon().until(() -> study.get("").at("/counts/people").asInt() == people);
    }
}
