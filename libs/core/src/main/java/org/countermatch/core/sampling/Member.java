package org.countermatch.core.sampling;

import java.util.Map;

/**
 * A case or a control in one set.
 *
 * @param stratum a level, or the number of an interval from 0
 * @param atRisk n, the people at risk in the stratum; 0 if a sets file does not say
 * @param sampled m, the members that the stratum gave, measured or not; 0 if a sets file does not say
 * @param weight what multiplies the member's relative risk: n / m, or with calipers that of the pair which the member makes with the
 *     case. That is 0 for a control of whom the case could not have been one
 * @param values the variables at the set's time; a missing one is absent
 */
public record Member(
        String id, boolean isCase, String stratum, int atRisk, int sampled, double weight, Map<String, Object> values) {

    public Member {
        if (!(weight >= 0) || Double.isInfinite(weight)) {
            throw new IllegalArgumentException("a weight must be finite and not negative, not " + weight);
        }
        values = Map.copyOf(values);
    }

    public Member withValues(Map<String, Object> others) {
        return new Member(id, isCase, stratum, atRisk, sampled, weight, others);
    }
}
