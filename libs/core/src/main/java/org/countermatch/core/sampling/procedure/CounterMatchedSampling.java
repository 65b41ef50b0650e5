package org.countermatch.core.sampling.procedure;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;
import org.countermatch.core.sampling.pool.Candidate;
import org.countermatch.core.study.design.CounterMatching;

/**
 * Stratum l gives M = m × (all cases) of its n people, or everyone if it has fewer. With k cases in it, the M − k controls
 * are one of C(n − k, M − k) equally likely choices, so its weight is proportional to C(n, k) / C(M, k).
 *
 * <p>With a first stage, that random sample stands in for the base. It is drawn by the same priorities, so a first stage
 * that grows adds people only behind the controls already taken.
 */
final class CounterMatchedSampling extends Procedure {
    private final CounterMatching design;

    CounterMatchedSampling(CounterMatching design) {
        this.design = design;
    }

    @Override
    public Selection draw(StudyBase base) {
        long cases = base.cases.size();
        boolean twoStage = design.firstStage() > 0;
        List<Candidate> pool =
                twoStage ? base.lowest(base.controls.stream(), design.firstStage() * cases) : base.controls;
        List<Candidate> people =
                Stream.concat(base.cases.stream(), pool.stream()).toList();
        Map<String, Integer> atRisk = base.count(people.stream());
        Map<String, Integer> taken = base.count(base.cases.stream());
        // Someone who has not answered may yet take a place in any stratum.
        long unknown =
                base.cases.stream().filter(each -> base.stratum(each) == null).count();
        List<Candidate> controls = new ArrayList<>();
        for (Candidate candidate : twoStage ? pool : contenders(base, atRisk.keySet())) {
            String stratum = base.stratum(candidate);
            if (stratum == null) {
                unknown++;
            } else if (taken.getOrDefault(stratum, 0) + unknown < planned(stratum, cases)) {
                taken.merge(stratum, 1, Integer::sum);
                controls.add(candidate);
            }
        }
        boolean isShort = Stream.concat(design.strata().labels().stream(), atRisk.keySet().stream())
                .anyMatch(stratum -> atRisk.getOrDefault(stratum, 0) < planned(stratum, cases));
        return new Selection(controls, atRisk, twoStage ? people : List.of(), unknown > 0, isShort && unknown == 0);
    }

    @Override
    public RiskWeights weights(SampledSet set) {
        Map<String, StratumCounts> strata = StratumCounts.complete(set);
        strata.values().forEach(counts -> counts.expect(set, planned(counts.stratum(), set.cases())));
        return new RiskWeights() {
            @Override
            public String group(Member member) {
                return member.stratum();
            }

            @Override
            public double ofGroup(String group, int cases) {
                StratumCounts counts = requireNonNull(strata.get(group));
                return Binomials.log(counts.atRisk(), cases) - Binomials.log(counts.sampled(), cases);
            }
        };
    }

    private List<Candidate> contenders(StudyBase base, Set<String> strata) {
        return strata.stream()
                .flatMap(stratum -> base
                        .lowest(
                                base.controls.stream().filter(each -> stratum.equals(base.stratum(each))),
                                planned(stratum, base.cases.size()))
                        .stream())
                .toList();
    }

    private long planned(String stratum, long cases) {
        return design.strata().pick(design.perStratum(), stratum) * cases;
    }
}
