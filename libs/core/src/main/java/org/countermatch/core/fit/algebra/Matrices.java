package org.countermatch.core.fit.algebra;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.core.Parallel;

/** The few operations on columns and small symmetric matrices that take most of the time of a fit. */
public final class Matrices {
    public static final int BLOCK = 512;

    /** From so many columns on, their products repay several cores. */
    private static final int WIDE = 48;

    private static final int WIDE_PARTS = 8;

    private Matrices() {}

    /** Adds weight × v vᵀ to the lower triangle, where v starts at {@code offset}. */
    public static void addOuter(double[][] matrix, double weight, double[] values, int offset) {
        for (int a = 0; a < matrix.length; a++) {
            double scaled = weight * values[offset + a];
            double[] row = matrix[a];
            for (int b = 0; b <= a; b++) {
                row[b] += scaled * values[offset + b];
            }
        }
    }

    /**
     * Adds Σ weight × v vᵀ over the rows v of some columns to the lower triangle. It copies a block of rows at a time, so that all
     * the products of pairs are taken in the processor's nearest cache.
     */
    public static void addCrossProducts(double[][] matrix, double[] weights, double[][] columns) {
        double[][] block = new double[columns.length][Math.min(BLOCK, weights.length)];
        double[] blockWeights = new double[Math.min(BLOCK, weights.length)];
        for (int start = 0; start < weights.length && columns.length > 0; start += BLOCK) {
            int rows = Math.min(BLOCK, weights.length - start);
            System.arraycopy(weights, start, blockWeights, 0, rows);
            for (int j = 0; j < columns.length; j++) {
                System.arraycopy(columns[j], start, block[j], 0, rows);
            }
            addCrossProducts(matrix, blockWeights, block, rows);
        }
    }

    /** Adds the weighted cross products of a block's first rows to a matrix. */
    public static void addCrossProducts(double[][] matrix, double[] weights, double[][] block, int rows) {
        int parts = block.length < WIDE ? 1 : WIDE_PARTS;
        Parallel.forEach(parts, part -> {
            double[] weighted = new double[rows];
            for (int a = part; a < block.length; a += parts) {
                double[] column = block[a];
                for (int i = 0; i < rows; i++) {
                    weighted[i] = weights[i] * column[i];
                }
                for (int b = 0; b <= a; b++) {
                    matrix[a][b] += dot(weighted, block[b]);
                }
            }
        });
    }

    public static double[] ones(int length) {
        double[] ones = new double[length];
        Arrays.fill(ones, 1);
        return ones;
    }

    /** Adds weight, and weight × the values from {@code offset}, to 1 + {@code width} totals from {@code at}. */
    public static void addWeighted(double[] totals, int at, double weight, double[] values, int offset, int width) {
        totals[at] += weight;
        for (int j = 0; j < width; j++) {
            totals[at + 1 + j] += weight * values[offset + j];
        }
    }

    /** Copies the lower triangle into the upper. */
    public static void mirror(double[][] matrix) {
        for (int a = 0; a < matrix.length; a++) {
            for (int b = 0; b < a; b++) {
                matrix[b][a] = matrix[a][b];
            }
        }
    }

    public static double[][] copy(double[][] matrix) {
        return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    }

    /** Over the length of the first. Four sums run side by side, since each addition has to wait for the last. */
    public static double dot(double[] a, double[] b) {
        double first = 0;
        double second = 0;
        double third = 0;
        double fourth = 0;
        int whole = a.length & ~3;
        for (int i = 0; i < whole; i += 4) {
            first += a[i] * b[i];
            second += a[i + 1] * b[i + 1];
            third += a[i + 2] * b[i + 2];
            fourth += a[i + 3] * b[i + 3];
        }
        for (int i = whole; i < a.length; i++) {
            first += a[i] * b[i];
        }
        return first + second + (third + fourth);
    }

    /** Σ a b c. */
    public static double dot(double[] a, double[] b, double[] c) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i] * c[i];
        }
        return sum;
    }

    public static double[] times(double[][] matrix, double[] vector) {
        return Arrays.stream(matrix).mapToDouble(row -> dot(row, vector)).toArray();
    }

    /** Σ factor × column. */
    public static double[] combine(double[][] columns, double[] factors) {
        double[] sum = new double[columns[0].length];
        for (int j = 0; j < columns.length; j++) {
            for (int i = 0; i < sum.length; i++) {
                sum[i] += factors[j] * columns[j][i];
            }
        }
        return sum;
    }

    /** start + length × direction. */
    public static double[] along(double[] start, double length, double[] direction) {
        return IntStream.range(0, start.length)
                .mapToDouble(i -> start[i] + length * direction[i])
                .toArray();
    }

    /** The values at some places. */
    public static double[] at(double[] values, int[] places) {
        double[] picked = new double[places.length];
        for (int i = 0; i < picked.length; i++) {
            picked[i] = values[places[i]];
        }
        return picked;
    }

    /** Adds factor × values to some totals. */
    public static void add(double[] totals, double factor, double[] values) {
        for (int i = 0; i < totals.length; i++) {
            totals[i] += factor * values[i];
        }
    }

    public static double[][] of(List<List<Double>> rows) {
        return rows.stream()
                .map(row -> row.stream().mapToDouble(Double::doubleValue).toArray())
                .toArray(double[][]::new);
    }
}
