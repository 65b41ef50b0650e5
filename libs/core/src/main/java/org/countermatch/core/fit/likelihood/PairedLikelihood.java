package org.countermatch.core.fit.likelihood;

import java.util.Arrays;
import org.countermatch.core.fit.algebra.Matrices;

/**
 * The pairwise likelihood of sets with one case each: Σ ω log(r(case) / (r(case) + w r(control))) over the pairs of a case and one of its
 * controls. The pairs of a set share their case, so the inverse information is not the covariance; {@link #sandwich} is.
 *
 * <p>The sum is scaled so that the two would agree if nothing had an effect, which for m controls and ω = 1 is by 2 / (m + 1). That moves
 * neither the peak nor the sandwich, and leaves a likelihood that is about right where no sandwich can be had.
 */
public final class PairedLikelihood implements Likelihood {
    private final int[] starts;
    private final double[] logWeights;
    private final double[] counts;
    private final double scale;

    /**
     * Set s has the rows from {@code starts[s]} up to {@code starts[s + 1]}, its case first.
     *
     * @param logWeights by row; w is a control's weight over its case's
     * @param counts by a control's row, the ω of its pair
     */
    public PairedLikelihood(int[] starts, double[] logWeights, double[] counts) {
        this.starts = starts;
        this.logWeights = logWeights;
        this.counts = counts;
        double information = 0;
        double variance = 0;
        for (int set = 0; set + 1 < starts.length; set++) {
            double total = 0;
            for (int i = starts[set] + 1; i < starts[set + 1]; i++) {
                total += counts[i];
                variance += counts[i] * counts[i];
            }
            information += 2 * total;
            variance += total * total;
        }
        scale = information / variance;
    }

    @Override
    public Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        double[] spreads = new double[counts.length];
        double[][] differences = new double[risks.width][counts.length];
        for (int set = 0; set + 1 < starts.length; set++) {
            int first = starts[set];
            for (int i = first + 1; i < starts[set + 1]; i++) {
                double lead = risks.log[i] + logWeights[i] - risks.log[first] - logWeights[first];
                // The lesser of the two risks over the greater, which cannot overflow.
                double ratio = Math.exp(-Math.abs(lead));
                double count = scale * counts[i];
                score.value -= count * (Math.max(0, lead) + Math.log1p(ratio));
                score.residuals[i] = -count * (lead > 0 ? 1 : ratio) / (1 + ratio);
                score.residuals[first] -= score.residuals[i];
                spreads[i] = count * ratio / ((1 + ratio) * (1 + ratio));
                for (int j = 0; j < risks.width; j++) {
                    differences[j][i] = risks.slopes[j][i] - risks.slopes[j][first];
                }
            }
        }
        Matrices.addCrossProducts(score.variance, spreads, differences);
        Matrices.mirror(score.variance);
        return score;
    }

    @Override
    public void rivals(double[] values, Rivals each) {
        for (int set = 0; set + 1 < starts.length; set++) {
            for (int i = starts[set]; i < starts[set + 1]; i++) {
                if (logWeights[i] > Double.NEGATIVE_INFINITY) {
                    each.accept(starts[set], i);
                }
            }
        }
    }

    @Override
    public Likelihood limit(double[] levels) {
        double[] kept = logWeights.clone();
        rivals(levels, (failure, rival) -> {
            if (levels[rival] < levels[failure]) {
                kept[rival] = Double.NEGATIVE_INFINITY;
            }
        });
        return new PairedLikelihood(starts, kept, counts);
    }

    /** I⁻¹ (Σ U Uᵀ) I⁻¹, where U is the score of one set. */
    public double[][] sandwich(RiskModel.Risks risks, double[][] inverse) {
        double[] residuals = score(risks).residuals;
        double[][] scores = new double[risks.width][starts.length - 1];
        for (int j = 0; j < risks.width; j++) {
            for (int set = 0; set + 1 < starts.length; set++) {
                for (int i = starts[set] + 1; i < starts[set + 1]; i++) {
                    scores[j][set] += residuals[i] * (risks.slopes[j][i] - risks.slopes[j][starts[set]]);
                }
            }
        }
        double[][] moves =
                Arrays.stream(inverse).map(row -> Matrices.combine(scores, row)).toArray(double[][]::new);
        return Arrays.stream(moves).map(move -> Matrices.times(moves, move)).toArray(double[][]::new);
    }
}
