package org.countermatch.cohort.ledger;

import static java.util.Objects.requireNonNull;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.cohort.feed.FeedQueue;
import org.countermatch.cohort.lab.SpecimenResults;
import org.countermatch.cohort.panel.PanelChanges;
import org.countermatch.cohort.records.StoredRecords;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.cohort.slips.Changes;
import org.countermatch.cohort.slips.StoredNumbers;
import org.countermatch.cohort.study.Doubts;
import org.countermatch.cohort.study.Redefinition;
import org.countermatch.cohort.study.Rereading;
import org.countermatch.cohort.study.Revisions;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.upload.Adoptions;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.RecordWrites;
import org.countermatch.cohort.upload.SendingTerms;
import org.countermatch.cohort.upload.Upload;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.RefusalException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.study.NearTies;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.Extract;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.intake.records.SourceTables;
import org.countermatch.intake.sets.AdoptedSets;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.Source;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.RevisionWriter;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** The ordinary writes to a study. Each is one transaction, and one revision if it changes anything. */
@ApplicationScoped
@Transactional
public class Ledger {
    private final StatelessSession session;
    private final StoredPeople people;
    private final Revisions revisions;
    private final RecordWrites records;
    private final FeedQueue feed;

    Ledger(StatelessSession session, StoredPeople people, Revisions revisions, RecordWrites records, FeedQueue feed) {
        this.feed = feed;
        this.records = records;
        this.session = session;
        this.people = people;
        this.revisions = revisions;
    }

    /** The study as it now stands, and whether this call created it. */
    public record Defined(StudyRow row, boolean created) {}

    /** The two conditions are HTTP's: each is a list of ETags, or * for any stored definition. */
    public Defined define(Study given, @Nullable String ifMatch, @Nullable String ifNoneMatch, WriteTerms write) {
        Study sent = Redefinition.asSent(given);
        sent.design();
        // Inserting first settles a race between two creators, and gives the loser a row to lock.
        int created = session.createNativeMutationQuery(
                        "insert into study (id, definition, revision, people, cases, edition) values (:id, :definition,"
                                + " coalesce((select revision from erased_study where id = :id), 0), 0, 0, :edition) on conflict do nothing")
                .setParameter("id", sent.id())
                .setParameter("definition", Json.write(sent.seeded().withNearTiesByDefault(NearTies.MERGED)))
                .setParameter("edition", Upgrades.EDITION)
                .executeUpdate();
        StudyRow row = lock(sent.id());
        Predicate<String> matches = tags -> created == 0 && (tags.strip().equals("*") || tags.contains(row.etag()));
        if (ifNoneMatch != null && matches.test(ifNoneMatch)) {
            throw new RefusalException(
                    RefusalException.Reason.OUTDATED,
                    "There is already a study " + Words.quote(row.id) + ". Choose another id.");
        }
        if (ifMatch != null && !matches.test(ifMatch)) {
            throw new RefusalException(
                    RefusalException.Reason.OUTDATED,
                    "The study has changed since you read it. Read it again, and make your change to that.");
        }
        if (created > 0 && given.export() != null) {
            row.completeThrough = Objects.toString(given.export().completeThrough(), null);
        }
        redefine(
                row,
                Redefinition.of(row, sent, people, false),
                created > 0,
                new Revisions.Cause("study", write.caller(), Map.of()));
        write.finish(sent, List.of());
        return new Defined(row, created > 0);
    }

    /** Stores a definition that has been checked, as a revision if it is new. The values of variables that it no longer has go with them. */
    void redefine(StudyRow row, Study checked, boolean created, Revisions.Cause cause) {
        Study stored = row.study();
        Study next = records.redefine(row, stored, checked);
        if (!created && next.equals(stored)) {
            return;
        }
        boolean readsOtherwise = Redefinition.readsOtherwise(stored, next);
        if (readsOtherwise || !next.variables().equals(stored.variables())) {
            row.forgetCounts();
        }
        row.definition = Json.write(next);
        PanelChanges panels = revisions.beginWithPanels(row);
        RevisionWriter revision = panels.events;
        Redefinition.lost(stored, next).stream()
                .filter(Panel.class::isInstance)
                .forEach(panel -> panels.clear(panel.name()));
        if (readsOtherwise
                || Redefinition.derivesOtherwise(stored, next)
                || !Redefinition.lost(stored, next).isEmpty()) {
            reread(row, stored, new Rereading(next, Map.of()), revision);
        } else if (!next.variables().equals(stored.variables())) {
            records.noteDoubts(row);
        }
        revisions.commit(row, cause, true, revision);
    }

    /**
     * Works out everyone anew under the row's definition, and returns the counts of what that changed.
     *
     * @param stored the definition under which they were stored
     */
    Map<String, Long> reread(StudyRow row, Study stored, Rereading rereading, RevisionWriter revision) {
        Study next = row.study();
        List<Variable> lost = Redefinition.lost(stored, next);
        Ids everyone = people.ids(row.id, null);
        StoredRecords kept = records.stored(next);
        Ids recorded = kept.people();
        IntStream.range(0, recorded.size()).forEach(person -> everyone.add(recorded, person));
        long undated = kept.dropUndated(row.revision + 1);
        records.noteDoubts(row);
        Upload upload = new Upload(row, "study", SendingTerms.plain(WriteTerms.SERVICE, null), people, revision);
        upload.outcome().countFlowAfresh();
        upload.amend(
                everyone,
                ids -> Stream.concat(
                                kept.reports(ids).stream(),
                                people.history(row.id).people(Long.MAX_VALUE, ids).values().stream()
                                        .map(person -> new Amendment.Restoration(
                                                rereading.of(Redefinition.without(person, lost)))))
                        .toList());
        upload.finish();
        // A tally's range does not narrow when values are taken off it.
        row.forgetCounts();
        return upload.outcome().counts(new Receipt.Records(0, 0, undated));
    }

    /** The table is one of {@link Intake#tables}, or the sets to adopt. */
    public Receipt upload(String study, String table, Source source, SendingTerms sending) {
        StudyRow row = lock(study);
        Study stored = row.study();
        RevisionWriter revision = revisions.begin(row);
        Upload upload = new Upload(row, source.name(), sending, people, revision);
        RecordWrites.Outcome ofRecords =
                table.equals(RecordsReader.TABLE) ? records.upload(row, source, sending, upload) : null;
        Reading reading = ofRecords != null
                ? ofRecords.reading()
                : table.equals(AdoptedSets.TABLE)
                        ? new Adoptions(row, people).upload(source, upload)
                        : Intake.named(table)
                                .orElseThrow()
                                .readBatches(
                                        sending.source() == null ? stored : SourceTables.reading(stored),
                                        source,
                                        upload.outcome().storedLevels(),
                                        upload);
        if (!reading.leftOut().isEmpty()) {
            upload.leaveOut(reading.leftOut());
        }
        upload.refuseDoubts();
        upload.outcome().raise(ofRecords == null ? List.of() : ofRecords.alarms());
        return close(
                row,
                stored,
                table,
                upload,
                revision,
                reading,
                ofRecords == null ? null : ofRecords.counts(),
                sending.write());
    }

    /**
     * Makes reports about some people one revision. Each list is all that is said of one person.
     *
     * @param specimens what has been done to results by code for it
     */
    Receipt report(
            StudyRow row,
            String table,
            List<List<SourcedAmendment>> reports,
            SpecimenResults specimens,
            Reading reading,
            WriteTerms write) {
        return report(row, table, reports, specimens, revisions.beginWithPanels(row), reading, List.of(), write);
    }

    /** With what has been done to panels for it, and the slips that that looks like. */
    Receipt report(
            StudyRow row,
            String table,
            List<List<SourcedAmendment>> reports,
            SpecimenResults specimens,
            PanelChanges panels,
            Reading reading,
            List<Alarm> alarms,
            WriteTerms write) {
        RevisionWriter revision = panels.events;
        Upload upload = new Upload(row, table, SendingTerms.plain(write, null), people, revision);
        upload.outcome().countReadouts(panels.changed());
        upload.outcome().raise(alarms);
        upload.outcome().countSpecimens(specimens);
        Sql.batches(reports).forEach(upload::write);
        upload.finish();
        upload.refuseDoubts();
        return close(row, row.study(), table, upload, revision, reading, null, write);
    }

    /** Makes a revision of an upload that has changed anything, unless it is a dry run or a guarded slip. */
    Receipt close(
            StudyRow row,
            Study stored,
            String table,
            Upload upload,
            RevisionWriter revision,
            Reading reading,
            Receipt.@Nullable Records ofRecords,
            WriteTerms write) {
        long before = row.revision;
        List<Alarm> alarms = upload.outcome().alarms(table, reading);
        boolean redefined = !row.study().equals(stored);
        if (upload.outcome().changedAnything() || redefined || (ofRecords != null && ofRecords.changed() > 0)) {
            revisions.commit(
                    row,
                    new Revisions.Cause(table, write.caller(), upload.outcome().counts(ofRecords)),
                    redefined,
                    revision);
        }
        write.finish(stored, alarms);
        return upload.outcome().receipt(reading, write.dryRun() ? before : row.revision, ofRecords, alarms);
    }

    public Receipt retract(String study, String id, WriteTerms write) {
        StudyRow row = lock(study);
        people.stored(study, id);
        String table = Intake.RETRACTIONS.table();
        return report(
                row,
                table,
                List.of(List.of(new SourcedAmendment(table, 0, new Amendment.Retraction(id)))),
                people.specimens(row),
                new Reading(1, List.of(), List.of()),
                write);
    }

    /** A study as a move of its horizon left it, and what there is to say of that. */
    public record Moved(StudyRow row, List<Alarm> alarms) {}

    /** A null time declares the data complete. */
    public Moved completeThrough(String study, @Nullable Moment time, WriteTerms write) {
        StudyRow row = lock(study);
        StudyRow before = find(study);
        List<Alarm> alarms = moveHorizon(row, time, "complete-through", write.caller());
        write.finish(row.study(), alarms);
        return new Moved(write.dryRun() ? before : row, alarms);
    }

    List<Alarm> moveHorizon(StudyRow row, @Nullable Moment time, String cause, String caller) {
        Horizon earlier = row.horizon();
        if (!Objects.equals(time, row.horizon().completeThrough())) {
            row.completeThrough = time == null ? null : time.toString();
            if (time != null && !people.adoptKind(row, time)) {
                throw new InvalidInputException(new InputError(null, null, "time", Extract.mismatch(time)));
            }
            if (time == null) {
                Doubts.ofOpenExits(row, people.tallies(row)).ifPresent(problem -> {
                    throw new InvalidInputException(new InputError(null, null, "time", problem));
                });
            }
            long waiting = time == null || time.value() > earlier.limit() ? 0 : newlyWaiting(row, earlier);
            revisions.commit(
                    row,
                    new Revisions.Cause(cause, caller, waiting == 0 ? Map.of() : Map.of("casesWaiting", waiting)),
                    false,
                    revisions.begin(row));
            return Changes.ofHorizon(
                    earlier.completeThrough(),
                    time,
                    waiting,
                    row.cases,
                    row.numbers == null ? new StoredNumbers() : people.numbers(row),
                    LocalDate.now(ZoneOffset.UTC));
        }
        return List.of();
    }

    private long newlyWaiting(StudyRow row, Horizon earlier) {
        Study study = row.study();
        Horizon horizon = row.horizon();
        return people.all(row.id, true).stream()
                .map(person -> requireNonNull(FollowUp.of(person, study.timescale())))
                .filter(each -> earlier.covers(each, study) && !horizon.covers(each, study))
                .count();
    }

    /** Where someone whom the study knows stands. Those who are retracted, or whom its rules leave out, are not in the cohort. */
    public record Enrolment(String id, boolean inCohort) {}

    public Enrolment enrolment(String study, String id) {
        find(study);
        return new Enrolment(id, people.stored(study, id).person().subject() != null);
    }

    public List<String> feedWarnings(String study) {
        return feed.warnings(study);
    }

    public long firstRevision(String study) {
        return people.firstRevision(study);
    }

    public StudyRow find(String study) {
        return found(study, session.get(StudyRow.class, study));
    }

    public List<StudyRow> all() {
        return session.createSelectionQuery("from Study order by id", StudyRow.class)
                .getResultList();
    }

    public StudyRow lock(String study) {
        return found(study, session.get(StudyRow.class, study, LockMode.PESSIMISTIC_WRITE));
    }

    private static StudyRow found(String study, @Nullable StudyRow row) {
        if (row == null) {
            throw new RefusalException(
                    RefusalException.Reason.UNKNOWN,
                    "There is no study " + Words.quote(study) + ". Create it with PUT.");
        }
        return row;
    }
}
