package org.countermatch.core.formula;

import java.util.List;

/** Numbers of a term that the data settled. With them written into the formula, another program fits the same model. */
public record FromData(String term, Kind kind, List<Double> values) {
    /** What the numbers are. */
    public enum Kind {
        CUTS,
        /** With the boundary knots first and last. */
        KNOTS,
        STANDARD_DEVIATION
    }
}
