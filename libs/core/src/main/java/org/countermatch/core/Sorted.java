package org.countermatch.core;

import java.util.SplittableRandom;

/** Searches in sorted numbers, which may repeat. */
public final class Sorted {
    private Sorted() {}

    /** How many of the numbers in a range are below the limit. Each step is a choice of two values, not a branch. */
    public static int countBelow(double[] sorted, int from, int to, double limit) {
        int low = from;
        for (int length = to - from; length > 1; length -= length / 2) {
            low += sorted[low + length / 2 - 1] < limit ? length / 2 : 0;
        }
        return low - from + (low < to && sorted[low] < limit ? 1 : 0);
    }

    /** How many of the numbers are at most the limit. */
    public static int countUpTo(double[] sorted, double limit) {
        return countBelow(sorted, 0, sorted.length, Math.nextUp(limit));
    }

    /** {@link #countUpTo} for many limits. A table by equal steps of size leaves a search among a few numbers. */
    public static final class Counter {
        private static final int STEPS_PER_NUMBER = 4;

        private final double[] sorted;
        private final double scale;
        /** By step, how many numbers lie in the steps before it. */
        private final int[] before;

        /** The numbers have to be finite. */
        public Counter(double[] sorted) {
            this.sorted = sorted;
            before = new int[STEPS_PER_NUMBER * sorted.length + 2];
            double range = sorted.length == 0 ? 0 : sorted[sorted.length - 1] - sorted[0];
            scale = range > 0 ? (before.length - 2) / range : 0;
            for (double number : sorted) {
                before[step(number) + 1]++;
            }
            for (int step = 1; step < before.length; step++) {
                before[step] += before[step - 1];
            }
        }

        public int upTo(double limit) {
            if (sorted.length == 0) {
                return 0;
            }
            int step = step(limit);
            return before[step] + countBelow(sorted, before[step], before[step + 1], Math.nextUp(limit));
        }

        /** It never falls as the value rises, whatever the rounding, and that is all that the count relies on. */
        private int step(double value) {
            return Math.max(0, Math.min(before.length - 2, (int) ((value - sorted[0]) * scale)));
        }
    }

    /**
     * The value that sorting would put at a place. It moves the values from {@code from} on so that none after that place is smaller, which lets the
     * next call start there. Its loops have no branch on the values, since those are unpredictable.
     */
    public static double select(double[] values, int from, int place) {
        int low = from;
        int high = values.length;
        SplittableRandom pivots = new SplittableRandom(place);
        while (high - low > 1) {
            double pivot = values[pivots.nextInt(low, high)];
            int below = partition(values, low, high, pivot);
            if (place < below) {
                high = below;
            } else if (below > low) {
                low = below;
            } else {
                low = partition(values, low, high, Math.nextUp(pivot));
                if (place < low) {
                    break;
                }
            }
        }
        return values[place];
    }

    /** Moves the values below a limit to the front of a range, and returns where the others start. */
    private static int partition(double[] values, int from, int to, double limit) {
        int next = from;
        for (int i = from; i < to; i++) {
            double value = values[i];
            values[i] = values[next];
            values[next] = value;
            // The sign of the difference, with zero added to make that of -0 positive.
            next += (int) (Double.doubleToRawLongBits(value - limit + 0.0) >>> 63);
        }
        return next;
    }
}
