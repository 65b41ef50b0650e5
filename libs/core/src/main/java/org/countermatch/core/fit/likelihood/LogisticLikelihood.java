package org.countermatch.core.fit.likelihood;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.countermatch.core.fit.algebra.Matrices;

/**
 * Independent members, each a case with odds exp(η + offset). With a baseline odds for each base, those are maximised out
 * at every point, so that a study with hundreds of bases has no more parameters than one with a single base.
 */
public final class LogisticLikelihood implements Likelihood {
    private static final int MOST_STEPS = 200;

    private final int[] starts;
    private final boolean[] isCase;
    private final double[] offsets;
    private final boolean perBase;

    /** Base b has the rows from {@code starts[b]} up to {@code starts[b + 1]}. An infinite offset makes a status certain. */
    public LogisticLikelihood(int[] starts, boolean[] isCase, double[] offsets, boolean perBase) {
        this.starts = starts;
        this.isCase = isCase;
        this.offsets = offsets;
        this.perBase = perBase;
    }

    /** A base at the given risks. */
    public final class Base {
        public final double intercept;
        /** Σ p (1 − p), the information on the intercept. */
        public final double information;
        /** The slopes' mean, weighted by p (1 − p). Zero if the base has no intercept of its own. */
        public final double[] centre;

        private final RiskModel.Risks risks;

        public Base(RiskModel.Risks risks, int base) {
            this.risks = risks;
            intercept = perBase ? solve(risks, starts[base], starts[base + 1]) : 0;
            double[] sums = new double[risks.width + 1];
            for (int i = starts[base]; i < starts[base + 1]; i++) {
                Matrices.addWeighted(sums, 0, weight(i), risks.slopesOf(i), 0, risks.width);
            }
            information = sums[0];
            centre = new double[risks.width];
            Arrays.setAll(centre, j -> perBase && sums[0] > 0 ? sums[j + 1] / sums[0] : 0);
        }

        double logOdds(int row) {
            return intercept + risks.log[row] + offsets[row];
        }

        public double weight(int row) {
            return chance(logOdds(row)) * chance(-logOdds(row));
        }

        public double[] centred(int row) {
            return Matrices.along(risks.slopesOf(row), -1, centre);
        }
    }

    @Override
    public Score score(RiskModel.Risks risks) {
        Score score = new Score(risks);
        for (int b = 0; b + 1 < starts.length; b++) {
            Base base = new Base(risks, b);
            for (int i = starts[b]; i < starts[b + 1]; i++) {
                double against = isCase[i] ? -base.logOdds(i) : base.logOdds(i);
                score.value -= Math.max(against, 0) + Math.log1p(Math.exp(-Math.abs(against)));
                score.residuals[i] = isCase[i] ? chance(against) : -chance(against);
                Matrices.addOuter(score.variance, base.weight(i), base.centred(i), 0);
            }
        }
        Matrices.mirror(score.variance);
        return score;
    }

    @Override
    public void rivals(double[] values, Rivals each) {
        for (int b = 0; b + 1 < starts.length; b++) {
            int winner = NOBODY;
            int rival = NOBODY;
            for (int i : uncertain(starts[b], starts[b + 1])) {
                if (!perBase) {
                    each.accept(isCase[i] ? i : NOBODY, isCase[i] ? NOBODY : i);
                } else if (isCase[i]) {
                    winner = Likelihood.lower(values, winner, i);
                } else {
                    rival = Likelihood.higher(values, rival, i);
                }
            }
            if (winner != NOBODY && rival != NOBODY) {
                each.accept(winner, rival);
            }
        }
    }

    /** Only those stay uncertain who are at the level where a base's cases and controls meet, or at zero with a common odds. */
    @Override
    public Likelihood limit(double[] levels) {
        double[] meeting = new double[offsets.length];
        if (perBase) {
            Arrays.fill(meeting, Double.NaN);
            rivals(levels, (winner, rival) -> {
                int found = Arrays.binarySearch(starts, winner);
                int base = found >= 0 ? found : -found - 2;
                if (levels[winner] == levels[rival]) {
                    Arrays.fill(meeting, starts[base], starts[base + 1], levels[winner]);
                }
            });
        }
        double[] kept = new double[offsets.length];
        Arrays.setAll(
                kept, i -> levels[i] == meeting[i] ? offsets[i] : (isCase[i] ? 1 : -1) * Double.POSITIVE_INFINITY);
        return new LogisticLikelihood(starts, isCase, kept, perBase);
    }

    private int[] uncertain(int from, int to) {
        return IntStream.range(from, to)
                .filter(i -> Double.isFinite(offsets[i]))
                .toArray();
    }

    /** The intercept at which a base expects as many cases as it has: Newton's method inside a bracket. */
    private double solve(RiskModel.Risks risks, int from, int to) {
        int[] rows = uncertain(from, to);
        if (rows.length == 0) {
            return 0;
        }
        double[] logs =
                Arrays.stream(rows).mapToDouble(i -> risks.log[i] + offsets[i]).toArray();
        double spread = Math.log(logs.length);
        double low = -Arrays.stream(logs).max().orElseThrow() - spread;
        double high = -Arrays.stream(logs).min().orElseThrow() + spread;
        double intercept = (low + high) / 2;
        for (int steps = 0; steps < MOST_STEPS; steps++) {
            double surplus = 0;
            double information = 0;
            for (int i = 0; i < logs.length; i++) {
                double p = chance(intercept + logs[i]);
                double q = chance(-intercept - logs[i]);
                surplus += isCase[rows[i]] ? q : -p;
                information += p * q;
            }
            double next = intercept + surplus / information;
            if (surplus == 0 || Math.abs(next - intercept) < 1e-9) {
                return surplus == 0 ? intercept : next;
            }
            low = surplus > 0 ? intercept : low;
            high = surplus > 0 ? high : intercept;
            intercept = next > low && next < high ? next : (low + high) / 2;
        }
        return intercept;
    }

    private static double chance(double logOdds) {
        return 1 / (1 + Math.exp(-logOdds));
    }
}
