package org.countermatch.core.sampling.procedure;

import java.util.Collection;
import java.util.Set;
import org.countermatch.core.Words;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;
import org.countermatch.core.sampling.pool.Candidate;

/**
 * With k cases, m k of the n people are drawn whatever their status, and the other cases are added. A set of r members
 * arises when the draw has all r − k non-cases and any m k − (r − k) of the cases, so its weight is
 * C(k, m k − (r − k)) / C(n, m k). Several k fit one set, which is what lets it tell the baseline odds.
 */
final class CaseBaseSampling extends Procedure {
    private final long perCase;

    CaseBaseSampling(int perCase) {
        this.perCase = perCase;
    }

    @Override
    public Selection draw(StudyBase base) {
        long wanted = perCase * base.cases.size();
        Set<Candidate> cases = Set.copyOf(base.cases);
        return Selection.complete(
                base,
                base.lowest(base.everyone(), wanted).stream()
                        .filter(each -> !cases.contains(each))
                        .toList(),
                base.size() < wanted);
    }

    @Override
    public RiskWeights weights(SampledSet set) {
        Collection<StratumCounts> strata = StratumCounts.complete(set).values();
        set.require(strata.size() == 1, () -> "case-base sampling has no strata");
        StratumCounts counts = strata.iterator().next();
        RiskWeights weights = new RiskWeights() {
            @Override
            public double ofSize(int cases) {
                long drawn = Math.min(counts.atRisk(), perCase * cases);
                return Binomials.log(cases, drawn - (counts.rows() - cases)) - Binomials.log(counts.atRisk(), drawn);
            }
        };
        set.require(
                Double.isFinite(weights.ofSize(set.cases())),
                () -> "drawing " + perCase + " per case cannot give " + counts.rows() + " members with "
                        + Words.count(set.cases(), "case", "cases"));
        return weights;
    }
}
