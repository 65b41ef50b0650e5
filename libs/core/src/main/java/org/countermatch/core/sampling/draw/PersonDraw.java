package org.countermatch.core.sampling.draw;

import java.util.List;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.sampling.pool.RiskSet;
import org.countermatch.core.sampling.pool.Roster;
import org.countermatch.core.sampling.pool.Stratifier;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** One person of a case-cohort sample. They stand as a set of their own, which nobody else's data can change. */
record PersonDraw(String id, RiskSet riskSet, Stratifier stratifier) implements Draw {
    /** These lie before anyone's follow-up, and differ so that a case who stops waiting is drawn again. */
    static final RiskSet OF_CASE = new RiskSet(Double.NEGATIVE_INFINITY, 0, 0, List.of(), List.of(), "", List.of());

    static final RiskSet OF_NON_CASE =
            new RiskSet(Double.NEGATIVE_INFINITY, 0, 0, List.of(), List.of(), null, List.of());

    @Override
    public Effect follow(@Nullable Candidate before, @Nullable Candidate after) {
        return Effect.NONE;
    }

    @Override
    public @Nullable String stratumOf(@Nullable Candidate candidate) {
        return candidate == null ? null : stratifier.stratum(candidate, candidate.followUp.exit());
    }

    /** It shows the variables that do not change, since it has no time of its own. */
    @Override
    public SampledSet toSet(Study study, Roster roster) {
        FollowUp person = roster.followUp(id);
        boolean isCase = riskSet.equals(OF_CASE);
        return new SampledSet(
                id,
                isCase ? person.failureTime() : null,
                List.of(new Member(
                        id,
                        isCase,
                        stratifier.stratum(person, person.exit()),
                        0,
                        0,
                        1,
                        person.valuesAt(
                                study.carried().stream()
                                        .filter(variable -> !variable.changes())
                                        .toList(),
                                person.exit()))));
    }

    @Override
    public long shortAbove() {
        return Long.MAX_VALUE;
    }
}
