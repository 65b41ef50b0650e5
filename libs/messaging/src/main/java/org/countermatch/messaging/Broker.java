package org.countermatch.messaging;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Makes Kafka clients from a service's connection settings, with the settings that delivery depends on. */
public final class Broker {
    static final Duration CLOSING = Duration.ofSeconds(2);

    private static final int PARTITIONS = 6;

    private final Map<String, Object> connection;

    /** The settings are Kafka's own, such as {@code bootstrap.servers}. */
    public Broker(Map<String, Object> connection) {
        this.connection = Map.copyOf(connection);
    }

    /** Creates the topics that do not exist. One made beforehand keeps its own partitions and settings. */
    void ensure(Collection<Topic> topics) {
        Admin admin = Admin.create(settings(AdminClientConfig.configNames(), Map.of(), Map.of()));
        try {
            Set<String> existing = await(admin.listTopics().names());
            for (Topic topic : topics) {
                if (!existing.contains(topic.topicName())) {
                    create(admin, topic);
                }
            }
        } finally {
            admin.close(CLOSING);
        }
    }

    KafkaProducer<String, String> producer() {
        return new KafkaProducer<>(
                settings(
                        ProducerConfig.configNames(),
                        Map.of(ProducerConfig.COMPRESSION_TYPE_CONFIG, "lz4"),
                        Map.of(ProducerConfig.ACKS_CONFIG, "all", ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, true)),
                new StringSerializer(),
                new StringSerializer());
    }

    KafkaConsumer<byte[], byte[]> consumer(@Nullable String group) {
        Map<String, Object> settings = settings(
                ConsumerConfig.configNames(),
                // A consumer that was killed holds its partitions until its session ends.
                Map.of(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 10_000, ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 500),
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
            return future.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("interrupted while waiting for the broker", e);
        } catch (ExecutionException e) {
            throw new IllegalStateException("the broker failed", e.getCause());
        }
    }

    private static void create(Admin admin, Topic topic) {
        try {
            NewTopic wanted = new NewTopic(topic.topicName(), Optional.of(PARTITIONS), Optional.empty());
            await(admin.createTopics(List.of(wanted.configs(topic.settings()))).all());
        } catch (IllegalStateException e) {
            if (!(e.getCause() instanceof TopicExistsException)) {
                throw e;
            }
        }
    }

    Map<String, Object> settings(Set<String> known, Map<String, ?> defaults, Map<String, ?> required) {
        Map<String, Object> settings = new HashMap<>(defaults);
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
