package org.countermatch.report;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Objects;
import org.countermatch.core.fit.Coefficient;
import org.jspecify.annotations.Nullable;

/** Numbers as a journal prints them: never with an exponent. */
final class Numbers {
    static final String NONE = "–";

    private Numbers() {}

    /** Three significant digits, and every whole one. */
    static String plain(double value) {
        BigDecimal exact = new BigDecimal(value);
        return Math.abs(value) >= 1000
                ? fixed(value, 0)
                : exact.round(new MathContext(3))
                        .stripTrailingZeros()
                        .toPlainString()
                        .replace('-', '−');
    }

    static String p(double p) {
        return p < 0.001 ? "<0.001" : p > 0.99 ? ">0.99" : fixed(p, p < 0.1 ? 3 : 2);
    }

    static String percent(double share) {
        return fixed(100 * share, share > 0 && share < 0.0995 ? 1 : 0) + "%";
    }

    /** "1.93 (1.59–2.36)", with more decimals where two would hide the interval. A bound that was not found is a question mark. */
    static String interval(double value, @Nullable Double lower, @Nullable Double upper) {
        int decimals = 2;
        while (lower != null && upper != null && decimals < 12 && upper - lower < 5 * Math.pow(10, -decimals)) {
            decimals++;
        }
        return bounded(value, decimals) + " (" + bounded(lower, decimals) + (lower != null && lower < 0 ? " to " : "–")
                + bounded(upper, decimals) + ")";
    }

    /** A coefficient as a ratio, or else as it is. */
    static String of(Coefficient each, boolean ratio) {
        Double value = ratio ? each.ratio() : each.estimate();
        Double lower = ratio ? each.ratioLower() : each.lower();
        Double upper = ratio ? each.ratioUpper() : each.upper();
        return switch (each.status()) {
            case ESTIMATED -> interval(Objects.requireNonNullElse(value, Double.POSITIVE_INFINITY), lower, upper);
            case FIXED -> (value == null ? NONE : plain(value)) + " (fixed)";
            case PLUS_INFINITY -> "∞ (" + bounded(lower, 2) + "–∞)";
            case MINUS_INFINITY -> (ratio ? "0 (0–" : "−∞ (−∞ to ") + bounded(upper, 2) + ")";
            case NOT_ESTIMABLE -> "not estimable";
        };
    }

    private static String bounded(@Nullable Double value, int decimals) {
        if (value == null) {
            return "?";
        }
        double size = Math.abs(value);
        double smallest = Math.pow(10, -decimals);
        return value > 1e5
                ? ">100,000"
                : value > 0 && value < smallest / 2
                        ? "<" + fixed(smallest, decimals)
                        : fixed(value, size >= 100 && decimals == 2 ? 0 : size >= 10 && decimals == 2 ? 1 : decimals);
    }

    static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value)
                .replaceFirst("^-(?=[0.]+$)", "")
                .replace('-', '−');
    }
}
