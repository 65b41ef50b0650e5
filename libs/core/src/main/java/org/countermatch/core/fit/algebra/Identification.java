package org.countermatch.core.fit.algebra;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Which of some parameters the data can tell.
 *
 * @param free a largest set of them whose columns are independent; the others are held at zero
 * @param constant those whose column does not vary within any set
 * @param collinear those that some dependence involves, free or not: none of them has a meaning of its own
 */
public record Identification(List<Integer> free, Set<Integer> constant, Set<Integer> collinear) {
    /** Per set, on columns of unit size. A sweep over a cohort leaves rounding errors near 1e-16. */
    private static final double CONSTANT = 1e-13;
    /** Of 1 − R² on the earlier columns. */
    private static final double COLLINEAR = 1e-10;

    public static boolean isConstant(double[][] variance, int parameter, int sets) {
        return variance[parameter][parameter] <= CONSTANT * sets;
    }

    /** Takes the parameters in order, and keeps each that the earlier ones do not explain. */
    public static Identification of(double[][] variance, List<Integer> candidates, Set<Integer> constant) {
        List<Integer> free = new ArrayList<>();
        Set<Integer> collinear = new TreeSet<>();
        // The rows of the Cholesky factor of the free parameters' variance, which grows by one for each.
        List<double[]> root = new ArrayList<>();
        for (int j : candidates) {
            if (constant.contains(j)) {
                continue;
            }
            double[] row = new double[free.size() + 1];
            for (int k = 0; k < free.size(); k++) {
                row[k] = (variance[j][free.get(k)] - Matrices.dot(root.get(k), row)) / root.get(k)[k];
            }
            double unexplained = variance[j][j] - Matrices.dot(row, row);
            if (unexplained > COLLINEAR * variance[j][j]) {
                row[free.size()] = Math.sqrt(unexplained);
                root.add(row);
                free.add(j);
                continue;
            }
            collinear.add(j);
            for (int k = free.size() - 1; k >= 0; k--) {
                double regression = row[k] / root.get(k)[k];
                for (int before = 0; before < k; before++) {
                    row[before] -= regression * root.get(k)[before];
                }
                if (regression * regression * variance[free.get(k)][free.get(k)] > COLLINEAR * variance[j][j]) {
                    collinear.add(free.get(k));
                }
            }
        }
        return new Identification(free, constant, collinear);
    }

    public static int[] indices(Collection<Integer> parameters) {
        return parameters.stream().mapToInt(Integer::intValue).toArray();
    }

    public boolean estimable(int parameter) {
        return !constant.contains(parameter) && !collinear.contains(parameter);
    }
}
