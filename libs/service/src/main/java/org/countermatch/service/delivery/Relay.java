package org.countermatch.service.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.Array;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.countermatch.service.database.Sql;
import org.countermatch.service.event.Event;
import org.countermatch.service.work.Loop;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Moves the outbox to Kafka: it sends each key's oldest rows in order, waits for the broker's acknowledgement, and deletes
 * them. A crash in between sends them again. It keeps no cursor, which would pass over a row that commits late.
 */
public final class Relay extends Loop {
    /** The advisory lock that lets one relay at a time work on a database. */
    private static final long LOCK = 1;

    private static final Logger LOG = LoggerFactory.getLogger(Relay.class);

    /**
     * The oldest messages of every key, up to 4 MB in all, with those first that have least ahead of them under their own key. So
     * one study's backfill holds no other study back. The recursion steps from key to key without reading the rows between.
     */
    private static final String PENDING = """
        with recursive keys (key) as (
            select min(key) from outbox
            union all
            select (select min(key) from outbox where key > keys.key) from keys where key is not null),
        oldest as (
            select own.* from keys, lateral (
                select id, size, sum(size) over (order by id) - size as ahead
                from (select id, 1000 + coalesce(octet_length(body), 0) as size
                      from outbox where key = keys.key order by id limit 1000) sized) own),
        queued as (select id, ahead, sum(size) over (order by ahead, id) - size as behind from oldest)
        select * from outbox where id = any(array(select id from queued where behind < 4000000)) order by id
        """;

    private final Sql sql;
    private final Broker broker;
    private final String source;
    private final BooleanSupplier allowed;
    private final List<Topic> topics;
    private @Nullable KafkaProducer<String, byte[]> producer;

    private record Pending(long id, ProducerRecord<String, byte[]> message) {}

    /** It sends nothing until it is {@code allowed}. */
    public Relay(Sql sql, Broker broker, String service, BooleanSupplier allowed, Topic... topics) {
        super("relay", Duration.ofMillis(500));
        this.allowed = allowed;
        this.sql = sql;
        this.broker = broker;
        this.topics = List.of(topics);
        source = "/countermatch/" + service;
    }

    @Override
    protected boolean step() {
        if (producer == null) {
            broker.ensure(topics);
            producer = broker.producer();
        }
        KafkaProducer<String, byte[]> kafka = producer;
        return allowed.getAsBoolean()
                && sql.transaction(connection -> {
                    if (!Sql.query(connection, "select pg_try_advisory_xact_lock(?)", row -> row.getBoolean(1), LOCK)
                            .get(0)) {
                        return false;
                    }
                    List<Pending> pending = Sql.query(connection, PENDING, this::pending);
                    if (pending.isEmpty()) {
                        return false;
                    }
                    // Throws if the broker cannot say where a topic is. Each send would otherwise wait for that anew.
                    topics.forEach(topic -> kafka.partitionsFor(topic.topicName()));
                    List<Future<RecordMetadata>> sent = pending.stream()
                            .map(each -> kafka.send(each.message()))
                            .toList();
                    Map<String, Pending> refused = new HashMap<>();
                    for (int i = 0; i < sent.size(); i++) {
                        if (isRefused(sent.get(i))) {
                            refused.put(pending.get(i).message().key(), pending.get(i));
                        }
                    }
                    Array ids = connection.createArrayOf(
                            "bigint", pending.stream().map(Pending::id).toArray());
                    // The gap in a revision stays until the study is restated. Any other message is superseded by its
                    // key's
                    // next.
                    Sql.update(
                            connection,
                            "delete from set_aside s using outbox o where o.id = any(?) and o.key = s.key and (s.type <> all(?) or o.type = any(?))",
                            ids,
                            Event.TYPES.keySet().toArray(String[]::new),
                            Inbox.RESTATING.toArray(String[]::new));
                    for (Pending each : refused.values()) {
                        setAside(connection, each);
                    }

                    Sql.update(connection, "delete from outbox where id = any(?)", ids);
                    return true;
                });
    }

    /** Waits for the broker's answer. Any failure that a later try could overcome is thrown. */
    private static boolean isRefused(Future<RecordMetadata> answer) {
        try {
            Broker.await(answer);
            return false;
        } catch (IllegalStateException e) {
            if (e.getCause() instanceof RecordTooLargeException
                    || e.getCause() instanceof RecordBatchTooLargeException) {
                return true;
            }
            throw e;
        }
    }

    /** Trying it for ever would hold back every other key. If it was one of a revision's events, the gap stops its study alone. */
    private static void setAside(Connection connection, Pending refused) throws SQLException {
        ProducerRecord<String, byte[]> message = refused.message();
        LOG.error(
                "A message of {} for {} is too large for the broker, and was set aside",
                message.key(),
                message.topic());
        Sql.update(
                connection,
                "insert into set_aside select key, type, coalesce(octet_length(body), 0) from outbox where id = ? on conflict do nothing",
                refused.id());
    }

    @Override
    protected void release() {
        if (producer != null) {
            producer.close(Broker.CLOSING);
            producer = null;
        }
    }

    /** The headers are those of CloudEvents' binary mode. */
    private Pending pending(ResultSet row) throws SQLException {
        ProducerRecord<String, byte[]> message =
                new ProducerRecord<>(row.getString("topic"), row.getString("key"), row.getBytes("body"));
        Map.of(
                        "ce_specversion", "1.0",
                        "ce_id", row.getString("event_id"),
                        "ce_source", source,
                        "ce_type", row.getString("type"),
                        "ce_subject", row.getString("key"),
                        "ce_time",
                                row.getObject("created", OffsetDateTime.class)
                                        .toInstant()
                                        .toString(),
                        "content-type", "application/json")
                .forEach((name, value) -> message.headers().add(name, value.getBytes(UTF_8)));
        return new Pending(row.getLong("id"), message);
    }
}
