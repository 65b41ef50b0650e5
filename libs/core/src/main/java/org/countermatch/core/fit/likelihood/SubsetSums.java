package org.countermatch.core.fit.likelihood;

import java.util.Arrays;

/**
 * The sums a(k), over all subsets of size k, of the product of some members' risks: the recursion a′(k) = a(k) + r a(k − 1)
 * of Langholz and Goldstein's (2001) section 6.2. It runs on the ratios a(k) / a(k − 1), which stay between the risks'
 * own extremes where the sums would overflow, and it never subtracts.
 */
final class SubsetSums {
    /** A number of members chosen so far whose probability is below this adds nothing to a double. */
    private static final double NEGLIGIBLE = 1e-30;

    final int most;

    /** By member and k: the chance that a subset of k from the members so far has this one. */
    private final double[][] takes;

    private final double[] ratios;

    SubsetSums(double[] risks, int largestSubset) {
        most = Math.min(largestSubset, risks.length);
        takes = new double[risks.length][];
        ratios = new double[most + 1];
        for (int i = 0; i < risks.length; i++) {
            double risk = risks[i];
            double[] take = new double[Math.min(i + 1, most) + 1];
            double stays = 1;
            for (int k = 1; k < take.length; k++) {
                double total = ratios[k] + risk;
                double inverse = 1 / total;
                double nextStays = ratios[k] * inverse;
                take[k] = risk * inverse;
                ratios[k] = total * stays;
                stays = nextStays;
            }
            takes[i] = take;
        }
    }

    /** log a(k), for k from 0 to {@link #most}. */
    double[] logs() {
        double[] logs = new double[most + 1];
        for (int k = 1; k <= most; k++) {
            logs[k] = logs[k - 1] + Math.log(ratios[k]);
        }
        return logs;
    }

    /** By k, the expected sum of the members' slopes over a subset of that size: {@code width} numbers each. */
    double[] means(double[] slopes, int width) {
        double[] means = new double[(most + 1) * width];
        for (int i = 0; i < takes.length; i++) {
            for (int k = takes[i].length - 1; k > 0; k--) {
                for (int j = 0; j < width; j++) {
                    int at = k * width + j;
                    means[at] += takes[i][k] * (means[at - width] + slopes[i * width + j] - means[at]);
                }
            }
        }
        return means;
    }

    /** Takes a member's chance of being in the subset, and E[in it × the sum of slopes over those after it]. */
    interface Inclusion {
        void accept(int member, double chance, double[] later);
    }

    /**
     * Walks the recursion backwards, from the last member to the first.
     *
     * @param state by k, its probability and then E[that k × the sum of slopes outside these members]; it is used up
     */
    void unwind(double[] state, double[] slopes, int width, Inclusion each) {
        int stride = width + 1;
        double[] later = new double[width];
        int low = 0;
        int high = most;
        for (int i = takes.length - 1; i >= 0; i--) {
            high = Math.min(high, i + 1);
            while (low < high && state[low * stride] < NEGLIGIBLE) {
                low++;
            }
            while (high > low && state[high * stride] < NEGLIGIBLE) {
                high--;
            }
            Arrays.fill(later, 0);
            double chance = 0;
            for (int k = Math.max(low, 1); k <= high; k++) {
                int at = k * stride;
                double taken = takes[i][k] * state[at];
                chance += taken;
                state[at] -= taken;
                state[at - stride] += taken;
                for (int j = 0; j < width; j++) {
                    double moved = takes[i][k] * state[at + 1 + j];
                    later[j] += moved;
                    state[at + 1 + j] -= moved;
                    state[at - stride + 1 + j] += moved + taken * slopes[i * width + j];
                }
            }
            low = Math.max(0, low - 1);
            each.accept(i, chance, later);
        }
    }
}
