package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.data.CohortObservations;
import org.countermatch.core.fit.data.GroupedObservations;
import org.countermatch.core.fit.data.LogisticObservations;
import org.countermatch.core.fit.data.ModelCases;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.data.Screening;
import org.countermatch.core.fit.data.SetObservations;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.estimator.ObservationFit;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.inclusion.SampleOnly;
import org.countermatch.core.sampling.procedure.SetCheck;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/**
 * The data of a study, and the steps from a model to its estimate.
 *
 * @param cohort null where there are only sets
 * @param everyone whether to fit to the people themselves, and not to sets
 */
public record Analysis(
        Study study, Collection<SampledSet> sets, @Nullable SampledCohort cohort, boolean everyone, long revision) {
    private static final int FEW_CASES_EACH = 5;

    public static Analysis on(SampledCohort data, long revision) {
        return new Analysis(data.study, data.sets, data, data.study.design().wholeCohort(), revision);
    }

    /** In full, with absolute risks, checks and contrasts. */
    public FittedModel of(Model written, boolean inFull) {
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
        EstimatorResult fitted;
        Estimate estimate;
        List<String> advice = new ArrayList<>();
        try {
            if (cohort != null) {
                SampleOnly.objection(study, cohort.people).ifPresent(why -> {
                    throw new UnfitModelException(why);
                });
            }
            model = settling.of(written, () -> members(written), advice::add);
            fitted = fit(model, inFull);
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
            FittedModel plain = new FittedModel(this, model, estimate, fitted.levels());
            offerPenalty(model, estimate, advice);
            List<Details.Check> checks = new Checks(this, plain, advice::add).all();
            estimate = estimate.with(new Details(
                            settling.fromData(model),
                            checks,
                            Contrasts.of(plain),
                            List.copyOf(advice),
                            estimate.details().pairs()))
                    .warning(Checks.warnings(checks));
        }
        return new FittedModel(this, model, estimate, fitted.levels());
    }

    EstimatorResult fit(Model model, boolean inFull) {
        return !everyone && cohort != null && model.estimation().needsCohort()
                ? new CohortEstimators(cohort, model, revision, inFull).fit()
                : ObservationFit.of(study, model, observe(model), revision, inFull);
    }

    /** For the conditional estimator. */
    Observations observe(Model model) {
        if (everyone) {
            return new CohortObservations(study, model, requireNonNull(cohort).people, cohort.horizon);
        }
        if (model.estimation().needsCohort()) {
            throw new UnfitModelException(
                    "The estimator " + Words.camelCase(model.estimation().estimator())
                            + " needs the cohort, and not only its sets. Use `countermatch analyse`.");
        }
        List<SampledSet> ordered = setsOf(model);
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
            return Members.ofPeople(cohort, model, everyone).having(model.variables());
        }
        List<SampledSet> own = setsOf(model);
        return Members.ofSets(study, model.estimation().needsCohort() ? own : new Screening(model, own).used)
                .having(model.variables());
    }

    private List<SampledSet> setsOf(Model model) {
        List<SampledSet> all = sets.stream().sorted(SampledSet.ORDER).toList();
        all.forEach(set -> SetCheck.against(study, set));
        List<SampledSet> own = ModelCases.of(model, all, ModelCases::codeOf);
        List<SampledSet> timed =
                model.usesTime() ? own.stream().map(Analysis::withTime).toList() : own;
        return model.variables().contains(Checks.STRATUM)
                ? timed.stream()
                        .map(set -> with(set, Checks.STRATUM, Member::stratum))
                        .toList()
                : timed;
    }

    private static SampledSet withTime(SampledSet set) {
        Moment time = set.time();
        if (time == null) {
            throw new UnfitModelException("The formula uses time, so the sets need a column time.");
        }
        return with(set, Term.TIME, member -> Term.timeOf(time));
    }

    private static SampledSet with(SampledSet set, Variable variable, Function<Member, Object> value) {
        return set.withMembers(set.members().stream()
                .map(member -> {
                    Map<String, Object> values = new HashMap<>(member.values());
                    values.put(variable.name(), value.apply(member));
                    return new Member(
                            member.id(),
                            member.isCase(),
                            member.stratum(),
                            member.atRisk(),
                            member.sampled(),
                            member.weight(),
                            values);
                })
                .toList());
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
}
