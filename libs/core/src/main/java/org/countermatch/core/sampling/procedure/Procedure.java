package org.countermatch.core.sampling.procedure;

import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.design.Design;

/** A design for sets that are drawn as a whole. It supplies the draw, and the weights that undo it in the likelihood. */
public abstract class Procedure {

    Procedure() {}

    public static Procedure of(Design design) {
        return Procedures.of(design.scheme());
    }

    /**
     * The weights for a set that is not open, apart from any sampling of cases.
     *
     * @throws InvalidInputException if this design could not have drawn it
     */
    public abstract RiskWeights weights(SampledSet set);

    public abstract Selection draw(StudyBase base);

    /** What the sets table shows as a member's weight. */
    public double shownWeight(String stratum, int atRisk, int sampled) {
        return (double) atRisk / sampled;
    }
}
