package org.countermatch.core.fit;

import java.util.Collection;
import java.util.List;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.analysis.Analysis;
import org.countermatch.core.fit.analysis.Families;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;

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
        return Analysis.ofSets(study, sets, Panels.NONE, revision)
                .of(model, true)
                .estimate();
    }

    /** Fits sets without profile bounds, tests or hazards, for simulations that need only estimates and standard errors. */
    public static Estimate fitBriefly(Study study, Model model, Collection<SampledSet> sets) {
        return Analysis.ofSets(study, sets, Panels.NONE, 0).of(model, false).estimate();
    }

    /** Fits a model with whatever design its study has, and whatever estimator it names. */
    public static Estimate fit(SampledCohort data, Model model, long revision) {
        return explain(data, model, revision).estimate();
    }

    /** Fits a model, and then its further fits, those of {@code by} and {@code vary}. */
    public static List<FittedModel> family(SampledCohort data, Model model, long revision) {
        return Families.of(Analysis.on(data, revision), model);
    }

    /** The estimates of a model and its further fits, from sets alone. */
    public static List<Estimate> family(Study study, Model model, Collection<SampledSet> sets, Panels panels) {
        return Families.of(Analysis.ofSets(study, sets, panels, 0), model).stream()
                .map(FittedModel::estimate)
                .toList();
    }

    /** Fits a model, and keeps what a report needs beside the estimate. */
    public static FittedModel explain(SampledCohort data, Model model, long revision) {
        return Analysis.on(data, revision).with(model).of(model, true);
    }

    /** Cox regression on the whole cohort, with the design's ties and with its matching as strata. */
    public static Estimate fitCohort(Study study, Model model, Cohort people, Horizon horizon, long revision) {
        return new Analysis(
                        study,
                        List.of(),
                        new SampledCohort(study, people, horizon, List.of()),
                        true,
                        revision,
                        null,
                        Panels.NONE)
                .of(model, true)
                .estimate();
    }
}
