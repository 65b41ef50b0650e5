package org.countermatch.core.fit.likelihood;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Job;
import org.countermatch.core.Parallel;
import org.countermatch.core.fit.algebra.Matrices;

/**
 * The share of each risk set that rows with moving values have. Their risks are worked out again at each instant and added up at once, so the
 * memory goes with the rows, though the work goes with rows × instants.
 */
final class MovingRisks {
    /** Fixed, so that the sums do not depend on the machine's cores. */
    private static final int PARTS = 16;

    private static final int INSTANTS_AT_ONCE = 32;
    private static final int ROWS_AT_ONCE = 1024;

    final Glide glide;

    /** By instant. */
    final double[] times;

    private final int[] rows;
    private final int[] firsts;
    private final int[] lasts;

    /** The jump of the hazard at an instant, given what these rows add to its total risk. */
    interface Jump {
        double at(int instant, double added);
    }

    /** Over rows and instants, with each row counted by its expected failures there. */
    static final class Sums {
        /** Of the slopes, and of their products. */
        final double[] expected;

        final double[][] products;

        /** What the risk model's second derivatives add to the information. */
        final double[][] curvature;

        double slack = Double.POSITIVE_INFINITY;

        Sums(int width) {
            expected = new double[width];
            products = new double[width][width];
            curvature = new double[width][width];
        }

        void add(double factor, Sums other) {
            Matrices.add(expected, factor, other.expected);
            for (int a = 0; a < expected.length; a++) {
                Matrices.add(products[a], factor, other.products[a]);
                Matrices.add(curvature[a], factor, other.curvature[a]);
            }
            slack = Math.min(slack, other.slack);
        }
    }

    MovingRisks(Glide glide, double[] times, Spans spans, int count) {
        this.glide = glide;
        this.times = times;
        rows = IntStream.range(0, count)
                .filter(row -> glide.moves(row) && spans.first(row) <= spans.last(row))
                .toArray();
        firsts = Arrays.stream(rows).map(spans::first).toArray();
        lasts = Arrays.stream(rows).map(spans::last).toArray();
    }

    /**
     * Adds to the totals of each instant.
     *
     * @param references by instant, the log of the risk to which its totals are relative
     * @param totals by instant, Σ risk × slope for each of the slopes that the risks have, and then Σ risk
     */
    Sums addTo(double[][] totals, RiskModel.Risks risks, double[] references, Jump jump) {
        Sums[] parts = new Sums[PARTS];
        Parallel.forEach(PARTS, part -> {
            parts[part] = new Sums(risks.theta.length);
            for (int from = part * INSTANTS_AT_ONCE; from < times.length; from += PARTS * INSTANTS_AT_ONCE) {
                Job.check();
                int to = Math.min(times.length, from + INSTANTS_AT_ONCE);
                int[] near = near(from, to);
                for (int instant = from; instant < to; instant++) {
                    Sums own = new Sums(risks.theta.length);
                    double total = sum(near, instant, risks, references[instant], own);
                    parts[part].add(jump.at(instant, total), own);
                    for (int j = 0; j <= risks.width; j++) {
                        totals[j][instant] += j < risks.width ? own.expected[j] : total;
                    }
                }
            }
        });
        Sums all = new Sums(risks.theta.length);
        Stream.of(parts).forEachOrdered(part -> all.add(1, part));
        return all;
    }

    /** The places of the rows that reach some of these instants. */
    private int[] near(int from, int to) {
        return IntStream.range(0, rows.length)
                .filter(i -> firsts[i] < to && from <= lasts[i])
                .toArray();
    }

    /** Returns Σ risk at one instant. */
    @SuppressWarnings("ShortCircuitBoolean")
    private double sum(int[] near, int instant, RiskModel.Risks at, double reference, Sums sums) {
        double total = 0;
        int[] batch = new int[ROWS_AT_ONCE];
        for (int next = 0; next < near.length; ) {
            int size = 0;
            for (; next < near.length && size < batch.length; next++) {
                batch[size] = rows[near[next]];
                size += firsts[near[next]] <= instant & instant <= lasts[near[next]] ? 1 : 0;
            }
            total += size == 0
                    ? 0
                    : sum(
                            glide.cells(size == batch.length ? batch : Arrays.copyOf(batch, size), times[instant]),
                            at,
                            reference,
                            sums);
        }
        return total;
    }

    /** NaN where some risk is not positive. */
    private static double sum(double[][] cells, RiskModel.Risks at, double reference, Sums sums) {
        RiskModel model = requireNonNull(at.model).on(cells);
        RiskModel.Risks risks = model.risks(at.theta);
        if (risks == null) {
            return Double.NaN;
        }
        double[] relative = risks.log;
        double total = 0;
        for (int i = 0; i < relative.length; i++) {
            relative[i] = Math.exp(relative[i] - reference);
            total += relative[i];
        }
        for (int j = 0; j < risks.width; j++) {
            sums.expected[j] += Matrices.dot(relative, risks.slopes[j]);
        }
        if (at.width > 0) {
            Matrices.addCrossProducts(sums.products, relative, risks.slopes, relative.length);
        }
        if (at.width > 0 && !model.logLinear()) {
            Arrays.setAll(relative, i -> -relative[i]);
            model.subtractCurvature(risks, relative, sums.curvature);
        }
        sums.slack = Math.min(sums.slack, risks.slack);
        return total;
    }
}
