package org.countermatch.core.fit.likelihood;

import java.util.Arrays;
import org.countermatch.core.fit.algebra.Matrices;

/**
 * The weighted conditional likelihood of sets with one case each: Π w r(case) / Σ w r(member). The weight multiplies the
 * relative risk, as {@code offset(log(w))} does in R.
 */
public final class MatchedLikelihood implements Likelihood {
    private final int[] starts;
    private final double[] logWeights;

    /** By row, the row of its set's case. */
    private final int[] cases;

    private final int largestSet;

    /** Takes the log of a set's Σ w r, and the mean of the slopes under its members' shares of that. */
    public interface Denominator {
        void accept(int set, double logTotal, double[] mean);
    }

    /** Set s has the rows from {@code starts[s]} up to {@code starts[s + 1]}, its case first. */
    public MatchedLikelihood(int[] starts, double[] logWeights) {
        this.starts = starts;
        this.logWeights = logWeights;
        cases = new int[logWeights.length];
        int largest = 0;
        for (int set = 0; set + 1 < starts.length; set++) {
            Arrays.fill(cases, starts[set], starts[set + 1], starts[set]);
            largest = Math.max(largest, starts[set + 1] - starts[set]);
        }
        largestSet = largest;
    }

    /** It takes a block of whole sets at a time, and within that a column at a time, since a loop over one set is too short to be quick. */
    @Override
    public Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        int capacity = Math.max(largestSet, Math.min(Matrices.BLOCK, cases.length));
        double[] shares = new double[capacity];
        double[] means = new double[capacity];
        double[][] deviations = new double[risks.width][capacity];
        for (int set = 0; set + 1 < starts.length; ) {
            int from = starts[set];
            for (; set + 1 < starts.length && starts[set + 1] - from <= capacity; set++) {
                int first = starts[set];
                score.value += risks.log[first] + logWeights[first] - shares(risks.log, set, shares, first - from);
                double controls = 0;
                for (int i = first + 1; i < starts[set + 1]; i++) {
                    controls += shares[i - from];
                    score.residuals[i] = -shares[i - from];
                }
                // The controls' share is 1 − the case's, without the cancellation when that is nearly 1.
                score.residuals[first] = controls;
            }
            int rows = starts[set] - from;
            for (int j = 0; j < risks.width; j++) {
                deviate(risks.slopes[j], from, rows, shares, means, deviations[j]);
            }
            Matrices.addCrossProducts(score.variance, shares, deviations, rows);
        }
        Matrices.mirror(score.variance);
        return score;
    }

    @Override
    public void rivals(double[] values, Rivals each) {
        for (int i = 0; i < cases.length; i++) {
            if (logWeights[i] > Double.NEGATIVE_INFINITY) {
                each.accept(cases[i], i);
            }
        }
    }

    @Override
    public Likelihood limit(double[] levels) {
        double[] kept = new double[logWeights.length];
        Arrays.setAll(kept, i -> levels[i] < levels[cases[i]] ? Double.NEGATIVE_INFINITY : logWeights[i]);
        return new MatchedLikelihood(starts, kept);
    }

    public void forEachSet(RiskModel.Risks risks, Denominator each) {
        double[] shares = new double[largestSet];
        for (int set = 0; set + 1 < starts.length; set++) {
            double logTotal = shares(risks.log, set, shares, 0);
            double[] mean = new double[risks.width];
            for (int j = 0; j < mean.length; j++) {
                for (int i = starts[set]; i < starts[set + 1]; i++) {
                    mean[j] += shares[i - starts[set]] * risks.slopes[j][i];
                }
            }
            each.accept(set, logTotal, mean);
        }
    }

    /** Puts each member's share of a set's weighted risk from {@code at} on, and returns log Σ w r. */
    private double shares(double[] logs, int set, double[] shares, int at) {
        int first = starts[set];
        int size = starts[set + 1] - first;
        double largest = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < size; k++) {
            shares[at + k] = logs[first + k] + logWeights[first + k];
            largest = Math.max(largest, shares[at + k]);
        }
        double total = 0;
        for (int k = at; k < at + size; k++) {
            shares[k] = Math.exp(shares[k] - largest);
            total += shares[k];
        }
        for (int k = at; k < at + size; k++) {
            shares[k] /= total;
        }
        return largest + Math.log(total);
    }

    /** Each value less its set's mean. Taking the case's value off first makes a column that is constant in a set exactly zero. */
    private void deviate(double[] column, int from, int rows, double[] shares, double[] means, double[] deviations) {
        Arrays.fill(means, 0);
        for (int k = 0; k < rows; k++) {
            int first = cases[from + k];
            deviations[k] = column[from + k] - column[first];
            means[first - from] += shares[k] * deviations[k];
        }
        for (int k = 0; k < rows; k++) {
            deviations[k] -= means[cases[from + k] - from];
        }
    }
}
