package org.countermatch.core.fit.solve;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.algebra.Matrices;
import org.jspecify.annotations.Nullable;

/**
 * The conditional likelihood of a log-linear model on sets of one case, for thousands of fits that differ in a column or two. It has a row for each
 * control, less its case's: ℓ = −Σ log(1 + Σ exp(offset + θ′d)). The columns have to be of about unit size.
 *
 * <p>A column that adds nothing to those before it is held where it is. That serves a covariate which is constant in every set, and one that
 * separates, whose information vanishes as it grows.
 */
public final class CaseDifferences {
    private static final int MOST_STEPS = 80;
    private static final int MOST_BOUND_STEPS = 25;

    /** For each set, the least information that a column has to add. */
    private static final double LEAST_INFORMATION = 1e-10;

    /** Of the gain that a further step promises. The estimate is then within a millionth of a standard error. */
    private static final double SETTLED = 1e-12;

    /** In standard errors. The step that is then taken leaves far less. */
    private static final double BOUND_SETTLED = 1e-4;

    /** A larger standard error is a sign of separation. */
    private static final double WIDEST = 3;

    private static final double FALL = Coefficient.Z * Coefficient.Z / 2;

    /** By set, where its controls end. */
    private final int[] ends;

    private final double[] offsets;
    private final double[][] columns;

    /**
     * A maximum.
     *
     * @param root the lower Cholesky factor of the information, with zeros for a column that is held
     */
    @SuppressWarnings("ArrayRecordComponent")
    public record Peak(double[] theta, double value, double[][] root) {
        /** A column of the inverse information. */
        public double[] covariances(int j) {
            double[] unit = new double[theta.length];
            unit[j] = 1;
            return solve(root, unit);
        }
    }

    /** Set s has the rows from {@code starts[s]} up to {@code starts[s + 1]}, its case first. */
    public CaseDifferences(int[] starts, double[] logWeights, double[][] cells) {
        ends = IntStream.range(1, starts.length).map(set -> starts[set] - set).toArray();
        offsets = differences(logWeights);
        columns = Arrays.stream(cells).map(this::differences).toArray(double[][]::new);
    }

    private CaseDifferences(CaseDifferences fewer, double[][] cells) {
        ends = fewer.ends;
        offsets = fewer.offsets;
        columns = Arrays.copyOf(fewer.columns, fewer.columns.length + cells.length);
        for (int j = 0; j < cells.length; j++) {
            columns[fewer.columns.length + j] = differences(cells[j]);
        }
    }

    /** With more columns after its own. */
    public CaseDifferences with(double[][] cells) {
        return new CaseDifferences(this, cells);
    }

    public int sets() {
        return ends.length;
    }

    /** By Newton's method. Null if that does not settle. */
    public @Nullable Peak peak(double[] start) {
        double[] shares = new double[offsets.length];
        double[] theta = start;
        double value = value(theta, shares);
        for (int steps = 0; steps < MOST_STEPS && Double.isFinite(value); steps++) {
            double[] gradient = gradient(shares);
            double[][] root = root(information(shares));
            double[] step = solve(root, gradient);
            double gain = Matrices.dot(gradient, step);
            if (gain < SETTLED) {
                return new Peak(Matrices.along(theta, 1, step), value + gain / 2, root);
            }
            double[] from = theta;
            // Near the peak a gain is smaller than the rounding of the sum.
            double least = value - SETTLED * ends.length;
            double length = 2;
            do {
                length /= 2;
                theta = Matrices.along(from, length, step);
                value = value(theta, shares);
            } while (!(value >= least) && length > SETTLED);
        }
        return null;
    }

    /**
     * A 95% profile bound, on the side −1 or 1, by Venzon and Moolgavkar's method with the peak's own information. NaN if the coefficient is not
     * well determined, or the search does not settle.
     */
    public double bound(Peak peak, int j, int side) {
        double[] ridge = peak.covariances(j);
        double se = Math.sqrt(ridge[j]);
        if (!(se > 0 && se < WIDEST)) {
            return Double.NaN;
        }
        double[] shares = new double[offsets.length];
        double[] theta = Matrices.along(peak.theta, side * Coefficient.Z / se, ridge);
        for (int steps = 0; steps < MOST_BOUND_STEPS; steps++) {
            double value = value(theta, shares);
            double[] gradient = gradient(shares);
            double[] free = solve(peak.root, gradient);
            double slope = free[j] / ridge[j];
            // The step of the other coefficients, with this one held.
            double[] others = Matrices.along(free, -slope, ridge);
            double gain = Matrices.dot(gradient, others) / 2;
            double move = (peak.value - FALL - value - gain) / slope;
            theta = Matrices.along(Matrices.along(theta, 1, others), move / ridge[j], ridge);
            if (Math.abs(move) < BOUND_SETTLED * se && gain < BOUND_SETTLED * BOUND_SETTLED * 10) {
                return side * slope < 0 ? theta[j] : Double.NaN;
            }
        }
        return Double.NaN;
    }

    private double[] differences(double[] cells) {
        double[] differences = new double[cells.length - ends.length];
        for (int set = 0, control = 0; set < ends.length; set++) {
            for (double own = cells[control + set]; control < ends[set]; control++) {
                differences[control] = cells[control + set + 1] - own;
            }
        }
        return differences;
    }

    /** Leaves each control's share of its set's risk. */
    private double value(double[] theta, double[] shares) {
        System.arraycopy(offsets, 0, shares, 0, shares.length);
        for (int j = 0; j < theta.length; j++) {
            Matrices.add(shares, theta[j], columns[j]);
        }
        return toShares(shares);
    }

    /** The totals are multiplied, since a logarithm for each set would double the time. */
    private double toShares(double[] logs) {
        double value = 0;
        double product = 1;
        for (int set = 0, from = 0; set < ends.length; from = ends[set++]) {
            double total = 1;
            for (int i = from; i < ends[set]; i++) {
                logs[i] = Math.exp(logs[i]);
                total += logs[i];
            }
            for (int i = from; i < ends[set]; i++) {
                logs[i] /= total;
            }
            product *= total;
            if (product > 1e100) {
                value -= Math.log(product);
                product = 1;
            }
        }
        return value - Math.log(product);
    }

    private double[] gradient(double[] shares) {
        double[] gradient = new double[columns.length];
        for (int j = 0; j < gradient.length; j++) {
            gradient[j] = -Matrices.dot(shares, columns[j]);
        }
        return gradient;
    }

    /** Its lower triangle: Σ share × (d − its set's mean) × d. */
    private double[][] information(double[] shares) {
        double[][] information = new double[columns.length][];
        double[] weighted = new double[shares.length];
        for (int a = 0; a < columns.length; a++) {
            deviate(columns[a], shares, weighted);
            information[a] = new double[a + 1];
            for (int b = 0; b <= a; b++) {
                information[a][b] = Matrices.dot(weighted, columns[b]);
            }
        }
        return information;
    }

    private void deviate(double[] column, double[] shares, double[] weighted) {
        if (ends.length == shares.length) {
            // In pairs, this is a loop that the compiler can turn into vector instructions.
            for (int i = 0; i < shares.length; i++) {
                weighted[i] = shares[i] * (1 - shares[i]) * column[i];
            }
            return;
        }
        for (int set = 0, from = 0; set < ends.length; from = ends[set++]) {
            double mean = 0;
            for (int i = from; i < ends[set]; i++) {
                mean += shares[i] * column[i];
            }
            for (int i = from; i < ends[set]; i++) {
                weighted[i] = shares[i] * (column[i] - mean);
            }
        }
    }

    /** Overwrites the triangle. */
    private double[][] root(double[][] lower) {
        for (int a = 0; a < lower.length; a++) {
            for (int b = 0; b <= a; b++) {
                double rest = lower[a][b];
                for (int k = 0; k < b; k++) {
                    rest -= lower[a][k] * lower[b][k];
                }
                lower[a][b] =
                        b < a ? over(rest, lower[b][b]) : rest > LEAST_INFORMATION * ends.length ? Math.sqrt(rest) : 0;
            }
        }
        return lower;
    }

    private static double[] solve(double[][] root, double[] right) {
        double[] x = right.clone();
        for (int a = 0; a < x.length; a++) {
            for (int b = 0; b < a; b++) {
                x[a] -= root[a][b] * x[b];
            }
            x[a] = over(x[a], root[a][a]);
        }
        for (int a = x.length - 1; a >= 0; a--) {
            x[a] = over(x[a], root[a][a]);
            for (int b = 0; b < a; b++) {
                x[b] -= root[a][b] * x[a];
            }
        }
        return x;
    }

    private static double over(double value, double pivot) {
        return pivot == 0 ? 0 : value / pivot;
    }
}
