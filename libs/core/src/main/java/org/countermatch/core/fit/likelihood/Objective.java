package org.countermatch.core.fit.likelihood;

import java.util.Arrays;
import org.countermatch.core.Job;
import org.countermatch.core.fit.algebra.Matrices;
import org.jspecify.annotations.Nullable;

/** The log likelihood as a function of a model's scaled parameters. */
public final class Objective {
    private static final int MANY_ROWS = 20_000;

    public final RiskModel model;
    public final Likelihood likelihood;

    /** The point with every parameter at zero, which the check for collinearity, the search and a test all ask for. */
    private volatile @Nullable Point origin;

    public Objective(RiskModel model, Likelihood likelihood) {
        this.model = model;
        this.likelihood = likelihood;
    }

    /** The objective at one point. Under a barrier, all but {@code logLikelihood} and {@code variance} include it. */
    public static final class Point {
        public final Likelihood likelihood;
        public final double[] theta;
        public final double logLikelihood;
        public final double[] gradient;
        /** Minus the second derivatives. */
        public final double[][] information;
        /** The variance of the score. Unlike the information, it has no negative eigenvalue. */
        public final double[][] variance;
        /** How near the nearest risk is to zero. */
        public final double slack;

        public double value;

        public Slope slope() {
            return new Slope(theta, logLikelihood, gradient);
        }

        private Point(Likelihood likelihood, double[] theta, Likelihood.Score score, double slack) {
            this.likelihood = likelihood;
            this.theta = theta;
            this.slack = slack;
            logLikelihood = score.value;
            value = score.value;
            variance = score.variance;
            information = Matrices.copy(score.variance);
            gradient = new double[theta.length];
        }
    }

    /** Whether each point takes a pass over very many rows. */
    public boolean costly() {
        return model.rows > MANY_ROWS || (likelihood instanceof CoxLikelihood cox && cox.glides());
    }

    /** Null outside the parameter space, or where the numbers overflow. */
    public @Nullable Point at(double[] theta, double barrier) {
        if (barrier > 0 || Arrays.stream(theta).anyMatch(value -> value != 0)) {
            return evaluate(theta, barrier);
        }
        origin = origin == null ? evaluate(theta, 0) : origin;
        return origin;
    }

    /** The log likelihood at a point, with its gradient. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Slope(double[] theta, double value, double[] gradient) {}

    /** It costs rows × parameters, where a whole point costs rows × parameters². Null as for {@link #at}. */
    public @Nullable Slope slope(double[] theta) {
        Job.check();
        RiskModel.Risks risks = model.risks(theta);
        if (risks == null) {
            return null;
        }
        Likelihood.Score score = likelihood.score(risks.withoutSlopes());
        double[] gradient = gradient(score, risks);
        return Double.isFinite(score.value + Matrices.dot(gradient, gradient))
                ? new Slope(theta, score.value, gradient)
                : null;
    }

    private static double[] gradient(Likelihood.Score score, RiskModel.Risks risks) {
        double[] gradient = new double[risks.width];
        Arrays.setAll(gradient, j -> Matrices.dot(score.residuals, risks.slopes[j]));
        if (score.moving != null) {
            Matrices.add(gradient, -1, score.moving.expected);
        }
        return gradient;
    }

    private @Nullable Point evaluate(double[] theta, double barrier) {
        Job.check();
        RiskModel.Risks risks = model.risks(theta);
        if (risks == null) {
            return null;
        }
        Likelihood.Score score = likelihood.score(risks);
        MovingRisks.Sums moving = score.moving;
        Point point =
                new Point(likelihood, theta, score, moving == null ? risks.slack : Math.min(risks.slack, moving.slack));
        System.arraycopy(gradient(score, risks), 0, point.gradient, 0, theta.length);
        for (int a = 0; moving != null && a < theta.length; a++) {
            Matrices.add(point.information[a], 1, moving.curvature[a]);
        }
        model.subtractCurvature(risks, score.residuals, point.information);
        if (barrier > 0) {
            point.value += model.addBarrier(theta, barrier, point.gradient, point.information);
        }
        double everything = point.value
                + Arrays.stream(point.information)
                        .flatMapToDouble(Arrays::stream)
                        .sum();
        return Double.isFinite(everything) ? point : null;
    }
}
