package org.countermatch.core.fit;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an estimate rests on, which it states whether or not the fit works. */
public record EstimateBasis(Estimate.Key key, Estimate.Counts counts, List<String> warnings) {

    public Estimate notConverged() {
        return without(
                Estimate.Status.NOT_CONVERGED,
                "The search found no maximum of the likelihood, which is flat or has a ridge. Simplify the model, fix a coefficient, or wait for more cases.");
    }

    /** Of a fit that has no AIC. */
    public Estimate converged(
            @Nullable Double logLikelihood,
            List<String> own,
            List<Coefficient> coefficients,
            List<List<Double>> covariance,
            List<Estimate.LikelihoodRatio> tests) {
        Estimate.Inference inference = new Estimate.Inference(logLikelihood, null, covariance, List.of(), tests);
        return estimate(Estimate.Status.CONVERGED, own, coefficients, inference, List.of());
    }

    public Estimate without(Estimate.Status status, String reason) {
        return estimate(status, List.of(reason), List.of(), Estimate.Inference.NONE, List.of());
    }

    /** The fit's own warnings come first. */
    public Estimate estimate(
            Estimate.Status status,
            List<String> own,
            List<Coefficient> coefficients,
            Estimate.Inference inference,
            List<Estimate.BaselineOdds> baselineOdds) {
        return new Estimate(
                key,
                status,
                counts,
                Stream.concat(own.stream(), warnings.stream()).toList(),
                coefficients,
                inference,
                new Estimate.Baselines(List.of(), List.of(), baselineOdds),
                inference.uncorrectedCovariance().isEmpty() ? Estimate.Method.PLAIN : Estimate.Method.SCALED,
                Details.NONE,
                List.of());
    }
}
