package org.countermatch.cohort;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import jakarta.ws.rs.WebApplicationException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.messaging.Outbox;
import org.countermatch.messaging.Topic;
import org.countermatch.tables.FeedRecord;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Json;
import org.countermatch.tables.Limits;
import org.countermatch.tables.Source;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes uploads from Kafka. A record takes effect, or becomes a dead letter, in the same transaction that moves its
 * partition's position, so a replay does neither again.
 */
@Singleton
class RegistryFeed {
    private static final Logger AUDIT = LoggerFactory.getLogger("audit");
    private static final String DEAD_LETTER = "countermatch.feed-record.refused.v1";
    private static final String COMPLETE_THROUGH = "complete-through";
    private static final int ERRORS_KEPT = 20;
    /** A dead letter is itself a message under the broker's limit, and escaping can lengthen text sixfold. */
    private static final int BYTES_KEPT = 128 << 10;

    private final StatelessSession session;
    private final Ledger ledger;
    private final Outbox outbox;
    private final Counter deadLetters;

    RegistryFeed(StatelessSession session, Ledger ledger, Outbox outbox, MeterRegistry metrics) {
        deadLetters = metrics.counter("countermatch.dead.letters");
        this.session = session;
        this.ledger = ledger;
        this.outbox = outbox;
    }

    /** A refused record. The partition and offset lead to the whole of one that was cut short here. */
    record DeadLetter(
            String reason, List<InputError> errors, int partition, long offset, String record, boolean truncated) {}

    /** Any failure but bad input is thrown, and the record is delivered again. */
    void accept(ConsumerRecord<byte[], byte[]> record) {
        try {
            once(record, () -> apply(record));
        } catch (InvalidInputException e) {
            once(record, () -> refuse(record, e, e.errors()));
        } catch (WebApplicationException e) {
            once(record, () -> refuse(record, e, List.of()));
        }
    }

    private void once(ConsumerRecord<byte[], byte[]> record, Runnable effect) {
        QuarkusTransaction.requiringNew().run(() -> {
            session.createNativeMutationQuery(
                            "insert into feed_position values (:partition, -1, 0) on conflict do nothing")
                    .setParameter("partition", record.partition())
                    .executeUpdate();
            FeedPosition position = session.get(FeedPosition.class, record.partition(), LockMode.PESSIMISTIC_WRITE);
            // A low offset with a later time is from a topic that was made anew.
            if (record.offset() > position.lastOffset || record.timestamp() > position.appended) {
                effect.run();
                position.lastOffset = record.offset();
                position.appended = Math.max(position.appended, record.timestamp());
                session.update(position);
            }
        });
    }

    private void apply(ConsumerRecord<byte[], byte[]> record) {
        FeedRecord sent = FeedRecord.read(Source.of("record", bytes(record.value())), key(record));
        if (!sent.table().equals(COMPLETE_THROUGH)) {
            if (!Intake.tables().contains(sent.table())) {
                throw new InvalidInputException("record: table " + Words.quote(sent.table()) + " is not "
                        + Words.list(Intake.tables()) + " or " + COMPLETE_THROUGH);
            }
            ledger.upload(sent.study(), sent.table(), sent.rows(), Sending.plain(Write.FEED, sent.version()));
            audit(record, sent);
            return;
        }
        StudyRow row = ledger.lock(sent.study());
        if (sent.version() == null
                || row.completeThroughVersion == null
                || sent.version() > row.completeThroughVersion) {
            row.completeThroughVersion = sent.version() == null ? row.completeThroughVersion : sent.version();
            session.update(row);
            ledger.completeThrough(sent.study(), StudyRoutes.time(sent.time()), Write.FEED);
            audit(record, sent);
        }
    }

    private static void audit(ConsumerRecord<byte[], byte[]> record, FeedRecord sent) {
        AUDIT.info(
                "{}",
                Json.write(new TreeMap<>(Map.of(
                        "caller",
                        "registry-feed",
                        "table",
                        sent.table(),
                        "study",
                        sent.study(),
                        "partition",
                        record.partition(),
                        "offset",
                        record.offset()))));
    }

    private void refuse(ConsumerRecord<byte[], byte[]> record, RuntimeException cause, List<InputError> errors) {
        deadLetters.increment();
        byte[] value = bytes(record.value());
        outbox.send(
                Topic.DEAD_LETTERS,
                key(record),
                DEAD_LETTER,
                record.partition() + "/" + record.offset() + "/" + record.timestamp(),
                new DeadLetter(
                        String.valueOf(cause.getMessage()),
                        errors.subList(0, Math.min(errors.size(), ERRORS_KEPT)),
                        record.partition(),
                        record.offset(),
                        new String(value, 0, Math.min(value.length, BYTES_KEPT), UTF_8),
                        value.length > BYTES_KEPT));
    }

    private static String key(ConsumerRecord<byte[], byte[]> record) {
        byte[] key = bytes(record.key());
        return new String(key, 0, Math.min(key.length, Limits.TEXT_CHARACTERS), UTF_8).replace('\0', '?');
    }

    private static byte[] bytes(byte @Nullable [] given) {
        return given == null ? new byte[0] : given;
    }
}
