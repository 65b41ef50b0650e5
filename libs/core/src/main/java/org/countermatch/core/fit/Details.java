package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.core.formula.FromData;
import org.jspecify.annotations.Nullable;

/**
 * What an estimate says beyond its coefficients and their tests.
 *
 * @param advice what to consider doing, where the estimate itself stands
 * @param pairs null unless the likelihood was that of the pairs of a case and a control
 * @param imputed null unless some covariate was
 * @param heterogeneity null unless the model has {@code by}, and two of its levels can be compared
 * @param family null unless it is one of the further fits of a model
 * @param scan null unless it is of a whole panel
 */
public record Details(
        List<FromData> fromData,
        List<Check> checks,
        List<Contrast> contrasts,
        List<String> advice,
        @Nullable Pairs pairs,
        List<Attributable> attributable,
        @Nullable Imputed imputed,
        @Nullable Heterogeneity heterogeneity,
        @Nullable Membership family,
        @Nullable Scan scan) {
    public static final Details NONE =
            new Details(List.of(), List.of(), List.of(), List.of(), null, List.of(), null, null, null, null);

    /** A stored estimate has no list that its release lacked. */
    public Details {
        attributable = Objects.requireNonNullElse(attributable, List.of());
    }

    /** With what is worked out after the fit. */
    public Details withFindings(List<FromData> found, List<Check> made, List<Contrast> worked, List<String> given) {
        return new Details(found, made, worked, given, pairs, attributable, imputed, heterogeneity, family, scan);
    }

    public Details withPairs(@Nullable Pairs fitted) {
        return new Details(
                fromData, checks, contrasts, advice, fitted, attributable, imputed, heterogeneity, family, scan);
    }

    public Details withAttributable(List<Attributable> fractions) {
        return new Details(fromData, checks, contrasts, advice, pairs, fractions, imputed, heterogeneity, family, scan);
    }

    public Details withImputed(@Nullable Imputed values) {
        return new Details(
                fromData, checks, contrasts, advice, pairs, attributable, values, heterogeneity, family, scan);
    }

    public Details withFamily(@Nullable Heterogeneity test, @Nullable Membership place) {
        return new Details(fromData, checks, contrasts, advice, pairs, attributable, imputed, test, place, scan);
    }

    public Details withScan(Scan summary) {
        return new Details(
                fromData, checks, contrasts, advice, pairs, attributable, imputed, heterogeneity, family, summary);
    }

    /**
     * The fit of a whole panel in short.
     *
     * @param term the one that each analyte's row is of
     * @param tested how many of the analytes have a p
     * @param found how many have a q of at most 0.05
     * @param inflation the chi-square of the median p over that expected by chance
     * @param betweenPlates the median share of an analyte's variance that lies between plates
     */
    public record Scan(
            String panel,
            String term,
            int analytes,
            int tested,
            int found,
            @Nullable Double inflation,
            @Nullable Double betweenPlates) {}

    /** The share of the cases that would not have occurred at some other values, with 95% bounds. */
    public record Attributable(String name, double fraction, double se, double lower, double upper) {
        /** From the log of 1 − the fraction, with its standard error and the quantile for its bounds. */
        public static Attributable of(String name, double log, double se, double quantile) {
            return new Attributable(
                    name,
                    -Math.expm1(log),
                    Math.exp(log) * se,
                    -Math.expm1(log + quantile * se),
                    -Math.expm1(log - quantile * se));
        }
    }

    /**
     * What was imputed.
     *
     * @param people how many the imputation had
     * @param missing by variable, how many of those lacked it
     */
    public record Imputed(int imputations, int people, Map<String, Integer> missing) {}

    /** Cochran's test that a term has the same effect at all levels of a variable, or for all outcomes. */
    public record Heterogeneity(String term, double chiSquare, int df, double p) {}

    /**
     * A further fit's place in its family.
     *
     * @param model the one that asked for it
     * @param key the variable of {@code by}, or the key of {@code vary}
     * @param order its place among the model's further fits, from 1
     */
    public record Membership(String model, Membership.Kind kind, String key, String value, int order) {
        /** The key of the model that it comes from. */
        public enum Kind {
            BY,
            VARY
        }
    }

    /**
     * Why pairs were fitted.
     *
     * @param calipers whether the controls were drawn within calipers
     * @param response whether the pairs were weighted to stand for those who lack a value
     */
    public record Pairs(boolean calipers, boolean response) {}

    /**
     * A test of one term.
     *
     * @param test score or wald
     */
    public record Check(Check.Kind kind, String term, String test, double chiSquare, int df, double p) {
        /** A small p speaks for a trend, and against the model in the others. */
        public enum Kind {
            TREND,
            PROPORTIONAL_HAZARDS,
            LINEARITY,
            /** Whether the design's strata add to the model. The term is the variable that they come from. */
            STRATA
        }
    }

    /**
     * What follows from several coefficients, with 95% bounds.
     *
     * @param term the interaction; or the name of a contrast that the model states
     * @param of a coefficient of one of its factors; or the sum as it is stated
     * @param within the other factor; empty for one that is stated
     * @param level the level of that
     * @param p of the Wald test that a stated ratio is 1; otherwise null
     */
    public record Contrast(
            Contrast.Kind kind,
            String term,
            String of,
            String within,
            String level,
            double value,
            double lower,
            double upper,
            @Nullable Double p) {
        /** The ratio among those at the level, the relative excess risk due to interaction, or a ratio that the model asks for. */
        public enum Kind {
            RATIO,
            RERI,
            STATED
        }
    }
}
