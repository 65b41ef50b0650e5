package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.DROP;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.set;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Miners;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.data.CohortObservations;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.estimator.ObservationFit;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The quick routes for many coefficients and for long cohorts, against the plain ones. */
class LargeFitsTest {
    private static final List<Person> PEOPLE = Miners.people(3, 500);

    static Stream<Arguments> gliding() {
        Map<String, Object> efron = map("ties", "efron", "match", "site");
        return Stream.of(
                Arguments.of(map(), map("formula", "dose + smoker", "attributable", map("a", map("dose", 0)))),
                Arguments.of(efron, map("formula", "log(dose + 0.1) * smoker + recent", "subset", "sinceEntry > 2")),
                Arguments.of(
                        map("periodYears", 10),
                        map("formula", "cut(dose, c(-Inf, 0, 1, 1.1, Inf)) + I(years >= 5):z + young")),
                Arguments.of(map(), map("formula", "z + z:time + ns(dose, knots = 1, Boundary.knots = c(0, 4))")),
                Arguments.of(
                        efron, map("formula", "smoker", "excess", List.of(map("terms", "dose", "modifiers", "z")))),
                Arguments.of(map(), map("formula", "dose + I(z > 2.4 & smoker == 0 & site == 'a' | z < -2.5)")));
    }

    @ParameterizedTest
    @MethodSource("gliding")
    void valuesThatAreWorkedOutAtEachFailureGiveWhatRowsDo(Map<String, Object> design, Map<String, Object> keys) {
        design.put("type", "fullCohort");
        Study study = Miners.study(
                design,
                keys,
                "recent",
                map("type", "cumulative", "exposure", "radon", "window", 5),
                "young",
                map("type", "cumulative", "exposure", "radon", "toAge", 38),
                "years",
                map("type", "duration", "exposure", "radon"));
        Model model = study.models().get("main");
        Cohort people = Cohort.copyOf(PEOPLE);
        CohortObservations few = new CohortObservations(study, model, people, Horizon.COMPLETE, 0);
        CohortObservations all = CohortObservations.rowByRow(study, model, people, Horizon.COMPLETE);
        EstimatorResult found = ObservationFit.of(study, model, few, 0, true);
        EstimatorResult expected = ObservationFit.of(study, model, all, 0, true);
        assertThat(few.rows().size()).isLessThan(all.rows().size() / 2);
        Miners.assertAlike(found.estimate(), expected.estimate(), 1e-5);
        assertThat(found.estimate().inference().logLikelihood())
                .isCloseTo(expected.estimate().inference().logLikelihood(), within(1e-8));
        assertThat(found.estimate().details().attributable())
                .usingRecursiveComparison()
                .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-8, Double.class)
                .isEqualTo(expected.estimate().details().attributable());
        if (expected.estimate().status() == Estimate.Status.CONVERGED) {
            Estimate.BaselineHazard own =
                    found.hazard().get().baseline(List.of(Moment.of(50))).get(0);
            Estimate.BaselineHazard other =
                    expected.hazard().get().baseline(List.of(Moment.of(50))).get(0);
            assertThat(new double[] {own.cumulativeHazard(), own.se()})
                    .containsExactly(new double[] {other.cumulativeHazard(), other.se()}, within(1e-7));
        }
    }

    @Test
    void aLevelWithNoCaseIsSeparatedWhileTheDoseGlides() {
        List<Person> people = PEOPLE.stream()
                .map(person ->
                        !person.hasEvent() && person.id().endsWith("3") ? Miners.with(person, "site", "d") : person)
                .toList();
        Study study = Miners.study(map("type", "fullCohort"), map("formula", "dose + site"));
        Model model = study.models().get("main");
        Estimate found = ObservationFit.of(
                        study,
                        model,
                        new CohortObservations(study, model, Cohort.copyOf(people), Horizon.COMPLETE, 0),
                        0,
                        true)
                .estimate();
        assertThat(found.coefficient("site[d]").status()).isEqualTo(Coefficient.Status.MINUS_INFINITY);
        Miners.assertAlike(found, Miners.fit(study, people), 1e-6);
    }

    /** Some of 30 levels have no case: none, two others, the reference, or the reference and another. */
    @ParameterizedTest
    @ValueSource(strings = {"", "17|23", "10", "10|23"})
    void atEachBoundOfAWideModelTheLikelihoodHasFallenAsFarAsItShould(String caseless) {
        SplittableRandom random = new SplittableRandom(4);
        Supplier<Map<String, Object>> anyone = () -> map("g", "" + random.nextInt(10, 40), "x", random.nextGaussian());
        List<SampledSet> sets = IntStream.range(0, 300)
                .mapToObj(i -> set(
                        i,
                        Stream.generate(anyone)
                                .filter(values -> !values.get("g").toString().matches(caseless))
                                .findFirst()
                                .orElseThrow(),
                        anyone.get(),
                        anyone.get()))
                .toList();
        Estimate whole = Fixtures.fit(sets, "formula", "g + x");
        assertThat(whole.coefficients().stream().filter(each -> each.estimate() == null))
                .hasSize(caseless.isEmpty() ? 0 : caseless.startsWith("10") ? 29 : 2);
        for (String name : List.of("g[11]", "g[17]", "g[23]", "x")) {
            Coefficient each = whole.coefficient(name);
            List<Double> bounds = Stream.of(each.lower(), each.upper())
                    .filter(Objects::nonNull)
                    .toList();
            assertThat(bounds)
                    .as(name)
                    .hasSize(each.estimate() != null ? 2 : each.status() == Coefficient.Status.NOT_ESTIMABLE ? 0 : 1);
            bounds.forEach(bound -> assertThat(whole.inference().logLikelihood()
                            - Fixtures.fit(sets, "formula", "g + x", "fixed", map(name, bound))
                                    .inference()
                                    .logLikelihood())
                    .isCloseTo(DROP, within(1e-6)));
        }
        assertThat(whole.coefficient("g[23]").status())
                .isEqualTo(
                        caseless.isEmpty()
                                ? Coefficient.Status.ESTIMATED
                                : caseless.equals("10")
                                        ? Coefficient.Status.PLUS_INFINITY
                                        : caseless.equals("10|23")
                                                ? Coefficient.Status.NOT_ESTIMABLE
                                                : Coefficient.Status.MINUS_INFINITY);
        assertThat(whole.inference().tests().get(2).chiSquare())
                .isCloseTo(
                        2
                                * (whole.inference().logLikelihood()
                                        - Fixtures.fit(sets, "formula", "g")
                                                .inference()
                                                .logLikelihood()),
                        within(1e-7));
    }
}
