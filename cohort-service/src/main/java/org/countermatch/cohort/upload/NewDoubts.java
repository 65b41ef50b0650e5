package org.countermatch.cohort.upload;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.countermatch.cohort.study.Doubts;
import org.countermatch.cohort.study.Rereading;
import org.countermatch.cohort.study.StudyRow;
import org.countermatch.cohort.study.Tallies;
import org.countermatch.core.InputError;
import org.countermatch.core.records.EarlyRecords;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.SourcedAmendment;
import org.jspecify.annotations.Nullable;

/** The {@link Doubts} that one upload brings. It keeps the study's tallies up as people change. */
final class NewDoubts {
    private final Study study;
    private final Rereading rereading;
    private final Tallies tallies;
    /** The values that it brings and that may stand for none, each with the first report that has it. */
    private final Map<Map.Entry<String, Double>, SourcedAmendment> codes = new LinkedHashMap<>();

    private @Nullable SourcedAmendment firstOpen;
    private @Nullable SourcedAmendment firstEarly;

    NewDoubts(Study study, Rereading rereading, Tallies tallies) {
        this.study = study;
        this.rereading = rereading;
        this.tallies = tallies;
    }

    void add(PersonChange change) {
        Set<Map.Entry<String, Double>> had = change.stored()
                ? tallies.add(study, rereading, change.before().withSubject(change.observedBefore()), -1)
                : Set.of();
        for (Map.Entry<String, Double> code :
                tallies.add(study, rereading, change.after().withSubject(change.observed()), 1)) {
            if (!had.contains(code)) {
                codes.putIfAbsent(code, change.first());
            }
        }
        boolean opened = change.observed() != null
                && change.observed().exit() == null
                && (change.observedBefore() == null || change.observedBefore().exit() != null);
        firstOpen = firstOpen == null && opened ? change.first() : firstOpen;
        if (firstEarly == null
                && !change.after().records().isEmpty()
                && !EarlyRecords.of(change.observedBefore(), change.before().records().values().stream())
                        .containsAll(EarlyRecords.of(change.observed(), change.after().records().values().stream()))) {
            firstEarly = change.first();
        }
    }

    /** @param firstWithTime null if the study's times were known to be numbers */
    List<InputError> found(StudyRow row, @Nullable SourcedAmendment firstWithTime) {
        List<InputError> errors = new ArrayList<>();
        tallies.suspects(study)
                .forEach((key, suspects) -> suspects.values().stream()
                        .map(value -> codes.get(Map.entry(key, value)))
                        .filter(Objects::nonNull)
                        .findFirst()
                        .ifPresent(report ->
                                errors.add(report.error(null, "with what is stored, " + suspects.problem()))));
        SourcedAmendment cause = firstOpen != null ? firstOpen : firstWithTime;
        if (cause != null) {
            Doubts.ofOpenExits(row, tallies).ifPresent(problem -> errors.add(cause.error(null, problem)));
        }
        if (firstEarly != null) {
            errors.add(firstEarly.error(null, EarlyRecords.problem(tallies.early.keySet())));
        }
        return errors;
    }
}
