package org.countermatch.core.fit;

import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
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
        return fit(study, model, sets, revision, true);
    }

    /** The same without profile bounds, tests or hazards, for simulations that need only estimates and standard errors. */
    public static Estimate fitBriefly(Study study, Model model, Collection<SampledSet> sets) {
        return fit(study, model, sets, 0, false);
    }

    private static Estimate fit(Study study, Model model, Collection<SampledSet> sets, long revision, boolean inFull) {
        List<SampledSet> ordered = sets.stream().sorted(SampledSet.ORDER).toList();
        ordered.forEach(set -> set.check(study));
        return fit(study, model, sets.size(), revision, inFull, () -> {
            if (model.marginal() || (model.commonBaseline() && study.design().independent())) {
                return new LogisticObservations(study, model, ordered);
            }
            boolean grouped = study.hasDesign()
                    ? study.design().grouped()
                    : ordered.stream().anyMatch(set -> set.cases() > 1);
            return grouped
                    ? new GroupedObservations(study, model, ordered)
                    : new SetObservations(study, model, ordered);
        });
    }

    /** Cox regression on the whole cohort, with the design's ties and with its matching as strata. */
    public static Estimate fitCohort(
            Study study, Model model, Collection<Person> people, Horizon horizon, long revision) {
        return fit(study, model, 0, revision, true, () -> new CohortObservations(study, model, people, horizon));
    }

    private static Estimate fit(
            Study study, Model model, int sets, long revision, boolean inFull, Supplier<Observations> observations) {
        Observations data;
        try {
            data = observations.get();
        } catch (UnfitModelException e) {
            return Estimate.failed(study.id(), model.name(), revision, sets, String.valueOf(e.getMessage()));
        }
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
            return basis.without(Estimate.Status.FAILED, objection);
        }
        if (used == 0) {
            return basis.without(
                    Estimate.Status.NO_DATA,
                    data.sets() == 0
                            ? "There is no set yet."
                            : "No set has both a case and a control with all of the model's variables.");
        }
        try {
            return new ModelFit(study, model, data, basis, inFull).estimate();
        } catch (UnfitModelException e) {
            return basis.without(Estimate.Status.FAILED, String.valueOf(e.getMessage()));
        }
    }
}
