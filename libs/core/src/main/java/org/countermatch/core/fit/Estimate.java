package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.study.model.Estimator;
import org.jspecify.annotations.Nullable;

/**
 * One model fitted to one revision of a study. It names nobody, and {@link PublicEstimate} is the part that tells of nobody. It never holds a NaN
 * or an infinity: what does not exist is null.
 *
 * @param revision 0 offline
 * @param setsLeftOut how many sets could not be used, by reason
 * @param covariance in the order of the coefficients; empty unless the fit converged
 * @param uncorrectedCovariance the inverse information, where that is not the covariance; otherwise empty
 * @param estimator as the study file names it
 * @param boundsKind profile, scaledProfile, penalisedProfile or wald
 * @param testKind likelihoodRatio, scaledLikelihoodRatio, penalisedLikelihoodRatio or wald
 */
public record Estimate(
        String study,
        String model,
        long revision,
        Status status,
        int sets,
        int setsUsed,
        Map<String, Integer> setsLeftOut,
        @Nullable Double logLikelihood,
        @Nullable Double aic,
        List<String> warnings,
        List<Coefficient> coefficients,
        List<List<Double>> covariance,
        List<List<Double>> uncorrectedCovariance,
        List<LikelihoodRatio> tests,
        List<BaselineHazard> baselineHazard,
        List<AbsoluteRisk> absoluteRisks,
        List<BaselineOdds> baselineOdds,
        String estimator,
        String boundsKind,
        String testKind,
        Details details) {
    public static final String WALD = "wald";

    /** An estimate that was stored without the last four is a conditional one. */
    public Estimate {
        estimator = Objects.requireNonNullElse(estimator, "conditional");
        boundsKind = Objects.requireNonNullElse(boundsKind, "profile");
        testKind = Objects.requireNonNullElse(testKind, "likelihoodRatio");
        details = Objects.requireNonNullElse(details, Details.NONE);
    }

    public Estimate(
            String study,
            String model,
            long revision,
            Status status,
            int sets,
            int setsUsed,
            Map<String, Integer> setsLeftOut,
            @Nullable Double logLikelihood,
            @Nullable Double aic,
            List<String> warnings,
            List<Coefficient> coefficients,
            List<List<Double>> covariance,
            List<List<Double>> uncorrectedCovariance,
            List<LikelihoodRatio> tests,
            List<BaselineHazard> baselineHazard,
            List<AbsoluteRisk> absoluteRisks,
            List<BaselineOdds> baselineOdds) {
        this(
                study,
                model,
                revision,
                status,
                sets,
                setsUsed,
                setsLeftOut,
                logLikelihood,
                aic,
                warnings,
                coefficients,
                covariance,
                uncorrectedCovariance,
                tests,
                baselineHazard,
                absoluteRisks,
                baselineOdds,
                "conditional",
                uncorrectedCovariance.isEmpty() ? "profile" : "scaledProfile",
                "likelihoodRatio",
                Details.NONE);
    }

    /** Anything but {@link #CONVERGED} comes with a warning that says what to do. */
    public enum Status {
        CONVERGED,
        NO_DATA,
        NOT_CONVERGED,
        /** The likelihood keeps rising as some coefficient grows. */
        INFINITE,
        /** The maximum lies where someone's relative risk reaches zero. */
        BOUNDARY,
        /** The data cannot tell some coefficient: its column is constant in every set, or collinear with others. */
        NOT_ESTIMABLE,
        /** The model cannot be computed on this data. */
        FAILED
    }

    /**
     * A test: by the likelihood ratio, unless the estimate's testKind says otherwise.
     *
     * @param term the term or parameter that the null hypothesis restricts; null for the model as a whole
     */
    public record LikelihoodRatio(
            Hypothesis hypothesis, @Nullable String term, double chiSquare, int df, double p) {}

    /** What a test takes as true. */
    public enum Hypothesis {
        NO_EFFECT,
        ADDITIVE,
        MULTIPLICATIVE
    }

    /**
     * The cumulative hazard of someone at the reference levels, with every other column zero.
     *
     * @param stratum the values of the matching variables
     * @param cases those of the stratum up to the time
     */
    public record BaselineHazard(
            Map<String, Object> stratum, Moment time, double cumulativeHazard, double se, int cases) {}

    /** The risk over (from, to], with 95% bounds: in the presence of a competing event, or else as if there were none. */
    public record AbsoluteRisk(
            String name,
            Moment from,
            Moment to,
            double risk,
            double se,
            @Nullable Double lower,
            @Nullable Double upper,
            boolean competing,
            int cases) {}

    /** One base's odds of disease at the reference levels, with 95% bounds. */
    public record BaselineOdds(
            String base,
            @Nullable Double odds,
            @Nullable Double lower,
            @Nullable Double upper,
            int cases) {}

    /** An estimate with no numbers, and the reason why. */
    public static Estimate failed(String study, String model, long revision, int sets, String reason) {
        return new EstimateBasis(study, model, revision, sets, 0, Map.of(), List.of()).without(Status.FAILED, reason);
    }

    /** This estimate, with the kinds of bounds and tests that an estimator gives. */
    public Estimate by(Estimator used) {
        // With nothing to predict, the estimators that would are Cox regression on everyone, which has an AIC.
        boolean usual = used == Estimator.CONDITIONAL || aic != null;
        return described(
                Words.camelCase(used),
                usual ? boundsKind : used == Estimator.FULL_LIKELIHOOD ? WALD : "scaledProfile",
                usual ? testKind : WALD,
                details);
    }

    /** As a fit by pairs, if it is one. A penalty's kinds of bounds and tests stand. */
    public Estimate ofPairs(Details.@Nullable Pairs pairs) {
        boolean scaled = pairs != null && testKind.equals("likelihoodRatio");
        return described(
                estimator,
                scaled ? "scaledProfile" : boundsKind,
                scaled ? "scaledLikelihoodRatio" : testKind,
                new Details(details.fromData(), details.checks(), details.contrasts(), details.advice(), pairs));
    }

    public Estimate warning(List<String> first) {
        return withHazards(baselineHazard, absoluteRisks, first);
    }

    public Estimate described(String by, String bounds, String test, Details more) {
        return new Estimate(
                study,
                model,
                revision,
                status,
                sets,
                setsUsed,
                setsLeftOut,
                logLikelihood,
                aic,
                warnings,
                coefficients,
                covariance,
                uncorrectedCovariance,
                tests,
                baselineHazard,
                absoluteRisks,
                baselineOdds,
                by,
                bounds,
                test,
                more);
    }

    public Estimate withHazards(List<BaselineHazard> baseline, List<AbsoluteRisk> risks, List<String> more) {
        return new Estimate(
                study,
                model,
                revision,
                status,
                sets,
                setsUsed,
                setsLeftOut,
                logLikelihood,
                aic,
                Stream.concat(more.stream(), warnings.stream()).toList(),
                coefficients,
                covariance,
                uncorrectedCovariance,
                tests,
                baseline,
                risks,
                baselineOdds,
                estimator,
                boundsKind,
                testKind,
                details);
    }

    public Coefficient coefficient(String name) {
        return coefficients.stream()
                .filter(coefficient -> coefficient.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new NoSuchElementException("no coefficient " + name + " in " + this));
    }
}
