package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.data.CohortObservations;
import org.countermatch.core.fit.data.LeftOut;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.data.Representation;
import org.countermatch.core.fit.data.Respondents;
import org.countermatch.core.fit.data.WeightedObservations;
import org.countermatch.core.fit.estimator.Calibration;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.estimator.FullLikelihoodFit;
import org.countermatch.core.fit.estimator.ObservationFit;
import org.countermatch.core.fit.estimator.PredictedCohort;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Variable;

/** The estimators that use the cohort as well as its sample. Each starts with the weighted fit, which also tells what the sample cannot. */
record CohortEstimators(SampledCohort data, Model model, long revision, boolean inFull) {
    /** In standard errors of their difference, how far the full likelihood may lie from the weighted fit. */
    private static final double MOST_DISAGREEMENT = 3.5;

    /** Of the weighted variance. The two variances are estimates, and their difference can be near zero by chance. */
    private static final double LEAST_VARIANCE = 0.25;

    EstimatorResult fit() {
        Study study = data.study;
        Estimator estimator = model.estimation().estimator();
        if (estimator.predicts() && model.variables().stream().noneMatch(Variable::measured)) {
            CohortObservations everyone = CohortObservations.rowByRow(study, model, data.people, data.horizon);
            return unconfounded(fit(everyone, inFull), everyone, everyone.people());
        }
        Respondents respondents = new Respondents(study, model, data.horizon, data.inclusion());
        WeightedObservations sample =
                new WeightedObservations(study, model, data.horizon, respondents, respondents.weights, terms -> terms);
        Supplier<Representation.RiskSets> places =
                () -> new Representation.RiskSets(study, model, data.horizon, data.inclusion());
        Representation.RiskSets riskSets = model.panel().isPresent()
                ? data.shared(model.name(), Representation.RiskSets.class, places)
                : places.get();
        Representation drawn = riskSets.asDrawn();
        String ofDesign = drawn.ofDesign().orElse(null);
        if (ofDesign != null && estimator != Estimator.FULL_LIKELIHOOD) {
            return refused(sample, Estimate.Status.FAILED, ofDesign + ". " + remedy());
        }
        String ofResponse = !respondents.partial || used(sample) == 0
                ? null
                : (ofDesign == null
                                ? riskSets.asMeasured(respondents)
                                : riskSets.asMeasured(respondents).beyond(drawn, respondents))
                        .ofResponse(drawn)
                        .orElse(null);
        if (ofResponse != null) {
            return refused(
                    sample, Estimate.Status.NO_DATA, ofResponse + ". Wait until more of the sample is measured.");
        }
        EstimatorResult weighted =
                unconfounded(fit(sample, inFull && estimator == Estimator.WEIGHTED), sample, sample.people());
        Estimate start = weighted.estimate();
        if (estimator == Estimator.WEIGHTED) {
            return weighted;
        }
        if (start.status() != Estimate.Status.CONVERGED) {
            return EstimatorResult.without(new EstimateBasis(start.key(), start.counts(), start.warnings())
                    .without(
                            start.status(),
                            "This estimator starts from the weighted fit, which has the following trouble."));
        }
        PredictedCohort cohort = new PredictedCohort(
                study,
                model,
                data.horizon,
                respondents,
                start,
                estimator == Estimator.FULL_LIKELIHOOD && !data.sampleOnly);
        if (estimator == Estimator.CALIBRATED) {
            Calibration calibration = new Calibration(cohort, model, respondents, start);
            cohort.cohort
                    .warnings()
                    .forEach(warning ->
                            respondents.warnings.add("In the cohort that the weights are calibrated to, " + warning));
            return fit(
                    new WeightedObservations(
                            study, model, data.horizon, respondents, calibration.weights, calibration::unexplained),
                    inFull);
        }
        EstimatorResult full = fullLikelihood(cohort, respondents, start);
        return ofDesign == null ? agreeing(full, start, sample) : full;
    }

    private EstimatorResult fullLikelihood(PredictedCohort cohort, Respondents respondents, Estimate start) {
        List<String> warnings = new ArrayList<>(List.of("The full likelihood assumes that " + cohort.scale.assumed()
                + ", and is biased if predict is wrong. Compare with the calibrated estimate."));
        if (!cohort.addedToPredict.isEmpty()) {
            warnings.add("predict was given " + Words.list(cohort.addedToPredict)
                    + " as well, since the full likelihood needs every variable of the formula and the strata there.");
        }
        long others = Arrays.stream(cohort.values)
                        .filter(value -> !Double.isNaN(value))
                        .count()
                - Arrays.stream(cohort.ofRespondent)
                        .filter(person -> person >= 0)
                        .count();
        if (others > 0) {
            warnings.add(
                    Words.count(others, "person is", "people are")
                            + " measured but not in the sample. They are used, which is valid unless they were measured because of their value.");
        }
        Stream.of(respondents.warnings, cohort.cohort.warnings(), data.study.warnings(model))
                .forEach(warnings::addAll);
        FullLikelihoodFit fit = new FullLikelihoodFit(cohort, model);
        int leftOut = start.counts().sets() - fit.cases();
        return fit.fit(
                new EstimateBasis(
                        start.key(),
                        Estimate.Counts.of(
                                start.counts().sets(),
                                leftOut == 0 ? Map.of() : Map.of(LeftOut.CASE_MISSING_COVARIATE, leftOut)),
                        warnings),
                start,
                cohort.fitPrediction(respondents.weights));
    }

    /** Hausman's test. The weighted fit holds whatever predict is, so a full likelihood that is far from it has predict wrong. */
    private EstimatorResult agreeing(EstimatorResult full, Estimate weighted, Observations sample) {
        for (Coefficient own : full.estimate().coefficients()) {
            Coefficient other = weighted.coefficient(own.name());
            if (own.se() != null && other.se() != null) {
                double variance = other.se() * other.se();
                double spread = Math.sqrt(Math.max(variance - own.se() * own.se(), LEAST_VARIANCE * variance));
                if (Math.abs(requireNonNull(own.estimate()) - requireNonNull(other.estimate()))
                        > MOST_DISAGREEMENT * spread) {
                    return refused(
                            sample,
                            Estimate.Status.FAILED,
                            "predict does not describe this data: the full likelihood's " + own.name()
                                    + " differs from the weighted one beyond chance. Add the matching variables to predict, take the log of a skewed"
                                    + " measurement in the formula, or use the calibrated estimator, which a wrong predict does not bias.");
                }
            }
        }
        return full;
    }

    private EstimatorResult unconfounded(EstimatorResult fitted, Observations observations, int[] people) {
        if (fitted.estimate().status() != Estimate.Status.CONVERGED) {
            return fitted;
        }
        BrokenCalipers check = new BrokenCalipers(model, observations, data.people, people, fitted.estimate());
        return check.objection(data.study.design().calipers())
                .map(why -> refused(
                        observations,
                        Estimate.Status.FAILED,
                        "This estimator undoes " + why + ", or use the conditional estimator."))
                .orElse(fitted);
    }

    private String remedy() {
        return data.study.design().scheme().drawsSets()
                ? "Use the conditional estimator, or fullLikelihood if predict can be trusted."
                : "Use a larger subcohort or coarser strata"
                        + (data.study.cohortSize() == null ? ", or fullLikelihood if predict can be trusted." : ".");
    }

    private EstimatorResult refused(Observations observations, Estimate.Status status, String why) {
        return EstimatorResult.without(new EstimateBasis(
                        new Estimate.Key(data.study.id(), model.name(), revision),
                        new Estimate.Counts(observations.sets(), 0, observations.leftOut()),
                        data.study.warnings(model))
                .without(status, why));
    }

    private static int used(Observations observations) {
        return Estimate.Counts.of(observations.sets(), observations.leftOut()).setsUsed();
    }

    private EstimatorResult fit(Observations observations, boolean withBounds) {
        return ObservationFit.of(data.study, model, observations, revision, withBounds);
    }
}
