package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.countermatch.system.Stack;

/** What can go wrong. Faults of different tiers can strike together. */
enum Fault {
    KILL_GATEWAY(Tier.APPLICATIONS),
    KILL_COHORT(Tier.APPLICATIONS),
    KILL_SAMPLER(Tier.APPLICATIONS),
    KILL_FITTER(Tier.APPLICATIONS),
    FREEZE_REPLICA(Tier.APPLICATIONS),
    CUT_HOST(Tier.APPLICATIONS),
    REWIND(Tier.APPLICATIONS),
    KILL_BROKER(Tier.KAFKA),
    CUT_BROKER(Tier.KAFKA),
    KILL_PRIMARY(Tier.POSTGRES),
    FAIL_OVER(Tier.POSTGRES),
    CUT_PRIMARY(Tier.POSTGRES),
    CUT_STANDBY(Tier.POSTGRES),
    FREEZE_PRIMARY(Tier.POSTGRES),
    FILL_DISK(Tier.POSTGRES);

    enum Tier {
        APPLICATIONS,
        POSTGRES,
        KAFKA
    }

    /** Past the time for which a service waits on a silent database. */
    private static final Duration OUTAGE = Duration.ofSeconds(20);

    final Tier tier;

    Fault(Tier tier) {
        this.tier = tier;
    }

    /**
     * A fault that nothing could work through is over when this returns. A killed application is started again at once, as
     * Kubernetes would. Any other lasts, and the system has to get round it.
     *
     * @return what ends a fault that lasts
     */
    Runnable strike(Cluster cluster, Random random) throws InterruptedException {
        Network network = cluster.network;
        Daemon primary = cluster.databases.primary();
        Daemon broker = cluster.brokers.all.get(random.nextInt(3));
        switch (this) {
            case KILL_GATEWAY, KILL_COHORT, KILL_SAMPLER, KILL_FITTER ->
                cluster.replicas(Cluster.APPLICATIONS.get(ordinal())).stream()
                        .skip(random.nextInt(2))
                        .limit(1 + random.nextInt(2))
                        .forEach(Daemon::kill);
            case FREEZE_REPLICA -> {
                Daemon replica = cluster.replicas(Cluster.APPLICATIONS.get(1 + random.nextInt(3)))
                        .get(random.nextInt(2));
                replica.signal("STOP");
                return () -> replica.signal("CONT");
            }
            case CUT_HOST -> {
                return cut(network, cluster.hosts.get(random.nextInt(2)));
            }
            case REWIND -> rewind(cluster);
            case KILL_BROKER -> {
                broker.kill();
                return broker::start;
            }
            case CUT_BROKER -> {
                return cut(network, broker.host);
            }
            case KILL_PRIMARY -> primary.kill();
            case FAIL_OVER -> {
                network.cut(primary.host);
                cluster.databases.promote();
                return () -> {
                    primary.kill();
                    network.join(primary.host);
                    cluster.databases.copyPrimary(primary);
                };
            }
            case CUT_PRIMARY -> {
                network.cut(primary.host);
                Thread.sleep(OUTAGE.toMillis());
                network.join(primary.host);
            }
            case CUT_STANDBY -> {
                return cut(network, cluster.databases.standbys().get(random.nextInt(2)).host);
            }
            case FREEZE_PRIMARY -> {
                primary.signal("STOP");
                Thread.sleep(OUTAGE.toMillis());
                primary.signal("CONT");
            }
            case FILL_DISK -> {
                cluster.databases.fillDisk();
                Thread.sleep(3000);
                cluster.databases.freeDisk();
            }
        }
        return () -> {};
    }

    private static Runnable cut(Network network, Host host) {
        network.cut(host);
        return () -> network.join(host);
    }

    /** Has every event delivered again. Kafka accepts this once the sessions of a group's members have run out. */
    private static void rewind(Cluster cluster) {
        List<String> services = Cluster.APPLICATIONS.subList(1, 4);
        services.forEach(name -> cluster.replicas(name).forEach(replica -> replica.signal("STOP")));
        try (Admin admin = Admin.create(cluster.brokers.client(Brokers.ADMIN))) {
            services.forEach(name -> await().atMost(Stack.PATIENCE)
                    .pollInterval(Duration.ofMillis(500))
                    .ignoreExceptions()
                    .untilAsserted(() -> {
                        Map<TopicPartition, OffsetAndMetadata> offsets =
                                new HashMap<>(admin.listConsumerGroupOffsets("countermatch." + name)
                                        .partitionsToOffsetAndMetadata()
                                        .get());
                        assertThat(offsets).isNotEmpty();
                        offsets.replaceAll((partition, offset) -> new OffsetAndMetadata(0));
                        admin.alterConsumerGroupOffsets("countermatch." + name, offsets)
                                .all()
                                .get();
                    }));
        } finally {
            services.forEach(name -> cluster.replicas(name).forEach(replica -> replica.signal("CONT")));
        }
    }
}
