package org.countermatch.core.fit.data;

import org.countermatch.core.fit.algebra.ChiSquare;

/** How many cases there are and how many others, and how many of each were measured. */
final class CaseResponse {
    /** A difference with a larger p is taken for chance. */
    private static final double CHANCE = 0.01;

    private final int[] all = new int[2];
    private final int[] measured = new int[2];

    void add(boolean isCase, boolean isMeasured) {
        all[isCase ? 1 : 0]++;
        measured[isCase ? 1 : 0] += isMeasured ? 1 : 0;
    }

    /** Never zero: where nobody was measured, it is as if half a person had been. */
    double share(boolean isCase) {
        int kind = isCase ? 1 : 0;
        return measured[kind] == 0 ? 0.5 / (all[kind] + 1) : (double) measured[kind] / all[kind];
    }

    /** The factor by which keeping to the measured multiplies the odds of being a case. */
    double ratio() {
        return share(true) / share(false);
    }

    /** Whether all who were measured are of one kind, and the other has more people than can have been missed by chance. */
    boolean oneSided() {
        return (measured[0] == 0) != (measured[1] == 0) && all[measured[0] == 0 ? 0 : 1] >= SetResponse.UNREPRESENTED;
    }

    /** The share of the others' places that cases have taken among the measured. */
    double displaced() {
        return 1 - ((double) measured[0] / (measured[0] + measured[1])) / ((double) all[0] / (all[0] + all[1]));
    }

    /** By Pearson's test with Yates's correction, without which a handful of people would often differ by chance. */
    boolean differs() {
        double pooled = (double) (measured[0] + measured[1]) / (all[0] + all[1]);
        double steps = 1.0 / all[0] + 1.0 / all[1];
        double gap = Math.max(0, Math.abs((double) measured[1] / all[1] - (double) measured[0] / all[0]) - steps / 2);
        double chiSquare = gap * gap / (pooled * (1 - pooled) * steps);
        return Double.isFinite(chiSquare) && ChiSquare.p(chiSquare, 1) < CHANCE;
    }

    @Override
    public String toString() {
        return measured[1] + " of " + all[1] + " cases and " + measured[0] + " of " + all[0] + " others are measured";
    }
}
