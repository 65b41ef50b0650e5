package org.countermatch.core.fit;

/**
 * Sums over the spans of instants in which rows are at risk, without subtraction. A running total that adds people at
 * exit and takes them off at entry loses every digit once a high risk has passed through it.
 *
 * <p>Each span is cut at the coarsest power-of-two boundary inside it. Spans cut at the same level then need only
 * partial sums that run towards or away from the boundaries, so the work is rows + instants × log(instants).
 */
final class Spans {
    private final int instants;
    private final int levels;

    /** By row, where its first and its last instant lie in a table of instants by level. The table's last place stands for none. */
    private final int[] heads;

    private final int[] tails;

    /** Row i is at risk from instant {@code first[i]} to {@code last[i]}, which may be none. */
    Spans(int[] first, int[] last, int instants) {
        this.instants = instants;
        levels = Integer.SIZE + 1 - Integer.numberOfLeadingZeros(instants);
        int none = levels * instants;
        heads = new int[first.length];
        tails = new int[first.length];
        for (int i = 0; i < first.length; i++) {
            int level = Integer.SIZE - Integer.numberOfLeadingZeros(first[i] ^ last[i]);
            heads[i] = first[i] > last[i] ? none : level * instants + first[i];
            tails[i] = first[i] >= last[i] ? none : level * instants + last[i];
        }
    }

    /** For each instant, Σ weight × value over the rows at risk. */
    double[] totalsByInstant(double[] weights, double[] values) {
        double[] partial = new double[levels * instants + 1];
        for (int i = 0; i < heads.length; i++) {
            double term = weights[i] * values[i];
            partial[heads[i]] += term;
            partial[tails[i]] += term;
        }
        double[] totals = new double[instants];
        for (int level = 0; level < levels; level++) {
            accumulate(partial, level, true);
            for (int t = 0; t < instants; t++) {
                totals[t] += partial[level * instants + t];
            }
        }
        return totals;
    }

    /** For each row, the sum of the instants' values over its span. */
    double[] totalsByRow(double[] values) {
        double[] partial = new double[levels * instants + 1];
        for (int level = 0; level < levels; level++) {
            System.arraycopy(values, 0, partial, level * instants, instants);
            accumulate(partial, level, false);
        }
        double[] totals = new double[heads.length];
        for (int i = 0; i < totals.length; i++) {
            totals[i] = partial[heads[i]] + partial[tails[i]];
        }
        return totals;
    }

    /** Running sums within each half block, towards the boundary between the halves or away from it. */
    private void accumulate(double[] partial, int level, boolean towards) {
        int half = (1 << level) / 2;
        for (int start = 0; half > 1 && start < instants; start += half) {
            int from = level * instants + start;
            int to = from + Math.min(half, instants - start);
            if (((start & half) == 0) == towards) {
                for (int at = from + 1; at < to; at++) {
                    partial[at] += partial[at - 1];
                }
            } else {
                for (int at = to - 2; at >= from; at--) {
                    partial[at] += partial[at + 1];
                }
            }
        }
    }
}
