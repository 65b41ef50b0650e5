package org.countermatch.core.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.map;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ExactPlanTest {
    private static final Map<String, Object> PAIRS = map("type", "counterMatching", "perStratum", List.of(1, 1));
    private static final Map<String, Object> TWO_FACTORS =
            map("prevalenceX", 0.05, "prevalenceZ", 0.25, "oddsRatioXZ", 1, "rateRatioX", 2, "rateRatioZ", 2);

    private static Map<String, Object> surrogate(
            double prevalence, double sensitivity, double specificity, double rateRatio) {
        return map(
                "prevalence",
                prevalence,
                "sensitivity",
                sensitivity,
                "specificity",
                specificity,
                "rateRatio",
                rateRatio);
    }

    private static ExactPlan.Answer answer(Map<String, Object> population, Map<String, Object> design, Object... more) {
        Map<String, Object> plan = map("population", population, "designs", List.of(design));
        plan.putAll(map(more));
        return new ExactPlan(plan).answer();
    }

    @Test
    void withNoEffectTheKnownFormulasHold() {
        Random random = new Random(1);
        for (int controls = 1; controls < 30; controls++) {
            double sensitivity = random.nextDouble();
            double specificity = random.nextDouble();
            Asymptotics asymptotics =
                    new Asymptotics(Population.withSurrogate(random.nextDouble(), sensitivity, specificity, 1));
            assertThat(asymptotics.efficiencies(PlannedDesign.simple(controls))[0])
                    .isCloseTo(controls / (controls + 1.0), within(1e-12));
            assertThat(asymptotics.efficiencies(PlannedDesign.counterMatching(1, 1))[0])
                    .isCloseTo(sensitivity * specificity + (1 - sensitivity) * (1 - specificity), within(1e-12));
        }
    }

    /** The counts are those in brackets in Langholz and Clayton's Table 1. */
    @ParameterizedTest
    @CsvSource({"0.5, 1", "0.8, 4", "0.9, 9", "0.95, 19", "1,"})
    void itSaysHowManySimpleControlsWouldDoAsWell(double sensitivity, Integer controls) {
        assertThat(answer(surrogate(0.1, sensitivity, 1, 1), PAIRS)
                        .designs()
                        .get(0)
                        .equivalentControls()
                        .get("Z"))
                .isEqualTo(controls);
    }

    /** A perfect surrogate gives the cohort's information, q (1 − q) per case, where q = 2/3 of the cases are exposed. */
    @Test
    void powerAndTheCasesNeededMatchTheHandCalculation() {
        ExactPlan.Compared design =
                answer(surrogate(0.5, 1, 1, 2), PAIRS, "cases", 74).designs().get(0);
        assertThat(design.casesNeeded().get("Z"))
                .isEqualTo((long) Math.ceil(4.5 * Math.pow((1.959964 + 0.841621) / Math.log(2), 2)))
                .isEqualTo(74);
        assertThat(design.power().get("Z")).isCloseTo(0.8026, within(1e-4));
    }

    /** Cologne and Langholz found that the extra control is best unexposed. */
    @Test
    void theBudgetGoesToTheBestSplit() {
        Map<String, Object> population = new HashMap<>(TWO_FACTORS);
        population.put("rateRatioXZ", 8.0 / 7);
        ExactPlan.Best best =
                answer(population, PAIRS, "cases", 100, "budget", 350).best();
        assertThat(best).extracting("target", "perStratum", "measurements").containsExactly("XZ", List.of(2, 1), 300L);
    }

    @Test
    void theBestDesignIsForTheMeasuredFactorAndIsInTheTable() {
        ExactPlan.Answer answer = answer(TWO_FACTORS, PAIRS, "cases", 100, "budget", 500);
        assertThat(answer.best().target()).isEqualTo("Z");
        ExactPlan.Compared last = answer.designs().get(answer.designs().size() - 1);
        assertThat(last.design())
                .isEqualTo("counterMatching " + answer.best().perStratum().get(0) + "+"
                        + answer.best().perStratum().get(1));
        assertThat(last.efficiency().get("Z")).isEqualTo(answer.best().efficiency());
    }

    @Test
    void designsAreNamedInWords() {
        assertThat(Stream.of(
                                "counterMatching 2+1",
                                "simple 1:1",
                                "matched 1:10",
                                "counterMatching base=class by=smoke perStratum=1",
                                "simple controls=3, weighted")
                        .map(DesignNames::inWords))
                .containsExactly(
                        "Counter-matching, 2 negative and 1 positive",
                        "Simple sampling, 1 control per case",
                        "Matching on X, 10 controls per case",
                        "Counter-matching within class on smoke, 1 per stratum",
                        "Simple sampling, 3 controls per case, weighted");
    }

    @Test
    void itWarnsOfWhatADesignLosesOrCannotEstimate() {
        assertThat(answer(TWO_FACTORS, PAIRS).warnings())
                .singleElement()
                .asString()
                .startsWith("counterMatching 1+1 loses precision for Z");
        ExactPlan.Answer matched = answer(TWO_FACTORS, map("type", "matched", "controls", 1));
        assertThat(matched.designs().get(0).efficiency()).containsEntry("X", null);
        assertThat(matched.warnings()).singleElement().asString().contains("cannot estimate X");
        assertThat(answer(surrogate(0.1, 0.9, 0.9, 3), PAIRS).warnings()).isEmpty();
    }

    /** The first two are in Langholz and Goldstein's Table 2; the third is 0.5 / 0.95. */
    @ParameterizedTest
    @CsvSource({"simple, controls, 0.556", "counterMatching, perStratum, 0.852", "caseBase, controls, 0.526"})
    void manyCasesPerSetHaveTheirNullFormulas(String type, String key, double expected) {
        assertThat(answer(surrogate(0.2, 0.9, 0.9, 1), map("type", type, key, 1), "diseaseProbability", 0.1)
                        .designs()
                        .get(0)
                        .manyCasesEfficiency())
                .isCloseTo(expected, within(5e-4));
    }

    static Stream<Arguments> impossible() {
        return Stream.of(
                Arguments.of(
                        surrogate(1.2, 0.9, 0.9, 2), PAIRS, "population.prevalence must lie between 0 and 1, not 1.2"),
                Arguments.of(surrogate(0.1, 0.9, 0.9, -2), PAIRS, "population.rateRatio must lie between"),
                Arguments.of(surrogate(0.1, 1.5, 0.9, 2), PAIRS, "population.sensitivity must be from 0 to 1"),
                Arguments.of(TWO_FACTORS, map("type", "simple", "controls", 5000), "too large to enumerate"),
                Arguments.of(
                        TWO_FACTORS,
                        map("type", "counterMatching", "perStratum", List.of(1, 1, 1)),
                        "designs.1.perStratum must be one number, or two"),
                Arguments.of(
                        TWO_FACTORS, map("type", "simple", "controls", 1, "by", "X"), "unknown key \"designs.1.by\""));
    }

    @ParameterizedTest
    @MethodSource("impossible")
    void anImpossiblePlanIsRefusedBeforeAnyWork(
            Map<String, Object> population, Map<String, Object> design, String message) {
        assertThatThrownBy(() -> new ExactPlan(map("population", population, "designs", List.of(design))))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(message);
    }
}
