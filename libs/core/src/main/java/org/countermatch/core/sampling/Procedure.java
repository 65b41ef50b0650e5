package org.countermatch.core.sampling;

import java.util.List;
import org.countermatch.core.study.Balanced;
import org.countermatch.core.study.CaseBase;
import org.countermatch.core.study.CounterMatching;
import org.countermatch.core.study.Design;
import org.countermatch.core.study.Quota;
import org.countermatch.core.study.RandomizedRecruitment;
import org.countermatch.core.study.Scheme;
import org.countermatch.core.study.SimpleSampling;
import org.countermatch.core.study.Strata;

/** A design for sets that are drawn as a whole. It supplies the draw, and the weights that undo it in the likelihood. */
public abstract class Procedure {
    Procedure() {}

    public static Procedure of(Design design) {
        Scheme scheme = design.scheme();
        if (scheme instanceof CounterMatching counterMatching) {
            return new CounterMatchedSampling(counterMatching);
        } else if (scheme instanceof SimpleSampling simple) {
            return new FrequencyMatching(simple.controls());
        } else if (scheme instanceof CaseBase caseBase) {
            return new CaseBaseSampling(caseBase.controls());
        } else if (scheme instanceof RandomizedRecruitment recruitment) {
            return new BernoulliSampling(recruitment.strata(), recruitment.probabilities());
        } else if (scheme instanceof Quota quota) {
            return new QuotaSampling(quota);
        } else if (scheme instanceof Balanced balanced) {
            return new BalancedSampling(balanced);
        }
        return new BernoulliSampling(Strata.one(), List.of(1.0));
    }

    /**
     * The weights for a set that is not open, apart from any sampling of cases.
     *
     * @throws InvalidInputException if this design could not have drawn it
     */
    public abstract RiskWeights weights(SampledSet set);

    abstract Selection draw(StudyBase base);

    /** What the sets table shows as a member's weight. */
    double shownWeight(String stratum, int atRisk, int sampled) {
        return (double) atRisk / sampled;
    }
}
