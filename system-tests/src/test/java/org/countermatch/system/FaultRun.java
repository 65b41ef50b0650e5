package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** Feeds a study through two replicas of everything while faults strike. Set -Dfaults and -Dseed for a longer run. */
@Order(Order.DEFAULT + 2)
class FaultRun {
    private static final List<String> KINDS = List.of(
            "cohort-service", "sampler-service", "fitter-service", "gateway", "kafka", "postgres", "pause", "rewind");
    private static final int FAULTS = Integer.getInteger("faults", KINDS.size());
    private static final int BATCH = 5;
    private static final Duration PAST_THE_SESSION = Duration.ofSeconds(12);

    private final Random random = new Random(Long.getLong("seed", 1));
    private final Simulated cohort = Simulated.of(FAULTS * 2000);
    private final List<String> lines = cohort.subjects().lines().toList();
    private final Api study = new Api("faults");
    private volatile boolean feeding = true;

    @AfterAll
    static void restoreTheStack() {
        Stack.discard();
    }

    @Test
    void noAcknowledgedWriteIsLostAndTheResultIsTheOfflineOne() throws Exception {
        Stack.startNew(2);
        Api.create(study.id(), Simulated.STUDY);
        CompletableFuture<List<Boolean>> feeder =
                CompletableFuture.supplyAsync(this::feed, task -> new Thread(task).start());
        try {
            List<String> kinds = new ArrayList<>(KINDS);
            for (int i = 0; i < FAULTS; i++) {
                if (i % kinds.size() == 0) {
                    Collections.shuffle(kinds, random);
                }
                awaitProgress();
                strike(kinds.get(i % kinds.size()));
            }
            awaitProgress();
        } finally {
            feeding = false;
        }
        List<Boolean> acknowledged = feeder.get();
        StringBuilder stored = new StringBuilder(lines.get(0) + "\n");
        int present = 0;
        for (int i = 0; i < acknowledged.size(); i++) {
            int found = study.upload("subjects?dryRun=true", lines.get(0) + "\n" + batch(i))
                    .get("unchanged")
                    .asInt();
            assertThat(found).as("batch " + i).isIn(acknowledged.get(i) ? Set.of(BATCH) : Set.of(0, BATCH));
            stored.append(found == 0 ? "" : batch(i));
            present += found / BATCH;
        }
        assertThat(study.get("").get("revision").asInt()).isEqualTo(1 + present);
        String lab = study.measure(cohort.lab());
        JsonNode status = study.fitted();
        assertThat(status.get("warnings")).isEmpty();
        assertThat(study.csv("/sets"))
                .isEqualTo(Offline.run("sample", Simulated.STUDY, stored.toString(), "--measurements", lab));
        Offline.assertSame(
                PlainKafka.estimate(study.id(), status.get("revision").asLong()),
                Offline.estimate("id: faults\n" + Simulated.STUDY, stored.toString(), "--measurements", lab));
        System.out.printf(
                "%d faults: %d uploads acknowledged, %d not, of which %d were stored%n",
                FAULTS,
                Collections.frequency(acknowledged, true),
                Collections.frequency(acknowledged, false),
                present - Collections.frequency(acknowledged, true));
    }

    private String batch(int index) {
        return String.join("\n", lines.subList(1 + index * BATCH, 1 + (index + 1) * BATCH)) + "\n";
    }

    /** Sends each batch once, to the two gateways in turn. */
    private List<Boolean> feed() {
        List<Boolean> acknowledged = new ArrayList<>();
        for (int i = 0; feeding && (i + 1) * BATCH < lines.size(); i++) {
            try {
                acknowledged.add(study.request()
                                .baseUri("http://127.0.0.1:" + Stack.port(i % 2 == 0 ? "gateway" : "gateway-2"))
                                .body(lines.get(0) + "\n" + batch(i))
                                .post("/subjects")
                                .statusCode()
                        == 200);
            } catch (Exception noAnswer) {
                acknowledged.add(false);
            }
            LockSupport.parkNanos(Duration.ofMillis(400).toNanos());
        }
        return acknowledged;
    }

    /** Until a write that came after this call has been fitted. */
    private void awaitProgress() {
        long revision = await().atMost(Stack.PATIENCE)
                .ignoreExceptions()
                .until(() -> study.get("").get("revision").asLong(), seen -> seen > 0);
        await().atMost(Stack.PATIENCE)
                .pollInterval(Duration.ofMillis(500))
                .ignoreExceptions()
                .until(() -> study.get("").get("fittedRevision").asLong() > revision);
    }

    private void strike(String kind) throws Exception {
        System.out.println(Instant.now() + " " + kind);
        switch (kind) {
            case "kafka", "postgres" -> Stack.kill(List.of(kind));
            case "pause" -> {
                // Whichever owns the study, one of the two pauses moves it, and the old owner wakes up stale.
                for (String sampler : replicas("sampler-service")) {
                    paused(List.of(sampler), () -> {
                        Thread.sleep(PAST_THE_SESSION.toMillis());
                        awaitProgress();
                    });
                }
            }
            case "rewind" ->
                paused(
                        Stream.concat(replicas("sampler-service").stream(), replicas("fitter-service").stream())
                                .toList(),
                        FaultRun::rewind);
            default ->
                Stack.kill(
                        random.nextBoolean()
                                ? replicas(kind)
                                : List.of(replicas(kind).get(random.nextInt(2))));
        }
    }

    private static List<String> replicas(String name) {
        return List.of(name, name + "-2");
    }

    /** Kafka accepts this once the sessions of a group's members have run out. */
    private static void rewind() throws Exception {
        try (Admin admin = Admin.create(Map.of("bootstrap.servers", Stack.kafka()))) {
            for (String group : List.of("countermatch.sampler-service", "countermatch.fitter-service")) {
                Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>(admin.listConsumerGroupOffsets(group)
                        .partitionsToOffsetAndMetadata()
                        .get());
                assertThat(offsets).isNotEmpty();
                offsets.replaceAll((partition, offset) -> new OffsetAndMetadata(0));
                await().atMost(Stack.PATIENCE)
                        .ignoreExceptions()
                        .untilAsserted(() -> admin.alterConsumerGroupOffsets(group, offsets)
                                .all()
                                .get());
            }
        }
    }

    private interface Work {
        void run() throws Exception;
    }

    private static void paused(List<String> names, Work meanwhile) throws Exception {
        signal("STOP", names);
        try {
            meanwhile.run();
        } finally {
            signal("CONT", names);
        }
    }

    private static void signal(String signal, List<String> names) throws Exception {
        for (String name : names) {
            assertThat(new ProcessBuilder(
                                    "sh",
                                    "-c",
                                    "kill -" + signal + " "
                                            + Stack.process(name).pid())
                            .start()
                            .waitFor())
                    .isZero();
        }
    }
}
