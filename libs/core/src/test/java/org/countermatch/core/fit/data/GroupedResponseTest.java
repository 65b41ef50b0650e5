package org.countermatch.core.fit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Estimate.Status;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sets with many cases, and whole cohorts, of which the lab has measured more of the cases than of the others. */
class GroupedResponseTest {
    private static final double LOG_RATIO = Math.log(3);
    private static final double ODDS = 0.05;

    /** In each of so many periods the odds are 0.05 × 3^x, where lab measures x and g is its surrogate. */
    private static List<Person> people(int size, int bases, int periods) {
        Random random = new Random(1);
        return IntStream.range(0, size)
                .mapToObj(i -> {
                    double x = random.nextDouble() < 0.3 ? 1 : 0;
                    double odds = ODDS * Math.exp(LOG_RATIO * x);
                    double onset = Math.ceil(random.nextExponential() / Math.log1p(odds));
                    Map<String, Object> values = map(
                            "set",
                            "t" + i % bases,
                            "x",
                            x,
                            "y",
                            random.nextDouble(),
                            "g",
                            (x == 1) == (random.nextDouble() < 0.85) ? "b" : "a");
                    return enrol(
                            "p" + i,
                            new Subject(
                                    null,
                                    null,
                                    Moment.of(periods == 1 ? 0 : Math.min(onset, periods)),
                                    onset <= periods,
                                    values));
                })
                .toList();
    }

    private static Object value(Person person, String variable) {
        return person.subject().values().get(variable);
    }

    private static Predicate<Person> casesAnd(double share) {
        return person -> person.hasEvent() || (Double) value(person, "y") < share;
    }

    private static Estimate fit(
            Map<String, Object> design, List<Person> people, Predicate<Person> measured, Object... model) {
        Study study = Fixtures.study()
                .with(List.of("a", "b"), "variables", "g", "levels")
                .with(design, "design");
        List<Person> some = people.stream()
                .map(person -> measured.test(person)
                        ? new Amendment.Measurement(person.id(), "lab", value(person, "x")).applyTo(person)
                        : person)
                .toList();
        Object[] keys = IntStream.range(-2, model.length)
                .mapToObj(i -> i == -2 ? "formula" : i == -1 ? "lab" : model[i])
                .toArray();
        return study.design().wholeCohort()
                ? Fixtures.fitCohort(study, some, keys)
                : Fixtures.fit(study, Fixtures.draw(study, some), keys);
    }

    private static void assertNear(Estimate estimate, String name, double truth, double farthest) {
        assertThat(estimate.status()).as(estimate.warnings().toString()).isEqualTo(Status.CONVERGED);
        Coefficient coefficient = estimate.coefficient(name);
        assertThat(3 * coefficient.se()).isLessThan(farthest);
        assertThat(coefficient.estimate()).isCloseTo(truth, within(3 * coefficient.se()));
    }

    /** Taken as they are, the measured have a log odds that is too high by log 10. */
    @ParameterizedTest
    @ValueSource(strings = {"caseBase", "fullCohort"})
    void theBaselineOddsAllowForTheControlsWhoAreNotMeasured(String type) {
        Map<String, Object> design = map("type", type, "base", "town");
        design.putAll(type.equals("caseBase") ? map("controls", 6) : map());
        List<Person> people = people(10_000, 20, 1);
        Estimate estimate = fit(design, people, casesAnd(0.1), "baseline", "common");
        assertNear(estimate, Model.BASELINE, Math.log(ODDS), Math.log(10));
        assertNear(estimate, "lab", LOG_RATIO, 0.6);
        assertThat(fit(design, people, Person::hasEvent, "baseline", "common").status())
                .isEqualTo(Status.NO_DATA);
    }

    @Test
    void eachBasesOwnOddsAllowForItsOwnResponse() {
        Estimate estimate = fit(
                simple(2, "base", "town"),
                people(8000, 2, 1),
                casesAnd(0.3).or(person -> value(person, "set").equals("t0")),
                "likelihood",
                "marginal");
        assertThat(estimate.baselines().baselineOdds())
                .hasSize(2)
                .allSatisfy(base -> assertThat(Math.log(base.odds() / ODDS)).isCloseTo(0, within(0.25)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"conditional", "marginal"})
    void aStratumWhoseControlsRespondLessDoesNotRaiseTheRatio(String likelihood) {
        assertNear(
                fit(
                        counterMatching("g", "perStratum", 2, "base", "town"),
                        people(8000, 10, 1),
                        casesAnd(0.3).or(person -> value(person, "g").equals("a")),
                        "likelihood",
                        likelihood),
                "lab",
                LOG_RATIO,
                0.4);
    }

    @Test
    void withGroupedTiesControlsWhoAreLaterCasesDoNotHideTheEffect() {
        Map<String, Object> design = simple(2, "ties", "grouped", "match", "sex");
        List<Person> people = people(12_000, 40, 10).stream()
                .map(person -> {
                    Subject was = person.subject();
                    Map<String, Object> values = map("sex", value(person, "set"));
                    values.putAll(was.values());
                    return person.withSubject(new Subject(null, null, was.exit(), was.event(), values));
                })
                .toList();
        assertNear(fit(design, people, casesAnd(0.4)), "lab", LOG_RATIO, 0.15);
        assertThat(fit(design, people, Person::hasEvent).status()).isEqualTo(Status.NO_DATA);
    }

    @Test
    void aWholeCohortWaitsWhileItsCasesAreAheadOfTheOthers() {
        Map<String, Object> design = map("type", "fullCohort");
        List<Person> people = people(3000, 1, 3);
        Estimate estimate = fit(design, people, casesAnd(0.2));
        assertThat(estimate.status()).isEqualTo(Status.NO_DATA);
        assertThat(estimate.warnings().get(0)).contains("caseCohort");
        assertThat(fit(design, people, person -> (Double) value(person, "y") < 0.5)
                        .status())
                .isEqualTo(Status.CONVERGED);
        Estimate nearly = fit(design, people, casesAnd(0.9), "baselineTimes", 2);
        assertThat(nearly.status()).isEqualTo(Status.CONVERGED);
        assertThat(nearly.baselines().baselineHazard()).isEmpty();
    }

    @Test
    void theMarginalLikelihoodFailsWhereManySmallBasesAddUpItsBias() {
        Estimate estimate = fit(
                map("type", "balanced", "by", "g", "controls", 2, "base", "town"),
                people(12_000, 130, 1),
                person -> true);
        assertThat(estimate.status()).isEqualTo(Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("conditional likelihood");
    }
}
