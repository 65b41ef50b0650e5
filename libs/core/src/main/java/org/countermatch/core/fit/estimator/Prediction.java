package org.countermatch.core.fit.estimator;

/** The distribution of a measured variable given some predictors, for one person at a time. Its values are numbers. It is not for several threads. */
interface Prediction {
    /** How many parameters it has. */
    int width();

    /** How many values a sum over all of them takes. */
    int nodes();

    /** Moves to a person, with the parameters from {@code at} on. */
    void given(double[] parameters, int at, double[] predictors);

    double node(int node);

    double chance(int node);

    /** The values and their weights whose mean stands in for the person's own. */
    default double typical(int node) {
        return node(node);
    }

    default int typicalNodes() {
        return nodes();
    }

    default double typicalChance(int node) {
        return chance(node);
    }

    double logDensity(double value);

    /** Puts the derivatives of the log density from {@code at} on. */
    void score(double value, double[] score, int at);

    /** Adds minus the second derivatives to the lower triangle, from {@code at} on, for some values with their weights. */
    void addInformation(double[] values, double[] weights, int count, double[][] information, int at);

    /** Adds weight × z zᵀ to the block that starts at a row and a column, as far as that is in the lower triangle. */
    static void addBlock(double[][] matrix, int row, int column, double weight, double[] z) {
        for (int a = 0; a < z.length; a++) {
            for (int b = 0; b <= (row == column ? a : z.length - 1); b++) {
                matrix[row + a][column + b] += weight * z[a] * z[b];
            }
        }
    }
}
