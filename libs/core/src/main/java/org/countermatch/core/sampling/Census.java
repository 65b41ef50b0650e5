package org.countermatch.core.sampling;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.MergedTimes;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.CounterMatching;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.FullCohort;
import org.countermatch.core.study.NearTies;
import org.countermatch.core.study.Strata;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Timescale;
import org.countermatch.core.study.Variable;

/** Counts a cohort as it changes, and sums up its sample. */
final class Census {
    /** What is counted of people. Someone in the sample has one of the first three. */
    private enum Mark {
        MEASURED,
        TO_MEASURE,
        UNMEASURABLE,
        UNUSED_MEASUREMENT,
        STILL_FOLLOWED,
        NO_TIME_AT_RISK,
        EVENT_WITH_NO_TIME_AT_RISK
    }

    private final Study study;
    private final Cohort people;
    private final Sample sample;
    private final MergedTimes times;
    private final List<Variable> costly;
    private final SetTally sets = new SetTally();

    /** By mark, the rows that have it. */
    private final Map<Mark, BitSet> marks = new EnumMap<>(Mark.class);

    Census(Study study, Cohort people, Sample sample, MergedTimes times) {
        this.times = times;
        this.study = study;
        this.people = people;
        this.sample = sample;
        costly = study.variables().values().stream().filter(Variable::measured).toList();
        Stream.of(Mark.values()).forEach(mark -> marks.put(mark, new BitSet()));
    }

    /** Counts a person anew, whose record or place in the sample has changed. */
    void recount(int row, Person person) {
        FollowUp followUp = FollowUp.of(person, study.timescale(), times);
        boolean noTime = followUp != null && !followUp.hasTimeAtRisk();
        boolean inFull = inFull(person);
        boolean sampled = inFull || sample.wasAsked(person.id());
        Mark progress = sampled ? progress(person, wanted(inFull)) : null;
        mark(Mark.MEASURED, row, progress == Mark.MEASURED);
        mark(Mark.TO_MEASURE, row, progress == Mark.TO_MEASURE);
        mark(Mark.UNMEASURABLE, row, progress == Mark.UNMEASURABLE);
        mark(Mark.UNUSED_MEASUREMENT, row, !sampled && hasMeasurement(person));
        mark(Mark.STILL_FOLLOWED, row, followUp != null && followUp.subject().exit() == null);
        mark(Mark.NO_TIME_AT_RISK, row, noTime);
        mark(Mark.EVENT_WITH_NO_TIME_AT_RISK, row, noTime && person.hasEvent());
    }

    /** Counts a set anew, after its members. */
    void recount(String set) {
        sets.recount(
                set,
                sample.set(set),
                id -> rows(Mark.MEASURED).get(people.rowOf(id)),
                id -> rows(Mark.UNMEASURABLE).get(people.rowOf(id)));
    }

    boolean awaitsMeasurement(int row) {
        return rows(Mark.TO_MEASURE).get(row);
    }

    List<WorkItem> toMeasure(int row) {
        if (!awaitsMeasurement(row)) {
            return List.of();
        }
        Person person = people.get(row);
        return wanted(inFull(person)).stream()
                .filter(variable -> !person.collected(variable) && person.canMeasure(variable))
                .map(Variable::name)
                .sorted()
                .map(variable -> new WorkItem(person.id(), variable))
                .toList();
    }

    SampleSummary summarise(Roster roster, Horizon horizon, Collection<Draw> draws, int nearTies) {
        Design design = study.design();
        List<String> strata = design.scheme().resolved() ? roster.strata() : List.of();
        long planned = strata.stream().mapToLong(roster.stratifier::planned).sum();
        int waiting = (int) roster.cases().values().stream()
                .filter(failure -> !design.scheme().resolved() || !horizon.covers(failure.followUp, design))
                .count();
        return new SampleSummary(
                roster.enrolled(),
                count(Mark.NO_TIME_AT_RISK),
                roster.cases().size(),
                waiting,
                design.wholeCohort() ? 0 : roster.cases().size() - waiting - sets.cases,
                sets.sets(),
                sets.open,
                (int) draws.stream().filter(draw -> draw.isShort(planned)).count(),
                sets.withoutControl,
                sets.emptyStrata(strata.size()),
                sets.onePersonStrata,
                count(Mark.MEASURED) + count(Mark.TO_MEASURE) + count(Mark.UNMEASURABLE),
                count(Mark.MEASURED),
                count(Mark.TO_MEASURE),
                count(Mark.UNMEASURABLE),
                count(Mark.UNUSED_MEASUREMENT),
                sets.response(),
                warnings(roster, horizon, nearTies));
    }

    private List<String> warnings(Roster roster, Horizon horizon, int nearTies) {
        int noTimeAtRisk = count(Mark.NO_TIME_AT_RISK);
        int stillFollowed = count(Mark.STILL_FOLLOWED);
        List<String> warnings = new ArrayList<>();
        Design design = study.design();
        if (roster.enrolled() > 0 && roster.cases().isEmpty()) {
            warnings.add("Nobody is a case. If someone should be, check the event column and eventValues.");
        }
        if (noTimeAtRisk > 0) {
            warnings.add(Words.count(noTimeAtRisk, "person has", "people have")
                    + " no time at risk, since exit equals entry, and cannot be in a set (with an event: "
                    + count(Mark.EVENT_WITH_NO_TIME_AT_RISK) + ").");
        }
        if (sets.withoutControl > 0) {
            warnings.add(Words.count(sets.withoutControl, "set has", "sets have") + " no possible control.");
        }
        if (design.scheme() instanceof CounterMatching counterMatching && !counterMatching.resolved()) {
            warnings.add(
                    counterMatching.strata() instanceof Strata.CaseQuantiles quantiles
                            ? "Cases wait until " + quantiles.minimumCases() + " of them can fix the cuts."
                            : "Cases wait until the data has a level for each number in perStratum. Declare the levels"
                                    + " of " + counterMatching.by().name() + " to draw now.");
        }
        if (nearTies > 0) {
            warnings.add(
                    Words.count(nearTies, "time differs", "times differ") + " from another only by rounding noise. "
                            + (study.nearTies() == NearTies.MERGED
                                    ? "Such times count as one, as in coxph; nearTies: distinct keeps them apart."
                                    : "This study keeps such times apart, which splits ties. nearTies: merged joins them, and may replace controls."));
        }
        if (horizon.completeThrough() == null && stillFollowed > 0) {
            warnings.add(Words.count(stillFollowed, "person has", "people have")
                    + " no exit, and will count as at risk for ever until complete-through is set.");
        }
        if (study.timescale() != Timescale.TIME
                && design.periodYears() == 0
                && !(design.scheme() instanceof FullCohort)) {
            warnings.add("On this time scale a risk set grows as more people reach its time, so further follow-up"
                    + " will replace controls. design.periodYears prevents that.");
        }
        return warnings;
    }

    /** Whether the sample needs all of a person's measured variables. */
    private boolean inFull(Person person) {
        if (!study.design().wholeCohort()) {
            return !sample.setsOf(person.id()).isEmpty();
        }
        FollowUp followUp = FollowUp.of(person, study.timescale(), times);
        return followUp != null && followUp.hasTimeAtRisk();
    }

    /** Of someone who was only asked, the sample needs only the stratum. */
    private List<Variable> wanted(boolean inFull) {
        return inFull ? costly : Stream.ofNullable(study.design().asked()).toList();
    }

    private void mark(Mark mark, int row, boolean has) {
        if (rows(mark).get(row) != has) {
            rows(mark).flip(row);
        }
    }

    private BitSet rows(Mark mark) {
        return requireNonNull(marks.get(mark));
    }

    private int count(Mark mark) {
        return rows(mark).cardinality();
    }

    private boolean hasMeasurement(Person person) {
        for (Variable variable : costly) {
            if (person.collected(variable)) {
                return true;
            }
        }
        return false;
    }

    private static Mark progress(Person person, List<Variable> wanted) {
        Mark progress = Mark.MEASURED;
        for (Variable variable : wanted) {
            if (!person.collected(variable)) {
                if (person.canMeasure(variable)) {
                    return Mark.TO_MEASURE;
                }
                progress = Mark.UNMEASURABLE;
            }
        }
        return progress;
    }
}
