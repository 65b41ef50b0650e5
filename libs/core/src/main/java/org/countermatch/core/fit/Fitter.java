package org.countermatch.core.fit;

import java.util.Collection;
import java.util.List;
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
     */
    public static Estimate fit(Study study, Model model, Collection<SampledSet> sets, long revision) {
        List<SampledSet> ordered = sets.stream().sorted(SampledSet.ORDER).toList();
        return fit(study, model, new SetObservations(study, model, ordered), revision);
    }

    /** Cox regression on the whole cohort, with the design's ties and with its matching as strata. */
    public static Estimate fitCohort(
            Study study, Model model, Collection<Person> people, Horizon horizon, long revision) {
        try {
            return fit(study, model, new CohortObservations(study, model, people, horizon), revision);
        } catch (UnfitModelException e) {
            return Estimate.failed(study.id(), model.name(), revision, 0, String.valueOf(e.getMessage()));
        }
    }

    private static Estimate fit(Study study, Model model, Observations data, long revision) {
        int used = data.sets()
                - data.leftOut().values().stream().mapToInt(Integer::intValue).sum();
        Standing standing =
                new Standing(study.id(), model.name(), revision, data.sets(), used, data.leftOut(), data.warnings());
        if (used == 0) {
            return standing.without(
                    Estimate.Status.NO_DATA,
                    data.sets() == 0
                            ? "There is no set yet."
                            : "No set has both a case and a control with all of the model's variables.");
        }
        try {
            return new ModelFit(study, model, data, standing).estimate();
        } catch (UnfitModelException e) {
            return standing.without(Estimate.Status.FAILED, String.valueOf(e.getMessage()));
        }
    }
}
