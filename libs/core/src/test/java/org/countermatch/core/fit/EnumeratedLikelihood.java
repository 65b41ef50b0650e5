package org.countermatch.core.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * A likelihood in three whole-number columns, with every alternative to what was observed written out. Separation is decided in
 * exact arithmetic: in three dimensions, each edge of the cone of directions is the cross product of two contrasts.
 */
final class EnumeratedLikelihood {
    /** The observed columns less the alternative's, and the log of its weight over the observed one's. */
    record Alternative(List<Integer> contrast, double logWeight) {}

    /** The value is −∞ if the search did not settle. */
    record Peak(double value, RealVector at, RealMatrix covariance) {}

    /** Each is −log Σ exp(logWeight − contrast · β). */
    final List<List<Alternative>> terms = new ArrayList<>();

    private static int dot(List<Integer> a, List<Integer> b) {
        return a.get(0) * b.get(0) + a.get(1) * b.get(1) + a.get(2) * b.get(2);
    }

    private static List<Integer> cross(List<Integer> a, List<Integer> b) {
        return List.of(
                a.get(1) * b.get(2) - a.get(2) * b.get(1),
                a.get(2) * b.get(0) - a.get(0) * b.get(2),
                a.get(0) * b.get(1) - a.get(1) * b.get(0));
    }

    private static List<Integer> axis(int j, int sign) {
        return IntStream.range(0, 3).mapToObj(k -> k == j ? sign : 0).toList();
    }

    /** The edges of the cone, with one coefficient held, or none for −1. */
    List<List<Integer>> directions(int held) {
        List<List<Integer>> contrasts = Stream.concat(
                        terms.stream().flatMap(List::stream).map(Alternative::contrast),
                        Stream.of(axis(held, 1), axis(held, -1)))
                .distinct()
                .toList();
        return contrasts.stream()
                .flatMap(a -> contrasts.stream().map(b -> cross(a, b)))
                .distinct()
                .filter(d -> dot(d, d) > 0 && contrasts.stream().allMatch(a -> dot(a, d) >= 0))
                .toList();
    }

    /** Drops the alternatives that some direction leaves behind, and climbs what is left by Levenberg's method. */
    Peak supremum(int held, double value) {
        List<List<Integer>> directions = directions(held);
        List<List<Alternative>> kept = terms.stream()
                .map(term -> term.stream()
                        .filter(each -> directions.stream().allMatch(d -> dot(each.contrast(), d) == 0))
                        .toList())
                .toList();
        RealVector beta = new ArrayRealVector(
                IntStream.range(0, 3).mapToDouble(j -> j == held ? value : 0).toArray());
        // The limit is level along the directions, so curvature there changes no finite coefficient's variance.
        RealMatrix level = MatrixUtils.createRealMatrix(3, 3);
        for (List<Integer> d : directions) {
            RealVector unit = vector(d, -1).unitVector();
            level = level.add(unit.outerProduct(unit));
        }
        if (held >= 0) {
            level.addToEntry(held, held, 1);
        }
        double damping = 1;
        for (int steps = 0; steps < 2000; steps++) {
            double[] gradient = new double[3];
            double[][] information = level.getData();
            double here = evaluate(kept, beta, held, gradient, information);
            RealMatrix damped = MatrixUtils.createRealMatrix(information)
                    .add(MatrixUtils.createRealIdentityMatrix(3).scalarMultiply(damping));
            RealMatrix inverse = new LUDecomposition(damped, 0).getSolver().getInverse();
            RealVector step = inverse.operate(new ArrayRealVector(gradient));
            if (damping < 1e-14 && step.dotProduct(new ArrayRealVector(gradient)) < 1e-17) {
                return new Peak(here, beta, inverse);
            }
            boolean uphill = evaluate(kept, beta.add(step), held, new double[3], new double[3][3]) > here - 1e-12;
            beta = uphill ? beta.add(step) : beta;
            damping *= uphill ? 0.3 : 10;
        }
        return new Peak(Double.NEGATIVE_INFINITY, beta, level);
    }

    private static RealVector vector(List<Integer> values, int without) {
        return new ArrayRealVector(IntStream.range(0, 3)
                .mapToDouble(j -> j == without ? 0 : values.get(j))
                .toArray());
    }

    private static double evaluate(
            List<List<Alternative>> terms, RealVector beta, int held, double[] gradient, double[][] information) {
        double value = 0;
        for (List<Alternative> term : terms) {
            double[] logs = new double[term.size()];
            for (int i = 0; i < logs.length; i++) {
                logs[i] = term.get(i).logWeight();
                for (int j = 0; j < 3; j++) {
                    logs[i] -= term.get(i).contrast().get(j) * beta.getEntry(j);
                }
            }
            double top = Arrays.stream(logs).max().orElseThrow();
            double total = top
                    + Math.log(
                            Arrays.stream(logs).map(log -> Math.exp(log - top)).sum());
            value -= total;
            double[] mean = new double[3];
            for (int i = 0; i < logs.length; i++) {
                logs[i] = Math.exp(logs[i] - total);
                for (int j = 0; j < 3; j++) {
                    mean[j] += logs[i] * term.get(i).contrast().get(j);
                }
            }
            for (int j = 0; j < 3; j++) {
                gradient[j] += j == held ? 0 : mean[j];
                for (int k = 0; k < 3 && j != held; k++) {
                    for (int i = 0; i < logs.length && k != held; i++) {
                        List<Integer> contrast = term.get(i).contrast();
                        information[j][k] += logs[i] * (contrast.get(j) - mean[j]) * (contrast.get(k) - mean[k]);
                    }
                }
            }
        }
        return value;
    }
}
