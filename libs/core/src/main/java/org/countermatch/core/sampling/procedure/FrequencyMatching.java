package org.countermatch.core.sampling.procedure;

import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.StratumCounts;

/** So many controls for each case, at random. Every case set of the same size would have been as likely to give them. */
final class FrequencyMatching extends Procedure {
    private final long controls;

    FrequencyMatching(int controls) {
        this.controls = controls;
    }

    @Override
    public Selection draw(StudyBase base) {
        long wanted = controls * base.cases.size();
        return Selection.complete(base, base.lowest(base.controls.stream(), wanted), base.controls.size() < wanted);
    }

    @Override
    public RiskWeights weights(SampledSet set) {
        if (set.members().get(0).sampled() > 0) {
            StratumCounts.complete(set).values().forEach(counts -> counts.expect(set, (controls + 1) * set.cases()));
        }
        return RiskWeights.EQUAL;
    }
}
