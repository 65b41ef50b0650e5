package org.countermatch.core.fit.likelihood;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Sums over the spans of instants in which rows are at risk, without subtraction. A running total that adds people at
 * exit and takes them off at entry loses every digit once a high risk has passed through it.
 *
 * <p>Each span is cut at the coarsest power-of-two boundary inside it. Spans cut at the same level then need only
 * partial sums that run towards or away from the boundaries, so the work is rows + instants × log(instants).
 */
public final class Spans {
    private final int instants;
    private final int levels;

    /** By row, where its first and its last instant lie in a table of instants by level. The table's last place stands for none. */
    private final int[] heads;

    private final int[] tails;

    /** Row i is at risk from instant {@code first[i]} to {@code last[i]}, which may be none. */
    public Spans(int[] first, int[] last, int instants) {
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

    /** With some rows never at risk. */
    Spans without(IntPredicate dropped) {
        int[] rows = IntStream.range(0, heads.length).toArray();
        return new Spans(
                Arrays.stream(rows).map(this::first).toArray(),
                Arrays.stream(rows)
                        .map(row -> dropped.test(row) ? -1 : last(row))
                        .toArray(),
                instants);
    }

    /** The first instant of a row's span. It is after the last if there is none. */
    int first(int row) {
        return heads[row] == levels * instants ? instants : heads[row] % instants;
    }

    int last(int row) {
        return heads[row] == levels * instants
                ? -1
                : (tails[row] == levels * instants ? heads[row] : tails[row]) % instants;
    }

    /** For each instant, the row at risk with the highest value, or nobody. */
    int[] highestByInstant(double[] values) {
        int[] table = highest(values);
        int[] highest = Arrays.copyOf(table, instants);
        for (int at = instants; at < levels * instants; at++) {
            highest[at % instants] = Likelihood.higher(values, highest[at % instants], table[at]);
        }
        return highest;
    }

    /** Sums in which each row counts with its risk, relative to a reference risk of each instant. */
    interface Weighted {
        /** For each instant, Σ risk × value over the rows at risk. */
        double[] byInstant(double[] values);

        /** For each row, Σ risk × the instant's value over its span. */
        double[] byRow(double[] values);
    }

    /** With one reference for all instants, given as a log like the risks. */
    public Weighted weighted(double[] logs, double reference) {
        double[] risks = new double[logs.length];
        for (int i = 0; i < risks.length; i++) {
            risks[i] = Math.exp(logs[i] - reference);
        }
        return new Weighted() {
            @Override
            public double[] byInstant(double[] values) {
                return totalsByInstant(risks, values);
            }

            @Override
            public double[] byRow(double[] values) {
                double[] totals = totalsByRow(values);
                for (int i = 0; i < totals.length; i++) {
                    totals[i] *= risks[i];
                }
                return totals;
            }
        };
    }

    /** With a reference for each instant, which nobody then at risk exceeds. It is slower, but the risks can be of any range. */
    Weighted weighted(double[] logs, double[] references) {
        return new Rescaled(logs, references);
    }

    /** Keeps each partial sum relative to the largest risk in it. */
    private final class Rescaled implements Weighted {
        private final double[] logs;
        private final double[] references;
        private final double[] tops;

        Rescaled(double[] logs, double[] references) {
            this.logs = logs;
            this.references = references;
            tops = Arrays.stream(highest(logs))
                    .mapToDouble(row -> row == Likelihood.NOBODY ? -Double.MAX_VALUE : logs[row])
                    .toArray();
        }

        @Override
        public double[] byInstant(double[] values) {
            double[] partial = new double[tops.length];
            for (int i = 0; i < heads.length; i++) {
                partial[heads[i]] += ratio(logs[i], heads[i]) * values[i];
                partial[tails[i]] += ratio(logs[i], tails[i]) * values[i];
            }
            forEachStep(true, (from, to) -> partial[to] += ratio(tops[from], to) * partial[from]);
            double[] totals = new double[instants];
            for (int at = 0; at < levels * instants; at++) {
                totals[at % instants] += ratio(references[at % instants], at) * partial[at];
            }
            return totals;
        }

        @Override
        public double[] byRow(double[] values) {
            double[] partial = new double[tops.length];
            for (int at = 0; at < levels * instants; at++) {
                partial[at] = ratio(references[at % instants], at) * values[at % instants];
            }
            forEachStep(false, (from, to) -> partial[to] += ratio(tops[from], to) * partial[from]);
            double[] totals = new double[heads.length];
            Arrays.setAll(
                    totals,
                    i -> ratio(logs[i], heads[i]) * partial[heads[i]] + ratio(logs[i], tails[i]) * partial[tails[i]]);
            return totals;
        }

        /** The smaller of a risk and a place's largest, over the larger. */
        private double ratio(double log, int place) {
            return Math.exp(-Math.abs(log - tops[place]));
        }
    }

    /** For each place in the table, the row with the highest value among those in its partial sum. */
    private int[] highest(double[] values) {
        int[] table = new int[levels * instants + 1];
        Arrays.fill(table, Likelihood.NOBODY);
        for (int i = 0; i < heads.length; i++) {
            table[heads[i]] = Likelihood.higher(values, table[heads[i]], i);
            table[tails[i]] = Likelihood.higher(values, table[tails[i]], i);
        }
        forEachStep(true, (from, to) -> table[to] = Likelihood.higher(values, table[to], table[from]));
        return table;
    }

    private interface Step {
        void accept(int from, int to);
    }

    /** The steps that {@link #accumulate} takes, at every level. */
    private void forEachStep(boolean towards, Step step) {
        for (int level = 2; level < levels; level++) {
            int half = (1 << level) / 2;
            for (int start = 0; start < instants; start += half) {
                int length = Math.min(half, instants - start);
                int way = ((start & half) == 0) == towards ? 1 : -1;
                int at = level * instants + start + (way > 0 ? 0 : length - 1);
                for (int k = 1; k < length; k++, at += way) {
                    step.accept(at, at + way);
                }
            }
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
