package org.countermatch.report.text;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Objects;
import org.countermatch.core.fit.Coefficient;
import org.jspecify.annotations.Nullable;

/** Numbers as a journal prints them: never with an exponent. */
public final class NumberText {
    public static final String NONE = "–";

    private NumberText() {}

    /** Three significant digits, and every whole one. */
    public static String plain(double value) {
        return rounded(value, 3, 0);
    }

    /** A cut or a knot that was taken from the data, as the labels of groups have it. */
    public static String cut(double value) {
        return rounded(value, 4, 1);
    }

    /** A number of the study file, which has to be read as it was given. */
    public static String stated(double value) {
        return rounded(value, 8, 1);
    }

    /** Four whole digits have no comma, since they can be a year. */
    private static String rounded(double value, int digits, int leastDecimals) {
        BigDecimal exact = BigDecimal.valueOf(value);
        BigDecimal shown = exact.setScale(
                        Math.max(leastDecimals, digits - exact.precision() + exact.scale()), RoundingMode.HALF_UP)
                .stripTrailingZeros();
        return Math.abs(value) >= 10_000
                ? fixed(shown.doubleValue(), Math.max(0, shown.scale()))
                : shown.toPlainString().replace('-', '−');
    }

    public static String p(double p) {
        return p < 0.001 ? "<0.001" : p > 0.99 ? ">0.99" : fixed(p, p < 0.1 ? 3 : 2);
    }

    /** "p = 0.12", or "p < 0.001". */
    public static String pInText(double p) {
        return "p " + p(p).replaceFirst("^([<>])", "$1 ").replaceFirst("^(?=\\d)", "= ");
    }

    public static String percent(double share) {
        if (0 < share && share < 1 && Math.min(share, 1 - share) < 0.0005) {
            return share < 0.5 ? "<0.1%" : ">99.9%";
        }
        return fixed(100 * share, (share > 0 && share < 0.0995) || (share >= 0.995 && share < 1) ? 1 : 0) + "%";
    }

    /** "1.93 (1.59–2.36)", with more decimals where two would hide the interval. A bound that was not found is a question mark. */
    public static String interval(double value, @Nullable Double lower, @Nullable Double upper) {
        int decimals = 2;
        while (lower != null && upper != null && decimals < 12 && upper - lower < 5 * Math.pow(10, -decimals)) {
            decimals++;
        }
        return bounded(value, decimals) + " (" + bounded(lower, decimals) + (lower != null && lower < 0 ? " to " : "–")
                + bounded(upper, decimals) + ")";
    }

    /** A coefficient as a ratio, or else as it is. */
    public static String of(Coefficient each, boolean ratio) {
        Double value = ratio ? each.ratio() : each.estimate();
        Double lower = ratio ? each.ratioLower() : each.lower();
        Double upper = ratio ? each.ratioUpper() : each.upper();
        return switch (each.status()) {
            case ESTIMATED -> interval(Objects.requireNonNullElse(value, Double.POSITIVE_INFINITY), lower, upper);
            case FIXED -> (value == null ? NONE : ratio ? plain(value) : stated(value)) + " (fixed)";
            case PLUS_INFINITY -> "∞ (" + bounded(lower, 2) + (lower != null && lower < 0 ? " to ∞)" : "–∞)");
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

    public static String fixed(double value, int decimals) {
        return String.format(Locale.ROOT, "%,." + decimals + "f", value)
                .replaceFirst("^-(?=[0.]+$)", "")
                .replace('-', '−');
    }
}
