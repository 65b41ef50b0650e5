package org.countermatch.core.plan;

import org.jspecify.annotations.Nullable;

/** Efficiency with many cases per set and no effect, from Table 1 of Langholz and Goldstein (2001). */
public final class NullFormulas {
    private NullFormulas() {}

    /** Null where the table has no formula, or where the design would need more people than a base has. */
    public static @Nullable Double efficiency(Population population, PlannedDesign design, double diseaseProbability) {
        double p = diseaseProbability;
        double rule = (design.members() - 1.0) / design.members();
        double efficiency = switch (design.type()) {
            case SIMPLE -> rule / (1 - p);
            case CASE_BASE -> rule / (1 - p * rule);
            case COUNTER_MATCHING -> design.members() == 2 ? counterMatched(population, p) : Double.NaN;
            case MATCHED -> Double.NaN;
        };
        return efficiency <= 1 + 1e-12 ? efficiency : null;
    }

    private static double counterMatched(Population population, double p) {
        double[][] shares = new double[2][2];
        population
                .kinds()
                .forEach(kind -> shares[kind.stratum()][kind.columns().get(0).intValue()] += kind.share());
        double exposed = shares[0][1] + shares[1][1];
        double positive = shares[1][0] + shares[1][1];
        double right = shares[1][1] / exposed * shares[0][0] / (1 - exposed);
        double wrong = shares[0][1] / exposed * shares[1][0] / (1 - exposed);
        return p > Math.min(positive, 1 - positive)
                ? Double.NaN
                : (right
                                + wrong
                                - p
                                        * exposed
                                        * (1 - exposed)
                                        / (positive * (1 - positive))
                                        * Math.pow(right - wrong, 2))
                        / (1 - p);
    }
}
