package org.countermatch.core.fit.data;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.core.fit.likelihood.CaseSets;
import org.countermatch.core.fit.likelihood.GroupedLikelihood;
import org.countermatch.core.fit.likelihood.GroupedSet;
import org.countermatch.core.fit.likelihood.Likelihood;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.procedure.Procedure;
import org.countermatch.core.sampling.procedure.RiskWeights;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.jspecify.annotations.Nullable;

/** Sets with any number of cases, under the weighted conditional likelihood of Langholz and Goldstein (2001). */
public final class GroupedObservations extends ScreenedObservations {
    private final List<GroupedSet> terms = new ArrayList<>();
    private final GroupedResponse response;

    public GroupedObservations(Study study, Model model, List<SampledSet> sets) {
        super(model, sets);
        response = new GroupedResponse(narrowed, screening.measured);
        int rows = 0;
        for (SampledSet set : screening.used) {
            RiskWeights weights =
                    study.hasDesign() ? Procedure.of(study.design()).weights(asDrawn(set)) : RiskWeights.EQUAL;
            Set<String> inSubset = set.members().stream().map(Member::id).collect(Collectors.toSet());
            CaseSets cases = new CaseSets(
                    asDrawn(set),
                    rows,
                    screening.measured.and(member -> inSubset.contains(member.id()) && response.keeps(set, member)),
                    weights,
                    member -> weights.ofMember(member) + logCaseProbability(study, member) + response.offset(member),
                    !model.commonBaseline());
            terms.add(new GroupedSet(cases));
            rows += cases.rows.length;
        }
    }

    @Override
    public @Nullable String awaited() {
        return response.awaited();
    }

    @Override
    public Rows rows() {
        return Rows.of(terms.stream()
                .flatMap(term -> term.cases.members.stream())
                .map(Member::values)
                .toList());
    }

    @Override
    public Likelihood likelihood() {
        return new GroupedLikelihood(terms);
    }
}
