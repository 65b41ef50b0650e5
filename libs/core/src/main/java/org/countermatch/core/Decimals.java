package org.countermatch.core;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic on doubles as the decimals that users typed. In binary, 45.3 − 20.1 and 55.3 − 30.1 differ, which would
 * split a tie between two ages.
 */
public final class Decimals {
    private static final double NANO = 1e9;
    private static final double EXACT_BELOW = 1e6;
    private static final Pattern NUMBER = Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");

    private static final int EXACT_DIGITS = 15;

    private Decimals() {}

    /** The double nearest to the sum of the two decimals. */
    public static double add(double a, double b) {
        if (a == 0 || b == 0 || !Double.isFinite(a + b) || (a == Math.rint(a) && b == Math.rint(b))) {
            return a + b;
        }
        double wholeA = Math.rint(a * NANO);
        double wholeB = Math.rint(b * NANO);
        // Integers below 1e15 add exactly, and the one division rounds correctly.
        if (Math.abs(a) < EXACT_BELOW && Math.abs(b) < EXACT_BELOW && wholeA / NANO == a && wholeB / NANO == b) {
            return (wholeA + wholeB) / NANO;
        }
        // The same at the scale that gives the larger fifteen digits, as many as R writes.
        double scale = 1;
        for (double larger = Math.max(Math.abs(a), Math.abs(b)); larger * scale < 1e14 && scale < 1e22; ) {
            scale *= 10;
        }
        wholeA = Math.rint(a * scale);
        wholeB = Math.rint(b * scale);
        if (Math.max(Math.abs(wholeA), Math.abs(wholeB)) < 1e15 && wholeA / scale == a && wholeB / scale == b) {
            return (wholeA + wholeB) / scale;
        }
        return typed(a).add(typed(b)).doubleValue();
    }

    /** The shortest decimal that reads as this double. Double.toString's digits differ between Java versions; these do not. */
    public static BigDecimal typed(double value) {
        BigDecimal exact = new BigDecimal(value);
        int digits = 15;
        while (exact.round(new MathContext(digits)).doubleValue() != value) {
            digits++;
        }
        return exact.round(new MathContext(digits)).stripTrailingZeros();
    }

    public static double subtract(double a, double b) {
        return add(a, -b);
    }

    /** A finite number written with a decimal point, or null. Java's own parser also takes "1d", "NaN" and hex. */
    public static @Nullable Double parse(String text) {
        double plain = parseShort(text);
        if (!Double.isNaN(plain)) {
            return plain;
        }
        if (!NUMBER.matcher(text).matches()) {
            return null;
        }
        // Adding zero turns -0 into 0, so that equal values are equal keys.
        double value = Double.parseDouble(text) + 0.0;
        return Double.isFinite(value) ? value : null;
    }

    /** Text that reads back as the same double, with no needless ".0" or exponent. */
    public static String format(double value) {
        if (value == Math.rint(value) && Math.abs(value) < 1e15) {
            return Long.toString((long) value);
        }
        double size = Math.abs(value);
        return size > 1e-7 && size < 1e15
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : Double.toString(value);
    }

    /** NaN unless the text is at most 15 digits, with a minus or a point. Those and their power of ten are exact, so the one division rounds correctly. */
    public static double parseShort(String text) {
        boolean negative = text.startsWith("-");
        long digits = 0;
        long scale = 0;
        int count = 0;
        for (int i = negative ? 1 : 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c >= '0' && c <= '9' && count++ < EXACT_DIGITS) {
                digits = 10 * digits + (c - '0');
                scale *= 10;
            } else if (c == '.' && scale == 0) {
                scale = 1;
            } else {
                return Double.NaN;
            }
        }
        return count == 0 ? Double.NaN : (double) (negative ? -digits : digits) / Math.max(1, scale);
    }

    /** Rounds a cut that the data gave to four digits, but to at least one decimal: a cut at 1997.5 is not one at 1998. */
    public static double ofCut(double value) {
        int digits = Math.abs(value) < 1000 ? 4 : 2 + (int) Math.log10(Math.abs(value));
        return BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue();
    }
}
