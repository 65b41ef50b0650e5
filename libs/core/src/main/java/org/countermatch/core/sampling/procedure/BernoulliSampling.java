package org.countermatch.core.sampling.procedure;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Stream;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.study.design.Strata;

/**
 * Each non-case is taken with their stratum's probability ρ. A case needed no such luck, so weighs 1 / ρ. With ρ = 1 this
 * is the full study base.
 */
final class BernoulliSampling extends Procedure {
    private final Strata strata;
    private final List<Double> probabilities;

    BernoulliSampling(Strata strata, List<Double> probabilities) {
        this.strata = strata;
        this.probabilities = probabilities;
    }

    @Override
    public Selection draw(StudyBase base) {
        Stream<Candidate> taken = base.controls.stream()
                .filter(each -> base.passes(each, strata.pick(probabilities, requireNonNull(base.stratum(each)))));
        return Selection.complete(base, base.lowest(taken, base.size()), false);
    }

    @Override
    public RiskWeights weights(SampledSet set) {
        for (StratumCounts counts : StratumCounts.of(set).values()) {
            if (strata.pick(probabilities, counts.stratum()) == 1) {
                counts.expect(set, counts.atRisk());
            }
        }
        return new RiskWeights() {
            @Override
            public double ofMember(Member member) {
                return -Math.log(strata.pick(probabilities, member.stratum()));
            }
        };
    }

    @Override
    public double shownWeight(String stratum, int atRisk, int sampled) {
        return 1 / strata.pick(probabilities, stratum);
    }
}
