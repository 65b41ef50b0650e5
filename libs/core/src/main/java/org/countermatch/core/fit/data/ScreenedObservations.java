package org.countermatch.core.fit.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;

/** Observations that are made from sets. */
abstract class ScreenedObservations implements Observations {
    final Screening screening;

    /** With only their members who are in the model's subset. */
    final List<SampledSet> narrowed;

    private final Map<String, SampledSet> drawn = new HashMap<>();

    ScreenedObservations(Model model, List<SampledSet> sets) {
        narrowed = Subset.of(model, sets);
        screening = new Screening(model, narrowed);
        if (model.estimation().subset() != null) {
            sets.forEach(set -> drawn.put(set.id(), set));
        }
    }

    /** A set with all its members, which its weights and counts go by. */
    final SampledSet asDrawn(SampledSet set) {
        return drawn.getOrDefault(set.id(), set);
    }

    @Override
    public final int sets() {
        return screening.sets;
    }

    @Override
    public final Map<String, Integer> leftOut() {
        return screening.leftOut;
    }

    @Override
    public List<String> warnings() {
        return screening.warnings();
    }

    /** The log of the probability with which this member would have been sampled as a case (section 10.1 of the paper). */
    static double logCaseProbability(Study study, Member member) {
        return study.hasDesign()
                ? Math.log(study.design().scheme().strata().pick(study.design().caseProbability(), member.stratum()))
                : 0;
    }
}
