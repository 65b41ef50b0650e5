package org.countermatch.core.sampling.procedure;

import java.util.List;
import java.util.Map;
import org.countermatch.core.sampling.pool.Candidate;

/**
 * What a design drew from a study base: its cases, and these controls.
 *
 * @param atRisk by stratum, the n that the sets table shows
 * @param asked the people whose stratum the draw needed
 * @param open whether it waits for some of their answers. The controls are then those who are certain to stay
 * @param isShort whether the base had too few people for the plan
 */
public record Selection(
        List<Candidate> controls, Map<String, Integer> atRisk, List<Candidate> asked, boolean open, boolean isShort) {

    static Selection complete(StudyBase base, List<Candidate> controls, boolean isShort) {
        return new Selection(controls, base.count(base.everyone()), List.of(), false, isShort);
    }
}
