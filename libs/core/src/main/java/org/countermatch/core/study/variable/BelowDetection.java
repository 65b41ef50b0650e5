package org.countermatch.core.study.variable;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a model takes for a number that is reported as below a limit, such as {@code <0.05}. */
public enum BelowDetection {
    HALF,
    ROOT2,
    LIMIT,
    ZERO;

    public static final String KEY = "belowDetection";

    /** Among a person's measurements, the name under which the limit is kept. No variable can have it. */
    public static String limitOf(String variable) {
        return "<" + variable;
    }

    public double valueFor(double limit) {
        return switch (this) {
            case HALF -> limit / 2;
            case ROOT2 -> limit / Math.sqrt(2);
            case LIMIT -> limit;
            case ZERO -> 0;
        };
    }

    /** The limit that a variable's value stands for. Null if it is an ordinary value, which may have replaced one that was below. */
    public @Nullable Double limit(Map<String, Object> measurements, String variable) {
        return measurements.get(limitOf(variable)) instanceof Double limit
                        && Double.valueOf(valueFor(limit)).equals(measurements.get(variable))
                ? limit
                : null;
    }
}
