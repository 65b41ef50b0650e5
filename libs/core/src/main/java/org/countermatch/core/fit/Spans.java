package org.countermatch.core.fit;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Sums over the spans of instants in which rows are at risk, without subtraction. A running total that adds people at
 * exit and takes them off at entry loses every digit once a high risk has passed through it.
 *
 * <p>Each span is cut at the coarsest power-of-two boundary inside it. Spans cut at the same level then need only
 * partial sums that run towards or away from the boundaries, so the work is rows + instants × log(instants).
 */
final class Spans {
    private final int[] first;
    private final int[] last;
    private final int instants;
    private final int[][] rowsByLevel;

    /** Row i is at risk from instant {@code first[i]} to {@code last[i]}, which may be none. */
    Spans(int[] first, int[] last, int instants) {
        this.first = first;
        this.last = last;
        this.instants = instants;
        int[] levels = new int[first.length];
        Arrays.setAll(
                levels, i -> first[i] > last[i] ? -1 : Integer.SIZE - Integer.numberOfLeadingZeros(first[i] ^ last[i]));
        rowsByLevel = new int[Arrays.stream(levels).max().orElse(-1) + 1][];
        Arrays.setAll(
                rowsByLevel,
                level -> IntStream.range(0, levels.length)
                        .filter(i -> levels[i] == level)
                        .toArray());
    }

    /** For each instant, Σ weight and then Σ weight × values over the rows at risk: 1 + {@code width} numbers. */
    double[] totalsByInstant(double[] weights, double[] values, int width) {
        int stride = width + 1;
        double[] totals = new double[instants * stride];
        double[] partial = new double[totals.length];
        for (int level = 0; level < rowsByLevel.length; level++) {
            Arrays.fill(partial, 0);
            for (int i : rowsByLevel[level]) {
                add(partial, first[i] * stride, weights[i], values, i * width, width);
                if (level > 0) {
                    add(partial, last[i] * stride, weights[i], values, i * width, width);
                }
            }
            accumulate(partial, stride, level, true);
            for (int at = 0; at < totals.length; at++) {
                totals[at] += partial[at];
            }
        }
        return totals;
    }

    /** For each row, the sum of the instants' values over its span. */
    double[] totalsByRow(double[] values) {
        double[] totals = new double[first.length];
        for (int level = 0; level < rowsByLevel.length; level++) {
            double[] partial = values.clone();
            accumulate(partial, 1, level, false);
            for (int i : rowsByLevel[level]) {
                totals[i] = partial[first[i]] + (level > 0 ? partial[last[i]] : 0);
            }
        }
        return totals;
    }

    /** Adds weight, and weight × the values from {@code offset}, to 1 + {@code width} totals from {@code at}. */
    static void add(double[] totals, int at, double weight, double[] values, int offset, int width) {
        totals[at] += weight;
        for (int j = 0; j < width; j++) {
            totals[at + 1 + j] += weight * values[offset + j];
        }
    }

    /** Running sums within each half block, towards the boundary between the halves or away from it. */
    private void accumulate(double[] partial, int stride, int level, boolean towards) {
        int half = (1 << level) / 2;
        for (int start = 0; half > 1 && start < instants; start += half) {
            int end = Math.min(start + half, instants) * stride;
            if (((start & half) == 0) == towards) {
                for (int at = (start + 1) * stride; at < end; at++) {
                    partial[at] += partial[at - stride];
                }
            } else {
                for (int at = end - stride - 1; at >= start * stride; at--) {
                    partial[at] += partial[at + stride];
                }
            }
        }
    }
}
