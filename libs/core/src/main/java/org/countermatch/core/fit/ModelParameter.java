package org.countermatch.core.fit;

/**
 * A parameter of a risk model. The search works on {@code coefficient × scale}, which is of order one whatever the
 * variable's unit.
 *
 * @param term the name of the term that it belongs to
 */
public record ModelParameter(String name, String term, Kind kind, double scale) {
    public enum Kind {
        LOG_LINEAR,
        EXCESS,
        /** The log of a factor by which an excess changes. */
        MODIFIER,
        /** The log of a baseline odds. */
        BASELINE,
        /** tau or theta. */
        SHAPE
    }

    double ratio(double coefficient) {
        return switch (kind) {
            case LOG_LINEAR, MODIFIER, BASELINE -> Math.exp(coefficient);
            case EXCESS -> 1 + coefficient;
            case SHAPE -> Double.NaN;
        };
    }
}
