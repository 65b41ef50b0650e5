package org.countermatch.formats.binary;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import org.countermatch.core.Decimals;

/** Numbers as cells. One that was stored in fewer than eight bytes becomes the decimal that its author would have typed. */
public final class NumberCells {
    private NumberCells() {}

    public static Object cell(double value) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "" : new DataFile.Opaque("an infinite number", value > 0 ? "Inf" : "-Inf");
        }
        // An id of 16 digits or more is still written out.
        boolean wide = Math.abs(value) >= 1e15 && Math.abs(value) < 1e21;
        return new DataFile.Numeral(wide ? new BigDecimal(value).toPlainString() : Decimals.format(value));
    }

    /** The shortest decimal that rounds to this float, so that 0.1f is 0.1. A whole number stays as it is. */
    public static double widen(float value) {
        if (!Float.isFinite(value) || value == Math.rint(value)) {
            return value;
        }
        BigDecimal exact = new BigDecimal(value);
        // Any decimal of up to six digits survives in a float, so rounding to six finds the shorter ones too.
        for (int digits = 6; digits <= 9; digits++) {
            double rounded = exact.round(new MathContext(digits)).doubleValue();
            if ((float) rounded == value) {
                return rounded;
            }
        }
        return value;
    }

    /** The shortest decimal that gives a double of which only the first so many bytes were kept, as SAS does for a short number. */
    public static double restore(double value, int bytes) {
        if (bytes == 8 || !Double.isFinite(value) || value == Math.rint(value)) {
            return value;
        }
        long kept = -1L << (64 - 8 * bytes);
        BigDecimal exact = new BigDecimal(value);
        for (int digits = 1; digits <= 15; digits++) {
            double rounded =
                    exact.round(new MathContext(digits, RoundingMode.UP)).doubleValue();
            if ((Double.doubleToLongBits(rounded) & kept) == Double.doubleToLongBits(value)) {
                return rounded;
            }
        }
        return value;
    }
}
