package org.countermatch.cohort.upload;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.cohort.lab.SpecimenResults;
import org.countermatch.cohort.slips.Alarm;
import org.countermatch.cohort.slips.Changes;
import org.countermatch.cohort.slips.StoredNumbers;
import org.countermatch.cohort.study.StoredLevels;
import org.countermatch.cohort.study.StoredPeople;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.records.Flow;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Guard;
import org.countermatch.core.study.Study;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** What an upload comes to: the study's counts after it, the slips that it looks like, and its receipt. */
public final class UploadOutcome {
    private final StudyRow row;
    private final Study study;
    private final SendingTerms sending;
    private final StoredLevels levels;
    private final StoredNumbers numbers;
    private final Changes changes;
    private final UploadCounts counted = new UploadCounts();
    private final Set<String> skipped = new HashSet<>();
    private final List<Alarm> raised = new ArrayList<>();
    private Flow flow;

    /** Null where nobody is counted in the flow yet. */
    private @Nullable CohortRules earlierRules;

    UploadOutcome(StudyRow row, SendingTerms sending, StoredPeople people) {
        this.row = row;
        this.sending = sending;
        study = row.study();
        earlierRules = study.followUp();
        flow = row.flow();
        levels = new StoredLevels(row, study, people);
        numbers = people.numbers(row);
        changes = new Changes(study, numbers, flow.observed(row.people), row.cases, LocalDate.now(ZoneOffset.UTC));
    }

    /** For a write that amends everyone, who may have been counted under other rules. */
    public void countFlowAfresh() {
        flow = new Flow(Map.of());
        earlierRules = null;
    }

    public void raise(List<Alarm> alarms) {
        raised.addAll(alarms);
    }

    /** By variable, the levels that are stored. */
    public Map<String, Set<String>> storedLevels() {
        return levels.known();
    }

    void add(PersonChange change) {
        FollowUp followUp = FollowUp.of(change.after(), study.timescale());
        counted.add(change, followUp);
        row.people += (followUp == null ? 0 : 1) - (change.before().subject() == null ? 0 : 1);
        Optional.ofNullable(change.eligibilityBefore(earlierRules)).ifPresent(was -> flow.add(was, -1));
        Optional.ofNullable(change.eligibility()).ifPresent(is -> flow.add(is, 1));
        if (change.differs()) {
            boolean wasCase = PersonChange.failure(change.before()) != null;
            boolean isCase = PersonChange.failure(change.after()) != null;
            row.cases += (isCase ? 1 : 0) - (wasCase ? 1 : 0);
            levels.replace(change.before(), change.after());
            changes.add(
                    change.before().withSubject(change.observedBefore()),
                    change.after().withSubject(change.observed()),
                    wasCase,
                    isCase);
        }
    }

    void countErased(String id) {
        skipped.add(id);
    }

    /** Counts the people whom this changes as having left their source. */
    void asVanished(Runnable retracting) {
        int before = counted.changed;
        retracting.run();
        counted.vanished += counted.changed - before;
    }

    /** Those whose results by code the same revision changes. */
    public void countSpecimens(SpecimenResults specimens) {
        counted.specimens = specimens.changed();
        changes.expectNewValues(specimens.answeredFirst());
    }

    /** The people whose values of a panel the same revision changes. */
    public void countReadouts(int people) {
        counted.readouts = people;
    }

    public boolean changedAnything() {
        return counted.added + counted.changed + counted.specimens + counted.readouts > 0;
    }

    /** Leaves the counts in the study's row. */
    void finish() {
        row.levels = levels.toJson();
        row.setFlow(flow);
        row.numbers = Json.write(numbers);
    }

    public List<Alarm> alarms(String table, Reading reading) {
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
    public Map<String, Long> counts(Receipt.@Nullable Records records) {
        Map<String, Long> counts = new LinkedHashMap<>();
        counts.put("added", (long) counted.added);
        counts.put("changed", counted.changed - changes.counts().getOrDefault("retracted", 0L));
        counts.putAll(changes.counts());
        counts.put("records", records == null ? 0 : records.changed());
        counts.put("specimens", (long) counted.specimens);
        counts.put("readouts", (long) counted.readouts);
        counts.put("erasedSkipped", (long) skipped.size());
        counts.values().removeIf(count -> count == 0);
        return counts;
    }

    public Receipt receipt(Reading reading, long number, Receipt.@Nullable Records records, List<Alarm> alarms) {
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
}
