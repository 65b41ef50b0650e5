package org.countermatch.core.sampling.procedure;

import org.countermatch.core.sampling.Member;

/**
 * The weight w(s) of Langholz and Goldstein's (2001) equation 4: up to a constant, the probability of drawing this set had
 * s been its cases. Every design's is a product of a factor for each member of s, one for how many of s are in each group
 * of members, and one for the size of s. All are given as logarithms, and are 0 unless a design says otherwise.
 */
public interface RiskWeights {
    RiskWeights EQUAL = new RiskWeights() {};

    default double ofMember(Member member) {
        return 0;
    }

    default String group(Member member) {
        return "";
    }

    default double ofGroup(String group, int cases) {
        return 0;
    }

    /** It bears only on a baseline odds. A design whose set size gives the number of cases away allows no such odds. */
    default double ofSize(int cases) {
        return 0;
    }
}
