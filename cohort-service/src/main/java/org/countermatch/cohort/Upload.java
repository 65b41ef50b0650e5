package org.countermatch.cohort;

import jakarta.ws.rs.core.Response;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Variable;
import org.countermatch.messaging.Outbox;
import org.countermatch.tables.Json;
import org.countermatch.tables.Limits;
import org.countermatch.tables.Reports;
import org.countermatch.web.Problem;
import org.jspecify.annotations.Nullable;

/** What one table would do to a study's people, worked out and checked before anything is written. */
final class Upload {
    record Versions(Map<String, Long> parts) {}

    /** One person before and after. */
    static final class Change {
        final Reports.Report first;
        final boolean stored;
        final Person before;
        final Map<String, Long> versions = new HashMap<>(0);
        Person after;
        boolean versioned;

        private Change(Reports.Report first, @Nullable PersonRow row) {
            this.first = first;
            stored = row != null;
            before = row == null ? Person.unknown(first.amendment().id()) : row.person();
            after = before;
            if (row != null && row.versions != null) {
                versions.putAll(Json.read(row.versions, Versions.class).parts());
            }
        }

        boolean differs() {
            return !after.equals(before);
        }
    }

    final Reports table;
    final Map<String, Change> changes = new LinkedHashMap<>();

    private final List<InputError> errors = new ArrayList<>();

    private int shortened;

    /** With a version, a report is passed over unless it is newer than the last one for its part of the record. */
    Upload(String study, Reports table, @Nullable Long version, People people) {
        this.table = table;
        Map<String, PersonRow> rows = people.find(
                study,
                table.reports().stream()
                        .map(report -> report.amendment().id())
                        .distinct()
                        .toList());
        for (Reports.Report report : table.reports()) {
            Amendment amendment = report.amendment();
            Change change = changes.computeIfAbsent(amendment.id(), id -> new Change(report, rows.remove(id)));
            if (!change.stored && needsKnownId(amendment, version)) {
                errors.add(table.errorAt(
                        report,
                        "id",
                        "id " + Words.quote(amendment.id())
                                + " is not in the study; check it, or send the subjects first"));
            } else if (version == null || version > change.versions.getOrDefault(amendment.part(), Long.MIN_VALUE)) {
                apply(amendment, version, change);
            }
        }
        for (Change change : changes.values()) {
            if (!(change.after.histories().isEmpty() && change.after.exposures().isEmpty())
                    && Outbox.bytes(change.after) > Outbox.LARGEST_ITEM) {
                errors.add(table.errorAt(
                        change.first,
                        null,
                        "the record of " + Words.quote(change.after.id()) + " would pass " + (Outbox.LARGEST_ITEM >> 10)
                                + " KiB, which is about 8,000 rows; merge some of them"));
            }
        }
        if (!errors.isEmpty()) {
            throw new InvalidInputException(
                    errors.subList(0, Math.min(errors.size(), Limits.ERRORS_LISTED)), errors.size());
        }
    }

    /** A lab may not touch what a draw rests on. Of an exposure that a duration shares, it may give only the intensities. */
    void requireMeasured(Study study) {
        for (Change change : changes.values()) {
            for (Variable variable : study.variables().values()) {
                if (!variable.measured() && !known(change.before, variable).equals(known(change.after, variable))) {
                    throw Problem.of(
                                    Response.Status.FORBIDDEN,
                                    "A lab may send only measured variables, and this would change " + variable.name()
                                            + ".")
                            .toException();
                }
            }
        }
    }

    private static List<?> known(Person person, Variable variable) {
        if (variable instanceof Variable.Accrued accrued) {
            return person.exposures().getOrDefault(accrued.exposure(), List.of()).stream()
                    .map(period -> accrued.duration() ? new ExposurePeriod(period.start(), period.end(), null) : period)
                    .toList();
        }
        return person.histories().getOrDefault(variable.name(), List.of());
    }

    List<Change> differing() {
        return changes.values().stream().filter(Change::differs).toList();
    }

    Receipt receipt(long revision, boolean dryRun, Study study) {
        List<Change> differing = differing();
        int added = (int) differing.stream()
                .filter(change -> change.before.subject() == null && change.after.subject() != null)
                .count();
        long waiting = differing.stream()
                .filter(change -> change.before.subject() == null && change.after.subject() == null)
                .count();
        List<String> warnings = new ArrayList<>(table.warnings());
        if (waiting > 0) {
            warnings.add(Words.count(waiting, "id is", "ids are")
                    + " not enrolled. Their rows are kept, and count once they are.");
        }
        if (shortened > 0) {
            warnings.add(
                    Words.count(shortened, "history has", "histories have")
                            + " lost earlier times. An upload replaces a person's whole history, so it has to repeat the rows that still hold.");
        }
        int noTimeAtRisk = (int) changes.values().stream()
                .flatMap(change -> Stream.ofNullable(FollowUp.of(change.after, study.timescale())))
                .filter(followUp -> !followUp.hasTimeAtRisk())
                .count();
        return new Receipt(
                revision,
                dryRun,
                table.rows(),
                added,
                differing.size() - added,
                changes.size() - differing.size(),
                noTimeAtRisk,
                table.ignoredColumns(),
                warnings);
    }

    private void apply(Amendment amendment, @Nullable Long version, Change change) {
        Person next = amendment.applyTo(change.after);
        if (amendment instanceof Amendment.HistoryReport || amendment instanceof Amendment.ExposureReport) {
            shortened += next.times()
                            .collect(Collectors.toSet())
                            .containsAll(change.after.times().toList())
                    ? 0
                    : 1;
        }
        change.after = next;
        if (version != null) {
            change.versions.put(amendment.part(), version);
            change.versioned = true;
        }
    }

    /**
     * A result for an unknown id is a slip. A history may come before its person, so that no set is drawn without it, and
     * a retraction with a version may overtake the enrolment that it undoes.
     */
    private static boolean needsKnownId(Amendment amendment, @Nullable Long version) {
        return amendment instanceof Amendment.Measurement
                || amendment instanceof Amendment.Unmeasurable
                || (amendment instanceof Amendment.Retraction && version == null);
    }
}
