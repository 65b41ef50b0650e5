package org.countermatch.cohort.ledger;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.countermatch.cohort.history.History;
import org.countermatch.cohort.history.LaterRevisions;
import org.countermatch.cohort.history.RevisionRow;
import org.countermatch.cohort.history.Undoing;
import org.countermatch.cohort.lab.SpecimenResults;
import org.countermatch.cohort.panel.PanelChanges;
import org.countermatch.cohort.study.Redefinition;
import org.countermatch.cohort.study.Rereading;
import org.countermatch.cohort.study.Revisions;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.upload.Receipt;
import org.countermatch.cohort.upload.RecordWrites;
import org.countermatch.cohort.upload.SendingTerms;
import org.countermatch.cohort.upload.Upload;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.RefusalException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.RevisionWriter;

/** The ways back from a slip: undoing a revision, and reopening what was locked. */
@ApplicationScoped
@Transactional
public class Reversals {
    private static final String REVERT = "revert";

    private final Ledger ledger;
    private final StoredPeople people;
    private final Revisions revisions;
    private final RecordWrites records;

    Reversals(Ledger ledger, StoredPeople people, Revisions revisions, RecordWrites records) {
        this.ledger = ledger;
        this.people = people;
        this.revisions = revisions;
        this.records = records;
    }

    /**
     * What reopening does, or would do.
     *
     * @param measuredControls with {@code measuredControlsLost}, of the present sample
     * @param valuesLost how many people lose data, of variables that are removed or change their kind
     */
    public record Reopening(
            long revision,
            boolean applied,
            long measuredControls,
            long measuredControlsLost,
            long valuesLost,
            List<String> warnings) {}

    /** A revert is a mass change by its nature, so it is warned of nothing. Only an analyst may change the study, and only a registry its data. */
    public Receipt revert(String study, long number, WriteTerms asked, Predicate<String> mayRevert) {
        WriteTerms write = new WriteTerms(asked.caller(), asked.dryRun(), true, false);
        StudyRow row = ledger.lock(study);
        long latest = row.revision;
        Receipt receipt = revert(row, number, write, mayRevert);
        if (!write.dryRun() && row.revision > latest) {
            people.history(study).noteRevert(row.revision, number);
        }
        return receipt;
    }

    private Receipt revert(StudyRow row, long number, WriteTerms write, Predicate<String> mayRevert) {
        String study = row.id;
        History history = people.history(study);
        LaterRevisions later = new LaterRevisions(history, number);
        RevisionRow after = history.served(number, row.revision);
        if (after.cause().matches("erasure|rebuild|upgrade|reopen") || number == people.firstRevision(study)) {
            throw conflict("Revision " + number + " cannot be reverted: "
                    + (after.cause().equals("study") ? "it made the study" : "it is of the kind " + after.cause()));
        }
        RevisionRow before = history.served(number - 1, row.revision);
        Study earlier = history.definition(number - 1);
        boolean moved = !Objects.equals(before.completeThrough(), after.completeThrough());
        boolean redefined = after.cause().equals("study")
                || (after.cause().equals(REVERT) && after.listed().counts().has("definition"));
        if (!mayRevert.test(redefined ? "study" : "data")) {
            throw new RefusalException(
                    RefusalException.Reason.FORBIDDEN,
                    "Reverting a change to the "
                            + (redefined ? "study needs the role analyst." : "data needs the role registry."));
        }
        later.revert().ifPresent(revert -> {
            throw conflict("Revision " + number + " has already been reverted, by revision " + revert);
        });
        if (!moved && !redefined) {
            return undoData(row, number, earlier, write);
        }
        long latest = row.revision;
        if (moved
                ? !Objects.equals(after.completeThrough(), row.horizon().completeThrough())
                : !history.definition(number)
                        .without(Study.DOUBTS)
                        .equals(row.study().without(Study.DOUBTS))) {
            throw moved
                    ? changedLater(later.ofHorizon(), "complete-through")
                    : changedLater(
                            later.ofStudy(
                                    (was, is) -> !was.without(Study.DOUBTS).equals(is.without(Study.DOUBTS))),
                            "the study");
        }
        if (moved) {
            ledger.moveHorizon(row, before.completeThrough(), REVERT, write.caller());
        } else {
            ledger.redefine(
                    row,
                    Redefinition.of(row, Redefinition.asSent(earlier), people, false),
                    false,
                    new Revisions.Cause(REVERT, write.caller(), Map.of("definition", 1L)));
        }
        write.finish(earlier, List.of());
        return new Receipt(
                write.dryRun() ? latest : row.revision,
                write.dryRun(),
                0,
                0,
                0,
                0,
                0,
                List.of(),
                row.study().incompleteness().stream().toList(),
                null,
                Map.of(),
                (moved ? "complete-through" : "the study") + " is as in revision " + (number - 1),
                List.of());
    }

    /** It is applied only once it is confirmed, so that the cost is always seen first. */
    public Reopening reopen(String study, Study sent, WriteTerms write) {
        StudyRow row = ledger.lock(study);
        long latest = row.revision;
        Study stored = row.study();
        Study next = Redefinition.of(row, Redefinition.asSent(sent), people, true);
        Cohort cohort = people.all(study, false);
        Set<String> controls = measured(stored, cohort, row.horizon(), true);
        long valuesLost = cohort.stream()
                .filter(person -> !Redefinition.without(person, Redefinition.lost(stored, next))
                        .equals(person))
                .count();
        ledger.redefine(
                row, next, false, new Revisions.Cause("reopen", write.caller(), Map.of("valuesRemoved", valuesLost)));
        Set<String> kept = measured(row.study(), people.all(study, false), row.horizon(), false);
        boolean applied = write.confirmed() && !write.dryRun();
        if (!applied) {
            QuarkusTransaction.setRollbackOnly();
        }
        List<String> warnings = Redefinition.irreversible(stored, next).stream()
                .map(key -> "The data was stored under the earlier " + key + ". Send it again.")
                .toList();
        return new Reopening(
                applied ? row.revision : latest,
                applied,
                controls.size(),
                controls.stream().filter(id -> !kept.contains(id)).count(),
                valuesLost,
                warnings);
    }

    private Receipt undoData(StudyRow row, long number, Study earlier, WriteTerms write) {
        History history = people.history(row.id);
        Study stored = row.study();
        Study then = history.definition(number);
        LaterRevisions later = new LaterRevisions(history, number);
        BiPredicate<Study, Study> storesOtherwise = (was, is) ->
                !Redefinition.lost(was, is).isEmpty() || !was.document().agreesOn("codes", is.document());
        if (storesOtherwise.test(then, stored)) {
            throw changedLater(later.ofStudy(storesOtherwise), "the study's variables or code lists");
        }
        PanelChanges panels = revisions.beginWithPanels(row);
        RevisionWriter revision = panels.events;
        if (!panels.undo(number)) {
            throw changedLater(later.counting("readouts"), "some of those people's values of the panel");
        }
        Upload upload = new Upload(row, REVERT, SendingTerms.plain(write, null), people, revision);
        upload.outcome().countReadouts(panels.changed());
        Receipt.Records ofRecords = stored.codes().isEmpty() ? null : records.undo(row, number, upload);
        if (ofRecords == null && !stored.codes().isEmpty()) {
            throw changedLater(later.counting("records"), "some of its records");
        }
        // What an earlier revision held may have been read otherwise since.
        Rereading rereading = new Rereading(stored, upload.outcome().storedLevels());
        upload.amend(history.changedBy(number), ids -> {
            List<Map<String, Person>> stood = LongStream.of(number - 1, number, Long.MAX_VALUE)
                    .mapToObj(at -> history.people(at, ids))
                    .toList();
            return ids.stream()
                    .<Amendment>mapMulti((id, restore) -> {
                        List<Person> own = stood.stream()
                                .map(each -> rereading.of(each.getOrDefault(id, Person.unknown(id))))
                                .toList();
                        Person undone = Undoing.of(own.get(0), own.get(1), own.get(2))
                                .orElseThrow(() -> changedLater(later.ofPerson(id), "the data of " + Words.quote(id)));
                        if (!undone.equals(own.get(2).withRecords(Map.of()))) {
                            Redefinition.check(stored, undone);
                            restore.accept(new Amendment.Restoration(undone));
                        }
                    })
                    .toList();
        });
        upload.finish();
        SpecimenResults specimens = people.specimens(row);
        if (!specimens.undo(number)) {
            throw changedLater(later.counting("specimens"), "the results of some of its codes");
        }
        upload.outcome().countSpecimens(specimens);
        // Strata that the revision fixed go with it, where no set is left that rests on them.
        if (row.cases == 0
                && !earlier.design().scheme().resolved()
                && then.document().agreesOn("design", stored.document())) {
            row.definition = Json.write(
                    row.study().with(earlier.document().find("design").orElseThrow(), "design"));
        }
        Receipt receipt = ledger.close(
                row, stored, REVERT, upload, revision, new Reading(0, List.of(), List.of()), ofRecords, write);
        return new Receipt(
                receipt.revision(),
                receipt.dryRun(),
                0,
                receipt.added(),
                receipt.changed(),
                receipt.unchanged(),
                receipt.noTimeAtRisk(),
                List.of(),
                List.of(),
                null,
                receipt.changes(),
                receipt.summary(),
                List.of());
    }

    /** Those in the sets who have some measured value; or only the controls among them. */
    private static Set<String> measured(Study study, Cohort cohort, Horizon horizon, boolean controlsOnly) {
        return Sampler.over(study, cohort, horizon).sets().stream()
                .flatMap(set -> set.members().stream())
                .map(Member::id)
                .distinct()
                .map(cohort::get)
                .filter(person -> !(controlsOnly && person.hasEvent())
                        && study.variables().values().stream()
                                .anyMatch(variable -> variable.measured() && person.collected(variable)))
                .map(Person::id)
                .collect(Collectors.toSet());
    }

    private static RefusalException changedLater(List<Long> revisions, String what) {
        String which = revisions.isEmpty()
                ? "A later revision"
                : revisions.stream().map(String::valueOf).collect(Collectors.joining(" or ", "Revision ", ""));
        return conflict(which + " has changed " + what + " too. Revert that one first");
    }

    private static RefusalException conflict(String reason) {
        return new RefusalException(RefusalException.Reason.CONFLICT, reason + ".");
    }
}
