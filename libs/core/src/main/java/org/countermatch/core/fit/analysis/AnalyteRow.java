package org.countermatch.core.fit.analysis;

import java.util.List;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.panel.PanelColumns;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.jspecify.annotations.Nullable;

/** Makes one analyte's row from its fit. */
record AnalyteRow(String label, PanelColumns.Quality quality) {

    AnalyteFit without(Estimate.Status status, int setsUsed, String why) {
        return new AnalyteFit(
                label, status, setsUsed, AnalyteFit.Effect.NONE, AnalyteFit.Evidence.NONE, quality, List.of(), why);
    }

    /** What befalls only a covariate does not count against the analyte. */
    AnalyteFit of(Model model, Estimate estimate) {
        Term term = model.scanned().orElseThrow();
        List<Coefficient> own = estimate.coefficients().stream()
                .filter(each -> FittedModel.belongs(each.name(), ModelPart.FORMULA, term))
                .toList();
        int used = estimate.counts().setsUsed();
        if (!own.isEmpty() && own.stream().allMatch(each -> each.status() == Coefficient.Status.NOT_ESTIMABLE)) {
            return without(
                    Estimate.Status.NOT_ESTIMABLE,
                    used,
                    "It does not differ within any set, or only as the covariates do.");
        }
        Estimate.LikelihoodRatio test = estimate.inference().tests().stream()
                .filter(each -> term.name().equals(each.term()))
                .findFirst()
                .orElse(null);
        if (test == null) {
            return without(
                    estimate.status() == Estimate.Status.CONVERGED ? Estimate.Status.NOT_CONVERGED : estimate.status(),
                    used,
                    estimate.warnings().stream().findFirst().orElse("Its test did not converge."));
        }
        boolean infinite = own.stream()
                .anyMatch(each -> each.status() == Coefficient.Status.PLUS_INFINITY
                        || each.status() == Coefficient.Status.MINUS_INFINITY);
        return of(
                term,
                infinite ? Estimate.Status.INFINITE : Estimate.Status.CONVERGED,
                used,
                own,
                test.chiSquare(),
                test.df(),
                infinite
                        ? "It separates cases from controls, so it has a test but no finite estimate."
                        : estimate.details().pairs() != null
                                        && estimate.details().pairs().response()
                                ? "Cases and controls differ in how often they have a value, so it was fitted by pairs."
                                : null);
    }

    /** A spline or a product with several columns has no one ratio. */
    AnalyteFit of(
            Term term,
            Estimate.Status status,
            int setsUsed,
            List<Coefficient> own,
            double chiSquare,
            int df,
            @Nullable String note) {
        List<AnalyteFit.Effect> effects =
                own.stream().map(AnalyteFit.Effect::of).toList();
        boolean ordered = effects.size() == 1
                || (term.factors().size() == 1 && term.factors().get(0).grouped());
        return new AnalyteFit(
                label,
                status,
                setsUsed,
                ordered ? effects.get(effects.size() - 1) : AnalyteFit.Effect.NONE,
                new AnalyteFit.Evidence(chiSquare, df, ChiSquare.p(chiSquare, df), null, null),
                quality,
                effects.size() == 1 ? List.of() : effects,
                note);
    }
}
