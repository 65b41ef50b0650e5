package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an estimate rests on, which it states whether or not the fit works. */
public record EstimateBasis(
        String study,
        String model,
        long revision,
        int sets,
        int setsUsed,
        Map<String, Integer> setsLeftOut,
        List<String> warnings) {

    public Estimate notConverged() {
        return without(
                Estimate.Status.NOT_CONVERGED,
                "The search found no maximum of the likelihood, which is flat or has a ridge. Simplify the model, fix a coefficient, or wait for more cases.");
    }

    /** Of a fit that has no AIC. Its own warnings come first. */
    public Estimate converged(
            @Nullable Double logLikelihood,
            List<String> own,
            List<Coefficient> coefficients,
            List<List<Double>> covariance,
            List<Estimate.LikelihoodRatio> tests) {
        return estimate(Estimate.Status.CONVERGED, logLikelihood, own, coefficients, covariance, tests);
    }

    public Estimate without(Estimate.Status status, String reason) {
        return estimate(status, null, List.of(reason), List.of(), List.of(), List.of());
    }

    private Estimate estimate(
            Estimate.Status status,
            @Nullable Double logLikelihood,
            List<String> own,
            List<Coefficient> coefficients,
            List<List<Double>> covariance,
            List<Estimate.LikelihoodRatio> tests) {
        return new Estimate(
                study,
                model,
                revision,
                status,
                sets,
                setsUsed,
                setsLeftOut,
                logLikelihood,
                null,
                Stream.concat(own.stream(), warnings.stream()).toList(),
                coefficients,
                covariance,
                List.of(),
                tests,
                List.of(),
                List.of(),
                List.of());
    }
}
