package org.countermatch.core.fit;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The few operations on small symmetric matrices that run once per row, and so cannot afford to allocate. */
final class Matrices {
    private Matrices() {}

    /** Adds weight × v vᵀ to the lower triangle, where v starts at {@code offset}. */
    static void addOuter(double[][] matrix, double weight, double[] values, int offset) {
        for (int a = 0; a < matrix.length; a++) {
            double scaled = weight * values[offset + a];
            double[] row = matrix[a];
            for (int b = 0; b <= a; b++) {
                row[b] += scaled * values[offset + b];
            }
        }
    }

    /** Copies the lower triangle into the upper. */
    static void mirror(double[][] matrix) {
        for (int a = 0; a < matrix.length; a++) {
            for (int b = 0; b < a; b++) {
                matrix[b][a] = matrix[a][b];
            }
        }
    }

    static double[][] copy(double[][] matrix) {
        return Arrays.stream(matrix).map(double[]::clone).toArray(double[][]::new);
    }

    static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int i = 0; i < a.length; i++) {
            sum += a[i] * b[i];
        }
        return sum;
    }

    static double[] times(double[][] matrix, double[] vector) {
        return Arrays.stream(matrix).mapToDouble(row -> dot(row, vector)).toArray();
    }

    /** start + length × direction. */
    static double[] along(double[] start, double length, double[] direction) {
        return IntStream.range(0, start.length)
                .mapToDouble(i -> start[i] + length * direction[i])
                .toArray();
    }
}
