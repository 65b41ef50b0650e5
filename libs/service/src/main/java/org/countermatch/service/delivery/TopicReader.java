package org.countermatch.service.delivery;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.countermatch.service.work.Loop;
import org.jspecify.annotations.Nullable;

/**
 * Hands a topic's records to a handler, and commits the offsets once it has returned. After any failure it starts again
 * from the committed offsets, so the handler sees each record at least once. It uses Kafka's own client and no messaging framework, since it
 * has to commit offsets after a database transaction, and outlast a database that is down.
 */
public final class TopicReader extends Loop {
    private static final Duration POLL = Duration.ofMillis(500);

    private final Broker broker;
    private final Topic topic;
    private final @Nullable String group;
    private final Consumer<ConsumerRecords<byte[], byte[]>> handler;
    private @Nullable KafkaConsumer<byte[], byte[]> consumer;
    private volatile Set<Integer> assigned = Set.of();

    /** With no group it reads every partition from the start, as each replica of a cache has to. */
    public TopicReader(
            Broker broker, Topic topic, @Nullable String group, Consumer<ConsumerRecords<byte[], byte[]>> handler) {
        super("reader of " + topic.topicName(), POLL);
        this.broker = broker;
        this.topic = topic;
        this.group = group;
        this.handler = handler;
    }

    /** The partitions that were this replica's at the last poll. */
    Set<Integer> assigned() {
        return assigned;
    }

    @Override
    protected boolean step() {
        KafkaConsumer<byte[], byte[]> kafka = consumer == null ? connect() : consumer;
        ConsumerRecords<byte[], byte[]> records = kafka.poll(POLL);
        assigned = kafka.assignment().stream().map(TopicPartition::partition).collect(Collectors.toSet());
        if (!records.isEmpty()) {
            handler.accept(records);
            if (group != null) {
                kafka.commitSync(Broker.PATIENCE);
            }
        }
        return true;
    }

    @Override
    protected void release() {
        KafkaConsumer<byte[], byte[]> closing = consumer;
        consumer = null;
        if (closing != null) {
            closing.close(CloseOptions.timeout(Broker.CLOSING));
        }
    }

    private KafkaConsumer<byte[], byte[]> connect() {
        broker.ensure(List.of(topic));
        KafkaConsumer<byte[], byte[]> kafka = broker.consumer(group);
        consumer = kafka;
        if (group != null) {
            kafka.subscribe(List.of(topic.topicName()));
        } else {
            Broker.assignAll(kafka, topic);
        }
        return kafka;
    }
}
