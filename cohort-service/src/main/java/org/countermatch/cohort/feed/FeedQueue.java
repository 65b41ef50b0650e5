package org.countermatch.cohort.feed;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.intake.FeedRecord;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Attempts;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/**
 * The records of the registry feed that wait their turn, by study. The consumer only files them here, so a study that is locked
 * or fails holds back neither the consumer nor another study.
 */
@ApplicationScoped
public class FeedQueue {
    public static final String JOB = "feed";

    /** The first key of the advisory locks that let one worker at a time take a study's records. */
    private static final int LOCKS = 3;

    /** The recursion steps from study to study without reading the rows between. */
    private static final String STUDIES = """
        with recursive studies (study) as (
            select min(study) from feed_record
            union all
            select (select min(study) from feed_record where study > studies.study) from studies where study is not null)
        select study from studies where study is not null
        """;

    private final StatelessSession session;
    private final Sql sql;

    FeedQueue(StatelessSession session, Sql sql) {
        this.session = session;
        this.sql = sql;
    }

    /** A record as Kafka had it, and how often it has failed for a reason that is not known to pass. */
    @SuppressWarnings("ArrayRecordComponent")
    public // it is neither compared nor changed
    record Waiting(long id, String key, int partition, long offset, long appended, byte[] value, int failures) {}

    /** Moves each partition's position in the same transaction, so a replay files nothing again. */
    @Transactional
    public void file(ConsumerRecords<byte[], byte[]> records) {
        for (TopicPartition from : records.partitions()) {
            sql.update("insert into feed_position values (?, -1, 0) on conflict do nothing", from.partition());
            FeedPosition position = session.get(FeedPosition.class, from.partition(), LockMode.PESSIMISTIC_WRITE);
            for (ConsumerRecord<byte[], byte[]> record : records.records(from)) {
                // A low offset with a later time is from a topic that was made anew.
                if (record.offset() > position.lastOffset || record.timestamp() > position.appended) {
                    insert(record);
                    position.lastOffset = record.offset();
                    position.appended = Math.max(position.appended, record.timestamp());
                }
            }
            session.update(position);
        }
    }

    public List<String> studies() {
        return sql.query(STUDIES, row -> row.getString(1));
    }

    /** Removes a study's next record, in the caller's transaction. Empty if it has none, or if another replica is at it. */
    public Optional<Waiting> take(String study) {
        if (sql.number("select pg_try_advisory_xact_lock(?, hashtext(?))::int", LOCKS, study) == 0) {
            return Optional.empty();
        }
        return sql
                .query(
                        "delete from feed_record where id = (select id from feed_record where study = ? order by study, id limit 1) returning *",
                        row -> new Waiting(
                                row.getLong("id"),
                                row.getString("key"),
                                row.getInt("partition"),
                                row.getLong("position"),
                                row.getLong("appended"),
                                row.getBytes("value"),
                                row.getInt("failures")),
                        study)
                .stream()
                .findFirst();
    }

    public void countFailure(long id) {
        sql.update("update feed_record set failures = failures + 1 where id = ?", id);
    }

    public long secondsWaited() {
        return sql.number(
                "select extract(epoch from now() - (select filed from feed_record order by id limit 1))::bigint");
    }

    public void countRefusal(String study) {
        sql.update(
                "insert into feed_refusal select id, 1, now() from study where id = ? on conflict (study) do update set records = feed_refusal.records + 1, latest = now()",
                study);
    }

    /** Has the study's dead letters emptied, if it ever had any. */
    public void eraseRefused(String study) {
        sql.update("insert into dead_letter_erasure (study) select study from feed_refusal where study = ?", study);
    }

    public void erase(String study) {
        eraseRefused(study);
        sql.clear("feed_refusal", study);
    }

    /** For a study's status. */
    public List<String> warnings(String study) {
        return Stream.concat(waiting(study).stream(), refused(study).stream()).toList();
    }

    private List<String> refused(String study) {
        return sql.query(
                "select records, latest::date::text from feed_refusal where study = ? and latest > now() - interval '30 days'",
                row -> Words.count(row.getLong(1), "record of the Kafka feed has", "records of the Kafka feed have")
                        + " been refused, the latest on " + row.getString(2)
                        + ". The data lacks any that was not corrected and sent again; the dead letters have the reasons.",
                study);
    }

    private List<String> waiting(String study) {
        return sql.query(
                """
                select deaths from (select * from feed_record where study = ? order by study, id limit 1) next,
                    lateral (select count(*) >= ? as deaths from attempt where job = ? and study = next.study) attempts
                where deaths or failures > 0 or filed < now() - interval '5 minutes'
                """,
                row -> "Records of the Kafka feed are waiting, since "
                        + (row.getBoolean(1)
                                ? "they have ended the service, most likely for want of memory. They are tried again on a larger heap, or after a rebuild"
                                : "one has failed or the study is busy")
                        + ". The data is without them so far.",
                study,
                Attempts.MOST,
                JOB);
    }

    /** One that names no study that exists waits under its key. */
    private void insert(ConsumerRecord<byte[], byte[]> record) {
        byte[] given = bytes(record.key());
        String key = new String(given, 0, Math.min(given.length, Limits.TEXT_CHARACTERS), UTF_8).replace('\0', '?');
        byte[] value = bytes(record.value());
        sql.update(
                "insert into feed_record (study, key, partition, position, appended, value)"
                        + " values (coalesce((select id from study where id = ?), left(?, 64)), ?, ?, ?, ?, ?)",
                study(value, key),
                key,
                key,
                record.partition(),
                record.offset(),
                record.timestamp(),
                value);
    }

    private static String study(byte[] value, String key) {
        try {
            return FeedRecord.read(Source.of("record", value), key).study();
        } catch (InvalidInputException refusedInItsTurn) {
            return key;
        }
    }

    private static byte[] bytes(byte @Nullable [] given) {
        return given == null ? new byte[0] : given;
    }
}
