package org.countermatch.service.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.countermatch.io.json.Json;

/** Kafka's own clients, as a registry or a dashboard would use them. */
public record Topics(Map<String, Object> connection) {
    /** At the start of every partition. */
    public KafkaConsumer<String, String> consumer(String topic) {
        KafkaConsumer<String, String> consumer = new KafkaConsumer<>(
                with(Map.of("auto.offset.reset", "earliest", "fetch.max.wait.ms", 20)),
                new StringDeserializer(),
                new StringDeserializer());
        consumer.assign(consumer.partitionsFor(topic).stream()
                .map(each -> new TopicPartition(topic, each.partition()))
                .toList());
        return consumer;
    }

    /** All that a topic now holds under the keys of one study. */
    public List<ConsumerRecord<String, String>> read(String topic, String study) {
        try (KafkaConsumer<String, String> consumer = consumer(topic)) {
            Set<TopicPartition> partitions = consumer.assignment();
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            List<ConsumerRecord<String, String>> records = new ArrayList<>();
            while (partitions.stream().anyMatch(partition -> consumer.position(partition) < ends.get(partition))) {
                consumer.poll(Duration.ofMillis(100)).forEach(records::add);
            }
            return records.stream()
                    .filter(record ->
                            record.key() != null && record.key().split("/")[0].equals(study))
                    .toList();
        }
    }

    public List<ConsumerRecord<String, String>> awaitRecords(
            String topic, String study, Predicate<List<ConsumerRecord<String, String>>> enough) {
        return StudyApi.soon().until(() -> read(topic, study), enough);
    }

    public void send(List<ProducerRecord<String, String>> records) {
        send("none", records);
    }

    public void send(String compression, List<ProducerRecord<String, String>> records) {
        try (KafkaProducer<String, String> producer = new KafkaProducer<>(
                with(Map.of("compression.type", compression)), new StringSerializer(), new StringSerializer())) {
            assertThat(records.stream().map(producer::send).toList()).allSatisfy(Future::get);
        }
    }

    public static String header(ConsumerRecord<?, ?> record, String name) {
        return new String(record.headers().lastHeader(name).value(), UTF_8);
    }

    public static JsonNode value(ConsumerRecord<?, String> record) {
        return Json.read(record.value(), JsonNode.class);
    }

    private Map<String, Object> with(Map<String, ?> more) {
        Map<String, Object> settings = new HashMap<>(connection);
        settings.putAll(more);
        return settings;
    }
}
