package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.countermatch.core.Fixtures.DROP;
import static org.countermatch.core.Fixtures.all;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.pairs;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Estimate.Status;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HardDataTest {
    private static final Study SIMPLE = study("design", simple(3));
    private static final Study WHOLE = study("design", map("type", "fullCohort", "ties", "efron"));
    private static final List<Person> COHORT = cohort(new Random(1), 400);

    /** The cohort with y worked out from each person. */
    private static List<Person> withY(ToDoubleFunction<Subject> y, double timeUnit) {
        return COHORT.stream()
                .map(Person::subject)
                .map(s -> person(
                        "p" + s.values().get("z"),
                        s.entry().value() * timeUnit,
                        s.exit().value() * timeUnit,
                        s.event(),
                        "x",
                        s.values().get("x"),
                        "z",
                        s.values().get("z"),
                        "sex",
                        s.values().get("sex"),
                        "y",
                        y.applyAsDouble(s)))
                .toList();
    }

    private static double z(Subject subject) {
        return (Double) subject.values().get("z");
    }

    private static List<Estimate> bothWays(List<Person> people, Object... model) {
        return List.of(fit(SIMPLE, draw(SIMPLE, people), model), fitCohort(WHOLE, people, model));
    }

    @Test
    void noSetsOrNoMeasurementsAreNoData() {
        assertThat(fit(List.of(), "formula", "x").status()).isEqualTo(Status.NO_DATA);
        assertThat(bothWays(COHORT, "formula", "lab")).allSatisfy(estimate -> {
            assertThat(estimate.status()).isEqualTo(Status.NO_DATA);
            assertThat(estimate.coefficients()).isEmpty();
        });
    }

    /** With n such pairs the likelihood is (r / (1 + r))ⁿ, whose supremum is 1. */
    @ParameterizedTest
    @CsvSource({"formula, x, 1", "formula, x, 10", "formula, x, 5000", "excess, err(x), 1", "excess, err(x), 10"})
    void separationGivesAnInfiniteEstimateWithTheOneBoundThatExists(String key, String name, int count) {
        Estimate estimate = fit(pairs(count, 1, 0), key, "x");
        Coefficient x = estimate.coefficient(name);
        assertThat(estimate.status()).isEqualTo(Status.INFINITE);
        assertThat(x)
                .extracting("status", "estimate", "se", "upper")
                .containsExactly(Coefficient.Status.PLUS_INFINITY, null, null, null);
        assertThat(x.ratioLower()).isCloseTo(1 / Math.expm1(DROP / count), withinPercentage(1e-4));
    }

    @Test
    void aLevelWithNoCaseIsMinusInfinityAndTheOtherCoefficientsStand() {
        List<SampledSet> sets = new ArrayList<>();
        IntStream.range(0, 12)
                .forEach(i ->
                        sets.add(set(i, map("g", i < 9 ? "b" : "a"), map("g", i < 9 ? "a" : "b"), map("g", "c"))));
        Estimate estimate = fit(sets, "formula", "g");
        assertThat(estimate.status()).isEqualTo(Status.INFINITE);
        assertThat(estimate.coefficient("g[c]"))
                .extracting("status", "lower")
                .containsExactly(Coefficient.Status.MINUS_INFINITY, null);
        assertThat(estimate.coefficient("g[c]").upper()).isNotNull();
        assertThat(estimate.coefficient("g[b]").ratio()).isCloseTo(3, within(1e-6));
        assertThat(estimate.coefficient("g[b]").se()).isCloseTo(2.0 / 3, within(1e-6));
    }

    @Test
    void separationByASumOfColumnsIsFoundInSampleAndCohortAlike() {
        List<Person> people = withY(s -> (s.event() || z(s) > 0 ? 1 : 0) - z(s), 1);
        assertThat(bothWays(people, "formula", "x + y + z")).allSatisfy(estimate -> {
            assertThat(estimate.status()).isEqualTo(Status.INFINITE);
            assertThat(estimate.coefficients())
                    .extracting(Coefficient::status)
                    .containsExactly(
                            Coefficient.Status.ESTIMATED,
                            Coefficient.Status.PLUS_INFINITY,
                            Coefficient.Status.PLUS_INFINITY);
            assertThat(estimate.coefficient("y").lower()).isPositive();
        });
    }

    @Test
    void collinearColumnsAreNamedAndTheRestIsEstimated() {
        List<Person> people = withY(s -> 3 * z(s) + 1, 1);
        List<Estimate> reduced = bothWays(people, "formula", "x + z");
        List<Estimate> collinear = bothWays(people, "formula", "x + z + y");
        for (int i = 0; i < 2; i++) {
            assertThat(collinear.get(i).status()).isEqualTo(Status.NOT_ESTIMABLE);
            assertThat(collinear.get(i).warnings().get(0)).contains("collinear within the sets: z, y");
            assertThat(collinear.get(i).coefficient("z").estimate()).isNull();
            assertThat(collinear.get(i).coefficient("x").upper())
                    .isCloseTo(reduced.get(i).coefficient("x").upper(), within(1e-6));
        }
    }

    @ParameterizedTest
    @CsvSource({"formula, sex[m]", "excess, err(sex[m])"})
    void aVariableThatWasMatchedOnIsNotEstimable(String key, String name) {
        Study matched = SIMPLE.with("sex", "design", "match");
        for (Estimate estimate : List.of(
                fit(matched, draw(matched, COHORT), key, "sex + x"),
                fitCohort(WHOLE.with("sex", "design", "match"), COHORT, key, "sex + x"))) {
            assertThat(estimate.status()).isEqualTo(Status.NOT_ESTIMABLE);
            assertThat(estimate.coefficient(name).estimate()).isNull();
            assertThat(estimate.warnings().get(0)).contains("matched on: " + name);
        }
    }

    @Test
    void aConstantAndAMissingReferenceAreNotEstimable() {
        assertThat(bothWays(withY(s -> 0.1, 1), "formula", "y"))
                .extracting(Estimate::status)
                .containsOnly(Status.NOT_ESTIMABLE);
        Estimate estimate =
                fit(SIMPLE.with("absent", "variables", "sex", "reference"), draw(SIMPLE, COHORT), "formula", "sex");
        assertThat(estimate.coefficients()).extracting(Coefficient::estimate).containsExactly(null, null);
        assertThat(estimate.warnings()).anyMatch(warning -> warning.contains("reference level \"absent\""));
    }

    /** No exposed case: the likelihood (1 / (2 + β))¹⁰ rises until the exposed have no risk. The z pairs stand apart. */
    @Test
    void aMaximumOnTheBoundaryIsReportedAsOneAndTheOtherParametersAreStillMaximised() {
        List<SampledSet> sets = new ArrayList<>();
        IntStream.range(0, 10).forEach(i -> sets.add(set("x" + i, map("x", 0.0, "z", 0.0), map("x", 1.0, "z", 0.0))));
        IntStream.range(0, 12)
                .forEach(i -> sets.add(
                        set("z" + i, map("x", 0.0, "z", i < 9 ? 1.0 : 0.0), map("x", 0.0, "z", i < 9 ? 0.0 : 1.0))));
        Estimate estimate = fit(sets, "excess", "x", "formula", "z");
        Coefficient x = estimate.coefficient("err(x)");
        assertThat(estimate.status()).isEqualTo(Status.BOUNDARY);
        assertThat(x.estimate()).isCloseTo(-1, within(1e-6)).isGreaterThan(-1);
        assertThat(x).extracting("se", "lower").containsOnlyNulls();
        assertThat(x.upper()).isCloseTo(Math.exp(DROP / 10) - 2, within(1e-6));
        assertThat(estimate.coefficient("z").ratio()).isCloseTo(3, within(1e-5));
    }

    /** The pairs compare 1 + 2β with 1 + β, a ratio that cannot pass 2 however large β grows. */
    @Test
    void aFlatProfileHasNoBoundOnThatSide() {
        Estimate estimate = fit(all(pairs(3, 2, 1), pairs(2, 1, 2)), "excess", "x");
        Coefficient x = estimate.coefficient("err(x)");
        assertThat(estimate.status()).isEqualTo(Status.CONVERGED);
        assertThat(x.estimate()).isCloseTo(1, within(1e-5));
        assertThat(x.upper()).isNull();
        assertThat(x.lower()).isBetween(-0.5, 0.0);
        assertThat(estimate.warnings())
                .containsExactly("err(x) has no upper bound: the profile likelihood is too flat on that side.");
    }

    @ParameterizedTest
    @CsvSource({"1e6, 0", "1e-6, 0", "1, 1e6", "-1e12, 0"})
    void aCovariatesUnitAndOriginChangeNothingElse(double unit, double origin) {
        List<Person> people = withY(s -> origin + unit * z(s), 1);
        List<Estimate> plain = bothWays(people, "formula", "x + z");
        List<Estimate> scaled = bothWays(people, "formula", "x + y");
        for (int i = 0; i < 2; i++) {
            Coefficient y = scaled.get(i).coefficient("y");
            assertThat(scaled.get(i).status()).isEqualTo(Status.CONVERGED);
            assertThat(y.estimate() * unit)
                    .isCloseTo(plain.get(i).coefficient("z").estimate(), within(1e-7));
            assertThat((unit > 0 ? y.lower() : y.upper()) * unit)
                    .isCloseTo(plain.get(i).coefficient("z").lower(), within(1e-7));
        }
    }

    @Test
    void oneWildValueIsNotMistakenForSeparation() {
        Estimate estimate = fit(all(pairs(9, 1, 0), pairs(3, 0, 1), pairs(1, 1e6, 0)), "formula", "x");
        assertThat(estimate.status()).isEqualTo(Status.CONVERGED);
        assertThat(estimate.coefficient("x").ratio()).isCloseTo(3, within(1e-5));
        assertThat(estimate.coefficient("x").ratioUpper())
                .isCloseTo(
                        fit(all(pairs(9, 1, 0), pairs(3, 0, 1)), "formula", "x")
                                .coefficient("x")
                                .ratioUpper(),
                        within(1e-4));
    }

    @Test
    void timesNearZeroGiveTheSameFit() {
        assertThat(bothWays(withY(s -> 0, 1e-10), "formula", "x + z"))
                .extracting(Estimate::coefficients)
                .isEqualTo(bothWays(withY(s -> 0, 1), "formula", "x + z").stream()
                        .map(Estimate::coefficients)
                        .toList());
    }

    @Test
    void theLogOfZeroFailsWithACountAndARemedy() {
        Estimate estimate = fit(all(pairs(3, 2, 1), pairs(2, 1, 0)), "formula", "log(x)");
        assertThat(estimate.status()).isEqualTo(Status.FAILED);
        assertThat(estimate.warnings().get(0))
                .startsWith("log(x) cannot be computed for 2 members: the log needs values above zero");
    }

    @Test
    void aFixedValueThatMakesARiskNegativeFails() {
        assertThat(fit(pairs(3, 2, 1), "excess", "x", "fixed", map("err(x)", -0.6))
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @Test
    void fiftyThousandPairsInSortedOrderGiveTheHandSolution() {
        Coefficient x = fit(all(pairs(20_000, 0, 1), pairs(30_000, 1, 0)), "formula", "x")
                .coefficient("x");
        assertThat(x.ratio()).isCloseTo(1.5, within(1e-8));
        assertThat(x.se()).isCloseTo(Math.sqrt(1 / 20_000.0 + 1 / 30_000.0), within(1e-10));
    }

    /** r / (1 + r + r³) peaks where r³ = 1/2. */
    @Test
    void aSingleSetIsFittedIfItsCaseLiesBetweenItsControls() {
        Estimate estimate = fit(List.of(set("s", map("x", 1.0), map("x", 0.0), map("x", 3.0))), "formula", "x");
        assertThat(estimate.status()).isEqualTo(Status.CONVERGED);
        assertThat(estimate.coefficient("x").ratio()).isCloseTo(Math.cbrt(0.5), within(1e-6));
    }

    /** Tiny random studies meet every kind of trouble. Whatever is called converged has to beat a blind search. */
    @ParameterizedTest
    @ValueSource(strings = {"logLinear", "multiplicative", "additive", "land", "mixture"})
    @Tag("long")
    void tinyStudiesNeverGiveANaNOrAFalsePeak(String form) {
        Random random = new Random(1);
        Map<Status, Integer> seen = new EnumMap<>(Status.class);
        for (int trial = 0; trial < 60; trial++) {
            Supplier<Map<String, Object>> member =
                    () -> map("x", (double) random.nextInt(3), "z", (double) random.nextInt(2));
            List<SampledSet> sets = IntStream.range(0, 1 + random.nextInt(25))
                    .mapToObj(i -> set(i, member.get(), member.get(), member.get()))
                    .toList();
            Object[] model = form.equals("logLinear")
                    ? new Object[] {"formula", "x*z"}
                    : new Object[] {"excess", List.of("x", "z"), "combine", form};
            Estimate estimate = fit(sets, model);
            seen.merge(estimate.status(), 1, Integer::sum);
            assertThat(estimate.toString()).doesNotContain("NaN", "=Infinity", "=-Infinity");
            assertThat(estimate.status() == Status.CONVERGED
                            || !estimate.warnings().isEmpty())
                    .isTrue();
            for (int probe = 0; probe < 15 && estimate.status() == Status.CONVERGED; probe++) {
                Map<String, Object> point = new HashMap<>();
                estimate.coefficients()
                        .forEach(each -> point.put(
                                each.name(), each.estimate() + random.nextGaussian() * Math.min(each.se(), 1)));
                Double there = fit(
                                sets,
                                Stream.concat(Stream.of(model), Stream.of("fixed", point))
                                        .toArray())
                        .inference()
                        .logLikelihood();
                assertThat(there == null || there <= estimate.inference().logLikelihood() + 1e-9)
                        .as("%s at %s", estimate, point)
                        .isTrue();
            }
        }

        assertThat(seen).containsKey(Status.CONVERGED).hasSizeGreaterThan(1);
    }
}
