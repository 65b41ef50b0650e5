package org.countermatch.core.formula;

import java.util.List;

/** Numbers of a term that the data settled. With them written into the formula, another program fits the same model. */
public record FromData(String term, Kind kind, List<Double> values, int people) {
    /** Before it is known how many people they came from. */
    static FromData of(String term, Kind kind, List<Double> values) {
        return new FromData(term, kind, values, 0);
    }

    /** With the number of cases or of controls that had a value, whichever is smaller. */
    public FromData among(int count) {
        return new FromData(term, kind, values, count);
    }

    /** What the numbers are. */
    public enum Kind {
        CUTS,
        /** With the boundary knots first and last. */
        KNOTS,
        INNER_KNOTS,
        STANDARD_DEVIATION
    }
}
