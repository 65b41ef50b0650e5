package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.countermatch.core.Miners;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.imputation.RubinsRules;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ImputationTest {
    private static final List<Person> WHOLE = Miners.people(7, 900);

    /** A fifth lack z, and a tenth their site. */
    private static final List<Person> PEOPLE = WHOLE.stream()
            .map(person -> person.id().matches(".*[05]") ? Miners.with(person, "z", null) : person)
            .map(person -> person.id().matches(".*0.") ? Miners.with(person, "site", null) : person)
            .toList();

    private static Study study(Map<String, Object> design, Object... keys) {
        Map<String, Object> model = map("formula", "z + site + smoker", "missing", "impute", "imputations", 5);
        model.putAll(map(keys));
        return Miners.study(design, model);
    }

    @Test
    void theOrderOfTheRowsLeavesNoTrace() {
        Study study =
                study(counterMatching("smoker", "cuts", 0, "perStratum", 2), "formula", "z + site + smoker + dose");
        List<Person> shuffled = new ArrayList<>(PEOPLE);
        Collections.shuffle(shuffled, new Random(1));
        Estimate estimate = Miners.fit(study, PEOPLE);
        assertThat(estimate.counts().setsLeftOut()).isEmpty();
        assertThat(estimate.details().imputed().missing()).containsOnlyKeys("z", "site");
        assertThat(Miners.fit(study, shuffled)).isEqualTo(estimate);
    }

    static Stream<Arguments> designs() {
        return Stream.of(
                Arguments.of(simple(3), "conditional"),
                Arguments.of(simple(3, "match", List.of(map("variable", "birth", "within", 5))), "conditional"),
                Arguments.of(simple(3), "weighted"),
                Arguments.of(map("type", "caseCohort", "fraction", 0.5), "weighted"),
                Arguments.of(map("type", "fullCohort"), "conditional"));
    }

    /** The gap to the whole data's estimate has the variance that imputation adds. */
    @ParameterizedTest
    @MethodSource("designs")
    void itLandsNearTheEstimateFromBeforeTheValuesWereLost(Map<String, Object> design, String estimator) {
        Study study = study(
                design, "estimator", estimator, "imputations", 20, "attributable", map("smoking", map("smoker", 0)));
        Estimate found = Miners.fit(study, PEOPLE);
        Estimate before = Miners.fit(study, WHOLE);
        assertThat(before.details().imputed()).isNull();
        assertThat(found.counts()).isEqualTo(before.counts());
        assertThat(found.method()).isEqualTo(new Estimate.Method(estimator, "wald", "wald"));
        Coefficient z = found.coefficient("z");
        double added =
                Math.sqrt(z.se() * z.se() - Math.pow(before.coefficient("z").se(), 2));
        assertThat(z.estimate()).isCloseTo(before.coefficient("z").estimate(), within(3 * added));
        assertThat(z.upper()).isGreaterThan(z.waldUpper());
        assertThat(found.details().attributable().get(0).fraction())
                .isCloseTo(before.details().attributable().get(0).fraction(), within(0.03));
    }

    /** Estimates of 1, 2 and 3, each with a variance of 2: T = 2 + 4/3, and ν = 2 (1 + 3/2)² = 12.5. The quantile and p are R's qt and pt. */
    @Test
    void poolingFollowsRubinsRules() {
        ModelParameter z = new ModelParameter("z", "z", ModelParameter.Kind.LOG_LINEAR, 1);
        EstimateBasis basis =
                new EstimateBasis(new Estimate.Key("s", "main", 0), Estimate.Counts.of(1, Map.of()), List.of());
        List<EstimatorResult> fits = Stream.of(1.0, 2.0, 3.0)
                .map(value -> EstimatorResult.without(basis.converged(
                        null,
                        List.of(),
                        List.of(Coefficient.of(z, Coefficient.Status.ESTIMATED, value, Math.sqrt(2), 0, 0, 1)),
                        List.of(List.of(2.0)),
                        List.of())))
                .toList();
        Estimate pooled = RubinsRules.pool(
                        study(simple(1)).models().get("main"), new Details.Imputed(3, 1, Map.of()), fits)
                .estimate();
        assertThat(pooled.coefficient("z").se()).isCloseTo(Math.sqrt(10.0 / 3), within(1e-12));
        assertThat(pooled.coefficient("z").upper()).isCloseTo(2 + 2.169185943 * Math.sqrt(10.0 / 3), within(1e-6));
        assertThat(pooled.inference().tests().get(1).p()).isCloseTo(0.2939795941, within(1e-8));
    }

    @Test
    void anEstimateThatLosesManySetsPointsToIt() {
        assertThat(Miners.fit(Miners.study(simple(3), map("formula", "z")), PEOPLE)
                        .details()
                        .advice())
                .anyMatch(advice -> advice.contains("missing: impute"));
        assertThat(Miners.fit(Miners.study(simple(3), map("formula", "z")), WHOLE)
                        .details()
                        .advice())
                .isEmpty();
    }

    @Test
    void setsAloneCannotBeImputed() {
        Study study = study(simple(2));
        assertThat(Fitter.fit(study, study.models().get("main"), draw(study, PEOPLE), 0)
                        .warnings()
                        .get(0))
                .contains("countermatch analyse");
    }

    @Test
    void aLevelWithNoCaseGivesNoNumber() {
        List<Person> people = PEOPLE.stream()
                .map(person ->
                        !person.hasEvent() && person.id().endsWith("3") ? Miners.with(person, "smoker", 2.0) : person)
                .toList();
        Estimate estimate = Miners.fit(study(simple(3), "formula", "z + factor(smoker)"), people);
        assertThat(estimate.status()).isEqualTo(Estimate.Status.FAILED);
        assertThat(estimate.warnings()).anyMatch(warning -> warning.contains("factor(smoker)[2] is minus infinity"));
    }

    @Test
    void isNaKeepsThoseWhoLackAValueInEveryKindOfFit() {
        List<Person> filled = PEOPLE.stream()
                .map(person -> Miners.with(
                        Miners.with(person, "lacks", person.subject().values().containsKey("z") ? 0.0 : 1.0),
                        "z",
                        person.subject().values().getOrDefault("z", 0.0)))
                .toList();
        for (Map<String, Object> design :
                List.of(simple(2), map("type", "fullCohort"), map("type", "caseCohort", "fraction", 0.5))) {
            Miners.assertAlike(
                    Miners.fit(
                            Miners.study(design, map("formula", "is.na(z) + ifelse(is.na(z), 0, z) + dose")), PEOPLE),
                    Miners.fit(
                            Miners.study(design, map("formula", "lacks + z + dose"), "lacks", map("type", "number")),
                            filled),
                    1e-9);
        }
        assertThat(Miners.fit(Miners.study(simple(2), map("formula", "is.na(z) + z")), PEOPLE)
                        .warnings())
                .anyMatch(warning -> warning.contains("is never true"));
    }
}
