package org.countermatch.core.fit;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Study;

/** Fits a model to the observations that were made for it, or says why they allow no fit. */
final class ObservationFit {
    private ObservationFit() {}

    static Fitted of(Study study, Model model, Observations data, long revision, boolean inFull) {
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
        String awaited = data.awaited();
        if (awaited != null) {
            return Fitted.without(basis.without(Estimate.Status.NO_DATA, awaited));
        }
        if (used == 0) {
            return Fitted.without(basis.without(
                    Estimate.Status.NO_DATA,
                    data.sets() == 0
                            ? "There is no set yet."
                            : "No set has both a case and a control with all of the model's variables."));
        }
        try {
            return model.estimation().penalised()
                    ? new PenalisedFit(model, data, basis).fit(inFull)
                    : new ModelFit(model, data, basis, inFull).fit();
        } catch (UnfitModelException e) {
            return Fitted.without(basis.without(Estimate.Status.FAILED, String.valueOf(e.getMessage())));
        }
    }
}
