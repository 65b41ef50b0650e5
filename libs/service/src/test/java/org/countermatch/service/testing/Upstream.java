package org.countermatch.service.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Topic;

/** Plays the service before the one under test: it publishes one study's revisions, numbered from 1. */
public final class Upstream {
    private final String topic;
    private final String study;
    private int revision;

    /** An event's type, without its prefix and version, and its own fields. */
    public record Part(String type, Map<String, ?> fields) {}

    /** Waits until the service under test has made the topic. */
    public Upstream(Topic topic, String study) {
        this.topic = topic.topicName();
        this.study = study;
        StudyApi.soon().until(() -> {
            try (KafkaConsumer<String, String> consumer = Stores.topics().consumer(this.topic)) {
                return !consumer.assignment().isEmpty();
            }
        });
    }

    /** The keys are JSON with single quotes, and get beside them what cohort-service settles in every study. */
    public Part defined(String keys) {
        String definition =
                "{'id': '%s', 'seed': 1, 'priority': 'v1', 'nearTies': 'distinct', %s}".formatted(study, keys);
        return new Part(
                "study.defined", Map.of("definition", Json.read(definition.replace('\'', '"'), JsonNode.class)));
    }

    /** Returns the number of the revision. */
    public int commit(String cause, Part... events) {
        return commitThrough(null, cause, events);
    }

    public int commitThrough(Number completeThrough, String cause, Part... events) {
        revision++;
        Map<String, Object> closing = new HashMap<>(Map.of("cause", cause));
        closing.put("completeThrough", completeThrough);
        List<Part> parts = new ArrayList<>(List.of(events));
        parts.add(new Part("revision.committed", closing));
        Stores.topics()
                .send(IntStream.range(0, parts.size())
                        .mapToObj(i -> message(i + 1, parts.get(i)))
                        .toList());
        return revision;
    }

    private ProducerRecord<String, String> message(int sequence, Part part) {
        Map<String, Object> body = new LinkedHashMap<>();
        body.put("study", study);
        body.put("revision", revision);
        body.put("sequence", sequence);
        body.putAll(part.fields());
        ProducerRecord<String, String> record = new ProducerRecord<>(topic, study, Json.write(body));
        record.headers().add("ce_type", ("countermatch." + part.type() + ".v1").getBytes(UTF_8));
        return record;
    }
}
