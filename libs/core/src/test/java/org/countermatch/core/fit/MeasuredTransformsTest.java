package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.List;
import java.util.Map;
import org.countermatch.core.Miners;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimators that predict a measured variable, with functions of it. */
class MeasuredTransformsTest {
    private static final List<Person> PEOPLE = Miners.people(8, 1500);

    private static Estimate fit(String estimator, String formula, Map<String, Object> design) {
        Study study = Miners.study(
                design,
                map("formula", formula, "estimator", estimator, "predict", map("lab", "z")),
                "doublings",
                map("type", "derived", "formula", "log2(lab)"),
                "high",
                map("type", "derived", "formula", "ifelse(lab > 1.2, 'yes', 'no')"));
        SampledCohort data = new SampledCohort(study, Cohort.copyOf(PEOPLE), Horizon.COMPLETE, draw(study, PEOPLE));
        return Fitter.fit(data.measuredInSetsOnly(), study.models().get("main"), 0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"calibrated", "fullLikelihood"})
    void anotherBaseOfTheLogOnlyRescales(String estimator) {
        Coefficient natural =
                fit(estimator, "log(lab) + z", simple(1)).coefficients().get(0);
        for (String term : List.of("log2(lab)", "doublings", "per(log2(lab), 1)")) {
            Coefficient other = fit(estimator, term + " + z", simple(1)).coefficient(term);
            assertThat(other.estimate()).isCloseTo(natural.estimate() * Math.log(2), within(1e-6));
            assertThat(other.se()).isCloseTo(natural.se() * Math.log(2), within(1e-6));
        }
    }

    /** A formula that is straight but does not look it takes the sum over cells, where the plain one takes the quadrature. */
    @Test
    void theTwoWaysOfSummingAgree() {
        Coefficient plain =
                fit("fullLikelihood", "log(lab) + z", simple(1)).coefficients().get(0);
        Coefficient byCells = fit("fullLikelihood", "I(log(lab) + 0) + z", simple(1))
                .coefficients()
                .get(0);
        assertThat(byCells.estimate()).isCloseTo(plain.estimate(), within(0.01 * plain.se()));
        assertThat(byCells.se()).isCloseTo(plain.se(), within(0.01 * plain.se()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sqrt(lab)",
                "log(lab + 1)",
                "quantiles(lab, 3)",
                "ns(log2(lab), df = 2)",
                "high",
                "I(1/lab)",
                "log(lab) + I(log(lab)^2)"
            })
    void anyFunctionIsTakenAndGainsOnTheWeightedFit(String term) {
        Estimate weighted = fit("weighted", term + " + smoker", simple(1));
        for (String estimator : List.of("calibrated", "fullLikelihood")) {
            Estimate found = fit(estimator, term + " + smoker", simple(1));
            assertThat(found.status()).as(found.warnings().toString()).isEqualTo(Estimate.Status.CONVERGED);
            assertThat(found.coefficient("smoker").se())
                    .isLessThan(weighted.coefficient("smoker").se());
            Coefficient first = weighted.coefficients().get(0);
            assertThat(found.coefficient(first.name()).estimate()).isCloseTo(first.estimate(), within(2 * first.se()));
        }
    }
}
