package org.countermatch.cohort;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Timescale;
import org.countermatch.messaging.Event;
import org.countermatch.messaging.Outbox;
import org.countermatch.messaging.Sql;
import org.countermatch.tables.Extract;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Json;
import org.countermatch.tables.Reports;
import org.countermatch.tables.Source;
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

    Ledger(StatelessSession session, People people, Revisions revisions) {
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
        Study next = Redefinition.of(row, sent, () -> people.all(row.id, false));
        if (created > 0 || !next.equals(row.study())) {
            row.definition = Json.write(next);
            revisions.commit(row, "study", true, List.of());
        }
        return new Defined(row, created > 0);
    }

    Receipt upload(
            String study, Intake intake, Source source, @Nullable Long version, boolean dryRun, boolean measuredOnly) {
        StudyRow row = lock(study);
        Upload upload = intake.read(row.study(), source, reports -> new Upload(study, reports, version, people));
        if (measuredOnly) {
            upload.requireMeasured(row.study());
        }
        long before = row.revision;
        store(row, intake.table(), upload);
        if (dryRun) {
            QuarkusTransaction.setRollbackOnly();
        }
        return upload.receipt(dryRun ? before : row.revision, dryRun, row.study());
    }

    /** Amends one stored person. */
    Receipt amend(String study, String id, Intake cause, Function<Person, List<Amendment>> amendments) {
        StudyRow row = lock(study);
        PersonRow person = people.stored(study, id);
        Upload upload = new Upload(study, Reports.of(cause.table(), amendments.apply(person.person())), null, people);
        store(row, cause.table(), upload);
        return upload.receipt(row.revision, false, row.study());
    }

    /** A null time declares the data complete. */
    StudyRow completeThrough(String study, @Nullable Moment time) {
        StudyRow row = lock(study);
        if (!Objects.equals(time, row.horizon().completeThrough())) {
            row.completeThrough = time == null ? null : time.toString();
            if (time != null && !adoptKind(row, time)) {
                throw new InvalidInputException(new InputError(null, null, "time", Extract.mismatch(time)));
            }
            revisions.commit(row, "complete-through", false, List.of());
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

    private void store(StudyRow row, String cause, Upload upload) {
        List<Upload.Change> written = upload.changes.values().stream()
                .filter(change -> change.differs() || change.versioned)
                .toList();
        for (List<Upload.Change> batch : Sql.batches(written)) {
            session.insertMultiple(batch.stream()
                    .filter(change -> !change.stored)
                    .map(change -> personRow(row, change))
                    .toList());
            session.updateMultiple(batch.stream()
                    .filter(change -> change.stored)
                    .map(change -> personRow(row, change))
                    .toList());
        }
        List<Event> cases = new ArrayList<>();
        for (Upload.Change change : upload.differing()) {
            Moment time = change.first.amendment().someTime().orElse(null);
            if (time != null
                    && (!adoptKind(row, time) || change.after.times().anyMatch(other -> other.date() != time.date()))) {
                throw new InvalidInputException(upload.table.errorAt(change.first, null, Extract.mismatch(time)));
            }
            Moment was = failure(change.before);
            Moment is = failure(change.after);
            row.people += (change.after.subject() == null ? 0 : 1) - (change.before.subject() == null ? 0 : 1);
            row.cases += (is == null ? 0 : 1) - (was == null ? 0 : 1);
            if (!Objects.equals(was, is)) {
                cases.add(
                        is == null
                                ? new Event.CaseWithdrawn(change.after.id())
                                : new Event.CaseReported(change.after.id(), is));
            }
        }
        List<Person> changed =
                upload.differing().stream().map(change -> change.after).toList();
        if (!changed.isEmpty()) {
            revisions.commit(
                    row,
                    cause,
                    false,
                    Stream.concat(Outbox.chunks(changed, Event.PeopleChanged::new).stream(), cases.stream())
                            .toList());
        }
    }

    /** A study's times can turn from numbers into dates only when nothing of the other kind is left. */
    private boolean adoptKind(StudyRow row, Moment time) {
        if (row.dates == null || row.dates != time.date()) {
            Moment horizon = row.horizon().completeThrough();
            if ((horizon != null && horizon.date() != time.date()) || people.anyWithDates(row.id, !time.date())) {
                return false;
            }
            row.dates = time.date();
        }
        return true;
    }

    private static PersonRow personRow(StudyRow study, Upload.Change change) {
        PersonRow row = new PersonRow();
        row.study = study.id;
        row.id = change.after.id();
        row.failed = failure(change.after) != null;
        row.dates = change.after.times().findFirst().map(Moment::date).orElse(null);
        row.record = Json.write(change.after);
        row.versions = change.versions.isEmpty() ? null : Json.write(new Upload.Versions(change.versions));
        return row;
    }

    /** A case's time; null for anyone else. Who is a case does not depend on the time scale. */
    private static @Nullable Moment failure(Person person) {
        FollowUp followUp = FollowUp.of(person, Timescale.TIME);
        return followUp != null && followUp.failed() ? followUp.subject().exit() : null;
    }

    private static StudyRow found(String study, @Nullable StudyRow row) {
        if (row == null) {
            throw Problem.notFound("There is no study " + Words.quote(study) + ". Create it with PUT.");
        }
        return row;
    }
}
