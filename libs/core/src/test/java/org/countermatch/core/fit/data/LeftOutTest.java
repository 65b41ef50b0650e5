package org.countermatch.core.fit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.simple;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.SimulatedCohort;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LeftOutTest {
    @Test
    void aSetThatLacksOnlyACovariateIsNotCalledUnmeasured() {
        Map<String, Object> whole = map("lab", 1.0, "x", 1.0);
        Estimate estimate = Fixtures.fit(
                List.of(
                        set(1, map("x", 1.0), whole),
                        set(2, map(), whole),
                        set(3, map("lab", 1.0), whole),
                        set(4, whole, map("x", 1.0)),
                        set(5, whole, map("x", 1.0), map("lab", 1.0))),
                "formula",
                "lab + x");
        assertThat(estimate.counts().setsLeftOut())
                .isEqualTo(Map.of(
                        "caseNotMeasured", 2,
                        "caseMissingCovariate", 1,
                        "noMeasuredControl", 1,
                        "controlsMissingCovariate", 1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"conditional", "weighted", "calibrated", "fullLikelihood", "fullCohort"})
    void everyEstimatorTellsTheTwoApart(String estimator) {
        boolean everyone = estimator.equals("fullCohort");
        SimulatedCohort cohort = new SimulatedCohort(
                1,
                2000,
                1,
                everyone ? map("type", "fullCohort") : simple(2),
                "estimator",
                everyone ? "conditional" : estimator);
        int[] cases = IntStream.range(0, 2000).filter(cohort.people::hasEvent).toArray();
        cohort.measuredOnly(row -> row != cases[0]);
        cohort.people.values().column("z").setNumber(cases[1], Double.NaN);
        cohort.people.values().column("z").setNumber(cases[2], Double.NaN);
        SampledCohort redrawn = new SampledCohort(
                cohort.study, cohort.people, Horizon.COMPLETE, Fixtures.draw(cohort.study, cohort.people));
        Map<String, Integer> leftOut = Fitter.fit(redrawn, cohort.study.models().get("main"), 0)
                .counts()
                .setsLeftOut();
        assertThat(leftOut).containsEntry("caseMissingCovariate", 2);
        // The full likelihood has a use for a case who is not measured.
        assertThat(leftOut.getOrDefault("caseNotMeasured", 0)).isEqualTo(estimator.equals("fullLikelihood") ? 0 : 1);
    }
}
