package org.countermatch.core.cohort;

import java.util.Arrays;
import org.countermatch.core.Moment;

/**
 * Which of a cohort's times are one time, spelt with different rounding noise. The tolerance is that of R's coxph. Unlike
 * there, a time with six decimals or fewer is never moved, and nearness does not chain, so a dense cohort keeps its order.
 */
public final class MergedTimes {
    /** For a study that takes every time as it is written. */
    public static final MergedTimes DISTINCT = new MergedTimes(false, false, new double[0], new double[0]);

    private static final double TOLERANCE = 0x1p-26;
    private static final double MICRO = 1e6;

    /** Noise does not shrink below this size, where a time is a difference of years. With coxph's 1, tiny times would all be one. */
    private static final double SMALLEST = 1e-3;

    private final boolean merging;
    /** Whether any time may be noisy. */
    private final boolean noise;

    private final double[] noisy;
    private final double[] merged;

    private MergedTimes(boolean merging, boolean noise, double[] noisy, double[] merged) {
        this.merging = merging;
        this.noise = noise;
        this.noisy = noisy;
        this.merged = merged;
    }

    /** A noisy time joins the nearest plain one in reach, or else the first of its neighbours. Whole numbers need not be listed. */
    static MergedTimes of(double[] sorted) {
        double[] from = new double[0];
        double[] to = new double[0];
        int count = 0;
        double plain = Double.NEGATIVE_INFINITY;
        double first = Double.NEGATIVE_INFINITY;
        for (int i = 0, next = 0; i < sorted.length; i++) {
            double time = sorted[i];
            if (!mayBeNoisy(time)) {
                plain = time;
                continue;
            }
            while (next < sorted.length && (next <= i || mayBeNoisy(sorted[next]))) {
                next++;
            }
            double target =
                    nearer(time, nearer(time, plain, Math.rint(time)), next < sorted.length ? sorted[next] : plain);
            if (Math.abs(target - time) > tolerance(time)) {
                first = time - first <= tolerance(time) ? first : time;
                target = first;
            }
            if (target != time && (count == 0 || from[count - 1] != time)) {
                from = count < from.length ? from : Arrays.copyOf(from, 2 * count + 8);
                to = count < to.length ? to : Arrays.copyOf(to, from.length);
                from[count] = time;
                to[count++] = target + 0.0;
            }
        }
        return new MergedTimes(
                true,
                Arrays.stream(sorted).anyMatch(MergedTimes::mayBeNoisy),
                Arrays.copyOf(from, count),
                Arrays.copyOf(to, count));
    }

    /** Whether a time has more than six decimals. */
    public static boolean mayBeNoisy(double time) {
        return time != Math.rint(time) && Math.rint(time * MICRO) / MICRO != time;
    }

    /** Whether two times differ by no more than noise. */
    public static boolean near(Moment a, double b) {
        return !a.date() && Math.abs(a.value() - b) <= tolerance(b) && (mayBeNoisy(a.value()) || mayBeNoisy(b));
    }

    /** The time that stands for this one. */
    public double merge(double time) {
        int index = noisy.length == 0 ? -1 : Arrays.binarySearch(noisy, time);
        return index < 0 ? time : merged[index];
    }

    /** How many different times are moved. */
    public int count() {
        return noisy.length;
    }

    /** How far a time near this one may have been moved. A calendar limit gives way by as much. */
    public double slack(double time) {
        return !noise || Double.isInfinite(time) ? 0 : 2 * tolerance(time);
    }

    /** Whether one calendar time comes before another, by more than noise. */
    boolean before(Moment first, double second) {
        return first.value() < second && !(merging && near(first, second));
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof MergedTimes times
                && merging == times.merging
                && noise == times.noise
                && Arrays.equals(noisy, times.noisy)
                && Arrays.equals(merged, times.merged);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(noisy);
    }

    private static double tolerance(double time) {
        return TOLERANCE * Math.max(SMALLEST, Math.abs(time));
    }

    private static double nearer(double time, double a, double b) {
        return Math.abs(a - time) <= Math.abs(b - time) ? a : b;
    }
}
