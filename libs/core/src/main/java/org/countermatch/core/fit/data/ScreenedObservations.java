package org.countermatch.core.fit.data;

import java.util.List;
import java.util.Map;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;

/** Observations that are made from sets. */
abstract class ScreenedObservations implements Observations {
    final Screening screening;

    ScreenedObservations(Model model, List<SampledSet> sets) {
        screening = new Screening(model, sets);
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
