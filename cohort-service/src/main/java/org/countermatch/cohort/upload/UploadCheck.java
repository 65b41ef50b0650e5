package org.countermatch.cohort.upload;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.cohort.study.IdTwins;
import org.countermatch.cohort.study.Rereading;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.study.Tallies;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.study.Study;
import org.countermatch.intake.Extract;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.io.Limits;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.RevisionWriter;
import org.jspecify.annotations.Nullable;

/** What an upload has to satisfy beyond what its reader could tell: whatever depends on the stored people. */
final class UploadCheck {
    /** Looking for another spelling of an id costs a query. */
    private static final int IDS_EXPLAINED = 20;

    private final StudyRow row;
    private final Study study;
    private final SendingTerms sending;
    private final StoredPeople people;
    private final boolean hadNumbers;
    private final Tallies tallies;
    private final Set<String> idShapes;
    private final NewDoubts doubts;
    private final List<InputError> errors = new ArrayList<>();
    private @Nullable SourcedAmendment firstWithTime;
    private long errorCount;

    UploadCheck(StudyRow row, SendingTerms sending, StoredPeople people, Map<String, Set<String>> storedLevels) {
        this.row = row;
        this.sending = sending;
        this.people = people;
        study = row.study();
        hadNumbers = Boolean.FALSE.equals(row.dates);
        tallies = people.tallies(row);
        idShapes = Set.copyOf(tallies.idShapes);
        doubts = new NewDoubts(study, new Rereading(study, storedLevels), tallies);
    }

    void add(PersonChange change) {
        if (sending.measuredOnly()) {
            change.requireMeasured(study);
        }
        if (change.differs()) {
            checkRecord(change);
        }
    }

    /** Holds the ids that are new against those in the database. */
    void addIds(List<PersonChange> changes) {
        for (PersonChange change : changes) {
            for (SourcedAmendment report : change.stored() ? List.<SourcedAmendment>of() : change.reports()) {
                if (needsKnownId(report)) {
                    refuseUnknown(report);
                }
            }
        }
        if (!sending.write().confirmed() && sending.source() == null && !idShapes.isEmpty()) {
            List<SourcedAmendment> newcomers = changes.stream()
                    .filter(change -> !change.stored() && !needsKnownId(change.first()))
                    .map(PersonChange::first)
                    .toList();
            IdTwins.find(newcomers, idShapes, people, row.id).forEach(this::refuse);
        }
    }

    boolean passedSoFar() {
        return errorCount == 0;
    }

    /** Throws what has been found, and otherwise leaves in the study's row what the next check needs. */
    void finish() {
        throwAny();
        if (firstWithTime != null) {
            Moment time = firstWithTime.amendment().someTime().orElseThrow();
            if (!people.adoptKind(row, time)) {
                throw new InvalidInputException(firstWithTime.error(null, Extract.mismatch(time)));
            }
        }
        row.tallies = Json.write(tallies);
    }

    /** Refuses what the reader could not judge from this table alone, and would from all of the study's. */
    void refuseDoubts() {
        doubts.found(row, hadNumbers ? null : firstWithTime).forEach(this::refuse);
        throwAny();
    }

    private void checkRecord(PersonChange change) {
        doubts.add(change);
        SourcedAmendment timed = change.timed();
        firstWithTime = firstWithTime == null ? timed : firstWithTime;
        Moment time = timed == null ? null : timed.amendment().someTime().orElseThrow();
        if (!RevisionWriter.fits(requireNonNull(change.toStore()).record)) {
            refuse(change.first()
                    .error(
                            null,
                            "the record of " + Words.quote(change.after().id()) + " would pass "
                                    + (RevisionWriter.LARGEST_ITEM >> 10)
                                    + " KiB, which is about 8,000 rows; merge some of them, or narrow the code lists"));
        } else if (time != null
                && change.stored()
                && change.after().times().anyMatch(other -> other.date() != time.date())) {
            refuse(change.first().error(null, Extract.mismatch(time)));
        }
    }

    private void refuseUnknown(SourcedAmendment report) {
        String id = report.amendment().id();
        String twin =
                errorCount < IDS_EXPLAINED ? IdTwins.cause(id, people, row.id).replaceFirst("^ ", ". ") : "";
        refuse(report.error(
                "id", "id " + Words.quote(id) + " is not in the study; check it, or send the subjects first" + twin));
    }

    /**
     * A result for an unknown id is a slip. A history may come before its person, so that no set is drawn without it, and a
     * retraction with a version may overtake the enrolment that it undoes.
     */
    private boolean needsKnownId(SourcedAmendment report) {
        Amendment amendment = report.amendment();
        return amendment.isResult()
                || (amendment instanceof Amendment.Retraction && sending.version() == null && sending.source() == null);
    }

    private void refuse(InputError error) {
        if (errorCount++ < Limits.ERRORS_LISTED) {
            errors.add(error);
        }
    }

    private void throwAny() {
        if (errorCount > 0) {
            throw new InvalidInputException(errors, errorCount);
        }
    }
}
