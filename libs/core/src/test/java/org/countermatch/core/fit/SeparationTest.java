package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.DROP;
import static org.countermatch.core.Fixtures.all;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.pairs;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A log-linear likelihood has no finite peak exactly when some direction lowers no case against any of its controls. A
 * linear programme finds those directions, and which coefficients they can move.
 */
class SeparationTest {
    private static final Study WHOLE = study("design", map("type", "fullCohort", "ties", "efron"));
    private static final List<String> NAMES = List.of("x", "y", "z");

    private static boolean canMove(List<SampledSet> sets, int coefficient, int sign) {
        List<LinearConstraint> constraints = new ArrayList<>();
        for (SampledSet set : sets) {
            for (Member control : set.members()) {
                double[] difference = NAMES.stream()
                        .mapToDouble(name -> (Double) control.values().get(name)
                                - (Double) set.members().get(0).values().get(name))
                        .toArray();
                constraints.add(new LinearConstraint(difference, Relationship.LEQ, 0));
            }
        }
        double[] goal = new double[NAMES.size()];
        goal[coefficient] = sign;
        constraints.add(new LinearConstraint(goal, Relationship.LEQ, 1));
        return new SimplexSolver()
                        .optimize(
                                new LinearObjectiveFunction(goal, 0),
                                new LinearConstraintSet(constraints),
                                GoalType.MAXIMIZE,
                                PivotSelectionRule.BLAND)
                        .getValue()
                > 0.5;
    }

    @ParameterizedTest
    @CsvSource({"2, false", "4, false", "30, false", "2, true", "4, true"})
    void aBoundIsMissingExactlyWhereTheDataAllowsEndlessMovement(int values, boolean wholeCohort) {
        Random random = new Random(values);
        int separated = 0;

        for (int trial = 0; trial < 300; trial++) {
            Supplier<Map<String, Object>> member =
                    () -> map("x", (double) random.nextInt(values), "y", (double) random.nextInt(2), "z", (double)
                            random.nextInt(values));
            List<SampledSet> sets = IntStream.range(0, 2 + random.nextInt(7))
                    .mapToObj(i -> set(i, member.get(), member.get(), member.get()))
                    .toList();
            Estimate estimate = wholeCohort
                    ? fitCohort(study("design", map("type", "fullCohort")), people(sets), "formula", "x + y + z")
                    : fit(sets, "formula", "x + y + z");
            if (estimate.warnings().stream()
                    .anyMatch(warning -> warning.contains("collinear") || warning.contains("no difference"))) {
                continue;
            }

            List<Boolean> endless = IntStream.range(0, 6)
                    .mapToObj(i -> canMove(sets, i / 2, i % 2 * 2 - 1))
                    .toList();
            separated += endless.contains(true) ? 1 : 0;
            assertThat(estimate.status())
                    .as("trial %d", trial)
                    .isEqualTo(endless.contains(true) ? Estimate.Status.INFINITE : Estimate.Status.CONVERGED);
            assertThat(estimate.coefficients().stream()
                            .flatMap(each -> Stream.of(each.lower() == null, each.upper() == null)))
                    .as("trial %d", trial)
                    .isEqualTo(endless);
            for (int j = 0; j < 3; j++) {
                assertThat(estimate.coefficients().get(j).estimate() == null)
                        .as("trial %d", trial)
                        .isEqualTo(endless.get(2 * j) || endless.get(2 * j + 1));
            }
        }
        assertThat(separated).isBetween(30, 270);
    }

    /** Person i leaves at time i, and every other one is a case. Only the first has an x, and g repeats whether there is one. */
    private static List<Person> oneExposedCase(int size, double x) {
        Random random = new Random(1);
        return IntStream.rangeClosed(1, size)
                .mapToObj(i -> person(
                        "p" + i,
                        0,
                        i,
                        i % 2 == 1,
                        "x",
                        i == 1 ? x : 0.0,
                        "g",
                        i == 1 ? "b" : "a",
                        "z",
                        random.nextGaussian()))
                .toList();
    }

    private static void assertSame(Coefficient found, Coefficient expected) {
        assertThat(found)
                .usingRecursiveComparison()
                .comparingOnlyFields("status", "estimate", "se", "lower", "upper")
                .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-5, Double.class)
                .isEqualTo(expected);
    }

    /** The likelihood is r / (r + n − 1), in the cohort and under counter-matching alike. */
    @ParameterizedTest
    @ValueSource(ints = {5, 70, 200, 3000})
    void aLoneExposedCaseIsInfiniteHoweverSmallItsShare(int size) {
        List<Person> people = oneExposedCase(size, 1);
        Study sampled = study("design", counterMatching("g", "perStratum", 2));
        List<SampledSet> sets = draw(sampled, people);
        for (String key : List.of("formula", "excess")) {
            assertThat(List.of(fitCohort(WHOLE, people, key, "x"), fit(sampled, sets, key, "g")))
                    .allSatisfy(estimate -> {
                        Coefficient x = estimate.coefficients().get(0);
                        // An excess term's supremum is approached, to a share of the likelihood's size, and not
                        // computed.
                        double error = key.equals("formula")
                                ? 1e-6
                                : 1e-6 - 1e-9 * estimate.inference().logLikelihood();
                        assertThat(estimate.status()).isEqualTo(Estimate.Status.INFINITE);
                        assertThat(x.status()).isEqualTo(Coefficient.Status.PLUS_INFINITY);
                        assertThat(Math.log(x.ratioLower()))
                                .isCloseTo(Math.log((size - 1) / Math.expm1(DROP)), within(error));
                        assertThat(estimate.inference().tests().get(0).chiSquare())
                                .isCloseTo(2 * Math.log(size), within(error));
                    });
        }
    }

    @Test
    void theOtherCoefficientsAreThoseOfTheCohortWithoutTheSeparatedCase() {
        List<Person> people = oneExposedCase(70, 1);
        assertSame(
                fitCohort(WHOLE, people, "formula", "x + z").coefficient("z"),
                fitCohort(WHOLE, people.subList(1, 70), "formula", "z").coefficient("z"));
    }

    @Test
    void aSeparatingColumnThatIsFixedLeavesAPeak() {
        assertThat(fitCohort(WHOLE, oneExposedCase(70, 1), "formula", "x + z", "fixed", map("x", 900))
                        .status())
                .isEqualTo(Estimate.Status.CONVERGED);
    }

    @Test
    void theLogLinearPartOfAnExcessModelCanBeSeparated() {
        List<Person> others = cohort(new Random(1), 300).stream()
                .map(each -> person(
                        each.id(),
                        0,
                        each.subject().exit().value(),
                        each.subject().event(),
                        "x",
                        each.subject().values().get("x"),
                        "y",
                        0.0,
                        "z",
                        0.0))
                .toList();
        List<Person> people = new ArrayList<>(others);
        people.add(person("first", 0, 0.5, true, "x", 0.0, "y", 1.0, "z", 0.0));
        people.add(person("brief", 0, 0.5, false, "x", 0.0, "y", 0.0, "z", 1.0));
        Estimate estimate = fitCohort(WHOLE, people, "formula", "y", "excess", List.of("x", "z"));
        assertThat(estimate.status()).isEqualTo(Estimate.Status.INFINITE);
        assertThat(estimate.coefficient("y").status()).isEqualTo(Coefficient.Status.PLUS_INFINITY);
        assertThat(estimate.coefficient("y").lower()).isPositive();
        assertThat(estimate.coefficient("err(z)").status()).isEqualTo(Coefficient.Status.NOT_ESTIMABLE);
        assertSame(
                estimate.coefficient("err(x)"),
                fitCohort(WHOLE, others, "excess", "x").coefficient("err(x)"));
    }

    /** In one base x marks a single case, and in the other all the cases. */
    @Test
    void theMarginalLikelihoodsLimitIsThatOfAHugeFixedCoefficient() {
        Random random = new Random(1);
        List<Person> people = new ArrayList<>();
        for (int i = 0; i < 800; i++) {
            double x = i == 0 || (i < 80 && i % 2 == 1) ? 1 : 0;
            String g = random.nextBoolean() ? "a" : "b";
            Map<String, Object> values = map("set", "t" + i % 2, "x", x, "z", random.nextGaussian(), "g", g);
            people.add(enrol("p" + i, new Subject(null, null, Moment.of(0), i < 80, values)));
        }
        Study study = study().with(List.of("a", "b"), "variables", "g", "levels")
                .with(counterMatching("g", "perStratum", 2, "base", "town"), "design");
        List<SampledSet> sets = draw(study, people);
        Estimate estimate = fit(study, sets, "formula", "x + z + g", "likelihood", "marginal");
        Estimate far = fit(study, sets, "formula", "x + z + g", "likelihood", "marginal", "fixed", map("x", 60));
        assertThat(estimate.coefficient("x").status()).isEqualTo(Coefficient.Status.PLUS_INFINITY);
        assertThat(estimate.coefficient("x").lower()).isPositive();
        assertSame(estimate.coefficient("z"), far.coefficient("z"));
        assertSame(estimate.coefficient("g[b]"), far.coefficient("g[b]"));
    }

    /** Two sets give r / (r + w) × 1 / (r + 1), which peaks where r² = w. */
    @ParameterizedTest
    @ValueSource(doubles = {200, 1e6, 1e12})
    void aFinitePeakBeyondALongLevelStretchIsFound(double weight) {
        SampledSet light = new SampledSet(
                "light",
                null,
                List.of(
                        new Member("case", true, "", 0, 0, 1, map("x", 1.0)),
                        new Member("control", false, "", 0, 0, weight, map("x", 0.0))));
        Estimate estimate = fit(all(List.of(light), pairs(1, 0, 1), pairs(2000, 0, 0)), "formula", "x");
        assertThat(estimate.status()).isEqualTo(Estimate.Status.CONVERGED);
        assertThat(estimate.coefficient("x").estimate()).isCloseTo(Math.log(weight) / 2, within(1e-3));
    }

    /** With z held at 1, two pairs give r / (r + e⁻²⁰) × 1 / (1 + r e⁻⁸⁰), which is 1 to every digit for a long way. */
    @Test
    void aPeakThatIsLevelToEveryDigitIsFiniteAndHasBothBounds() {
        List<SampledSet> sets = List.of(
                set(0, map("x", 1.0, "y", 0.0, "z", 20.0), map("x", 0.0, "y", 0.0, "z", 0.0)),
                set(1, map("x", 0.0, "y", 0.0, "z", 80.0), map("x", 1.0, "y", 0.0, "z", 0.0)));
        Object[] model = {"formula", "x + z", "fixed", map("z", 1)};
        assertThat(List.of(fit(sets, model), fitCohort(WHOLE, people(sets), model)))
                .allSatisfy(estimate -> {
                    double fall = Math.log(Math.expm1(DROP));
                    assertThat(estimate.status()).isEqualTo(Estimate.Status.CONVERGED);
                    assertThat(estimate.coefficient("x").lower()).isCloseTo(-20 - fall, within(1e-5));
                    assertThat(estimate.coefficient("x").upper()).isCloseTo(80 + fall, within(1e-5));
                    assertThat(estimate.warnings()).singleElement().asString().contains("almost level");
                });
    }

    /** People fail in order of x, but for one exchange, so the risks span thousands of powers of e. Sets give the second route. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void risksOfAnyRangeAreFittedInTheWholeCohort(boolean exchanged) {
        List<Person> people = IntStream.range(0, 250)
                .mapToObj(i -> person("p" + i, 0, i + 1, true, "x", -(double) (exchanged && i / 2 == 50 ? i ^ 1 : i)))
                .toList();
        Study everyone = study("design", map("type", "simple", "controls", 250));
        Coefficient x = fitCohort(WHOLE, people, "formula", "x").coefficient("x");
        assertThat(x.status()).isEqualTo(exchanged ? Coefficient.Status.ESTIMATED : Coefficient.Status.PLUS_INFINITY);
        assertThat(x.lower()).isGreaterThan(3);
        assertSame(x, fit(everyone, draw(everyone, people), "formula", "x").coefficient("x"));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e3, 1e6, 1e9})
    void oneWildValueInTheWholeCohortIsNotMistakenForSeparation(double wild) {
        List<Person> others = cohort(new Random(1), 400);
        List<Person> people = new ArrayList<>(others);
        people.add(person("wild", 0, 0.5, true, "x", wild, "z", 0.0));
        Estimate estimate = fitCohort(WHOLE, people, "formula", "x + z");
        Estimate without = fitCohort(WHOLE, others, "formula", "x + z");
        assertThat(without.coefficient("x").lower()).isGreaterThan(0.05);
        assertSame(estimate.coefficient("x"), without.coefficient("x"));
        assertSame(estimate.coefficient("z"), without.coefficient("z"));
    }

    /** Each set as a risk set of its own. */
    private static List<Person> people(List<SampledSet> sets) {
        return sets.stream()
                .flatMap(set -> set.members().stream()
                        .map(m -> person(
                                m.id(),
                                Integer.parseInt(set.id()),
                                Integer.parseInt(set.id()) + 1,
                                m.isCase(),
                                "x",
                                m.values().get("x"),
                                "y",
                                m.values().get("y"),
                                "z",
                                m.values().get("z"))))
                .toList();
    }
}
