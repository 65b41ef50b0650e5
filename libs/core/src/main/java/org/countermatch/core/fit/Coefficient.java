package org.countermatch.core.fit;

import org.countermatch.core.study.model.ModelPart;
import org.jspecify.annotations.Nullable;

/**
 * One parameter of a fit. All intervals are at 95%.
 *
 * @param lower with {@code upper}, the profile-likelihood bounds
 * @param sequentialLower with {@code sequentialUpper}, the interval that holds over all refits together
 * @param ratio the relative risk for one unit: exp(β) for a log-linear term, and 1 + β for an excess term
 */
public record Coefficient(
        String name,
        Status status,
        @Nullable Double estimate,
        @Nullable Double se,
        @Nullable Double lower,
        @Nullable Double upper,
        @Nullable Double waldLower,
        @Nullable Double waldUpper,
        @Nullable Double sequentialLower,
        @Nullable Double sequentialUpper,
        @Nullable Double ratio,
        @Nullable Double ratioLower,
        @Nullable Double ratioUpper) {

    /** The 97.5th percentile of the standard normal distribution. */
    public static final double Z = 1.959963984540054;

    private static final double ALPHA = 0.05;

    /** What kind of number the estimate is, if it is one. */
    public enum Status {
        ESTIMATED,
        FIXED,
        PLUS_INFINITY,
        MINUS_INFINITY,
        NOT_ESTIMABLE
    }

    /** Whether it is an excess relative risk, which is shown as it is and not as a ratio. */
    public boolean excess() {
        return ModelPart.of(name) == ModelPart.EXCESS;
    }

    /** NaN stands for what does not exist. */
    public static Coefficient of(
            ModelParameter parameter,
            Status status,
            double estimate,
            double se,
            double lower,
            double upper,
            double prior) {
        double variance = se * se;
        // The normal-mixture confidence sequence, with V = se² and prior variance g.
        double always =
                Math.sqrt(variance * (1 + variance / prior) * (-2 * Math.log(ALPHA) + Math.log1p(prior / variance)));
        return new Coefficient(
                parameter.name(),
                status,
                finite(estimate),
                finite(se),
                finite(lower),
                finite(upper),
                finite(estimate - Z * se),
                finite(estimate + Z * se),
                finite(estimate - always),
                finite(estimate + always),
                finite(parameter.ratio(estimate)),
                finite(parameter.ratio(lower)),
                finite(parameter.ratio(upper)));
    }

    public static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }
}
