package org.countermatch.core.fit;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Study;

/** Fits a study's models. Hard data gives an estimate whose status says what happened, not an exception. */
public final class Fitter {
    private Fitter() {}

    /**
     * Fits a model to sampled sets.
     *
     * @param revision what the estimate says that it reflects; 0 offline
     * @throws InvalidInputException if a set contradicts the design
     */
    public static Estimate fit(Study study, Model model, Collection<SampledSet> sets, long revision) {
        return finish(study, model, sets.size(), revision, true, each -> onSets(study, each, sets, revision, true));
    }

    /** The same without profile bounds, tests or hazards, for simulations that need only estimates and standard errors. */
    public static Estimate fitBriefly(Study study, Model model, Collection<SampledSet> sets) {
        return finish(study, model, sets.size(), 0, false, each -> onSets(study, each, sets, 0, false));
    }

    /** Fits a model with whatever design its study has, and whatever estimator it names. */
    public static Estimate fit(SampledCohort data, Model model, long revision) {
        return fit(data, model, revision, true);
    }

    public static Estimate fitBriefly(SampledCohort data, Model model) {
        return fit(data, model, 0, false);
    }

    private static Estimate fit(SampledCohort data, Model model, long revision, boolean inFull) {
        Study study = data.study;
        if (study.design().wholeCohort()) {
            return fitCohort(study, model, data.people, data.horizon, revision);
        }
        return finish(
                study,
                model,
                data.sets.size(),
                revision,
                inFull,
                each -> each.estimation().needsCohort()
                        ? new CohortEstimators(data, each, revision, inFull).fit()
                        : onSets(study, each, data.sets, revision, inFull));
    }

    private static Fitted onSets(Study study, Model model, Collection<SampledSet> sets, long revision, boolean inFull) {
        if (model.estimation().needsCohort()) {
            throw new UnfitModelException(
                    "The estimator " + Words.camelCase(model.estimation().estimator())
                            + " needs the cohort, and not only its sets. Use `countermatch analyse`.");
        }
        List<SampledSet> all = sets.stream().sorted(SampledSet.ORDER).toList();
        all.forEach(set -> set.check(study));
        List<SampledSet> ordered = Outcomes.of(model, all, Outcomes::codeOf);
        boolean grouped =
                study.hasDesign() ? study.design().grouped() : ordered.stream().anyMatch(set -> set.cases() > 1);
        Observations data = model.marginal()
                        || (model.commonBaseline() && study.design().independent())
                ? new LogisticObservations(study, model, ordered)
                : grouped ? new GroupedObservations(study, model, ordered) : new SetObservations(study, model, ordered);
        return fit(study, model, data, revision, inFull);
    }

    /** Cox regression on the whole cohort, with the design's ties and with its matching as strata. */
    public static Estimate fitCohort(
            Study study, Model model, Collection<Person> people, Horizon horizon, long revision) {
        return finish(
                study,
                model,
                0,
                revision,
                true,
                each -> fit(study, each, new CohortObservations(study, each, people, horizon), revision, true));
    }

    /** Fits a model, and if its absolute risks need it, that of the competing event. */
    private static Estimate finish(
            Study study, Model model, int sets, long revision, boolean inFull, Function<Model, Fitted> fit) {
        Estimate estimate;
        try {
            Fitted fitted = fit.apply(model);
            estimate = inFull
                    ? AbsoluteRisks.add(
                            study,
                            model,
                            fitted,
                            () -> fit.apply(requireNonNull(model.estimation().competing())))
                    : fitted.estimate();
        } catch (UnfitModelException e) {
            estimate = Estimate.failed(study.id(), model.name(), revision, sets, String.valueOf(e.getMessage()));
        }
        return estimate.by(model.estimation().estimator());
    }

    static Fitted fit(Study study, Model model, Observations data, long revision, boolean inFull) {
        int used = data.sets()
                - data.leftOut().values().stream().mapToInt(Integer::intValue).sum();
        FitBasis basis = new FitBasis(
                study.id(),
                model.name(),
                revision,
                data.sets(),
                used,
                data.leftOut(),
                Stream.concat(data.warnings().stream(), study.warnings(model).stream())
                        .toList());
        String objection = data.objection();
        if (objection != null) {
            return Fitted.without(basis.without(Estimate.Status.FAILED, objection));
        }
        if (used == 0) {
            return Fitted.without(basis.without(
                    Estimate.Status.NO_DATA,
                    data.sets() == 0
                            ? "There is no set yet."
                            : "No set has both a case and a control with all of the model's variables."));
        }
        try {
            return new ModelFit(model, data, basis, inFull).fit();
        } catch (UnfitModelException e) {
            return Fitted.without(basis.without(Estimate.Status.FAILED, String.valueOf(e.getMessage())));
        }
    }
}
