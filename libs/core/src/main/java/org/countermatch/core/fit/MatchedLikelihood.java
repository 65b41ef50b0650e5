package org.countermatch.core.fit;

import java.util.Arrays;

/**
 * The weighted conditional likelihood of sets with one case each: Π w r(case) / Σ w r(member). The weight multiplies the
 * relative risk, as {@code offset(log(w))} does in R.
 */
final class MatchedLikelihood implements Likelihood {
    private final int[] starts;
    private final double[] logWeights;

    /** Set s has the rows from {@code starts[s]} up to {@code starts[s + 1]}, its case first. */
    MatchedLikelihood(int[] starts, double[] logWeights) {
        this.starts = starts;
        this.logWeights = logWeights;
    }

    @Override
    public Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        int width = risks.width;
        double[] shares = score.residuals;
        double[] mean = new double[width];
        double[] deviation = new double[width];
        for (int set = 0; set + 1 < starts.length; set++) {
            int first = starts[set];
            score.value += risks.log[first] + logWeights[first] - shares(risks, set, shares, mean);
            double controls = 0;
            for (int i = first; i < starts[set + 1]; i++) {
                for (int j = 0; j < width; j++) {
                    deviation[j] = risks.slopes[i * width + j] - risks.slopes[first * width + j] - mean[j];
                }
                Matrices.addOuter(score.variance, shares[i], deviation, 0);
                controls += i == first ? 0 : shares[i];
                score.residuals[i] = -shares[i];
            }
            // The controls' share is 1 − the case's, without the cancellation when that is nearly 1.
            score.residuals[first] = controls;
        }
        Matrices.mirror(score.variance);
        return score;
    }

    /**
     * Fills in each member's share of a set's weighted risk, and the mean of the slopes' differences from the case's.
     * Differences make a column that is constant in the set contribute exactly zero.
     *
     * @return log Σ w r
     */
    double shares(RiskModel.Risks risks, int set, double[] shares, double[] mean) {
        int first = starts[set];
        int end = starts[set + 1];
        int width = risks.width;
        double largest = Double.NEGATIVE_INFINITY;
        for (int i = first; i < end; i++) {
            largest = Math.max(largest, risks.log[i] + logWeights[i]);
        }
        double total = 0;
        for (int i = first; i < end; i++) {
            shares[i] = Math.exp(risks.log[i] + logWeights[i] - largest);
            total += shares[i];
        }
        Arrays.fill(mean, 0);
        for (int i = first; i < end; i++) {
            shares[i] /= total;
            for (int j = 0; j < width; j++) {
                mean[j] += shares[i] * (risks.slopes[i * width + j] - risks.slopes[first * width + j]);
            }
        }
        return largest + Math.log(total);
    }
}
