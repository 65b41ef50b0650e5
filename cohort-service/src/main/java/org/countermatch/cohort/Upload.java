package org.countermatch.cohort;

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

/**
 * Checks and writes one table, a batch of people at a time, so that its size does not matter. If it or the reader finds an
 * error, the caller has to roll the transaction back.
 */
final class Upload implements BatchRecipient {
    /** Looking for another spelling of an id costs a query. */
    private static final int IDS_EXPLAINED = 20;

    private static final int PEOPLE_AMENDED = 1000;

    private final StudyRow row;
    private final String source;
    private final Study study;
    private final Sending sending;
    /** Those whom a source's whole table has. */
    private final Ids sent = new Ids();

    private final People people;
    private final RevisionWriter revision;
    private final boolean anyStored;
    private final boolean hadNumbers;
    private final StoredLevels levels;
    private final StoredNumbers numbers;
    private final Changes changes;
    private final ErasedIds erased;
    private final Set<String> skipped = new HashSet<>();
    private final UploadCounts counted = new UploadCounts();
    private final Tallies tallies;
    private final NewDoubts doubts;
    private final Set<String> idShapes;
    private final List<Event> cases = new ArrayList<>();
    private final List<InputError> errors = new ArrayList<>();
    private final List<Alarm> raised = new ArrayList<>();
    private Flow flow;
    /** Null where nobody is counted in the flow yet. */
    private @Nullable CohortRules earlierRules;

    private @Nullable Report firstWithTime;
    private long errorCount;

    /** The row has to be locked. Its counts follow the upload. */
    Upload(StudyRow row, String source, Sending sending, People people, RevisionWriter revision) {
        this.row = row;
        this.source = source;
        this.sending = sending;
        this.people = people;
        this.revision = revision;
        study = row.study();
        earlierRules = study.followUp();
        flow = row.flow();
        anyStored = row.people > 0 || people.any(row.id);
        levels = new StoredLevels(row, study, people);
        numbers = people.numbers(row);
        tallies = people.tallies(row);
        idShapes = Set.copyOf(tallies.idShapes);
        doubts = new NewDoubts(study, new Rereading(study, levels.known()), tallies);
        hadNumbers = Boolean.FALSE.equals(row.dates);
        erased = people.erased(row);
        changes = new Changes(study, numbers, row.people, row.cases, LocalDate.now(ZoneOffset.UTC));
    }

    /** For a write that amends everyone, who may have been counted under other rules. */
    void countFlowAfresh() {
        flow = new Flow(Map.of());
        earlierRules = null;
    }

    void raise(List<Alarm> alarms) {
        raised.addAll(alarms);
    }

    @Override
    public void accept(Batch batch) {
        for (int person = 0; sending.whole() && person < batch.size(); person++) {
            sent.add(batch.people().ids(), person);
        }
        for (int start = 0; start < batch.size(); start += Sql.BATCH) {
            write(IntStream.range(start, Math.min(batch.size(), start + Sql.BATCH))
                    .parallel()
                    .filter(batch::saysAnything)
                    .mapToObj(person -> Report.of(source, batch, person))
                    .toList());
        }
    }

    /** Amends some people, a batch at a time. One may get several amendments. */
    void amend(Ids ids, Function<List<String>, List<Amendment>> amendments) {
        for (int start = 0; start < ids.size(); start += PEOPLE_AMENDED) {
            write(amendments
                    .apply(IntStream.range(start, Math.min(ids.size(), start + PEOPLE_AMENDED))
                            .mapToObj(ids::get)
                            .toList())
                    .stream()
                    .map(amendment -> new Report(source, 0, amendment))
                    .collect(Collectors.groupingBy(
                            report -> report.amendment().id(), LinkedHashMap::new, Collectors.toList()))
                    .values()
                    .stream()
                    .toList());
        }
    }

    @Override
    public void finish() {
        if (errorCount == 0 && sent.size() > 0) {
            int before = counted.changed;
            amend(
                    people.ids(row.id, sending.source()),
                    ids -> ids.stream()
                            .filter(id -> sent.find(id) < 0)
                            .<Amendment>map(Amendment.Retraction::new)
                            .toList());
            counted.vanished += counted.changed - before;
        }

        if (errorCount > 0) {
            throw new InvalidInputException(errors, errorCount);
        }
        if (firstWithTime != null) {
            Moment time = firstWithTime.amendment().someTime().orElseThrow();
            if (!people.adoptKind(row, time)) {
                throw new InvalidInputException(firstWithTime.error(null, Extract.mismatch(time)));
            }
        }
        cases.forEach(revision::add);
        cases.clear();
        row.levels = levels.toJson();
        row.setFlow(flow);
        row.numbers = Json.write(numbers);
        row.tallies = Json.write(tallies);
    }

    /** Follows {@link #finish}. Refuses what the reader could not judge from this table alone, and would from all of the study's. */
    void refuseDoubts() {
        doubts.found(row, hadNumbers ? null : firstWithTime).forEach(this::refuse);
        if (errorCount > 0) {
            throw new InvalidInputException(errors, errorCount);
        }
    }

    /** By variable, the levels that are stored. */
    Map<String, Set<String>> storedLevels() {
        return levels.known();
    }

    /** Retracts those of some ids that are stored, and finishes again. */
    void leaveOut(List<String> ids) {
        Ids stored = new Ids();
        people.find(row.id, ids).keySet().stream().sorted().forEach(stored::add);
        amend(
                stored,
                some -> some.stream().<Amendment>map(Amendment.Retraction::new).toList());
        finish();
    }

    /** Those whose results by code the same revision changes. */
    void countSpecimens(SpecimenResults specimens) {
        counted.specimens = specimens.changed();
        changes.expectNewValues(specimens.answeredFirst());
    }

    boolean changedAnything() {
        return counted.added + counted.changed + counted.specimens > 0;
    }

    /** Whether an id has been erased, and is therefore skipped. */
    boolean skips(String id) {
        if (erased.has(id)) {
            skipped.add(id);
        }
        return skipped.contains(id);
    }

    List<Alarm> alarms(String table, Reading reading) {
        return Stream.of(
                        raised.stream(),
                        sending.source() == null ? Stream.<Alarm>empty() : changes.removals(),
                        changes.alarms(table, reading.ignoredColumns()).stream(),
                        newLevels(true).map(warning -> new Alarm(Guard.NEW_LEVEL, warning)))
                .flatMap(alarms -> alarms)
                .toList();
    }

    private Stream<String> newLevels(boolean slips) {
        return levels.added(changes.labHasBegun()).stream()
                .filter(added -> added.slip() == slips)
                .map(StoredLevels.Added::warning);
    }

    /** Those that are not zero. */
    Map<String, Long> counts(Receipt.@Nullable Records records) {
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("added", (long) counted.added);
        counts.put("changed", counted.changed - changes.counts().getOrDefault("retracted", 0L));
        counts.putAll(changes.counts());
        counts.put("records", records == null ? 0 : records.changed());
        counts.put("specimens", (long) counted.specimens);
        counts.put("erasedSkipped", (long) skipped.size());
        counts.values().removeIf(count -> count == 0);
        return counts;
    }

    Receipt receipt(Reading reading, long number, Receipt.@Nullable Records records, List<Alarm> alarms) {
        List<String> warnings = new ArrayList<>(reading.warnings());
        alarms.forEach(alarm -> warnings.add(alarm.warning()));
        newLevels(false).forEach(warnings::add);
        if (!skipped.isEmpty()) {
            warnings.add(Words.count(skipped.size(), "id is that of an erased person", "ids are those of erased people")
                    + ", and was skipped. Only an admin can lift an erasure.");
        }
        warnings.addAll(counted.warnings());
        warnings.addAll(counted.added + counted.changed > 0 ? flow.warnings() : List.of());
        return new Receipt(
                number,
                sending.write().dryRun(),
                reading.rows(),
                counted.added,
                counted.changed,
                counted.unchanged,
                counted.noTimeAtRisk,
                reading.ignoredColumns(),
                warnings,
                records,
                counts(records),
                Receipt.summary(counts(records)),
                alarms.stream().map(Alarm::kind).distinct().toList());
    }

    /** Takes all that is said about each of some people. */
    void write(List<List<Report>> given) {
        List<List<Report>> batch =
                given.stream().filter(reports -> !skips(id(reports))).toList();
        Map<String, PersonRow> stored =
                anyStored ? people.find(row.id, batch.stream().map(Upload::id).toList()) : Map.of();
        List<PersonRow> rows = new ArrayList<>();
        // Records have their versions and sources apart, and say nothing of where their person came from.
        boolean derived = !batch.isEmpty() && batch.get(0).get(0).amendment() instanceof Amendment.RecordsReport;
        Long version = derived ? null : sending.version();
        String enrolling = derived ? null : sending.source();
        List<String> known = new ArrayList<>();
        List<String> replaced = new ArrayList<>();
        List<Report> newcomers = new ArrayList<>();
        for (Change change : batch.parallelStream()
                .map(reports ->
                        new Change(study, reports, stored.get(id(reports)), version, enrolling, row.revision + 1))
                .toList()) {
            List<Report> reports = change.reports;
            for (Report report : reports) {
                if (!change.stored && needsKnownId(report.amendment())) {
                    refuse(report.error(
                            "id",
                            "id " + Words.quote(id(reports))
                                    + " is not in the study; check it, or send the subjects first"
                                    + (errorCount < IDS_EXPLAINED
                                            ? IdTwins.cause(id(reports), people, row.id)
                                                    .replaceFirst("^ ", ". ")
                                            : "")));
                }
            }
            if (!change.stored && !needsKnownId(change.first.amendment())) {
                newcomers.add(change.first);
            }
            if (sending.measuredOnly()) {
                change.requireMeasured(study);
            }
            count(change);
            PersonRow person = change.toStore;
            if (person != null) {
                rows.add(person);
                if (change.stored) {
                    known.add(person.id);
                    if (change.differs()) {
                        replaced.add(person.id);
                    }
                }
                announce(change, person.record);
            }
        }

        if (!sending.write().confirmed() && sending.source() == null) {
            IdTwins.find(newcomers, idShapes, people, row.id).forEach(this::refuse);
        }
        if (errorCount == 0) {
            people.history(row.id).keep(replaced, row.revision + 1);
            people.write(row.id, rows, known);
        }
    }

    private void count(Change change) {
        FollowUp followUp = FollowUp.of(change.after, study.timescale());
        boolean wasEnrolled = change.before.subject() != null;
        counted.add(change, followUp);
        row.people += (followUp == null ? 0 : 1) - (wasEnrolled ? 1 : 0);
        Optional.ofNullable(change.eligibilityBefore(earlierRules)).ifPresent(was -> flow.add(was, -1));
        Optional.ofNullable(change.eligibility).ifPresent(is -> flow.add(is, 1));
    }

    private void announce(Change change, String record) {
        if (!change.differs()) {
            return;
        }
        Person after = change.after;
        levels.replace(change.before, after);
        doubts.add(change);
        Moment time = change.timed == null
                ? null
                : change.timed.amendment().someTime().orElseThrow();
        firstWithTime = firstWithTime == null ? change.timed : firstWithTime;
        if (!RevisionWriter.fits(record)) {
            refuse(change.first.error(
                    null,
                    "the record of " + Words.quote(after.id()) + " would pass " + (RevisionWriter.LARGEST_ITEM >> 10)
                            + " KiB, which is about 8,000 rows; merge some of them, or narrow the code lists"));
        } else if (time != null && change.stored && after.times().anyMatch(other -> other.date() != time.date())) {
            refuse(change.first.error(null, Extract.mismatch(time)));
        } else if (errorCount == 0 && !after.equals(change.before)) {
            revision.addPerson(record);
        }
        Moment was = Change.failure(change.before);
        Moment is = Change.failure(after);
        row.cases += (is == null ? 0 : 1) - (was == null ? 0 : 1);
        changes.add(
                change.before.withSubject(change.observedBefore),
                after.withSubject(change.observed),
                was != null,
                is != null);
        if (!Objects.equals(was, is)) {
            cases.add(is == null ? new Event.CaseWithdrawn(after.id()) : new Event.CaseReported(after.id(), is));
        }
    }

    private void refuse(InputError error) {
        if (errorCount++ < Limits.ERRORS_LISTED) {
            errors.add(error);
        }
    }

    /**
     * A result for an unknown id is a slip. A history may come before its person, so that no set is drawn without it, and a
     * retraction with a version may overtake the enrolment that it undoes.
     */
    private boolean needsKnownId(Amendment amendment) {
        return amendment instanceof Amendment.Measurement
                || amendment instanceof Amendment.Unmeasurable
                || (amendment instanceof Amendment.Retraction && sending.version() == null && sending.source() == null);
    }

    private static String id(List<Report> reports) {
        return reports.get(0).amendment().id();
    }
}
