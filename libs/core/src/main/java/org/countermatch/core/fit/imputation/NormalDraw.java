package org.countermatch.core.fit.imputation;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.CholeskyDecomposition;
import org.apache.commons.math3.special.Erf;

/** A draw from a multivariate normal distribution. */
final class NormalDraw {
    private NormalDraw() {}

    /** A parameter with no variance stays at its mean. */
    static double[] around(double[] mean, double[][] covariance, SplittableRandom random) {
        int[] free = IntStream.range(0, mean.length)
                .filter(j -> covariance[j][j] > 0)
                .toArray();
        double[] drawn = mean.clone();
        if (free.length > 0) {
            double[] noise = new CholeskyDecomposition(
                            new Array2DRowRealMatrix(covariance, false).getSubMatrix(free, free), Double.MAX_VALUE, 0)
                    .getL()
                    .operate(DoubleStream.generate(() -> standard(random))
                            .limit(free.length)
                            .toArray());
            IntStream.range(0, free.length).forEach(k -> drawn[free[k]] += noise[k]);
        }
        return drawn;
    }

    /** By inversion, since the generator's own method may differ between Java versions. */
    private static double standard(SplittableRandom random) {
        return Math.sqrt(2) * Erf.erfInv(Math.max(Math.nextUp(-1.0), 2 * random.nextDouble() - 1));
    }
}
