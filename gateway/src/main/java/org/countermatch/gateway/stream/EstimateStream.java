package org.countermatch.gateway.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.common.annotation.Identifier;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import jakarta.ws.rs.sse.OutboundSseEvent;
import jakarta.ws.rs.sse.Sse;
import jakarta.ws.rs.sse.SseEventSink;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Broker;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.delivery.TopicReader;

/**
 * Passes the estimate topic on as server-sent events. Every replica reads the whole topic, and a new listener first gets
 * the latest of each model, so a client recovers by connecting again, to any replica.
 */
@Singleton
public class EstimateStream {
    /** Proxies close a connection that is silent, and only a write finds out that a client has gone. */
    private static final long HEARTBEAT_SECONDS = 15;

    private record Listener(String study, long firstRevision, SseEventSink sink, Sse sse, Instant expires) {}

    private final Map<String, Map<String, String>> latest = new HashMap<>();
    private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService heart = Executors.newSingleThreadScheduledExecutor();
    private final TopicReader reader;

    EstimateStream(@Identifier("default-kafka-broker") Map<String, Object> kafka, MeterRegistry metrics) {
        Gauge.builder("countermatch.listeners", listeners::size)
                .description("Open streams of estimates")
                .tag("stage", "gateway")
                .register(metrics);
        reader = new TopicReader(new Broker(kafka), Topic.ESTIMATES, null, records -> records.forEach(this::accept));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // it beats until the executor is shut down
    void start(@Observes StartupEvent event) {
        reader.start();
        heart.scheduleWithFixedDelay(
                () -> listeners.forEach(this::beat), HEARTBEAT_SECONDS, HEARTBEAT_SECONDS, TimeUnit.SECONDS);
    }

    void stop(@Observes ShutdownEvent event) {
        heart.shutdownNow();
        reader.close();
        listeners.forEach(listener -> listener.sink().close());
    }

    /** The stream ends when its token expires. It has no estimate from before the first revision, which is an erased study's. */
    public synchronized void follow(String study, long firstRevision, SseEventSink sink, Sse sse, Instant expires) {
        Listener listener = new Listener(study, firstRevision, sink, sse, expires);
        listeners.add(listener);
        beat(listener);
        latest.getOrDefault(study, Map.of()).values().stream()
                .filter(estimate -> isCurrent(listener, estimate))
                .forEach(estimate -> send(listener, sse.newEvent(estimate)));
    }

    private synchronized void accept(ConsumerRecord<byte[], byte[]> record) {
        String[] key = record.key() == null ? new String[0] : new String(record.key(), UTF_8).split("/", 2);
        if (key.length < 2) {
            return;
        }
        String estimate = record.value() == null ? null : new String(record.value(), UTF_8);
        latest.computeIfAbsent(key[0], study -> new TreeMap<>()).compute(key[1], (model, earlier) -> estimate);
        for (Listener listener : listeners) {
            if (listener.study().equals(key[0]) && (estimate == null || isCurrent(listener, estimate))) {
                send(
                        listener,
                        estimate != null
                                ? listener.sse().newEvent(estimate)
                                : listener.sse()
                                        .newEvent("removed", Json.write(Map.of("study", key[0], "model", key[1]))));
            }
        }
    }

    private static boolean isCurrent(Listener listener, String estimate) {
        return listener.firstRevision() <= 1
                || Json.read(estimate, JsonNode.class).path("revision").asLong() >= listener.firstRevision();
    }

    private void beat(Listener listener) {
        send(listener, listener.sse().newEventBuilder().comment("alive").build());
    }

    private void send(Listener listener, OutboundSseEvent event) {
        if (listener.expires().isBefore(Instant.now())) {
            listeners.remove(listener);
            listener.sink().close();
            return;
        }
        try {
            listener.sink().send(event).exceptionally(gone -> {
                listeners.remove(listener);
                return null;
            });
        } catch (IllegalStateException closed) {
            listeners.remove(listener);
        }
    }
}
