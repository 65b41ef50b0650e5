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
 * or an infinity: what does not exist is null. In its JSON, the fields of all its parts but the details stand side by side.
 */
public record Estimate(
        Key key,
        Status status,
        Counts counts,
        List<String> warnings,
        List<Coefficient> coefficients,
        Inference inference,
        Baselines baselines,
        Method method,
        Details details,
        List<AnalyteFit> analytes) {
    private static final int MOST_ANALYTES_ABRIDGED = 50;

    /** Only the fit of a whole panel has analytes, in the natural order of their names. */
    public Estimate {
        analytes = Objects.requireNonNullElse(analytes, List.of());
    }

    /**
     * What was fitted.
     *
     * @param revision 0 offline
     */
    public record Key(String study, String model, long revision) {}

    /**
     * What it rests on.
     *
     * @param setsLeftOut how many sets could not be used, by reason
     */
    public record Counts(int sets, int setsUsed, Map<String, Integer> setsLeftOut) {
        /** Those that are not left out are used. */
        public static Counts of(int sets, Map<String, Integer> leftOut) {
            return new Counts(
                    sets,
                    sets - leftOut.values().stream().mapToInt(Integer::intValue).sum(),
                    leftOut);
        }
    }

    /**
     * What the likelihood says beside the coefficients.
     *
     * @param covariance in the order of the coefficients; empty unless the fit converged
     * @param uncorrectedCovariance the inverse information, where that is not the covariance; otherwise empty
     */
    public record Inference(
            @Nullable Double logLikelihood,
            @Nullable Double aic,
            List<List<Double>> covariance,
            List<List<Double>> uncorrectedCovariance,
            List<LikelihoodRatio> tests) {
        static final Inference NONE = new Inference(null, null, List.of(), List.of(), List.of());
    }

    /** What it says of risk itself, and not only of its ratios. */
    public record Baselines(
            List<BaselineHazard> baselineHazard, List<AbsoluteRisk> absoluteRisks, List<BaselineOdds> baselineOdds) {}

    /**
     * How it was made.
     *
     * @param estimator as the study file names it
     * @param boundsKind profile, scaledProfile, penalisedProfile or wald
     * @param testKind likelihoodRatio, scaledLikelihoodRatio, penalisedLikelihoodRatio or wald
     */
    public record Method(String estimator, String boundsKind, String testKind) {
        public static final String WALD = "wald";
        public static final Method PENALISED =
                new Method("conditional", "penalisedProfile", "penalisedLikelihoodRatio");
        public static final Method POOLED = new Method("conditional", WALD, WALD);
        static final Method PLAIN = new Method("conditional", "profile", "likelihoodRatio");
        static final Method SCALED = new Method("conditional", "scaledProfile", "likelihoodRatio");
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
    public static Estimate failed(Key key, int sets, String reason) {
        return new EstimateBasis(key, new Counts(sets, 0, Map.of()), List.of()).without(Status.FAILED, reason);
    }

    /** This estimate, with the kinds of bounds and tests that an estimator gives. */
    public Estimate by(Estimator used) {
        // With nothing to predict, the estimators that would are Cox regression on everyone, which has an AIC.
        boolean usual = used == Estimator.CONDITIONAL || inference.aic() != null || details.imputed() != null;
        return with(new Method(
                Words.camelCase(used),
                usual ? method.boundsKind() : used == Estimator.FULL_LIKELIHOOD ? Method.WALD : "scaledProfile",
                usual ? method.testKind() : Method.WALD));
    }

    /** As a fit by pairs, if it is one. A penalty's kinds of bounds and tests stand. */
    public Estimate ofPairs(Details.@Nullable Pairs pairs) {
        boolean scaled = pairs != null && method.testKind().equals("likelihoodRatio");
        return with(scaled ? new Method(method.estimator(), "scaledProfile", "scaledLikelihoodRatio") : method)
                .with(details.withPairs(pairs));
    }

    /** With more warnings, ahead of those that it has. */
    public Estimate warning(List<String> first) {
        List<String> all = Stream.concat(first.stream(), warnings.stream()).toList();
        return new Estimate(key, status, counts, all, coefficients, inference, baselines, method, details, analytes);
    }

    public Estimate with(Method other) {
        return new Estimate(
                key, status, counts, warnings, coefficients, inference, baselines, other, details, analytes);
    }

    public Estimate with(Details other) {
        return new Estimate(key, status, counts, warnings, coefficients, inference, baselines, method, other, analytes);
    }

    public Estimate withAnalytes(List<AnalyteFit> rows) {
        return new Estimate(key, status, counts, warnings, coefficients, inference, baselines, method, details, rows);
    }

    /** With no more analytes than a message or a history has room for: those of smallest p. Its details still count all. */
    public Estimate abridged() {
        return analytes.size() <= MOST_ANALYTES_ABRIDGED
                ? this
                : withAnalytes(analytes.stream()
                        .sorted(AnalyteFit.BY_EVIDENCE)
                        .limit(MOST_ANALYTES_ABRIDGED)
                        .toList());
    }

    public Estimate withHazards(List<BaselineHazard> baseline, List<AbsoluteRisk> risks) {
        Baselines all = new Baselines(baseline, risks, baselines.baselineOdds());
        return new Estimate(key, status, counts, warnings, coefficients, inference, all, method, details, analytes);
    }

    /** The name of the study's model that it is of, or that it is a further fit of. */
    public String ofModel() {
        return details.family() == null ? key.model() : details.family().model();
    }

    /** Whether it has any coefficient, or any analyte's test. */
    public boolean hasNumbers() {
        return !coefficients.isEmpty()
                || (details.scan() != null && details.scan().tested() > 0);
    }

    /** Its warnings, and then its advice. */
    public List<String> remarks() {
        return Stream.concat(warnings.stream(), details.advice().stream()).toList();
    }

    public Coefficient coefficient(String name) {
        return coefficients.stream()
                .filter(coefficient -> coefficient.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new NoSuchElementException("no coefficient " + name + " in " + this));
    }
}
