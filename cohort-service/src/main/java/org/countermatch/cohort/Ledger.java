package org.countermatch.cohort;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.messaging.RevisionWriter;
import org.countermatch.tables.Extract;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Json;
import org.countermatch.tables.Reading;
import org.countermatch.tables.Report;
import org.countermatch.tables.Source;
import org.countermatch.tables.records.RecordsReader;
import org.countermatch.tables.records.SourceTables;
import org.countermatch.web.Problem;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** Every write to a study. Each is one transaction, and one revision if it changes anything. */
@ApplicationScoped
@Transactional
class Ledger {
    private final StatelessSession session;
    private final People people;
    private final Revisions revisions;
    private final RecordWrites records;

    Ledger(StatelessSession session, People people, Revisions revisions, RecordWrites records) {
        this.records = records;
        this.session = session;
        this.people = people;
        this.revisions = revisions;
    }

    /** The study as it now stands, and whether this call created it. */
    record Defined(StudyRow row, boolean created) {}

    Defined define(Study sent) {
        sent.design();
        // Inserting first settles a race between two creators, and gives the loser a row to lock.
        int created = session.createNativeMutationQuery(
                        "insert into study (id, definition, revision, people, cases) values (:id, :definition,"
                                + " coalesce((select revision from erased_study where id = :id), 0), 0, 0) on conflict do nothing")
                .setParameter("id", sent.id())
                .setParameter("definition", Json.write(sent.seeded()))
                .executeUpdate();
        StudyRow row = lock(sent.id());
        Study stored = row.study();
        Study next = records.redefine(row, stored, Redefinition.of(row, sent, people));
        if (created > 0 || !next.equals(stored)) {
            row.levels = next.variables().equals(stored.variables()) ? row.levels : null;
            row.definition = Json.write(next);
            RevisionWriter revision = revisions.begin(row);
            if (Redefinition.derivesOtherwise(stored, next)) {
                Ids everyone = people.ids(row.id, null);
                Ids recorded = records.people(next);
                IntStream.range(0, recorded.size()).forEach(person -> everyone.add(recorded, person));
                records.rederive(next, everyone, new Upload(row, stored, "study", Sending.fed(null), people, revision));
            }
            revisions.commit(row, "study", true, revision);
        }
        return new Defined(row, created > 0);
    }

    /** The table is one of {@link Intake#tables}. */
    Receipt upload(String study, String table, Source source, Sending sending) {
        StudyRow row = lock(study);
        long before = row.revision;
        Study stored = row.study();
        RevisionWriter revision = revisions.begin(row);
        Upload upload = new Upload(row, stored, source.name(), sending, people, revision);
        RecordWrites.Outcome ofRecords =
                table.equals(RecordsReader.TABLE) ? records.upload(row, source, sending, upload) : null;
        Reading reading = ofRecords != null
                ? ofRecords.reading()
                : Intake.named(table)
                        .orElseThrow()
                        .readBatches(sending.source() == null ? stored : SourceTables.reading(stored), source, upload);
        Study definition = upload.definition();
        boolean redefined = !definition.equals(stored);
        if (upload.changedAnyone()
                || redefined
                || (ofRecords != null && ofRecords.counts().changed() > 0)) {
            row.definition = Json.write(definition);
            revisions.commit(row, table, redefined, revision);
        }
        if (sending.dryRun()) {
            QuarkusTransaction.setRollbackOnly();
        }
        return upload.receipt(
                reading, sending.dryRun() ? before : row.revision, ofRecords == null ? null : ofRecords.counts());
    }

    /** Amends one stored person. */
    Receipt amend(String study, String id, Intake cause, Function<Person, List<Amendment>> amendments) {
        StudyRow row = lock(study);
        List<Report> reports = amendments.apply(people.stored(study, id).person()).stream()
                .map(amendment -> new Report(cause.table(), 0, amendment))
                .toList();
        RevisionWriter revision = revisions.begin(row);
        Upload upload = new Upload(row, row.study(), cause.table(), Sending.fed(null), people, revision);
        if (!reports.isEmpty()) {
            upload.write(List.of(reports));
        }
        upload.finish();
        if (upload.changedAnyone()) {
            revisions.commit(row, cause.table(), false, revision);
        }
        return upload.receipt(new Reading(reports.size(), List.of(), List.of()), row.revision, null);
    }

    /** A null time declares the data complete. */
    StudyRow completeThrough(String study, @Nullable Moment time) {
        StudyRow row = lock(study);
        if (!Objects.equals(time, row.horizon().completeThrough())) {
            row.completeThrough = time == null ? null : time.toString();
            if (time != null && !people.adoptKind(row, time)) {
                throw new InvalidInputException(new InputError(null, null, "time", Extract.mismatch(time)));
            }
            revisions.commit(row, "complete-through", false, revisions.begin(row));
        }
        return row;
    }

    StudyRow find(String study) {
        return found(study, session.get(StudyRow.class, study));
    }

    List<StudyRow> all() {
        return session.createSelectionQuery("from Study order by id", StudyRow.class)
                .getResultList();
    }

    StudyRow lock(String study) {
        return found(study, session.get(StudyRow.class, study, LockMode.PESSIMISTIC_WRITE));
    }

    private static StudyRow found(String study, @Nullable StudyRow row) {
        if (row == null) {
            throw Problem.notFound("There is no study " + Words.quote(study) + ". Create it with PUT.");
        }
        return row;
    }
}
