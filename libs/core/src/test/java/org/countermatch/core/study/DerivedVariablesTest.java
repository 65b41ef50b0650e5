package org.countermatch.core.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.simple;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Miners;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.FollowUp;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DerivedVariablesTest {
    private static final List<Person> PEOPLE = Miners.people(1, 600);
    private static final Map<String, Object> MODEL = map("formula", "z");

    private static Map<String, Object> derived(String formula, Object... more) {
        Map<String, Object> keys = map("type", "derived", "formula", formula);
        keys.putAll(map(more));
        return keys;
    }

    private static Object valueOf(String formula, Object... values) {
        Derived variable = (Derived)
                Miners.study(simple(1), MODEL, "v", derived(formula)).declared().get("v");
        return variable.valueOf(input -> map(values).get(input.name()));
    }

    @Test
    void aFormulaGivesANumberOrACategory() {
        assertThat(valueOf("2 * z + smoker", "z", 1.5, "smoker", 1.0)).isEqualTo(4.0);
        assertThat(valueOf("z > 1 & site == 'b'", "z", 1.5, "site", "b")).isEqualTo(1.0);
        assertThat(valueOf("cut(z, c(-Inf, 0, Inf), labels = c('low', 'high'))", "z", 0.0))
                .isEqualTo("low");
        assertThat(valueOf("factor(pmax(2 * smoker, z))", "z", 1.0, "smoker", 1.0))
                .isEqualTo("2");
        assertThat(valueOf("ifelse(smoker, 'now', ifelse(z > 0, 'once', 'never'))", "z", 1.0, "smoker", 0.0))
                .isEqualTo("once");
        assertThat(valueOf("ifelse(z > 0, z, -1)", "z", -3.0)).isEqualTo(-1.0);
    }

    @Test
    void missingValuesPassThroughAsInR() {
        assertThat(valueOf("z + smoker", "z", 1.0)).isNull();
        assertThat(valueOf("site != 'a'")).isNull();
        assertThat(valueOf("z > 0 | smoker == 1", "z", 1.0)).isEqualTo(1.0);
        assertThat(valueOf("z > 0 & smoker == 1", "z", -1.0)).isEqualTo(0.0);
        assertThat(valueOf("z > 0 & smoker == 1", "z", 1.0)).isNull();
        assertThat(valueOf("ifelse(is.na(z), 7, z)")).isEqualTo(7.0);
        assertThat(valueOf("ifelse(is.na(site), 'unknown', site)")).isEqualTo("unknown");
        assertThat(valueOf("ifelse(is.na(site), 'unknown', site)", "site", "c")).isEqualTo("c");
    }

    @Test
    void itMayNameOneThatIsDeclaredLaterAndKeepsItsPlace() {
        Study study = Miners.study(simple(1), MODEL, "a", derived("b + 1"), "b", derived("2 * z"));
        assertThat(((Derived) study.declared().get("a")).valueOf(input -> 3.0)).isEqualTo(7.0);
        assertThat(Study.of(study.document().asMap()).carried())
                .isEqualTo(study.carried())
                .extracting(Variable::name)
                .endsWith("a", "b");
        assertThat(study.variables()).doesNotContainKeys("a", "b");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "v + 1|derived from itself",
                "zz * 2|not among the variables",
                "quantiles(z, 4)|State the cuts",
                "ifelse(z > 0, \"a\", 1)|a text in quotes",
                "site + 1|can only be compared",
                "z 2|an operator",
                "3|names no variable"
            })
    void aBadFormulaIsRefused(String formula, String message) {
        assertThatThrownBy(() -> valueOf(formula)).hasMessageContainingAll("variables.v.formula", message);
    }

    @Test
    void formulasCannotMultiplyWithoutEnd() {
        List<Object> chain = new ArrayList<>(List.of("v0", derived("z")));
        IntStream.range(1, 60).forEach(i -> chain.addAll(List.of("v" + i, derived("v" + (i - 1) + " + v" + (i - 1)))));
        assertThatThrownBy(() -> Miners.study(simple(1), MODEL, chain.toArray()))
                .hasMessageContaining("more than 2000 times");
    }

    static Stream<Arguments> designs() {
        return Stream.of(
                Arguments.of(simple(2, "match", "v"), "conditional"),
                Arguments.of(counterMatching("v"), "conditional"),
                Arguments.of(counterMatching("v", "perStratum", 2), "weighted"),
                Arguments.of(counterMatching("v", "perStratum", 2), "calibrated"),
                Arguments.of(simple(3, "match", List.of(map("variable", "w", "within", 1))), "conditional"),
                Arguments.of(map("type", "caseCohort", "by", "v", "fraction", 0.5), "weighted"),
                Arguments.of(map("type", "fullCohort", "match", "v"), "conditional"));
    }

    @ParameterizedTest
    @MethodSource("designs")
    void inADesignAndAModelItDoesWhatAColumnOfItsValuesDoes(Map<String, Object> design, String estimator) {
        Map<String, Object> model =
                map("formula", "log(lab) + w", "estimator", estimator, "predict", map("lab", "w + v"));
        Study worked = Miners.study(
                design, model, "v", derived("ifelse(z + smoker > 1, 'high', 'low')"), "w", derived("2 * z - smoker"));
        Study sent = Miners.study(
                design,
                model,
                "v",
                map("type", "category", "levels", List.of("low", "high")),
                "w",
                map("type", "number"));
        List<Person> columns = PEOPLE.stream()
                .map(person -> {
                    double z = (Double) person.subject().values().get("z");
                    double smoker = (Double) person.subject().values().get("smoker");
                    return Miners.with(Miners.with(person, "v", z + smoker > 1 ? "high" : "low"), "w", 2 * z - smoker);
                })
                .toList();
        assertThat(draw(worked, PEOPLE)).isEqualTo(draw(sent, columns));
        Miners.assertAlike(Miners.fit(worked, PEOPLE), Miners.fit(sent, columns), 1e-9);
    }

    /** The dose only grows, but the band is entered and left again. */
    @Test
    void oneThatComesBackToAnEarlierValueIsCountedRightlyAtEveryTime() {
        Study study =
                Miners.study(counterMatching("band", "cuts", 0), MODEL, "band", derived("dose > 0.5 & dose <= 1.5"));
        Variable dose = study.variables().get("dose");
        List<FollowUp> people = PEOPLE.stream()
                .map(person -> FollowUp.of(person, study.timescale()))
                .toList();
        for (SampledSet set : draw(study.with("breslow", "design", "ties"), PEOPLE)) {
            double time = set.time().value();
            long inBand = people.stream()
                    .filter(each -> each.atRisk(time))
                    .mapToDouble(each -> (Double) each.valueAt(dose, time))
                    .filter(value -> value > 0.5 && value <= 1.5)
                    .count();
            assertThat(set.members().stream()
                            .filter(member -> member.stratum().equals("1"))
                            .mapToInt(Member::atRisk)
                            .sum())
                    .isEqualTo(inBand);
        }
    }

    @Test
    void aSampleThatIsUpdatedIsTheOneDrawnAfresh() {
        Study study = Miners.study(
                counterMatching("band", "match", "v"),
                map("formula", "dose", "subset", "sinceEntry > 1", "vary", map("dose.lag", 5)),
                "band",
                derived("factor(abs(dose - 1) < 0.5)"),
                "v",
                derived("z > 0"));
        Sampler sampler = Sampler.draw(study.without("models"), PEOPLE.subList(0, 580), Horizon.COMPLETE);
        List<Person> now = new ArrayList<>(PEOPLE);
        Fixtures.update(sampler, study, PEOPLE.subList(580, 600), Horizon.COMPLETE);
        for (int i = 0; i < 20; i++) {
            now.set(i, Miners.with(now.get(i), "z", -(Double)
                    now.get(i).subject().values().get("z")));
            Fixtures.update(sampler, study, List.of(now.get(i)), Horizon.COMPLETE);
        }
        assertThat(sampler.sets()).isEqualTo(draw(study, now));
    }

    @Test
    void aDesignRefusesOneThatChangesAndMayHaveNoValue() {
        assertThatThrownBy(() -> Miners.study(counterMatching("v", "cuts", 0), MODEL, "v", derived("log(dose)")))
                .hasMessageContaining("may have no value");
        assertThatThrownBy(() -> Miners.study(simple(1, "match", "v"), MODEL, "v", derived("lab > 1")))
                .hasMessageContaining("which is measured");
    }

    @Test
    void aValueThatCannotBeComputedFailsTheFitAndDropsNobody() {
        Estimate estimate =
                Miners.fit(Miners.study(simple(2), map("formula", "v"), "v", derived("cut(z, c(-1, 0, 1))")), PEOPLE);
        assertThat(estimate.status()).isEqualTo(Estimate.Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("cannot be computed");
    }

    @Test
    void aRisksProfileMayGiveItOrWhatItComesFrom() {
        Map<String, Object> risks = map(
                "stated",
                map("from", 40, "to", 50, "profile", map("v", "high")),
                "worked",
                map("from", 40, "to", 50, "profile", map("z", 2)));
        List<Estimate.AbsoluteRisk> found = Miners.fit(
                        Miners.study(
                                simple(2),
                                map("formula", "v", "absoluteRisks", risks),
                                "v",
                                derived("ifelse(z > 1, 'high', 'low')")),
                        PEOPLE)
                .baselines()
                .absoluteRisks();
        assertThat(found.get(0).risk()).isPositive().isEqualTo(found.get(1).risk());
    }

    @Test
    void exposureAtTwoRangesOfAgeAddsUpToTheWhole() {
        Study study = Miners.study(
                simple(2),
                MODEL,
                "young",
                map("type", "cumulative", "exposure", "radon", "lag", 2, "toAge", 35),
                "old",
                map("type", "cumulative", "exposure", "radon", "lag", 2, "fromAge", 35));
        Person one = new Person(
                "a",
                new Subject(Moment.of(1900), Moment.of(1930), Moment.of(1960), false, Map.of()),
                Map.of(),
                Map.of(),
                Map.of("radon", List.of(new ExposurePeriod(Moment.of(1932), null, 0.5))),
                Map.of());
        assertThat(FollowUp.of(one, study.timescale()).valuesAt(study.carried(), 41))
                .containsEntry("young", 1.5)
                .containsEntry("old", 2.0)
                .containsEntry("dose", 3.5);
        assertThat(draw(study, PEOPLE).stream()
                        .flatMap(each -> each.members().stream())
                        .map(Member::values))
                .allSatisfy(values -> assertThat((Double) values.get("young") + (Double) values.get("old"))
                        .isCloseTo((Double) values.get("dose"), within(1e-12)));
        assertThat(TimesNeeded.birth(study.without("timescale"))).isTrue();
    }
}
