package org.countermatch.core.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Person;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CohortPlanTest {
    private static CohortPlan plan(String formula, int trials, List<Map<String, Object>> designs, Object... more) {
        Map<String, Object> study = new HashMap<>(Fixtures.study().document().asMap());
        study.put("models", map("main", map("formula", formula)));
        Map<String, Object> plan = map("study", study, "designs", designs, "trials", trials);
        plan.putAll(map(more));
        return new CohortPlan(plan);
    }

    /**
     * Prevalence 0.1, sensitivity 0.8 and specificity 0.9 make 17% positive, of whom 8/17 are exposed, and 2/83 of the rest.
     * The tolerance is three Monte Carlo errors, and 0.01 for a finite cohort whose exposed are slowly used up.
     */
    @Test
    @Tag("long")
    void simulatedEfficiencyAgreesWithTheAsymptoticOneOnALargeCohort() {
        List<Person> cohort = IntStream.range(0, 25_000)
                .mapToObj(i -> person(
                        "p" + i, 0, i < 500 ? i + 1 : 1000, i < 500, "g", i % 100 < 17 ? "positive" : "negative"))
                .toList();
        Map<String, Object> scenario = map(
                "variable",
                "lab",
                "given",
                "g",
                "prevalence",
                map("positive", 8.0 / 17, "negative", 2.0 / 83),
                "coefficients",
                map("lab", Math.log(3)));
        CohortPlan.Answer answer = plan(
                        "lab",
                        24,
                        List.of(
                                counterMatching("g"),
                                counterMatching("g", "perStratum", 2),
                                simple(1),
                                simple(3, "match", "g")),
                        "simulate",
                        scenario)
                .answer(Cohort.copyOf(cohort), done -> {});
        Asymptotics exact = new Asymptotics(Population.withSurrogate(0.1, 0.8, 0.9, 3));
        List<PlannedDesign> designs = List.of(
                PlannedDesign.counterMatching(1, 1),
                PlannedDesign.counterMatching(2, 2),
                PlannedDesign.simple(1),
                PlannedDesign.matched(3));
        assertThat(answer.designs()).zipSatisfy(designs, (simulated, design) -> {
            CohortPlan.Performance lab = simulated.coefficients().get(0);
            assertThat(lab.efficiency().value())
                    .as(design.toString())
                    .isCloseTo(
                            exact.efficiencies(design)[0],
                            within(3 * lab.efficiency().error() + 0.01));
            assertThat(lab.estimate().value())
                    .isCloseTo(Math.log(3), within(4 * lab.estimate().error()));
            assertThat(lab.power().value()).isEqualTo(1);
            assertThat(simulated.peopleMeasured().value())
                    .isBetween(0.9 * 500 * design.members(), 500.0 * design.members());
        });
    }

    @Test
    void onARealVariableTheIdentityDesignIsTheCohortAndTheAnswerDoesNotDependOnTheCores() {
        List<Person> cohort = Fixtures.cohort(new Random(1), 400);
        CohortPlan plan = plan(
                "x", 12, List.of(counterMatching("x", "cuts", 0, "ties", "breslow"), simple(1, "ties", "breslow")));
        AtomicInteger progress = new AtomicInteger();
        List<CohortPlan.Answer> answers = IntStream.of(1, 5)
                .mapToObj(threads -> new ForkJoinPool(threads)
                        .submit(() -> plan.answer(Cohort.copyOf(cohort), done -> progress.incrementAndGet()))
                        .join())
                .toList();
        assertThat(answers.get(0)).isEqualTo(answers.get(1));
        assertThat(progress).hasValue(24);
        CohortPlan.Performance identity =
                answers.get(0).designs().get(0).coefficients().get(0);
        assertThat(identity.efficiency().value()).isCloseTo(1, within(1e-6));
        assertThat(identity.meanSquaredError().value())
                .isCloseTo(Math.pow(identity.se().value(), 2), within(1e-8));
        assertThat(answers.get(0)
                        .designs()
                        .get(1)
                        .coefficients()
                        .get(0)
                        .efficiency()
                        .value())
                .isLessThan(0.7);
    }

    private static List<Person> confounded() {
        Random random = new Random(1);
        return IntStream.range(0, 1500)
                .mapToObj(i -> {
                    double z = random.nextGaussian();
                    double x = 0.8 * z + 0.6 * random.nextGaussian();
                    double onset = random.nextExponential() / (0.01 * Math.exp(0.4 * x + 0.8 * z));
                    return person(
                            "p" + i, 0, Math.min(onset, 10), onset < 10, "x", x, "z", z, "y", random.nextDouble());
                })
                .toList();
    }

    private static List<Map<String, Object>> caliper(String variable, double within) {
        return List.of(simple(3, "match", List.of(map("variable", variable, "within", within))));
    }

    @Test
    void aDesignWithACaliperCentresOnTheCohortsRatiosAndLosesPrecisionForItsOwnVariable() {
        List<CohortPlan.Performance> both = plan("x + z", 16, caliper("z", 1))
                .answer(Cohort.copyOf(confounded()), done -> {})
                .designs()
                .get(0)
                .coefficients();
        assertThat(both)
                .hasSize(2)
                .allSatisfy(each -> assertThat(each.estimate().value())
                        .isCloseTo(each.reference(), within(each.se().value())));
        assertThat(both.get(1).efficiency().value())
                .isLessThan(both.get(0).efficiency().value());
    }

    @Test
    void aYardstickThatLacksAConfoundingCaliperIsRefused() {
        assertThatThrownBy(() -> plan("x", 2, caliper("z", 1)).answer(Cohort.copyOf(confounded()), done -> {}))
                .hasMessageContaining("Add z to the formula");
    }

    @Test
    void aDesignThatCannotBeWeightedSaysWhy() {
        CohortPlan.Answer answer = plan("x + z", 2, caliper("y", 0.002), "estimators", "weighted")
                .answer(Cohort.copyOf(confounded()), done -> {});
        assertThat(answer.warnings().toString()).contains("2 of 2 trials", "no chance of being drawn");
    }

    @Test
    void aSimulationCannotServeAModelWithItsOwnOutcome() {
        Map<String, Object> study = new HashMap<>(Fixtures.study().document().asMap());
        study.put("eventValues", List.of("C34", "I21"));
        study.put("models", map("main", map("formula", "lab", "outcome", List.of("C34"))));
        Map<String, Object> scenario = map("variable", "lab", "prevalence", 0.1, "coefficients", map("lab", 1.0));
        assertThatThrownBy(() -> new CohortPlan(
                        map("study", study, "designs", List.of(simple(1)), "trials", 2, "simulate", scenario)))
                .hasMessageContaining("makes one kind of case");
    }

    @Test
    void aCostlyVariableThatIsNeitherThereNorSimulatedIsRefused() {
        assertThatThrownBy(() -> plan("lab", 2, List.of(simple(1)))
                        .answer(Cohort.copyOf(Fixtures.cohort(new Random(1), 50)), done -> {}))
                .hasMessageContaining("or simulate it");
    }
}
