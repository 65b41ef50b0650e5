package org.countermatch.cohort.ledger;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.countermatch.cohort.feed.FeedQueue;
import org.countermatch.cohort.history.ErasedIds;
import org.countermatch.cohort.history.ErasureLog;
import org.countermatch.cohort.lab.Batches;
import org.countermatch.cohort.study.PersonRow;
import org.countermatch.cohort.study.Revisions;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.upload.RecordWrites;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.records.Eligibility;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.CohortRules;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.RevisionWriter;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.event.Event;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;

/**
 * Rebuilding and erasing. Both send a revision that stands for the whole study, after which a service downstream holds
 * what that revision says and nothing else, whatever it held or missed before.
 */
@ApplicationScoped
@Transactional
public class Restatements {
    private static final String RESTORE = "restore";

    private final StatelessSession session;
    private final Ledger ledger;
    private final StoredPeople people;
    private final Revisions revisions;
    private final RecordWrites records;
    private final FeedQueue feed;
    private final Sql sql;
    private final Outbox outbox;
    private final ErasureLog log;

    Restatements(
            StatelessSession session,
            Ledger ledger,
            StoredPeople people,
            Revisions revisions,
            RecordWrites records,
            FeedQueue feed,
            Sql sql,
            Outbox outbox) {
        this.sql = sql;
        this.outbox = outbox;
        log = new ErasureLog(sql, outbox);
        this.feed = feed;
        this.records = records;
        this.session = session;
        this.ledger = ledger;
        this.people = people;
        this.revisions = revisions;
    }

    /** The new revision is higher than {@code above}, which matters after this database was restored from a backup. */
    public StudyRow rebuild(String study, long above, String caller) {
        StudyRow row = ledger.lock(study);
        row.revision = Math.max(row.revision, above);
        row.forgetCounts();
        revisions.restate(row, new Revisions.Cause("rebuild", caller, Map.of()));
        return row;
    }

    /** What an erasure, or the lifting of some, did. */
    public record Erasure(long revision, boolean dryRun, Map<String, Long> changes) {}

    public StudyRow erasePerson(String study, String id, WriteTerms write) {
        if (erasePeople(study, List.of(id), write).changes().getOrDefault("erased", 0L) == 0) {
            people.stored(study, id);
        }
        return ledger.find(study);
    }

    /** Each id is barred from then on, whether or not the study knew it. */
    public Erasure erasePeople(String study, List<String> ids, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        long before = row.revision;
        row.salt =
                Objects.requireNonNullElseGet(row.salt, () -> UUID.randomUUID().toString());
        log.add(study, ErasureLog.Kind.PEOPLE, people.erased(row).add(ids));
        Map<String, Long> counts = remove(row, ids, write.caller());
        write.finish(row.study(), List.of());
        return new Erasure(write.dryRun() ? before : row.revision, write.dryRun(), counts);
    }

    /**
     * Applies an erasure that the database has lost. What waits to be sent of the study may hold the erased, and is dropped. People are barred
     * even from a study that is not there, since it may be made again.
     */
    void repeat(ErasureLog.Entry entry) {
        String study = entry.study();
        StudyRow row = session.get(StudyRow.class, study, LockMode.PESSIMISTIC_WRITE);
        ErasedIds barred = new ErasedIds(sql, study, row == null ? null : row.salt);
        switch (entry.kind()) {
            case LIFT -> barred.liftHashes(entry.salt(), entry.hashes());
            case PEOPLE -> {
                barred.addHashes(entry.salt(), entry.hashes());
                List<String> ids = barred.stillStored();
                if (row != null && !ids.isEmpty()) {
                    outbox.discard(Topic.COHORT_EVENTS, study);
                    remove(row, ids, RESTORE);
                }
            }
            case STUDY -> {
                if (row == null) {
                    people.history(study).eraseAll();
                    noteErased(study, entry.revision());
                } else if (people.history(study).beganBefore(Instant.EPOCH.plus(entry.time(), ChronoUnit.MICROS))) {
                    outbox.discard(Topic.COHORT_EVENTS, study);
                    row.revision = Math.max(row.revision, entry.revision() - 1);
                    remove(row);
                }
            }
        }
    }

    private Map<String, Long> remove(StudyRow row, List<String> ids, String caller) {
        String study = row.id;
        feed.eraseRefused(study);
        Map<String, PersonRow> stored = people.find(study, ids);
        Set<String> known = new HashSet<>(stored.keySet());
        known.addAll(records.erase(row, ids));
        stored.values().forEach(person -> erase(row, person));
        known.addAll(people.history(study).erase(ids));
        known.addAll(people.history(study).eraseAsControls(Set.copyOf(ids)));
        people.specimens(row).erase(ids);
        people.panels(study).erase(ids);
        Map<String, Long> counts =
                new TreeMap<>(Map.of("erased", (long) known.size(), "unknown", (long) ids.size() - known.size()));
        if (known.isEmpty()) {
            session.update(row);
        } else {
            revisions.restate(row, new Revisions.Cause("erasure", caller, counts));
        }
        return counts;
    }

    /** It brings nothing back, and makes no revision. */
    public Erasure lift(String study, List<String> ids, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        Map<String, List<String>> hashes = people.erased(row).lift(ids);
        log.add(study, ErasureLog.Kind.LIFT, hashes);
        long lifted = hashes.values().stream().mapToLong(List::size).sum();
        write.finish(row.study(), List.of());
        return new Erasure(row.revision, write.dryRun(), Map.of("lifted", lifted));
    }

    private void erase(StudyRow row, PersonRow stored) {
        Person person = stored.person();
        Subject observed = stored.observed(person);
        CohortRules rules = row.study().followUp();
        if (rules != null && observed != null) {
            Flow flow = row.flow();
            flow.add(Eligibility.of(rules, observed, person.data()), -1);
            row.setFlow(flow);
        }
        row.people -= person.subject() == null ? 0 : 1;
        row.cases -= stored.failed ? 1 : 0;
        row.forgetCounts();
        session.delete(stored);
    }

    /** Returns the revision that erases it. */
    public long eraseStudy(String study) {
        long revision = remove(ledger.lock(study));
        log.addStudy(study, revision);
        return revision;
    }

    private long remove(StudyRow row) {
        String study = row.id;
        long revision = row.revision + 1;
        session.createMutationQuery("delete Person where study = :study")
                .setParameter("study", study)
                .executeUpdate();
        records.eraseAll(row);
        people.panels(study).eraseAll();
        feed.erase(study);
        people.history(study).eraseAll();
        new Batches(session, study).eraseAll();
        session.delete(row);
        noteErased(study, revision);
        RevisionWriter erasure = revisions.begin(row);
        erasure.add(new Event.StudyErased(true));
        erasure.commit(new Event.RevisionCommitted("erasure", null));
        return revision;
    }

    private void noteErased(String study, long revision) {
        sql.update(
                "insert into erased_study values (?, ?) on conflict (id) do update set revision = greatest(erased_study.revision, excluded.revision)",
                study,
                revision);
    }
}
