package org.countermatch.cohort.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.countermatch.cohort.history.ErasureLog;
import org.countermatch.core.RefusalException;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.Pipeline;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.work.Loop;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * At each start, holds the database against the log of erasures. One that was restored from a backup gets the erasures since then; a log that
 * was lost, or is younger than some erasures, gets those. Nothing of any person leaves the service until that is done.
 */
@Singleton
public class ErasureReplay extends Loop {
    private static final Logger LOG = LoggerFactory.getLogger(ErasureReplay.class);
    private static final long WAITING_SECONDS = 10;

    private final CountDownLatch done = new CountDownLatch(1);
    private final Pipeline pipeline;
    private final Restatements restatements;
    private final Sql sql;
    private final ErasureLog log;

    ErasureReplay(Pipeline pipeline, Restatements restatements, Sql sql, Outbox outbox) {
        super("replay of erasures", Duration.ofSeconds(10));
        this.pipeline = pipeline;
        this.restatements = restatements;
        this.sql = sql;
        log = new ErasureLog(sql, outbox);
    }

    public boolean isDone() {
        return done.getCount() == 0;
    }

    /** For a route that gives out people's data. */
    public void await() {
        try {
            if (done.await(WAITING_SECONDS, TimeUnit.SECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new RefusalException(
                RefusalException.Reason.BUSY,
                "cohort-service has yet to read the log of erasures from Kafka. Try again.");
    }

    @Override
    protected boolean step() {
        if (!isDone()) {
            List<ErasureLog.Entry> entries = read();
            Set<String> known = new HashSet<>(sql.query("select id from erasure_entry", row -> row.getString(1)));
            entries.stream().filter(entry -> !known.contains(entry.id())).forEach(this::apply);
            QuarkusTransaction.requiringNew().run(() -> logMissing(entries));
            done.countDown();
        }
        return false;
    }

    private List<ErasureLog.Entry> read() {
        Map<String, ErasureLog.Entry> byKey = new HashMap<>();
        pipeline.readWhole(
                Topic.ERASURES,
                record -> byKey.compute(
                        new String(record.key(), UTF_8),
                        (key, earlier) -> record.value() == null
                                ? null
                                : Json.read(new String(record.value(), UTF_8), ErasureLog.Entry.class)));
        return byKey.values().stream()
                .sorted(Comparator.comparingLong(ErasureLog.Entry::time))
                .toList();
    }

    private void apply(ErasureLog.Entry entry) {
        QuarkusTransaction.requiringNew().run(() -> {
            if (log.claim(entry)) {
                LOG.warn("The database lacks an erasure in study {}, which is now applied again", entry.study());
                restatements.repeat(entry);
            }
        });
    }

    /** The rows are locked, so that a lift comes either before this or after it in the log. */
    private void logMissing(List<ErasureLog.Entry> entries) {
        Set<List<String>> barred = new HashSet<>();
        Set<String> erasedStudies = new HashSet<>();
        for (ErasureLog.Entry entry : entries) {
            List<List<String>> hashes = entry.hashes().stream()
                    .map(hash -> List.of(entry.study(), entry.salt(), hash))
                    .toList();
            switch (entry.kind()) {
                case PEOPLE -> barred.addAll(hashes);
                case LIFT -> hashes.forEach(barred::remove);
                case STUDY -> erasedStudies.add(entry.study() + "/" + entry.revision());
            }
        }
        sql
                .query(
                        "select e.study, coalesce(e.salt, s.salt), e.hash from erased_person e join study s on s.id = e.study for share of e",
                        row -> List.of(row.getString(1), row.getString(2), row.getString(3)))
                .stream()
                .filter(hash -> !barred.contains(hash))
                .collect(Collectors.groupingBy(
                        hash -> hash.get(0),
                        Collectors.groupingBy(
                                hash -> hash.get(1), Collectors.mapping(hash -> hash.get(2), Collectors.toList()))))
                .forEach((study, hashes) -> log.add(study, ErasureLog.Kind.PEOPLE, hashes));
        sql
                .query(
                        "select id, revision from erased_study e where not exists (select from study where id = e.id)"
                                + " and not exists (select from erased_person where study = e.id)",
                        row -> Map.entry(row.getString(1), row.getLong(2)))
                .stream()
                .filter(study -> !erasedStudies.contains(study.getKey() + "/" + study.getValue()))
                .forEach(study -> log.addStudy(study.getKey(), study.getValue()));
    }
}
