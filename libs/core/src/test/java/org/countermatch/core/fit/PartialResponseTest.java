package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.countermatch.core.fit.Estimate.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The estimators that use the cohort, while the lab is part of the way through the sample. */
class PartialResponseTest {
    private static final Map<String, Object> COUNTER = counterMatching("y", "cuts", 0.5, "perStratum", 2);

    private static Estimate fit(
            Map<String, Object> design, Function<SimulatedCohort, IntPredicate> measured, Object... model) {
        SimulatedCohort cohort = new SimulatedCohort(1, 6000, 2, design, model);
        return cohort.measuredOnly(measured.apply(cohort)).fit();
    }

    @ParameterizedTest
    @ValueSource(strings = {"weighted", "calibrated", "fullLikelihood"})
    void thereIsNoDataWhileWholePartsOfTheSampleAreToCome(String estimator) {
        Map<String, Function<SimulatedCohort, IntPredicate>> labs = Map.of(
                "the cases", cohort -> cohort.people::hasEvent,
                "the controls", cohort -> row -> !cohort.people.hasEvent(row),
                "the cases and a few controls", cohort -> row -> cohort.people.hasEvent(row) || row % 100 == 0,
                "no control of one stratum",
                        cohort -> row -> cohort.people.hasEvent(row) || cohort.value("y", row) <= 0.5,
                "no case of one stratum",
                        cohort -> row -> !cohort.people.hasEvent(row) || cohort.value("y", row) <= 0.5,
                "no control with a high z", cohort -> row -> cohort.people.hasEvent(row) || cohort.value("z", row) < 1);
        labs.forEach((what, measured) -> assertThat(fit(COUNTER, measured, "estimator", estimator))
                .as(what)
                .extracting(Estimate::status, Estimate::coefficients)
                .containsExactly(Status.NO_DATA, List.of()));
    }

    @Test
    void aClinicThatHasSentOnlyItsCasesHoldsTheFitUpAndOneThatHasSentNothingDoesNot() {
        Function<SimulatedCohort, IntPredicate> firstClinic =
                cohort -> row -> "0".equals(cohort.people.subject(row).values().get("g"));
        Map<String, Object> design = simple(2, "match", "g");
        assertThat(fit(design, cohort -> firstClinic.apply(cohort).or(cohort.people::hasEvent))
                        .status())
                .isEqualTo(Status.NO_DATA);
        assertThat(fit(design, firstClinic).status()).isEqualTo(Status.CONVERGED);
    }

    /** Spreading the unmeasured cases over the earlier ones would make the early risk too high by two thirds. */
    @Test
    void aLabThatWorksInOrderOfTimeGivesTheRiskOnlyAsFarAsItHasCome() {
        Map<String, Object> early = map("q", map("from", 0, "to", 7, "profile", map("lab", 1, "z", 0)));
        Estimate whole = fit(COUNTER, cohort -> row -> true, "absoluteRisks", early);
        Estimate begun = fit(COUNTER, cohort -> cohort.inFirstSets(0.6), "absoluteRisks", early);
        assertThat(begun.baselines().absoluteRisks().get(0).risk())
                .isCloseTo(whole.baselines().absoluteRisks().get(0).risk(), withinPercentage(15));

        Estimate later = fit(COUNTER, cohort -> row -> !cohort.people.hasEvent(row) || cohort.people.exit(row) < 12);
        assertThat(later.status()).isEqualTo(Status.CONVERGED);
        assertThat(later.baselines().absoluteRisks()).isEmpty();
        assertThat(later.warnings().get(0)).contains("of the cases in its interval");
    }

    /** One share for all controls would raise the coefficient of z by more than 0.4. */
    @Test
    void controlsWhoRespondByACovariateAreWeightedByIt() {
        Estimate whole = fit(COUNTER, cohort -> row -> true);
        Estimate some = fit(
                COUNTER, cohort -> row -> cohort.people.hasEvent(row) || cohort.value("z", row) < 0 || row % 3 == 0);
        assertThat(some.coefficient("z").estimate())
                .isCloseTo(whole.coefficient("z").estimate(), within(0.12));
    }
}
