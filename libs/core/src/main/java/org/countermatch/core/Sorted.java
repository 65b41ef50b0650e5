package org.countermatch.core;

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
}
