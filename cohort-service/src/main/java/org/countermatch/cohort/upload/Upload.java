package org.countermatch.cohort.upload;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.cohort.history.ErasedIds;
import org.countermatch.cohort.study.PersonRow;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.BatchRecipient;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.RevisionWriter;

/**
 * Writes one table and its events, a batch of people at a time, so that its size does not matter. Each batch is judged on another
 * thread while the database takes the one before it. If it or the reader finds an error, the caller has to roll the transaction back.
 */
public final class Upload implements BatchRecipient {
    private static final int PEOPLE_AMENDED = 1000;

    private final StudyRow row;
    private final String source;
    private final Study study;
    private final SendingTerms sending;
    /** Those whom a source's whole table has. */
    private final Ids sent = new Ids();

    private final StoredPeople people;
    private final boolean anyStored;
    private final ErasedIds erased;
    private final UploadOutcome outcome;
    private final UploadCheck check;
    private final UploadWriter writer;

    /** The latest batch, while it is merged, checked and counted. Until it is joined, nothing else may use the check or the outcome. */
    private CompletableFuture<UploadWriter.Ready> judging = CompletableFuture.completedFuture(UploadWriter.Ready.NONE);

    /** The row has to be locked. Its counts follow the upload. */
    public Upload(StudyRow row, String source, SendingTerms sending, StoredPeople people, RevisionWriter revision) {
        this.row = row;
        this.source = source;
        this.sending = sending;
        this.people = people;
        study = row.study();
        anyStored = row.people > 0 || people.any(row.id);
        erased = people.erased(row);
        outcome = new UploadOutcome(row, sending, people);
        check = new UploadCheck(row, sending, people, outcome.storedLevels());
        writer = new UploadWriter(row, people, revision);
    }

    public UploadOutcome outcome() {
        return outcome;
    }

    @Override
    public void accept(Batch batch) {
        for (int person = 0; sending.whole() && person < batch.size(); person++) {
            sent.add(batch.people().ids(), person);
        }
        for (int start = 0; start < batch.size(); start += Sql.BATCH) {
            write(IntStream.range(start, Math.min(batch.size(), start + Sql.BATCH))
                    .filter(batch::saysAnything)
                    .mapToObj(person -> reports(batch, person))
                    .toList());
        }
    }

    /** A version is held against each part of a record, and a repeated retraction is an error of its own. Anything else is merged whole. */
    private List<SourcedAmendment> reports(Batch batch, int person) {
        return sending.version() != null || batch.retracts()
                ? SourcedAmendment.of(source, batch, person)
                : List.of(new SourcedAmendment(
                        source,
                        batch.sourceRow(person),
                        new Amendment.TableRows(batch.people().get(person))));
    }

    /** Amends some people, a batch at a time. One may get several amendments. */
    public void amend(Ids ids, Function<List<String>, List<Amendment>> amendments) {
        catchUp();
        for (int start = 0; start < ids.size(); start += PEOPLE_AMENDED) {
            write(amendments
                    .apply(IntStream.range(start, Math.min(ids.size(), start + PEOPLE_AMENDED))
                            .mapToObj(ids::get)
                            .toList())
                    .stream()
                    .map(amendment -> new SourcedAmendment(source, 0, amendment))
                    .collect(Collectors.groupingBy(
                            report -> report.amendment().id(), LinkedHashMap::new, Collectors.toList()))
                    .values()
                    .stream()
                    .toList());
        }
        catchUp();
    }

    @Override
    public void finish() {
        catchUp();
        if (check.passedSoFar() && sent.size() > 0) {
            outcome.asVanished(() -> amend(
                    people.ids(row.id, sending.source()),
                    ids -> ids.stream()
                            .filter(id -> sent.find(id) < 0)
                            .<Amendment>map(Amendment.Retraction::new)
                            .toList()));
        }
        check.finish();
        outcome.finish();
        writer.finish();
    }

    /** Follows {@link #finish}, for a table that someone has sent. */
    public void refuseDoubts() {
        check.refuseDoubts();
    }

    /** Retracts those of some ids that are stored, and finishes again. */
    public void leaveOut(List<String> ids) {
        Ids stored = new Ids();
        people.find(row.id, ids).keySet().stream().sorted().forEach(stored::add);
        amend(
                stored,
                some -> some.stream().<Amendment>map(Amendment.Retraction::new).toList());
        finish();
    }

    /** Whether an id has been erased, and is therefore skipped. */
    boolean skips(String id) {
        boolean barred = erased.has(id);
        if (barred) {
            outcome.countErased(id);
        }
        return barred;
    }

    /** Takes all that is said about each of some people, none of whom was in the call before. */
    public void write(List<List<SourcedAmendment>> given) {
        List<List<SourcedAmendment>> batch =
                given.stream().filter(reports -> !skips(id(reports))).toList();
        Map<String, PersonRow> stored =
                anyStored ? people.find(row.id, batch.stream().map(Upload::id).toList()) : Map.of();
        UploadWriter.Ready earlier = judged();
        judging = CompletableFuture.supplyAsync(() -> judge(batch, stored));
        writer.store(earlier);
    }

    /** It does without the database, whose transaction belongs to the caller's thread. */
    private UploadWriter.Ready judge(List<List<SourcedAmendment>> batch, Map<String, PersonRow> stored) {
        // Records have their versions and sources apart, and say nothing of where their person came from.
        boolean derived = !batch.isEmpty() && batch.get(0).get(0).amendment() instanceof Amendment.RecordsReport;
        Long version = derived ? null : sending.version();
        String enrolling = derived ? null : sending.source();
        List<PersonChange> changes = batch.parallelStream()
                .map(reports ->
                        PersonChange.of(study, reports, stored.get(id(reports)), version, enrolling, row.revision + 1))
                .toList();
        for (PersonChange change : changes) {
            check.add(change);
            outcome.add(change);
        }
        return UploadWriter.Ready.of(changes);
    }

    /** Waits for the latest batch, and returns what is to be stored of it: nothing, once the upload has an error. */
    private UploadWriter.Ready judged() {
        UploadWriter.Ready ready;
        try {
            ready = judging.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException refusal ? refusal : e;
        } finally {
            judging = CompletableFuture.completedFuture(UploadWriter.Ready.NONE);
        }
        check.addIds(ready.changes());
        return check.passedSoFar() ? ready : UploadWriter.Ready.NONE;
    }

    private void catchUp() {
        writer.store(judged());
    }

    private static String id(List<SourcedAmendment> reports) {
        return reports.get(0).amendment().id();
    }
}
