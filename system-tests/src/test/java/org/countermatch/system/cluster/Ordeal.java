package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** Faults, under a workload by HTTP and one by Kafka. */
final class Ordeal {
    private static final Duration RECOVERY = Duration.ofMinutes(2);

    private final Cluster cluster;
    private final Random random;
    private final List<Duration> recoveries = new ArrayList<>();
    private volatile boolean working = true;

    Ordeal(Cluster cluster, Random random) {
        this.cluster = cluster;
        this.random = random;
    }

    /** The faults of a round strike one upon another. */
    void run(List<List<Fault>> rounds) throws Exception {
        Workload workload = new Workload(cluster, "by-http");
        try (Feed feed = new Feed(cluster, "by-kafka")) {
            CompletableFuture<?> http = repeat(workload::step);
            CompletableFuture<?> kafka = repeat(feed::step);
            CompletableFuture<?> either = CompletableFuture.anyOf(http, kafka);
            try {
                awaitProgress(workload, feed, either);
                for (List<Fault> round : rounds) {
                    List<Runnable> endings = new ArrayList<>();
                    for (Fault fault : round) {
                        endings.add(fault.strike(cluster, random));
                    }
                    Instant struck = Instant.now();
                    System.out.print(struck + " " + round);
                    awaitProgress(workload, feed, either);
                    recoveries.add(Duration.between(struck, Instant.now()));
                    System.out.println(
                            ": " + recoveries.get(recoveries.size() - 1).toSeconds() + " s");
                    endings.forEach(Runnable::run);
                    cluster.awaitWhole();
                }
                awaitProgress(workload, feed, either);
            } finally {
                working = false;
            }
            CompletableFuture.allOf(http, kafka).join();
            Collections.sort(recoveries);
            System.out.printf(
                    "%s; %s. Recovery: median %d s, longest %d s%n",
                    workload.verify(),
                    feed.verify(),
                    recoveries.get(recoveries.size() / 2).toSeconds(),
                    recoveries.get(recoveries.size() - 1).toSeconds());
        }
        assertThat(recoveries).allMatch(taken -> taken.compareTo(RECOVERY) <= 0);
        assertThat(workload.client().refusals()).allMatch(refusal -> refusal.startsWith("503 "));
    }

    /** Until an upload and a record of the feed, both sent after this call, are in the estimates that a gateway streams. */
    private void awaitProgress(Workload workload, Feed feed, CompletableFuture<?> failure) {
        // One of each may be on its way already, and a study's definition is its first revision.
        Map<Client, Long> wanted = new HashMap<>(Map.of(
                workload.client(), workload.client().latestRevision() + 2, feed.client(), feed.acknowledged() + 3L));
        await().atMost(RECOVERY.multipliedBy(3)).dontCatchUncaughtExceptions().until(() -> {
            failure.getNow(null);
            cluster.revive();
            wanted.entrySet()
                    .removeIf(each -> each.getKey().streamed(each.getValue()).isPresent());
            return wanted.isEmpty();
        });
    }

    private CompletableFuture<?> repeat(Runnable step) {
        return CompletableFuture.runAsync(
                () -> {
                    while (working) {
                        step.run();
                        LockSupport.parkNanos(Duration.ofMillis(1500).toNanos());
                    }
                },
                task -> new Thread(task).start());
    }
}
