package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.countermatch.core.Moment;
import org.jspecify.annotations.Nullable;

/**
 * One model fitted to one revision of a study. It holds no person-level data, and never a NaN or an infinity: what
 * does not exist is null.
 *
 * @param revision 0 offline
 * @param setsLeftOut how many sets could not be used, by reason
 * @param covariance in the order of the coefficients; empty unless the fit converged
 * @param uncorrectedCovariance the inverse information, where that is not the covariance; otherwise empty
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
        List<BaselineOdds> baselineOdds) {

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
     * A likelihood ratio test.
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
     */
    public record BaselineHazard(Map<String, Object> stratum, Moment time, double cumulativeHazard, double se) {}

    /** The risk over (from, to] in the absence of competing risks, with 95% bounds. */
    public record AbsoluteRisk(
            String name,
            Moment from,
            Moment to,
            double risk,
            double se,
            @Nullable Double lower,
            @Nullable Double upper) {}

    /** One base's odds of disease at the reference levels, with 95% bounds. */
    public record BaselineOdds(
            String base,
            @Nullable Double odds,
            @Nullable Double lower,
            @Nullable Double upper) {}

    /** An estimate with no numbers, and the reason why. */
    public static Estimate failed(String study, String model, long revision, int sets, String reason) {
        return new FitBasis(study, model, revision, sets, 0, Map.of(), List.of()).without(Status.FAILED, reason);
    }

    public Coefficient coefficient(String name) {
        return coefficients.stream()
                .filter(coefficient -> coefficient.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new NoSuchElementException("no coefficient " + name + " in " + this));
    }
}
