package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Simulated;
import org.countermatch.system.Offline;
import org.countermatch.system.Stack;

/** A registry that sends a study one person at a time by Kafka, as the user that the chart makes for it. */
final class Feed implements AutoCloseable {
    private final List<String> lines = Simulated.of(20_000).subjects().lines().toList();
    private final KafkaProducer<String, String> producer;
    private final Client client;
    private volatile int sent;

    Feed(Cluster cluster, String study) {
        client = new Client(cluster.gateways(), study).create(Simulated.STUDY);
        producer = new KafkaProducer<>(
                cluster.brokers.client("ncc-registry"), new StringSerializer(), new StringSerializer());
    }

    void step() {
        String[] names = lines.get(0).split(",");
        String[] cells = lines.get(sent + 1).split(",");
        Map<String, String> row =
                IntStream.range(0, names.length).boxed().collect(Collectors.toMap(i -> names[i], i -> cells[i]));
        assertThat(producer.send(new ProducerRecord<>(
                        Topic.REGISTRY_FEED.topicName(),
                        client.study,
                        Json.write(Map.of("table", "subjects", "rows", List.of(row))))))
                .succeedsWithin(Stack.PATIENCE);
        sent++;
    }

    int acknowledged() {
        return sent;
    }

    Client client() {
        return client;
    }

    String subjects() {
        return String.join("\n", lines.subList(0, sent + 1)) + "\n";
    }

    /** Each record made one revision, and the sets are the offline ones. */
    String verify() {
        await().atMost(Stack.PATIENCE)
                .until(() -> client.get("").at("/counts/people").asInt() == sent);
        assertThat(client.fitted().get("revision").asInt()).isEqualTo(1 + sent);
        assertThat(client.csv("/sets")).isEqualTo(Offline.run("sample", Simulated.STUDY, subjects()));
        return sent + " records of the feed";
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
