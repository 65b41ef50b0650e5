package org.countermatch.system;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Topics;

/** The topics of the stack that is running. */
final class PlainKafka {
    private PlainKafka() {}

    private static Topics topics() {
        return new Topics(Stack.kafkaClient(Map.of()));
    }

    /** At the start of every partition. */
    static KafkaConsumer<String, String> consumer(String topic) {
        return topics().consumer(topic);
    }

    /** All that a topic now holds under the keys of one study. */
    static List<ConsumerRecord<String, String>> read(String topic, String study) {
        return topics().read(topic, study);
    }

    static List<ConsumerRecord<String, String>> awaitRecords(
            String topic, String study, Predicate<List<ConsumerRecord<String, String>>> enough) {
        return topics().awaitRecords(topic, study, enough);
    }

    /** The last estimate on the topic, once it reflects the revision. */
    static JsonNode estimate(String study, long revision) {
        List<ConsumerRecord<String, String>> records = awaitRecords(
                "countermatch.estimates",
                study,
                all -> !all.isEmpty() && last(all).get("revision").asLong() == revision);
        return last(records);
    }

    static void send(List<ProducerRecord<String, String>> records) {
        send("none", records);
    }

    static void send(String compression, List<ProducerRecord<String, String>> records) {
        topics().send(compression, records);
    }

    static String header(ConsumerRecord<?, ?> record, String name) {
        return Topics.header(record, name);
    }

    private static JsonNode last(List<ConsumerRecord<String, String>> records) {
        return Json.read(records.get(records.size() - 1).value(), JsonNode.class);
    }
}
