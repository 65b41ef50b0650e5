package org.countermatch.cohort.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.Pipeline;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.delivery.TopicDeletions;
import org.countermatch.service.work.Loop;

/**
 * Takes the refused records out of a study's dead letters, once someone has been erased from it. A letter cannot be changed, and can only be
 * deleted with all before it. So those are all sent again first: the study's own emptied, and any other's as it was.
 */
@Singleton
public class DeadLetterErasure extends Loop {
    private static final String REASON = "the record and the reason were removed by an erasure in the study";

    /** The advisory lock that lets one replica at a time do this. */
    private static final long LOCK = 4;

    private final Pipeline pipeline;
    private final Sql sql;
    private final Outbox outbox;

    DeadLetterErasure(Pipeline pipeline, Sql sql, Outbox outbox) {
        super("erasure of dead letters", Duration.ofSeconds(1));
        this.pipeline = pipeline;
        this.sql = sql;
        this.outbox = outbox;
    }

    private record Letter(String key, String eventId, RegistryFeed.DeadLetter body) {
        /** A record may name its study in its key or in its value. */
        boolean holdsDataOf(String study) {
            return !body.reason().equals(REASON)
                    && (key.equals(study) || body.record().contains('"' + study + '"'));
        }
    }

    /** It waits until the topic has every letter, and no longer has any that an earlier turn replaced. */
    @Override
    protected boolean step() {
        return sql.number("select count(*) from dead_letter_erasure") > 0
                && QuarkusTransaction.requiringNew().call(() -> {
                    if (sql.number("select pg_try_advisory_xact_lock(?)::int", LOCK) == 0
                            || TopicDeletions.waiting(sql) > 0
                            || sql.number("select count(*) from outbox where topic = ?", Topic.DEAD_LETTERS.topicName())
                                    > 0) {
                        return false;
                    }
                    replace(sql.query("delete from dead_letter_erasure returning study", row -> row.getString(1)));
                    return true;
                });
    }

    private void replace(List<String> studies) {
        Predicate<Letter> erased = letter -> studies.stream().anyMatch(letter::holdsDataOf);
        Map<Integer, Long> ends = new HashMap<>();
        pipeline.readWhole(Topic.DEAD_LETTERS, record -> {
            if (erased.test(letter(record))) {
                ends.put(record.partition(), record.offset() + 1);
            }
        });
        pipeline.readWhole(Topic.DEAD_LETTERS, record -> {
            if (record.offset() < ends.getOrDefault(record.partition(), 0L)) {
                Letter letter = letter(record);
                RegistryFeed.DeadLetter body = letter.body;
                outbox.send(
                        Topic.DEAD_LETTERS,
                        letter.key,
                        RegistryFeed.DEAD_LETTER,
                        letter.eventId,
                        erased.test(letter)
                                ? new RegistryFeed.DeadLetter(
                                        REASON, List.of(), body.partition(), body.offset(), "", true)
                                : body);
            }
        });
        ends.forEach((partition, end) -> TopicDeletions.ask(sql, Topic.DEAD_LETTERS, partition, end));
    }

    private static Letter letter(ConsumerRecord<byte[], byte[]> record) {
        return new Letter(
                new String(record.key(), UTF_8),
                new String(record.headers().lastHeader("ce_id").value(), UTF_8),
                Json.read(new String(record.value(), UTF_8), RegistryFeed.DeadLetter.class));
    }
}
