package org.countermatch.cohort.upload;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.countermatch.cohort.study.PersonRow;
import org.countermatch.cohort.study.Redefinition;
import org.countermatch.core.Moment;
import org.countermatch.core.RefusalException;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.records.Eligibility;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * What one table does to one person.
 *
 * @param stored whether the study had a row for them
 * @param differs whether their record does, or the row that was sent for them
 * @param observedBefore with {@code observed}, the rows as they were sent. Those of {@code before} and {@code after} are what the study's rules leave of them
 * @param eligibility null where the study has no rules, or the person no row
 * @param toStore null if the stored row can stay
 * @param shortened how many histories or exposures lost a time that they had
 */
public record PersonChange(
        List<SourcedAmendment> reports,
        boolean stored,
        boolean differs,
        Person before,
        Person after,
        @Nullable Subject observedBefore,
        @Nullable Subject observed,
        @Nullable Eligibility eligibility,
        @Nullable PersonRow toStore,
        int shortened) {

    /** By part of a person's record, the version of its latest report. */
    record Versions(Map<String, Long> parts) {}

    /** A person with some reports applied. It has no versions where none of those had one. */
    private record Merged(Person person, @Nullable Versions versions, int shortened) {}

    /** With a version, a report is passed over unless it is newer than the last one for its part of the record. */
    static PersonChange of(
            Study study,
            List<SourcedAmendment> reports,
            @Nullable PersonRow row,
            @Nullable Long version,
            @Nullable String source,
            long revision) {
        Person before = row == null ? Person.unknown(reports.get(0).amendment().id()) : row.person();
        Subject observedBefore = row == null ? null : row.observed(before);
        Merged merged = merge(before.withSubject(observedBefore), row, reports, version);
        Subject observed = merged.person.subject();
        CohortRules rules = study.followUp();
        Eligibility eligibility = null;
        if (rules != null && observed != null) {
            Redefinition.checkTimes(study, before.id(), observed);
            eligibility = Eligibility.of(rules, observed, merged.person.data());
        }
        Person after = eligibility == null ? merged.person : merged.person.withSubject(eligibility.followed());
        String known = row == null ? null : row.source;
        String from = observed == null ? null : source == null ? known : source;
        boolean refiled =
                row != null && (!Objects.equals(from, known) || (row.observed == null) != (eligibility == null));
        boolean differs = !after.equals(before) || !Objects.equals(observed, observedBefore);
        PersonRow toStore = null;
        if (merged.versions != null || refiled || differs) {
            toStore = row(study.id(), after, observed, eligibility != null);
            toStore.source = from;
            toStore.versions =
                    merged.versions != null ? Json.write(merged.versions) : row == null ? null : row.versions;
            toStore.since = differs || row == null ? Long.valueOf(revision) : row.since;
        }
        return new PersonChange(
                reports,
                row != null,
                differs,
                before,
                after,
                observedBefore,
                observed,
                eligibility,
                toStore,
                merged.shortened);
    }

    SourcedAmendment first() {
        return reports.get(0);
    }

    /** The first report that has a time; null if none has. */
    @Nullable
    SourcedAmendment timed() {
        for (SourcedAmendment report : reports) {
            if (report.amendment().someTime().isPresent()) {
                return report;
            }
        }
        return null;
    }

    /** What earlier rules made of the person before. */
    @Nullable
    Eligibility eligibilityBefore(@Nullable CohortRules rules) {
        return rules == null || observedBefore == null ? null : Eligibility.of(rules, observedBefore, before.data());
    }

    /** A case's time; null for anyone else. Who is a case does not depend on the time scale. */
    static @Nullable Moment failure(Person person) {
        FollowUp followUp = person.hasEvent() ? FollowUp.of(person, Timescale.TIME) : null;
        return followUp != null && followUp.failed() ? followUp.given().exit() : null;
    }

    /** A lab may not touch what a draw rests on. Of an exposure that a duration shares, it may give only the intensities. */
    void requireMeasured(Study study) {
        for (Variable variable : study.variables().values()) {
            if (!variable.measured()
                    && !Objects.equals(variable.dataOf(before.data()), variable.dataOf(after.data()))) {
                throw new RefusalException(
                        RefusalException.Reason.FORBIDDEN,
                        "A lab may send only measured variables, and this would change " + variable.name() + ".");
            }
        }
    }

    private static Merged merge(
            Person before, @Nullable PersonRow row, List<SourcedAmendment> reports, @Nullable Long version) {
        Map<String, Long> versions = new HashMap<>(0);
        if (version != null && row != null && row.versions != null) {
            versions.putAll(Json.read(row.versions, Versions.class).parts());
        }
        Person person = before;
        boolean versioned = false;
        int shortened = 0;
        for (SourcedAmendment report : reports) {
            Amendment amendment = report.amendment();
            if (version != null) {
                if (version <= versions.getOrDefault(amendment.part(), Long.MIN_VALUE)) {
                    continue;
                }
                versions.put(amendment.part(), version);
                versioned = true;
            }
            Person next = amendment.applyTo(person);
            if (row != null && !(amendment instanceof Amendment.Restoration)) {
                shortened += shortened(person.histories(), next.histories(), HistoryEntry::time)
                        + shortened(person.exposures(), next.exposures(), ExposurePeriod::start);
            }
            person = next;
        }
        return new Merged(person, versioned ? new Versions(versions) : null, shortened);
    }

    private static <T> int shortened(
            Map<String, List<T>> before, Map<String, List<T>> after, Function<T, Moment> time) {
        int count = 0;
        for (Map.Entry<String, List<T>> was : before.entrySet()) {
            List<T> is = after.getOrDefault(was.getKey(), List.of());
            Set<Moment> kept = is.stream().map(time).collect(Collectors.toSet());
            count += was.getValue().stream().map(time).allMatch(kept::contains) ? 0 : 1;
        }
        return count;
    }

    private static PersonRow row(String study, Person after, @Nullable Subject observed, boolean ruled) {
        PersonRow row = new PersonRow();
        Moment time = after.withSubject(observed).someTime();
        row.study = study;
        row.id = after.id();
        row.observed = ruled ? Json.write(Person.unknown(after.id()).withSubject(observed)) : null;
        row.failed = failure(after) != null;
        row.dates = time == null ? null : time.date();
        row.record = Json.write(after);
        return row;
    }
}
