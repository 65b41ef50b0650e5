package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.data.CohortObservations;
import org.countermatch.core.fit.data.GroupedObservations;
import org.countermatch.core.fit.data.LeftOut;
import org.countermatch.core.fit.data.LogisticObservations;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.data.Screening;
import org.countermatch.core.fit.data.SetObservations;
import org.countermatch.core.fit.data.Subset;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.estimator.ObservationFit;
import org.countermatch.core.fit.imputation.ChainedEquations;
import org.countermatch.core.fit.imputation.Completions;
import org.countermatch.core.fit.imputation.RubinsRules;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.inclusion.SampleOnly;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Family;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelRefusals;
import org.countermatch.core.study.model.Summaries;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The data of a study, and the steps from a model to its estimate.
 *
 * @param cohort null where there are only sets
 * @param everyone whether to fit to the people themselves, and not to sets
 * @param completions null unless missing covariates have been imputed, and each fit is to be pooled over those
 */
public record Analysis(
        Study study,
        Collection<SampledSet> sets,
        @Nullable SampledCohort cohort,
        boolean everyone,
        long revision,
        @Nullable Completions completions,
        Panels panels) {
    private static final int FEW_CASES_EACH = 5;

    /** Of the sets, or of the cases. */
    private static final double MANY_LOST = 0.05;

    public static Analysis on(SampledCohort data, long revision) {
        return new Analysis(
                data.study, data.sets, data, data.study.design().wholeCohort(), revision, null, data.panels);
    }

    public static Analysis ofSets(Study study, Collection<SampledSet> sets, Panels panels, long revision) {
        return new Analysis(study, sets, null, false, revision, null, panels);
    }

    /** With the values of the analytes that a model names. */
    public Analysis with(Model model) {
        return NamedAnalytes.addTo(this, model);
    }

    /** In full, with absolute risks, checks and contrasts. */
    public FittedModel of(Model written, boolean inFull) {
        return of(written, written, inFull);
    }

    /** @param whole the model of whose members each analyte of a panel takes its cuts */
    FittedModel of(Model written, Model whole, boolean inFull) {
        Estimate.Key key = new Estimate.Key(study.id(), written.name(), revision);
        int offered = everyone ? 0 : sets.size();
        Withholding withheld = Withholding.of(study, written).orElse(null);
        if (withheld != null) {
            Estimate none = new EstimateBasis(key, new Estimate.Counts(offered, 0, Map.of()), List.of())
                    .without(withheld.status(), withheld.reason());
            return new FittedModel(
                    this,
                    written,
                    none.by(written.estimation().estimator()),
                    EstimatorResult.without(none).levels());
        }
        CutsAndKnots settling = new CutsAndKnots();
        Model model = written;
        Analysis completed = this;
        EstimatorResult fitted;
        Estimate estimate;
        List<String> advice = new ArrayList<>();
        try {
            if (cohort != null) {
                SampleOnly.objection(study, cohort.people).ifPresent(why -> {
                    throw new UnfitModelException(why);
                });
            }
            NamedAnalytes.check(panels, written);
            if (written.panel().isPresent()) {
                return new PanelScan(this, written, whole).fit(key);
            }
            model = settling.of(written, () -> members(written), advice::add);
            completed = model.estimation().imputations() == 0 ? this : imputing(model);
            fitted = completed.fit(model, inFull);
            estimate = !inFull
                    ? fitted.estimate()
                    : AbsoluteRisks.add(study, model, fitted, () -> {
                        Model competing = requireNonNull(written.estimation().competing());
                        return fit(new CutsAndKnots().of(competing, () -> members(competing), ignored -> {}), true);
                    });
        } catch (UnfitModelException e) {
            estimate = Estimate.failed(key, offered, String.valueOf(e.getMessage()));
            fitted = EstimatorResult.without(estimate);
        }
        estimate = estimate.by(model.estimation().estimator());
        if (inFull && !estimate.coefficients().isEmpty()) {
            FittedModel plain = new FittedModel(completed, model, estimate, fitted.levels());
            offerPenalty(model, estimate, advice);
            List<Details.Check> checks = new Checks(completed, plain, advice::add).all();
            offerImputation(model, estimate, advice);
            List<Details.Contrast> contrasts = Stream.concat(
                            StatedContrasts.of(plain, advice::add).stream(), Contrasts.of(plain).stream())
                    .toList();
            estimate = estimate.with(estimate.details()
                            .withFindings(settling.fromData(model), checks, contrasts, List.copyOf(advice)))
                    .warning(Checks.warnings(checks));
        }
        return new FittedModel(completed, model, estimate, fitted.levels());
    }

    boolean imputes() {
        return completions != null;
    }

    /** The variables without which someone is left out. */
    List<Variable> needed(Model model) {
        return model.needed().stream()
                .filter(variable ->
                        completions == null || !completions.summary().missing().containsKey(variable.name()))
                .toList();
    }

    /** This analysis with a model's missing covariates imputed, or as it is if it has none. */
    private Analysis imputing(Model model) {
        if (cohort == null) {
            throw new UnfitModelException(
                    "Imputation needs each person's time at risk, which sets do not have. Use `countermatch analyse` on the cohort.");
        }
        Completions drawn = ChainedEquations.of(
                cohort,
                model,
                everyone,
                everyone || model.estimation().needsCohort()
                        ? null
                        : Subset.of(model, ModelSets.of(study, model, sets)),
                filled -> on(filled, revision)
                        .fit(model.asking(Summaries.NONE, Family.NONE), false)
                        .estimate());
        return new Analysis(study, sets, cohort, everyone, revision, drawn, panels);
    }

    EstimatorResult fit(Model model, boolean inFull) {
        if (completions != null) {
            return RubinsRules.pool(
                    model,
                    completions.summary(),
                    completions.map(
                            everyone || model.estimation().needsCohort(),
                            filled -> on(filled, revision).fit(model, false)));
        }
        return !everyone && cohort != null && model.estimation().needsCohort()
                ? new CohortEstimators(cohort, model, revision, inFull).fit()
                : ObservationFit.of(study, model, observe(model), revision, inFull);
    }

    /** For the conditional estimator. */
    Observations observe(Model model) {
        if (everyone) {
            return new CohortObservations(
                    study,
                    model,
                    requireNonNull(cohort).people,
                    cohort.horizon,
                    model.estimation().penalised() ? Long.MAX_VALUE : CohortObservations.FEW_ROWS);
        }
        if (model.estimation().needsCohort()) {
            throw new UnfitModelException(
                    "The estimator " + Words.camelCase(model.estimation().estimator())
                            + " needs the cohort, and not only its sets. Use `countermatch analyse`.");
        }
        List<SampledSet> ordered = ModelSets.of(study, model, sets);
        boolean grouped =
                study.hasDesign() ? study.design().grouped() : ordered.stream().anyMatch(set -> set.cases() > 1);
        return model.marginal() || (model.commonBaseline() && study.design().independent())
                ? new LogisticObservations(study, model, ordered)
                : grouped
                        ? new GroupedObservations(study, model, ordered)
                        : new SetObservations(study, model, ordered, sets);
    }

    boolean hasSets() {
        return !everyone && (!study.hasDesign() || study.design().scheme().drawsSets());
    }

    /** Whether some set was drawn from several strata. */
    boolean isStratified() {
        return hasSets()
                && sets.stream()
                        .anyMatch(set -> set.members().stream()
                                .anyMatch(member -> !member.stratum()
                                        .equals(set.members().get(0).stratum())));
    }

    /** Those whom a model can use. */
    Members members(Model model) {
        if (!hasSets() && cohort != null) {
            return Members.ofPeople(cohort, model, everyone).having(needed(model));
        }
        List<SampledSet> own = ModelSets.of(study, model, sets);
        List<SampledSet> narrowed = Subset.of(model, own);
        Set<String> used = (model.estimation().needsCohort() || imputes()
                        ? narrowed
                        : new Screening(model, narrowed).used)
                .stream().map(SampledSet::id).collect(Collectors.toSet());
        return Members.ofSets(
                        study,
                        own.stream().filter(set -> used.contains(set.id())).toList())
                .within(model)
                .having(needed(model));
    }

    private void offerPenalty(Model model, Estimate estimate, List<String> advice) {
        Estimation how = model.estimation();
        if (how.penalised()
                || how.needsCohort()
                || model.marginal()
                || !model.excess().isEmpty()) {
            return;
        }
        boolean oneCaseEach =
                study.hasDesign() ? !study.design().grouped() : sets.stream().allMatch(set -> set.cases() <= 1);
        if (estimate.status() == Estimate.Status.INFINITE) {
            advice.add("With penalty: firth in the model, every coefficient has a finite estimate.");
        } else if (oneCaseEach
                && estimate.counts().setsUsed()
                        < FEW_CASES_EACH
                                * (estimate.coefficients().size()
                                        - model.fixed().size())) {
            advice.add(
                    "With fewer than five cases for each coefficient, ratios tend to lie too far from 1. Compare with penalty: firth in the model.");
        }
    }

    private void offerImputation(Model model, Estimate estimate, List<String> advice) {
        Map<String, Integer> leftOut = estimate.counts().setsLeftOut();
        int lost = leftOut.getOrDefault(LeftOut.CASE_MISSING_COVARIATE, 0)
                + leftOut.getOrDefault(LeftOut.CONTROLS_MISSING_COVARIATE, 0);
        if (model.estimation().imputations() == 0
                && lost >= MANY_LOST * estimate.counts().sets()
                && lost > 0
                && !ChainedEquations.imputable(model).isEmpty()) {
            advice.add(
                    "Missing covariates cost many of the cases. That biases the estimate if lacking a value goes with both the exposure and being a case. "
                            + ModelRefusals.ofImputation(model, study.hasDesign() ? study.design() : null)
                                    .map(why -> "Compare with a simpler model that has missing: impute.")
                                    .orElse("Compare with missing: impute in the model."));
        }
    }
}
