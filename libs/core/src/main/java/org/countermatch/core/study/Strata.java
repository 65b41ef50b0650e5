package org.countermatch.core.study;

import java.util.List;

/** How a variable's values divide a risk set. */
public sealed interface Strata {
    /** How many strata there are, or 0 where only the data can tell. */
    int count();

    /**
     * A stratum for each level of a category.
     *
     * @param order empty unless the levels are declared or recorded
     */
    record Levels(List<String> order) implements Strata {
        @Override
        public int count() {
            return order.size();
        }
    }

    /** Right-closed intervals between fixed numbers. */
    record Cuts(List<Double> cuts) implements Strata {
        @Override
        public int count() {
            return cuts.size() + 1;
        }
    }

    /** Cuts at the quantiles of the cases, still to be resolved into {@link Cuts}. */
    record CaseQuantiles(int count, int minimumCases) implements Strata {}

    /** Cuts at the quantiles of each risk set. */
    record RiskSetQuantiles(int count) implements Strata {}
}
