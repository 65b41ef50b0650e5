package org.countermatch.core.study.design;

import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;

/** How a variable's values divide a risk set. */
public sealed interface Strata {
    /** No division at all. */
    static Strata one() {
        return new Cuts(List.of());
    }

    /** How many strata there are, or 0 where only the data can tell. */
    int count();

    /** What the sets table calls them: the levels, or the numbers of the intervals from 0. */
    default List<String> labels() {
        return this instanceof Levels levels
                ? levels.order()
                : IntStream.range(0, count()).mapToObj(Integer::toString).toList();
    }

    /** A stratum's own from a list that has one value for all strata, or one for each. */
    default <T> T pick(List<T> values, String label) {
        int index = values.size() == 1 ? 0 : labels().indexOf(label);
        if (index < 0) {
            throw new InvalidInputException("the design has no number for the stratum " + Words.quote(label));
        }
        return values.get(index);
    }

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
