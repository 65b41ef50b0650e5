package org.countermatch.core.fit.estimator;

import java.util.stream.Stream;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.EstimateBasis;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;

/** Fits a model to the observations that were made for it, or says why they allow no fit. */
public final class ObservationFit {
    private ObservationFit() {}

    public static EstimatorResult of(Study study, Model model, Observations data, long revision, boolean inFull) {
        EstimateBasis basis = new EstimateBasis(
                new Estimate.Key(study.id(), model.name(), revision),
                Estimate.Counts.of(data.sets(), data.leftOut()),
                Stream.concat(data.warnings().stream(), study.warnings(model).stream())
                        .toList());
        String objection = data.objection();
        if (objection != null) {
            return EstimatorResult.without(basis.without(Estimate.Status.FAILED, objection));
        }
        String awaited = data.awaited();
        if (awaited != null) {
            return EstimatorResult.without(basis.without(Estimate.Status.NO_DATA, awaited));
        }
        if (basis.counts().setsUsed() == 0) {
            return EstimatorResult.without(basis.without(
                    Estimate.Status.NO_DATA,
                    data.sets() == 0
                            ? "There is no set yet."
                            : "No set has both a case and a control with all of the model's variables."));
        }
        try {
            return model.estimation().penalised()
                    ? new PenalisedFit(model, data, basis).fit(inFull)
                    : new MaximumLikelihoodFit(model, data, basis, inFull).fit();
        } catch (UnfitModelException e) {
            return EstimatorResult.without(basis.without(Estimate.Status.FAILED, String.valueOf(e.getMessage())));
        }
    }
}
