package org.countermatch.core;

/** What a program's arithmetic leaves in the last digits of a time. The tolerance is that of R's coxph. */
public final class RoundingNoise {
    private static final double TOLERANCE = 0x1p-26;
    private static final double MICRO = 1e6;

    private RoundingNoise() {}

    /** Whether a time has more than six decimals. */
    public static boolean mayBeIn(double time) {
        return time != Math.rint(time) && Math.rint(time * MICRO) / MICRO != time;
    }

    /** Whether two times that are plain numbers differ by no more than noise. */
    public static boolean explains(double a, double b) {
        return Math.abs(a - b) <= tolerance(b) && (mayBeIn(a) || mayBeIn(b));
    }

    public static double tolerance(double time) {
        return TOLERANCE * Math.max(1, Math.abs(time));
    }
}
