package org.countermatch.service.delivery;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes Kafka clients from a service's connection settings, with the settings that delivery depends on. */
public final class Broker {
    static final Duration CLOSING = Duration.ofSeconds(2);

    private static final Logger LOG = LoggerFactory.getLogger(Broker.class);
    /** A client that has waited so long is made anew. One that has lost its way can wait out Kafka's two minutes. */
    static final Duration PATIENCE = Duration.ofSeconds(25);

    private static final int PARTITIONS = 6;
    private static final short REPLICAS = 3;
    /** Shorter than Kafka's own, so that a broker which has gone silent is left in time. */
    private static final Map<String, Object> TIMEOUTS = Map.of(
            CommonClientConfigs.REQUEST_TIMEOUT_MS_CONFIG, 15_000,
            CommonClientConfigs.SOCKET_CONNECTION_SETUP_TIMEOUT_MS_CONFIG, 5_000,
            CommonClientConfigs.SOCKET_CONNECTION_SETUP_TIMEOUT_MAX_MS_CONFIG, 10_000,
            // A consumer that was killed holds its partitions until its session ends.
            ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000,
            // This is also how long a consumer waits for a silent coordinator in a rebalance. Consumers only file what
            // they read.
            ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG, 45_000);

    private final Map<String, Object> connection;

    /** The settings are Kafka's own, such as {@code bootstrap.servers}. */
    public Broker(Map<String, Object> connection) {
        this.connection = Map.copyOf(connection);
    }

    /** Creates the topics that do not exist. One made beforehand keeps its own partitions and settings. */
    void ensure(Collection<Topic> topics) {
        Admin admin = admin();
        try {
            Set<String> existing = await(admin.listTopics().names());
            int brokers = await(admin.describeCluster().nodes()).size();
            for (Topic topic : topics) {
                if (existing.contains(topic.topicName())) {
                    checkReplicas(admin, topic, brokers);
                } else {
                    create(admin, wanted(topic, brokers));
                }
            }
        } finally {
            admin.close(CLOSING);
        }
    }

    /** Returns false while the group, if there is one, has yet to read that far. */
    boolean deleteBefore(TopicPartition partition, long offset, @Nullable String group) {
        Admin admin = admin();
        try {
            if (await(admin.listOffsets(Map.of(partition, OffsetSpec.latest())).partitionResult(partition))
                            .offset()
                    < offset) {
                // The topic has been made anew, so what was to go has gone.
                return true;
            }
            if (group != null) {
                OffsetAndMetadata read = await(
                                admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
                        .get(partition);
                if (read == null || read.offset() < offset) {
                    return false;
                }
            }
            await(admin.deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(offset)))
                    .all());
            return true;
        } finally {
            admin.close(CLOSING);
        }
    }

    /** Hands over all that a topic holds now. */
    void readWhole(Topic topic, Consumer<ConsumerRecord<byte[], byte[]>> handler) {
        ensure(List.of(topic));
        KafkaConsumer<byte[], byte[]> kafka = consumer(null);
        try {
            List<TopicPartition> partitions = assignAll(kafka, topic);
            Map<TopicPartition, Long> ends = kafka.endOffsets(partitions, PATIENCE);
            long lastHeard = System.nanoTime();
            while (ends.entrySet().stream().anyMatch(end -> kafka.position(end.getKey(), PATIENCE) < end.getValue())) {
                ConsumerRecords<byte[], byte[]> records = kafka.poll(Duration.ofMillis(100));
                records.forEach(handler);
                if (!records.isEmpty()) {
                    lastHeard = System.nanoTime();
                } else if (System.nanoTime() - lastHeard > PATIENCE.toNanos()) {
                    throw new IllegalStateException("the broker did not answer");
                }
            }
        } finally {
            kafka.close(CloseOptions.timeout(CLOSING));
        }
    }

    static List<TopicPartition> assignAll(KafkaConsumer<?, ?> kafka, Topic topic) {
        List<TopicPartition> partitions = kafka.partitionsFor(topic.topicName(), PATIENCE).stream()
                .map(partition -> new TopicPartition(partition.topic(), partition.partition()))
                .toList();
        if (partitions.isEmpty()) {
            throw new IllegalStateException("the broker does not list " + topic.topicName() + " yet");
        }
        kafka.assign(partitions);
        return partitions;
    }

    private Admin admin() {
        return Admin.create(settings(AdminClientConfig.configNames(), Map.of(), Map.of()));
    }

    KafkaProducer<String, byte[]> producer() {
        return new KafkaProducer<>(
                settings(
                        ProducerConfig.configNames(),
                        Map.of(
                                ProducerConfig.COMPRESSION_TYPE_CONFIG,
                                "lz4",
                                // Several chunks of people then share a request, and a write to the broker's disk.
                                ProducerConfig.BATCH_SIZE_CONFIG,
                                900_000,
                                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                                PATIENCE.toMillis()),
                        Map.of(ProducerConfig.ACKS_CONFIG, "all", ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true)),
                new StringSerializer(),
                new ByteArraySerializer());
    }

    KafkaConsumer<byte[], byte[]> consumer(@Nullable String group) {
        Map<String, Object> settings = settings(
                ConsumerConfig.configNames(),
                Map.of(),
                Map.of(
                        ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                        "earliest",
                        ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG,
                        false,
                        ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG,
                        false,
                        ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                        "read_committed"));
        settings.compute(ConsumerConfig.GROUP_ID_CONFIG, (key, given) -> group);
        return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    static <T> T await(Future<T> future) {
        try {
            return future.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the broker", e);
        } catch (TimeoutException e) {
            throw new IllegalStateException("the broker did not answer", e);
        } catch (ExecutionException e) {
            throw new IllegalStateException("the broker failed", e.getCause());
        }
    }

    /** Kafka's default is one replica however many brokers there are. Fewer than three brokers are left to their default. */
    static NewTopic wanted(Topic topic, int brokers) {
        Map<String, String> settings = topic.settings();
        if (brokers >= REPLICAS) {
            settings.put(TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG, "2");
        }
        return new NewTopic(
                        topic.topicName(),
                        Optional.of(PARTITIONS),
                        brokers >= REPLICAS ? Optional.of(REPLICAS) : Optional.empty())
                .configs(settings);
    }

    private static void checkReplicas(Admin admin, Topic topic, int brokers) {
        if (brokers > 1
                && await(admin.describeTopics(List.of(topic.topicName())).allTopicNames()).values().stream()
                        .flatMap(found -> found.partitions().stream())
                        .anyMatch(partition -> partition.replicas().size() == 1)) {
            LOG.warn(
                    "{} has one replica, so the loss of one broker loses events. Reassign it to three",
                    topic.topicName());
        }
    }

    private static void create(Admin admin, NewTopic topic) {
        try {
            await(admin.createTopics(List.of(topic)).all());
        } catch (IllegalStateException e) {
            if (!(e.getCause() instanceof TopicExistsException)) {
                throw e;
            }
        }
    }

    Map<String, Object> settings(Set<String> known, Map<String, ?> defaults, Map<String, ?> required) {
        Map<String, Object> settings = new HashMap<>(TIMEOUTS);
        settings.putAll(defaults);
        settings.putAll(connection);
        settings.putAll(required);
        // A plug-in's settings are known to no client, and go to all.
        settings.keySet()
                .removeIf(key -> !known.contains(key)
                        && Stream.of(
                                        ProducerConfig.configNames(),
                                        ConsumerConfig.configNames(),
                                        AdminClientConfig.configNames())
                                .anyMatch(names -> names.contains(key)));
        return settings;
    }
}
