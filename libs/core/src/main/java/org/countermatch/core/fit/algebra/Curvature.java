package org.countermatch.core.fit.algebra;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.apache.commons.math3.exception.MathIllegalArgumentException;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.jspecify.annotations.Nullable;

/** The inverse of the information on the free parameters, with zeros for the others. */
public final class Curvature {
    private static final double SMALLEST_PIVOT = 1e-14;
    private static final double LARGEST_ENTRY = 10;

    /** If not, {@link #inverse} is that of the matrix with its diagonal raised, which still leads uphill. */
    public final boolean positiveDefinite;

    public final double[][] inverse;

    public Curvature(double[][] information, int[] free) {
        inverse = new double[information.length][information.length];
        if (free.length == 0) {
            positiveDefinite = true;
            return;
        }
        // With a unit diagonal, one threshold serves parameters of very different precision.
        double[] size = Arrays.stream(free)
                .mapToDouble(j -> Math.max(Math.sqrt(Math.abs(information[j][j])), 1e-100))
                .toArray();
        RealMatrix unit = new Array2DRowRealMatrix(free.length, free.length);
        for (int a = 0; a < free.length; a++) {
            for (int b = 0; b <= a; b++) {
                // Beside a diagonal that has underflowed, rounding errors could otherwise be of any size.
                double entry = Math.max(
                        -LARGEST_ENTRY, Math.min(LARGEST_ENTRY, information[free[a]][free[b]] / size[a] / size[b]));
                unit.setEntry(a, b, entry);
                unit.setEntry(b, a, entry);
            }
        }
        RealMatrix exact = choleskyInverse(unit);
        positiveDefinite = exact != null;
        RealMatrix unitInverse = exact != null ? exact : shiftedInverse(unit);
        for (int a = 0; a < free.length; a++) {
            for (int b = 0; b <= a; b++) {
                inverse[free[a]][free[b]] = unitInverse.getEntry(a, b) / size[a] / size[b];
                inverse[free[b]][free[a]] = inverse[free[a]][free[b]];
            }
        }
    }

    /** The decomposition says no by an exception, which costs far more than this elimination. */
    private static boolean losesPivot(double[][] rows) {
        for (int k = 0; k < rows.length; k++) {
            if (rows[k][k] <= SMALLEST_PIVOT) {
                return true;
            }
            for (int a = k + 1; a < rows.length; a++) {
                for (int b = k + 1; b <= a; b++) {
                    rows[a][b] -= rows[a][k] * rows[b][k] / rows[k][k];
                }
            }
        }
        return false;
    }

    private static @Nullable RealMatrix choleskyInverse(RealMatrix matrix) {
        try {
            return losesPivot(matrix.getData())
                    ? null
                    : new CholeskyDecomposition(matrix, 0, SMALLEST_PIVOT)
                            .getSolver()
                            .getInverse();
        } catch (MathIllegalArgumentException notPositiveDefinite) {
            return null;
        }
    }

    /** Levenberg's remedy: add to the diagonal until the matrix is positive definite, and then as much again. */
    private static RealMatrix shiftedInverse(RealMatrix matrix) {
        RealMatrix identity = MatrixUtils.createRealIdentityMatrix(matrix.getRowDimension());
        double shift = 100 * SMALLEST_PIVOT;
        while (choleskyInverse(matrix.add(identity.scalarMultiply(shift))) == null) {
            shift *= 4;
        }
        return requireNonNull(choleskyInverse(matrix.add(identity.scalarMultiply(2 * shift))));
    }
}
