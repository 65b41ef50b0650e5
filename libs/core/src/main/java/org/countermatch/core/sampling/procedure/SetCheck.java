package org.countermatch.core.sampling.procedure;

import org.countermatch.core.Words;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Strata;

/** Refuses a set that a study's design could not have drawn. */
public final class SetCheck {
    private SetCheck() {}

    public static void against(Study study, SampledSet set) {
        if (set.open()) {
            return;
        }
        if (study.hasDesign() && study.design().grouped()) {
            Strata strata = study.design().scheme().strata();
            set.members()
                    .forEach(member -> set.require(
                            study.design().scheme().by() == null
                                    || strata.count() == 0
                                    || strata.labels().contains(member.stratum()),
                            () -> "stratum " + Words.quote(member.stratum()) + " is not one of "
                                    + Words.list(strata.labels())));
            set.require(set.cases() > 0 || study.design().independent(), () -> "it has no case");
            Procedure.of(study.design()).weights(set);
            return;
        }
        set.require(
                set.cases() <= 1
                        || (!study.hasDesign()
                                && set.members().stream()
                                                .map(Member::weight)
                                                .distinct()
                                                .count()
                                        == 1),
                () -> "it has " + set.cases() + " cases; that needs a design with a base, or with ties: grouped");
        if (set.members().stream().noneMatch(member -> member.stratum().isEmpty())) {
            StratumCounts.of(set);
        }
    }
}
