package org.countermatch.core.sampling.live;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.Adoption;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.sampling.live.PeopleTally.Mark;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.study.NearTies;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Strata;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Puts a sample's counts together as its summary, and says what is amiss. */
public record Summariser(
        Study study,
        Roster roster,
        PeopleTally people,
        SetTally sets,
        int nearTies,
        @Nullable Adoption adopted) {
    public SampleSummary summary() {
        Design design = study.design();
        List<String> strata = design.scheme().resolved() ? roster.pools.strata() : List.of();
        long planned = design.scheme().membersPerCase().isEmpty()
                ? 0
                : strata.stream().mapToLong(roster.stratifier::planned).sum();
        boolean inSets = design.scheme().drawsSets();
        return new SampleSummary(
                roster.enrolled(),
                people.count(Mark.NO_TIME_AT_RISK),
                roster.cases(),
                roster.waiting(),
                design.wholeCohort() ? 0 : roster.cases() - roster.waiting() - sets.cases,
                inSets ? sets.sets : 0,
                sets.open,
                sets.shortSets(planned),
                inSets ? sets.withoutControl : 0,
                inSets ? sets.emptyStrata(strata.size()) : 0,
                sets.onePersonStrata,
                people.count(Mark.MEASURED) + people.count(Mark.TO_MEASURE) + people.count(Mark.UNMEASURABLE),
                people.count(Mark.MEASURED),
                people.count(Mark.TO_MEASURE),
                people.count(Mark.UNMEASURABLE),
                people.count(Mark.UNUSED_MEASUREMENT),
                adopted,
                sets.response(),
                warnings());
    }

    private List<String> warnings() {
        int noTimeAtRisk = people.count(Mark.NO_TIME_AT_RISK);
        List<String> warnings = new ArrayList<>();
        Design design = study.design();
        study.incompleteness().ifPresent(warnings::add);
        if (roster.enrolled() > 0 && roster.cases() == 0) {
            warnings.add("Nobody is a case. If someone should be, check "
                    + (study.hasCodedOutcome() ? "the outcome's code list." : "the event column and eventValues."));
        }
        if (noTimeAtRisk > 0) {
            warnings.add(Words.count(noTimeAtRisk, "person has", "people have")
                    + " no time at risk, since exit equals entry, and cannot be in a set (with an event: "
                    + people.count(Mark.EVENT_WITH_NO_TIME_AT_RISK) + ").");
        }
        if (sets.withoutControl > 0 && design.scheme().drawsSets()) {
            warnings.add(Words.count(sets.withoutControl, "set has", "sets have") + " no possible control.");
        }
        Optional.ofNullable(adopted).map(Adoption::selection).ifPresent(warnings::add);
        Variable by = design.scheme().by();
        if (by != null && !design.scheme().resolved()) {
            warnings.add(
                    design.scheme().strata() instanceof Strata.CaseQuantiles quantiles
                            ? "Cases wait until " + quantiles.minimumCases() + " of them can fix the cuts."
                            : "Cases wait until the data has a level for each number in perStratum. Declare the levels"
                                    + " of " + by.name() + " to draw now.");
        }
        if (nearTies > 0) {
            warnings.add(
                    Words.count(nearTies, "time differs", "times differ") + " from another only by rounding noise. "
                            + (study.nearTies() == NearTies.MERGED
                                    ? "Such times count as one, as in coxph; nearTies: distinct keeps them apart."
                                    : "This study keeps such times apart, which splits ties. nearTies: merged joins them, and may replace controls."));
        }
        Horizon horizon = roster.horizon();
        if (horizon.completeThrough() == null && horizon.end() != null) {
            warnings.add("Follow-up with no exit ends at " + horizon.end()
                    + ", the data's last entry or exit. Set complete-through if events are known up to another date.");
        }
        if (study.timescale() != Timescale.TIME
                && design.periodYears() == 0
                && !design.scheme().takesEveryone()
                && design.scheme().drawsSets()) {
            warnings.add("On this time scale a risk set grows as more people reach its time, so further follow-up"
                    + " will replace controls. design.periodYears prevents that.");
        }
        return warnings;
    }
}
