package org.countermatch.cohort.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.countermatch.cohort.feed.FeedQueue;
import org.countermatch.cohort.ledger.ErasureReplay;
import org.countermatch.cohort.ledger.Ledger;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.upload.SendingTerms;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.DatabaseFailure;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.RefusalException;
import org.countermatch.core.Words;
import org.countermatch.intake.FeedRecord;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Attempts;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.work.StudyLoop;
import org.hibernate.StatelessSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes uploads from Kafka. A record takes effect, or becomes a dead letter, in the same transaction that takes it from the queue. */
@Singleton
public class RegistryFeed extends StudyLoop {
    private static final Logger LOG = LoggerFactory.getLogger(RegistryFeed.class);
    private static final Logger AUDIT = LoggerFactory.getLogger("audit");
    static final String DEAD_LETTER = "countermatch.feed-record.refused.v1";
    private static final String COMPLETE_THROUGH = "complete-through";
    private static final int ERRORS_KEPT = 20;
    private static final int MOST_FAILURES = 5;
    private static final String LOCKED = "55P03";
    /** The classes of SQL states that say nothing of the record: connections, deadlocks, resources, locks and shutdowns. */
    private static final String PASSING = "(08|25|28|3D|40|53|55|57|58).*";

    /** A dead letter is itself a message under the broker's limit, and escaping can lengthen text sixfold. */
    private static final int BYTES_KEPT = 128 << 10;

    private final StatelessSession session;
    private final Ledger ledger;
    private final Outbox outbox;
    private final Counter deadLetters;
    private final Counter failures;
    private final FeedQueue queue;
    private final Sql sql;
    private final Attempts attempts;
    private final ErasureReplay erasures;

    RegistryFeed(
            StatelessSession session,
            Ledger ledger,
            Outbox outbox,
            FeedQueue queue,
            Sql sql,
            Attempts attempts,
            ErasureReplay erasures,
            MeterRegistry metrics) {
        super("feed", FeedQueue.JOB, (study, cause) -> {});
        this.attempts = attempts;
        this.erasures = erasures;
        this.queue = queue;
        this.sql = sql;
        deadLetters = metrics.counter("countermatch.dead.letters");
        failures = metrics.counter("countermatch.feed.failures");
        this.session = session;
        this.ledger = ledger;
        this.outbox = outbox;
    }

    /** A refused record. The partition and offset lead to the whole of one that was cut short here. */
    record DeadLetter(
            String reason, List<InputError> errors, int partition, long offset, String record, boolean truncated) {}

    public void accept(ConsumerRecords<byte[], byte[]> records) {
        queue.file(records);
        wake();
    }

    @Override
    protected List<String> due() {
        return erasures.isDone() ? queue.studies() : List.of();
    }

    /** A study that has ended the service keeps its records: refusing one would only let the next end it again. */
    @Override
    protected boolean work(String study) {
        long revision = sql.number("select max(revision) from study where id = ?", study);
        return attempts.run(FeedQueue.JOB, study, "after " + revision, () -> takeSome(study));
    }

    /** Takes a study's records for up to a second, and then lets the others have a turn. */
    private boolean takeSome(String study) {
        long until = System.nanoTime() + Duration.ofSeconds(1).toNanos();
        boolean any = false;
        while (System.nanoTime() - until < 0 && takeNext(study)) {
            any = true;
        }
        return any;
    }

    private boolean takeNext(String study) {
        AtomicLong taken = new AtomicLong();
        try {
            return withNext(study, record -> {
                taken.set(record.id());
                if (record.failures() < MOST_FAILURES) {
                    apply(record);
                } else {
                    refuse(
                            study,
                            record,
                            "the service failed on this record " + MOST_FAILURES + " times; its log has the cause",
                            List.of());
                }
            });
        } catch (InvalidInputException | RefusalException e) {
            List<InputError> errors = e instanceof InvalidInputException invalid ? invalid.errors() : List.of();
            return withNext(study, record -> {
                if (record.id() == taken.get()) {
                    refuse(study, record, String.valueOf(e.getMessage()), errors);
                } else {
                    // Another replica has dealt with it meanwhile.
                    QuarkusTransaction.setRollbackOnly();
                }
            });
        } catch (RuntimeException e) {
            String state = DatabaseFailure.state(e).orElse("");
            if (state.equals(LOCKED)) {
                LOG.debug("Study {} is busy, so its feed waits", study);
                return false;
            }
            failures.increment();
            if (!state.matches(PASSING)) {
                queue.countFailure(taken.get());
            }
            throw e;
        }
    }

    private boolean withNext(String study, Consumer<FeedQueue.Waiting> effect) {
        return QuarkusTransaction.requiringNew().call(() -> {
            sql.update("set local lock_timeout = '2s'");
            Optional<FeedQueue.Waiting> next = queue.take(study);
            next.ifPresent(effect);
            return next.isPresent();
        });
    }

    private void apply(FeedQueue.Waiting record) {
        FeedRecord sent = FeedRecord.read(Source.of("record", record.value()), record.key());
        if (!sent.table().equals(COMPLETE_THROUGH)) {
            if (!Intake.tables().contains(sent.table())) {
                throw new InvalidInputException("record: table " + Words.quote(sent.table()) + " is not "
                        + Words.list(Intake.tables()) + " or " + COMPLETE_THROUGH);
            }
            ledger.upload(sent.study(), sent.table(), sent.rows(), SendingTerms.plain(WriteTerms.FEED, sent.version()));
            audit(record, sent);
            return;
        }
        StudyRow row = ledger.lock(sent.study());
        if (sent.version() == null
                || row.completeThroughVersion == null
                || sent.version() > row.completeThroughVersion) {
            row.completeThroughVersion = sent.version() == null ? row.completeThroughVersion : sent.version();
            session.update(row);
            ledger.completeThrough(sent.study(), FeedRecord.completeThrough(sent.time()), WriteTerms.FEED);
            audit(record, sent);
        }
    }

    private static void audit(FeedQueue.Waiting record, FeedRecord sent) {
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

    private void refuse(String study, FeedQueue.Waiting record, String reason, List<InputError> errors) {
        deadLetters.increment();
        queue.countRefusal(study);
        byte[] value = record.value();
        outbox.send(
                Topic.DEAD_LETTERS,
                record.key(),
                DEAD_LETTER,
                record.partition() + "/" + record.offset() + "/" + record.appended(),
                new DeadLetter(
                        reason,
                        errors.subList(0, Math.min(errors.size(), ERRORS_KEPT)),
                        record.partition(),
                        record.offset(),
                        new String(value, 0, Math.min(value.length, BYTES_KEPT), UTF_8),
                        value.length > BYTES_KEPT));
    }
}
