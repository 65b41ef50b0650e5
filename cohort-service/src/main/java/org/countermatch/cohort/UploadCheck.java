package org.countermatch.cohort;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.cohort.history.ErasedIds;
import org.countermatch.cohort.lab.SpecimenResults;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.cohort.slips.Changes;
import org.countermatch.cohort.slips.StoredNumbers;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Batch;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Guard;
import org.countermatch.core.study.Study;
import org.countermatch.messaging.Event;
import org.countermatch.messaging.RevisionWriter;
import org.countermatch.messaging.Sql;
import org.countermatch.tables.BatchRecipient;
import org.countermatch.tables.Extract;
import org.countermatch.tables.Json;
import org.countermatch.tables.Limits;
import org.countermatch.tables.Reading;
import org.countermatch.tables.Report;
import org.jspecify.annotations.Nullable;

/** What an upload has to satisfy beyond what its reader could tell: whatever depends on the stored people. */
final class UploadCheck {
    /** Looking for another spelling of an id costs a query. */
    private static final int IDS_EXPLAINED = 20;

    private final StudyRow row;
    private final Study study;
    private final Sending sending;
    private final People people;
    private final boolean hadNumbers;
    private final Tallies tallies;
    private final Set<String> idShapes;
    private final NewDoubts doubts;
    private final List<InputError> errors = new ArrayList<>();
    private @Nullable Report firstWithTime;
    private long errorCount;

    UploadCheck(StudyRow row, Sending sending, People people, Map<String, Set<String>> storedLevels) {
        this.row = row;
        this.sending = sending;
        this.people = people;
        study = row.study();
        hadNumbers = Boolean.FALSE.equals(row.dates);
        tallies = people.tallies(row);
        idShapes = Set.copyOf(tallies.idShapes);
        doubts = new NewDoubts(study, new Rereading(study, storedLevels), tallies);
    }

    void add(List<Change> changes) {
        for (Change change : changes) {
            if (!change.stored()) {
                change.reports().stream().filter(this::needsKnownId).forEach(this::refuseUnknown);
            }
            if (sending.measuredOnly()) {
                change.requireMeasured(study);
            }
            if (change.differs()) {
                checkRecord(change);
            }
        }
        if (!sending.write().confirmed() && sending.source() == null) {
            List<Report> newcomers = changes.stream()
                    .filter(change -> !change.stored() && !needsKnownId(change.first()))
                    .map(Change::first)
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

    private void checkRecord(Change change) {
        doubts.add(change);
        Report timed = change.timed().orElse(null);
        firstWithTime = firstWithTime == null ? timed : firstWithTime;
        Moment time = timed == null ? null : timed.amendment().someTime().orElseThrow();
        if (!RevisionWriter.fits(requireNonNull(change.toStore()).record)) {
            refuse(change.first().error(
                    null,
                    "the record of " + Words.quote(change.after().id()) + " would pass " + (RevisionWriter.LARGEST_ITEM >> 10)
                            + " KiB, which is about 8,000 rows; merge some of them, or narrow the code lists"));
        } else if (time != null && change.stored() && change.after().times().anyMatch(other -> other.date() != time.date())) {
            refuse(change.first().error(null, Extract.mismatch(time)));
        }
    }

    private void refuseUnknown(Report report) {
        String id = report.amendment().id();
        String twin = errorCount < IDS_EXPLAINED ? IdTwins.cause(id, people, row.id).replaceFirst("^ ", ". ") : "";
        refuse(report.error("id", "id " + Words.quote(id) + " is not in the study; check it, or send the subjects first" + twin));
    }

    /**
     * A result for an unknown id is a slip. A history may come before its person, so that no set is drawn without it, and a
     * retraction with a version may overtake the enrolment that it undoes.
     */
    private boolean needsKnownId(Report report) {
        Amendment amendment = report.amendment();
        return amendment instanceof Amendment.Measurement
                || amendment instanceof Amendment.Unmeasurable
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
