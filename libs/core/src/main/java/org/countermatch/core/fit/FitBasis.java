package org.countermatch.core.fit;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What an estimate rests on, which it states whether or not the fit works. */
record FitBasis(
        String study,
        String model,
        long revision,
        int sets,
        int setsUsed,
        Map<String, Integer> setsLeftOut,
        List<String> warnings) {

    Estimate notConverged() {
        return without(
                Estimate.Status.NOT_CONVERGED,
                "The search found no maximum of the likelihood, which is flat or has a ridge. Simplify the model, fix a coefficient, or wait for more cases.");
    }

    Estimate without(Estimate.Status status, String reason) {
        return new Estimate(
                study,
                model,
                revision,
                status,
                sets,
                setsUsed,
                setsLeftOut,
                null,
                null,
                Stream.concat(Stream.of(reason), warnings.stream()).toList(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of());
    }
}
