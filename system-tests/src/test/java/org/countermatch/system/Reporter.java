package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.countermatch.io.json.Json;
import org.countermatch.service.event.Event;

/** A registry that reports one person at a time, and notes how long each revision's sets take to reach Kafka. */
final class Reporter implements AutoCloseable {
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final JsonNode stack = Stack.address();
    private final Map<String, CompletableFuture<Long>> published = new ConcurrentHashMap<>();
    private final Thread listener = new Thread(this::listen);
    private volatile boolean listening = true;

    Reporter() {
        listener.start();
    }

    /** Sends the rows at a steady rate, whether or not the last has been answered. Each delay counts from when its row was due. */
    List<Double> delays(String study, String header, Stream<String> rows, int perSecond) {
        AtomicLong next = new AtomicLong(System.nanoTime());
        return rows
                .map(row -> {
                    long due = next.getAndAdd(1_000_000_000L / perSecond);
                    while (System.nanoTime() < due) {
                        LockSupport.parkNanos(due - System.nanoTime());
                    }
                    return report(study, header, row).thenApply(time -> (time - due) / 1e9);
                })
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
    }

    /** Completes with the moment at which the sampler's revision was on the topic. */
    CompletableFuture<Long> report(String study, String header, String row) {
        return upload(study, HttpRequest.BodyPublishers.ofString(header + "\n" + row));
    }

    CompletableFuture<Long> upload(String study, HttpRequest.BodyPublisher table) {
        HttpRequest request = HttpRequest.newBuilder(
                        URI.create(stack.get("gateway").asText() + "/api/v1/studies/" + study + "/subjects"))
                .header("Authorization", "Bearer " + stack.get("token").asText())
                .POST(table)
                .build();
        return http.sendAsync(request, HttpResponse.BodyHandlers.ofString()).thenCompose(response -> {
            assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
            JsonNode receipt = Json.read(response.body(), JsonNode.class);
            assertThat(receipt.get("unchanged").asInt()).isZero();
            return published(study, receipt.get("revision").asLong());
        });
    }

    CompletableFuture<Long> published(String study, long revision) {
        return published.computeIfAbsent(
                study + "/" + revision, key -> new CompletableFuture<Long>().orTimeout(10, TimeUnit.MINUTES));
    }

    @Override
    public void close() throws InterruptedException {
        listening = false;
        listener.join();
    }

    private void listen() {
        try (KafkaConsumer<String, String> consumer = PlainKafka.consumer("countermatch.sampled-sets")) {
            while (listening) {
                for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(100))) {
                    if (PlainKafka.header(record, "ce_type").equals(Event.typeOf(Event.RevisionCommitted.class))) {
                        published(
                                        record.key(),
                                        Json.read(record.value(), JsonNode.class)
                                                .get("revision")
                                                .asLong())
                                .complete(System.nanoTime());
                    }
                }
            }
        }
    }
}
