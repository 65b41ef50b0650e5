package org.countermatch.core.fit.estimator;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** Linear regression with normal errors, integrated by Gauss-Hermite quadrature, or else over fixed cells. The last parameter is the log of their standard deviation. */
final class NormalPrediction implements Prediction {
    private static final GaussIntegrator RULE = new GaussIntegratorFactory().hermite(16);

    private final int predictors;
    private double[] z = {};
    private double mean;
    private double logSpread = Double.NaN;
    private double spread;

    /** The edges of the cells; none for the quadrature. */
    private final double[] cells;

    NormalPrediction(int predictors, double[] cells) {
        this.cells = cells;
        this.predictors = predictors;
    }

    @Override
    public int width() {
        return predictors + 1;
    }

    @Override
    public int nodes() {
        return cells.length == 0 ? RULE.getNumberOfPoints() : cells.length - 1;
    }

    @Override
    public void given(double[] parameters, int at, double[] own) {
        z = own;
        mean = 0;
        for (int j = 0; j < predictors; j++) {
            mean += parameters[at + j] * z[j];
        }
        if (logSpread != parameters[at + predictors]) {
            logSpread = parameters[at + predictors];
            spread = Math.exp(logSpread);
        }
    }

    @Override
    public double node(int node) {
        return cells.length == 0 ? point(node) : (cells[node] + cells[node + 1]) / 2;
    }

    @Override
    public double chance(int node) {
        return cells.length == 0 ? weight(node) : (cells[node + 1] - cells[node]) * Math.exp(logDensity(node(node)));
    }

    @Override
    public double typical(int node) {
        return cells.length == 0 ? mean : point(node);
    }

    @Override
    public int typicalNodes() {
        return cells.length == 0 ? 1 : RULE.getNumberOfPoints();
    }

    @Override
    public double typicalChance(int node) {
        return cells.length == 0 ? 1 : weight(node);
    }

    @Override
    public double logDensity(double value) {
        double error = (value - mean) / spread;
        return -error * error / 2 - logSpread - Math.log(2 * Math.PI) / 2;
    }

    @Override
    public void score(double value, double[] score, int at) {
        double error = (value - mean) / spread;
        for (int j = 0; j < predictors; j++) {
            score[at + j] = error / spread * z[j];
        }
        score[at + predictors] = error * error - 1;
    }

    @Override
    public void addInformation(double[] values, double[] weights, int count, double[][] information, int at) {
        double weight = 0;
        double errors = 0;
        double squares = 0;
        for (int k = 0; k < count; k++) {
            double error = (values[k] - mean) / spread;
            weight += weights[k];
            errors += weights[k] * error;
            squares += weights[k] * error * error;
        }
        Prediction.addBlock(information, at, at, weight / (spread * spread), z);
        for (int j = 0; j < predictors; j++) {
            information[at + predictors][at + j] += 2 * errors / spread * z[j];
        }
        information[at + predictors][at + predictors] += 2 * squares;
    }

    private double point(int node) {
        return mean + Math.sqrt(2) * spread * RULE.getPoint(node);
    }

    private static double weight(int node) {
        return RULE.getWeight(node) / Math.sqrt(Math.PI);
    }
}
