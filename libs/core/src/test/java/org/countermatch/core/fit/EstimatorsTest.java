package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Identities of the estimators that use the cohort, and what they refuse. */
class EstimatorsTest {
    private static final Map<String, Object> VARIABLES = map(
            "x",
            map("type", "number"),
            "z",
            map("type", "number"),
            "g",
            map("type", "category"),
            "sex",
            map("type", "category"),
            "lab",
            map("type", "number", "measured", true),
            "kind",
            map("type", "category", "measured", true),
            "job",
            map("type", "history", "initial", 0));

    private static List<Person> people() {
        Random random = new Random(2);
        return Fixtures.cohort(random, 900).stream()
                .map(person -> new Amendment.Measurement(
                                person.id(),
                                "lab",
                                Math.exp((Double) person.subject().values().get("x") + random.nextGaussian() / 2))
                        .applyTo(person))
                .map(person -> new Amendment.Measurement(person.id(), "kind", "" + random.nextInt(3)).applyTo(person))
                .map(person -> new Amendment.HistoryReport(
                                person.id(), "job", List.of(new HistoryEntry(Moment.of(random.nextInt(30)), 1)))
                        .applyTo(person))
                .map(person -> person.withSubject(person.subject().withOutcome(random.nextBoolean() ? "C1" : "D")))
                .toList();
    }

    private static Estimate fit(Map<String, Object> design, List<Person> people, Object... model) {
        Map<String, Object> keys = map("predict", map("lab", "g + z", "kind", "g"), "baselineTimes", 20);
        keys.putAll(map(model));
        Study study = study(
                "variables",
                VARIABLES,
                "eventValues",
                List.of("C*", "D"),
                "design",
                design,
                "models",
                map("main", keys));
        Sampler sampler = Sampler.draw(study, people, Horizon.COMPLETE);
        return Fitter.fit(
                new SampledCohort(study, sampler.cohort(), Horizon.COMPLETE, sampler.sets()),
                study.models().get("main"),
                0);
    }

    private static double[] numbers(Estimate estimate) {
        assertThat(estimate.status()).as(estimate.warnings().toString()).isEqualTo(Estimate.Status.CONVERGED);
        return DoubleStream.concat(
                        estimate.coefficients().stream()
                                .flatMapToDouble(each -> DoubleStream.of(each.estimate(), each.se())),
                        estimate.baselines().baselineHazard().stream()
                                .sorted(Comparator.comparing(
                                        each -> each.stratum().toString()))
                                .flatMapToDouble(each -> DoubleStream.of(each.cumulativeHazard(), each.se())))
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({
        "weighted, log(lab) + z*job + kind",
        "calibrated, log(lab) + z",
        "calibrated, kind*z",
        "fullLikelihood, log(lab)*z",
        "fullLikelihood, kind + z",
        "fullLikelihood, x + z"
    })
    void withEveryoneSampledEachIsCoxRegression(String estimator, String formula) {
        Estimate cox = fit(
                map("type", "fullCohort", "ties", "breslow", "match", "sex"),
                people(),
                "formula",
                formula,
                "outcome",
                "C1");
        Estimate ours = fit(
                map("type", "caseCohort", "fraction", 1, "match", "sex"),
                people(),
                "formula",
                formula,
                "outcome",
                "C1",
                "estimator",
                estimator);
        assertThat(numbers(ours)).containsExactly(numbers(cox), within(1e-5));
        assertThat(ours.method().estimator()).isEqualTo(estimator);
    }

    @Test
    void aWeightedExcessModelOnEveryoneIsTheCohorts() {
        assertThat(numbers(fit(map("type", "caseCohort", "fraction", 1), people(), "excess", "lab")))
                .containsExactly(
                        numbers(fit(map("type", "fullCohort", "ties", "breslow"), people(), "excess", "lab")),
                        within(1e-6));
    }

    @Test
    void aModelsOwnOutcomeCensorsTheOtherCases() {
        List<Person> censored = people().stream()
                .map(person -> "D".equals(person.subject().outcome())
                        ? person.withSubject(new Subject(
                                null,
                                person.subject().entry(),
                                person.subject().exit(),
                                false,
                                person.subject().values()))
                        : person)
                .toList();
        for (Map<String, Object> design :
                List.of(simple(2, "ties", "breslow"), map("type", "fullCohort", "ties", "efron"))) {
            assertThat(numbers(fit(design, people(), "formula", "x + z", "outcome", "C*")))
                    .containsExactly(numbers(fit(design, censored, "formula", "x + z")));
        }
    }

    @Test
    void casesThatWereStoredWithoutTheirCodeAreAskedForAgain() {
        List<Person> uncoded = people().stream()
                .map(person -> person.withSubject(person.subject().withOutcome(null)))
                .toList();
        assertThat(fit(simple(1), uncoded, "formula", "x", "outcome", "D")
                        .warnings()
                        .get(0))
                .contains("no event code", "send their rows of the subjects table again");
    }

    @Test
    void theOrderOfTheRowsLeavesNoTrace() {
        List<Person> shuffled = new ArrayList<>(people());
        Collections.shuffle(shuffled, new Random(1));
        for (String estimator : List.of("weighted", "calibrated", "fullLikelihood")) {
            assertThat(fit(counterMatching("g"), shuffled, "formula", "lab + z", "estimator", estimator))
                    .isEqualTo(fit(counterMatching("g"), people(), "formula", "lab + z", "estimator", estimator));
        }
    }

    @Test
    void eachEstimateSaysWhomItCouldNotUse() {
        List<Person> some = people().stream()
                .map(person -> person.id().endsWith("7")
                        ? new Amendment.Measurement(person.id(), "lab", null).applyTo(person)
                        : person)
                .toList();
        assertThat(fit(simple(1), some, "formula", "lab", "estimator", "weighted")
                        .warnings()
                        .toString())
                .contains("had not been measured");
        assertThat(fit(simple(1), some, "formula", "lab", "estimator", "fullLikelihood")
                        .warnings()
                        .toString())
                .contains("biased if predict is wrong", "measured but not in the sample");
    }

    @Test
    void whatAnEstimatorCannotDoIsRefusedWithTheStudy() {
        assertThatThrownBy(() -> fit(simple(1), List.of(), "formula", "lab + job", "estimator", "calibrated"))
                .hasMessageContaining("does not take variables that change with time; weighted does");
        assertThatThrownBy(() -> fit(simple(1), List.of(), "formula", "lab + kind", "estimator", "fullLikelihood"))
                .hasMessageContaining("more than one measured variable");
        assertThatThrownBy(() -> fit(
                        simple(1), List.of(), "formula", "lab", "estimator", "calibrated", "predict", map("kind", "z")))
                .hasMessageContaining("needs a formula for lab");
        assertThatThrownBy(
                        () -> fit(simple(1, "ties", "grouped"), List.of(), "formula", "lab", "estimator", "weighted"))
                .hasMessageContaining("its sets have many cases");
        assertThatThrownBy(() -> fit(simple(1), List.of(), "formula", "lab", "outcome", "E"))
                .hasMessageContaining("not among the study's eventValues");
    }

    /** Sets that take everyone are the cohort, and the blocks that someone passes through add up. */
    @Test
    void withCalendarBlocksARiskIsByPeriodOrAlongALife() {
        List<Person> people = people().stream()
                .map(person -> person.withSubject(new Subject(
                        Moment.of(-person.id().length() * 3.0),
                        person.subject().entry(),
                        person.subject().exit(),
                        person.hasEvent(),
                        person.subject().values())))
                .toList();
        Map<String, Object> risks = map(
                "life",
                map("from", 13, "to", 30, "origin", -12, "profile", map("x", 1)),
                "early",
                map("from", 13, "to", 21, "period", 3, "profile", map("x", 1)),
                "late",
                map("from", 21, "to", 30, "period", 10, "profile", map("x", 1)),
                "vague",
                map("from", 13, "to", 30, "profile", map("x", 1)));
        List<Estimate> both = Stream.of(
                        simple(1000, "ties", "breslow", "periodYears", 10),
                        map("type", "fullCohort", "ties", "breslow", "periodYears", 10))
                .map(design -> study(
                        "timescale",
                        "age",
                        "design",
                        design,
                        "models",
                        map("main", map("formula", "x", "absoluteRisks", risks))))
                .map(study -> Fitter.fit(
                        new SampledCohort(study, Cohort.copyOf(people), Horizon.COMPLETE, Fixtures.draw(study, people)),
                        study.models().get("main"),
                        0))
                .toList();
        assertThat(numbers(both.get(0))).hasSizeGreaterThan(10).containsExactly(numbers(both.get(1)), within(1e-9));
        double[] free = both.get(0).baselines().absoluteRisks().stream()
                .mapToDouble(each -> 1 - each.risk())
                .toArray();
        assertThat(free[0]).isLessThan(0.9).isCloseTo(free[1] * free[2], within(1e-12));
        assertThat(both.get(0).warnings().toString()).contains("vague cannot be given", "Give a year as period");
    }
}
