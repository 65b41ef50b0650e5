package org.countermatch.core.fit.estimator;

/** Multinomial logistic regression. A value is the number of a level, and each level but the first has its coefficients. */
final class LevelPrediction implements Prediction {
    private final int predictors;
    private final double[] chances;
    private double[] z = {};

    LevelPrediction(int levels, int predictors) {
        this.predictors = predictors;
        chances = new double[levels];
    }

    @Override
    public int width() {
        return (chances.length - 1) * predictors;
    }

    @Override
    public int nodes() {
        return chances.length;
    }

    @Override
    public void given(double[] parameters, int at, double[] own) {
        z = own;
        double largest = 0;
        chances[0] = 0;
        for (int level = 1; level < chances.length; level++) {
            chances[level] = 0;
            for (int j = 0; j < predictors; j++) {
                chances[level] += parameters[at + (level - 1) * predictors + j] * z[j];
            }
            largest = Math.max(largest, chances[level]);
        }
        double total = 0;
        for (int level = 0; level < chances.length; level++) {
            chances[level] = chances[level] == largest ? 1 : Math.exp(chances[level] - largest);
            total += chances[level];
        }
        for (int level = 0; level < chances.length; level++) {
            chances[level] /= total;
        }
    }

    @Override
    public double node(int node) {
        return node;
    }

    @Override
    public double chance(int node) {
        return chances[node];
    }

    @Override
    public double logDensity(double value) {
        return Math.log(chances[(int) value]);
    }

    @Override
    public void score(double value, double[] score, int at) {
        for (int level = 1; level < chances.length; level++) {
            double residual = (level == value ? 1 : 0) - chances[level];
            for (int j = 0; j < predictors; j++) {
                score[at + (level - 1) * predictors + j] = residual * z[j];
            }
        }
    }

    @Override
    public void addInformation(double[] values, double[] weights, int count, double[][] information, int at) {
        double weight = 0;
        for (int k = 0; k < count; k++) {
            weight += weights[k];
        }
        for (int a = 1; a < chances.length; a++) {
            for (int b = 1; b <= a; b++) {
                Prediction.addBlock(
                        information,
                        at + (a - 1) * predictors,
                        at + (b - 1) * predictors,
                        weight * chances[a] * ((a == b ? 1 : 0) - chances[b]),
                        z);
            }
        }
    }
}
