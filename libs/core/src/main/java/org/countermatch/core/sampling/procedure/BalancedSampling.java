package org.countermatch.core.sampling.procedure;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.study.design.Balanced;

/**
 * An equal number of controls from each stratum, rounded up. The set then gives away how many cases each stratum has, so
 * its conditional likelihood holds those numbers fixed and loses the stratum's effect: it takes the marginal likelihood.
 */
final class BalancedSampling extends Procedure {
    private final Balanced design;

    BalancedSampling(Balanced design) {
        this.design = design;
    }

    @Override
    public Selection draw(StudyBase base) {
        long each = perStratum(base.cases.size());
        List<Candidate> controls = design.strata().labels().stream()
                .flatMap(stratum ->
                        base
                                .lowest(
                                        base.controls.stream().filter(person -> stratum.equals(base.stratum(person))),
                                        each)
                                .stream())
                .toList();
        return Selection.complete(
                base, controls, controls.size() < each * design.strata().count());
    }

    @Override
    public RiskWeights weights(SampledSet set) {
        Map<String, StratumCounts> strata = StratumCounts.complete(set);
        strata.values().forEach(counts -> counts.expect(set, counts.cases() + perStratum(set.cases())));
        return new RiskWeights() {
            @Override
            public String group(Member member) {
                return member.stratum();
            }

            @Override
            public double ofGroup(String group, int cases) {
                StratumCounts counts = requireNonNull(strata.get(group));
                long each = perStratum(set.cases());
                int controls = counts.sampled() - cases;
                return controls == Math.min(each, counts.atRisk() - cases)
                        ? -Binomials.log(counts.atRisk() - cases, controls)
                        : Double.NEGATIVE_INFINITY;
            }
        };
    }

    private long perStratum(long cases) {
        return (design.controls() * cases + design.strata().count() - 1)
                / design.strata().count();
    }
}
