package org.countermatch.core.sampling;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.CounterMatching;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.FullCohort;
import org.countermatch.core.study.Strata;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Timescale;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/** Counts a cohort as it changes, and sums up its sample. */
final class Census {
    private enum Progress {
        MEASURED,
        TO_MEASURE,
        UNMEASURABLE
    }

    private final Study study;
    private final List<Variable> costly;
    private int noTimeAtRisk;
    private int casesWithNoTimeAtRisk;
    private int stillFollowed;
    private int withMeasurements;

    Census(Study study) {
        this.study = study;
        costly = study.variables().values().stream().filter(Variable::measured).toList();
    }

    List<Variable> costly() {
        return costly;
    }

    /** Counts a person in with 1, and out with −1. */
    void tally(@Nullable Person person, int sign) {
        if (person == null) {
            return;
        }
        withMeasurements += hasMeasurement(person) ? sign : 0;
        FollowUp followUp = FollowUp.of(person, study.timescale());
        if (followUp != null) {
            stillFollowed += followUp.subject().exit() == null ? sign : 0;
            noTimeAtRisk += followUp.hasTimeAtRisk() ? 0 : sign;
            casesWithNoTimeAtRisk += !followUp.hasTimeAtRisk() && person.hasEvent() ? sign : 0;
        }
    }

    SampleSummary summarise(
            Roster roster,
            Horizon horizon,
            Collection<SampledSet> sets,
            Collection<Draw> draws,
            List<Person> sampled,
            Function<Person, List<Variable>> wanted) {
        Design design = study.design();
        List<String> strata = design.scheme().resolved() ? roster.strata() : List.of();
        long planned = strata.stream().mapToLong(roster.stratifier::planned).sum();
        int waiting = (int) roster.cases().values().stream()
                .filter(failure -> !design.scheme().resolved() || !horizon.covers(failure.followUp, design))
                .count();

        int withoutControl = 0;
        int emptyStrata = 0;
        int onePersonStrata = 0;
        Map<String, int[]> response = new TreeMap<>();
        Map<String, Progress> progress = sampled.stream()
                .collect(Collectors.toMap(Person::id, person -> progress(person, wanted.apply(person))));
        for (SampledSet set : sets) {

            withoutControl += !set.open() && set.cases() == set.members().size() ? 1 : 0;
            emptyStrata += set.open()
                    ? 0
                    : Math.max(
                            0,
                            strata.size()
                                    - (int) set.members().stream()
                                            .map(Member::stratum)
                                            .distinct()
                                            .count());
            for (Member member : set.members()) {
                onePersonStrata += member.atRisk() == 1 ? 1 : 0;
                int[] counts = response.computeIfAbsent(member.stratum(), stratum -> new int[3]);
                counts[0]++;
                counts[1] += progress.get(member.id()) == Progress.MEASURED ? 1 : 0;
                counts[2] += progress.get(member.id()) == Progress.UNMEASURABLE ? 1 : 0;
            }
        }
        return new SampleSummary(
                roster.enrolled(),
                noTimeAtRisk,
                roster.cases().size(),
                waiting,
                design.wholeCohort()
                        ? 0
                        : roster.cases().size()
                                - waiting
                                - sets.stream().mapToInt(SampledSet::cases).sum(),
                sets.size(),
                (int) sets.stream().filter(SampledSet::open).count(),
                (int) draws.stream().filter(draw -> draw.isShort(planned)).count(),
                withoutControl,
                emptyStrata,
                onePersonStrata,
                sampled.size(),
                Collections.frequency(progress.values(), Progress.MEASURED),
                Collections.frequency(progress.values(), Progress.TO_MEASURE),
                Collections.frequency(progress.values(), Progress.UNMEASURABLE),
                withMeasurements
                        - (int) sampled.stream().filter(this::hasMeasurement).count(),
                response.entrySet().stream()
                        .map(e -> new SampleSummary.StratumResponse(
                                e.getKey(), e.getValue()[0], e.getValue()[1], e.getValue()[2]))
                        .toList(),
                warnings(roster, horizon, withoutControl));
    }

    private List<String> warnings(Roster roster, Horizon horizon, int withoutControl) {
        List<String> warnings = new ArrayList<>();
        Design design = study.design();
        if (roster.enrolled() > 0 && roster.cases().isEmpty()) {
            warnings.add("Nobody is a case. If someone should be, check the event column and eventValues.");
        }
        if (noTimeAtRisk > 0) {
            warnings.add(Words.count(noTimeAtRisk, "person has", "people have")
                    + " no time at risk, since exit equals entry, and cannot be in a set (with an event: "
                    + casesWithNoTimeAtRisk + ").");
        }
        if (withoutControl > 0) {
            warnings.add(Words.count(withoutControl, "set has", "sets have") + " no possible control.");
        }
        if (design.scheme() instanceof CounterMatching counterMatching && !counterMatching.resolved()) {
            warnings.add(
                    counterMatching.strata() instanceof Strata.CaseQuantiles quantiles
                            ? "Cases wait until " + quantiles.minimumCases() + " of them can fix the cuts."
                            : "Cases wait until the data has a level for each number in perStratum. Declare the levels"
                                    + " of " + counterMatching.by().name() + " to draw now.");
        }
        if (study.timescale() != Timescale.TIME) {
            if (horizon.completeThrough() == null && stillFollowed > 0) {
                warnings.add(Words.count(stillFollowed, "person has", "people have")
                        + " no exit, and will count as at risk for ever until complete-through is set.");
            }
            if (design.periodYears() == 0 && !(design.scheme() instanceof FullCohort)) {
                warnings.add("On this time scale a risk set grows as more people reach its time, so further follow-up"
                        + " will replace controls. design.periodYears prevents that.");
            }
        }
        return warnings;
    }

    private boolean hasMeasurement(Person person) {
        return costly.stream().anyMatch(person::collected);
    }

    private static Progress progress(Person person, List<Variable> wanted) {
        List<Variable> missing =
                wanted.stream().filter(variable -> !person.collected(variable)).toList();
        if (missing.isEmpty()) {
            return Progress.MEASURED;
        }
        return missing.stream().anyMatch(person::canMeasure) ? Progress.TO_MEASURE : Progress.UNMEASURABLE;
    }
}
