package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.countermatch.core.Decimals;
import org.countermatch.core.Fixtures;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Miners;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class SubsetsAndFamiliesTest {
    private static final List<Person> PEOPLE = Miners.people(2, 1200);
    private static final Map<String, Object> WHOLE = map("type", "fullCohort", "ties", "breslow");

    private static Estimate fit(Map<String, Object> design, List<Person> people, Object... model) {
        return Miners.fit(Miners.study(design, map(model)), people);
    }

    private static List<Estimate> family(Map<String, Object> design, Object... model) {
        return Miners.family(Miners.study(design, map(model)), PEOPLE);
    }

    @Test
    void aSubsetKeepsItsMembersWithTheWeightsThatTheyHad() {
        Study study = Miners.study(
                counterMatching("site", "perStratum", 2),
                map("formula", "z + site", "subset", "smoker == 1 & dose < 2"));
        List<SampledSet> kept = draw(study, PEOPLE).stream()
                .map(each -> each.withMembers(each.members().stream()
                        .filter(member -> member.values().get("smoker").equals(1.0)
                                && (Double) member.values().get("dose") < 2)
                        .toList()))
                .filter(each -> each.cases() > 0)
                .toList();
        Estimate found = Miners.fit(study, PEOPLE);
        Miners.assertAlike(found, Fixtures.fit(study, kept, "formula", "z + site"), 1e-12);
        assertThat(found.counts().sets()).isEqualTo(kept.size());
        assertThat(found.counts().setsLeftOut()).containsOnlyKeys("noControlInSubset");
        assertThat(found.baselines().baselineHazard()).isEmpty();
    }

    /** With everyone in every set, each estimator is Cox regression. */
    @ParameterizedTest
    @ValueSource(strings = {"fullCohort", "weighted", "calibrated", "conditional"})
    void leavingOutTheFirstYearsIsEnteringLater(String how) {
        List<Person> few = PEOPLE.subList(0, 400);
        List<Person> later = few.stream()
                .filter(person -> Decimals.subtract(
                                person.subject().exit().value(),
                                person.subject().entry().value())
                        > 3)
                .map(person -> {
                    Subject was = person.subject();
                    return person.withSubject(new Subject(
                            was.birth(),
                            Moment.of(Decimals.add(was.entry().value(), 3)),
                            was.exit(),
                            was.event(),
                            was.values()));
                })
                .toList();
        Estimate found = how.equals("fullCohort")
                ? fit(WHOLE, few, "formula", "lab + z", "subset", "sinceEntry > 3")
                : fit(
                        simple(400, "ties", "breslow"),
                        few,
                        "formula",
                        "lab + z",
                        "subset",
                        "sinceEntry > 3",
                        "estimator",
                        how,
                        "predict",
                        map("lab", "z"));
        Estimate expected = fit(WHOLE, later, "formula", "lab + z");
        assertThat(found.counts().sets()).isEqualTo(expected.counts().sets());
        assertThat(found.coefficient("lab").estimate())
                .isCloseTo(expected.coefficient("lab").estimate(), within(1e-7));
        assertThat(found.coefficient("lab").se())
                .isCloseTo(expected.coefficient("lab").se(), within(1e-7));
    }

    @Test
    void inSetsWithManyCasesThoseOutsideItAreHeldAtTheirStatus() {
        Map<String, Object> grouped = map("type", "fullCohort", "ties", "grouped");
        List<Person> few = PEOPLE.subList(0, 400);
        Miners.assertAlike(
                fit(grouped, few, "formula", "z", "subset", "smoker == 1"),
                fit(
                        grouped,
                        few.stream()
                                .filter(person ->
                                        person.subject().values().get("smoker").equals(1.0))
                                .toList(),
                        "formula",
                        "z"),
                1e-7);
    }

    @Test
    void someoneOfWhomItCannotBeToldIsCountedAsLackingAValue() {
        List<Person> some = PEOPLE.stream()
                .map(person -> person.id().endsWith("7") ? Miners.with(person, "smoker", null) : person)
                .toList();
        for (Map<String, Object> design : List.of(WHOLE, simple(8))) {
            assertThat(fit(design, some, "formula", "z", "subset", "smoker == 1")
                            .counts()
                            .setsLeftOut())
                    .containsEntry("caseMissingCovariate", (int) some.stream()
                            .filter(person -> person.hasEvent() && person.id().endsWith("7"))
                            .count());
        }
    }

    @Test
    void eachLevelIsASubsetWithTheWholesCutsAndWithoutItsOwnVariable() {
        List<Estimate> fits = family(simple(4), "formula", "quantiles(z, 3) + smoker", "by", "smoker");
        List<Double> cuts = fits.get(0).details().fromData().get(0).values();
        assertThat(fits)
                .extracting(each -> each.key().model())
                .containsExactly("main", "main[smoker=0]", "main[smoker=1]");
        Miners.assertAlike(
                fits.get(2),
                fit(
                        simple(4),
                        PEOPLE,
                        "formula",
                        "cut(z, c(-Inf, " + cuts.get(0) + ", " + cuts.get(1) + ", Inf))",
                        "subset",
                        "smoker == 1"),
                1e-12);
        assertThat(fits.get(2).details().family())
                .isEqualTo(new Details.Membership("main", Details.Membership.Kind.BY, "smoker", "1", 2));
        double[] gap = IntStream.range(0, 2)
                .mapToDouble(j -> fits.get(1).coefficients().get(j).estimate()
                        - fits.get(2).coefficients().get(j).estimate())
                .toArray();
        RealMatrix sum = MatrixUtils.createRealMatrix(
                        Matrices.of(fits.get(1).inference().covariance()))
                .add(MatrixUtils.createRealMatrix(
                        Matrices.of(fits.get(2).inference().covariance())));
        Details.Heterogeneity test = fits.get(0).details().heterogeneity();
        assertThat(test.df()).isEqualTo(2);
        assertThat(test.chiSquare())
                .isCloseTo(Matrices.dot(gap, MatrixUtils.inverse(sum).operate(gap)), within(1e-9));
    }

    @Test
    void outcomesThatShareTheirControlsAreFittedButNotTested() {
        List<Estimate> fits = family(simple(4), "formula", "z", "by", "outcome", "estimator", "weighted");
        Miners.assertAlike(
                fits.get(2), fit(simple(4), PEOPLE, "formula", "z", "outcome", "skin", "estimator", "weighted"), 1e-12);
        assertThat(fits.get(0).details().heterogeneity()).isNull();
        assertThat(fits.get(0).warnings()).anyMatch(warning -> warning.contains("share their controls"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"weighted", "calibrated", "fullLikelihood"})
    void theCohortsEstimatorsTakeSubgroupsOfPeople(String estimator) {
        List<Estimate> fits = family(
                simple(4),
                "formula",
                "log(lab) + z + site",
                "by",
                "site",
                "estimator",
                estimator,
                "predict",
                map("lab", "z + site"));
        assertThat(fits).hasSize(4).extracting(Estimate::status).containsOnly(Estimate.Status.CONVERGED);
        assertThat(fits.stream().skip(1).mapToInt(each -> each.counts().sets()).sum())
                .isEqualTo(fits.get(0).counts().sets());
        assertThat(fits.get(0).details().heterogeneity().df()).isEqualTo(2);
    }

    @Test
    void aVariableThatOnlyCasesHaveIsNoSubgroup() {
        List<Person> typed = PEOPLE.stream()
                .map(person -> Miners.with(
                        person, "site", person.hasEvent() ? person.subject().outcome() : "none"))
                .toList();
        for (Map<String, Object> design : List.of(WHOLE, simple(4))) {
            assertThat(Miners.family(Miners.study(design, map("formula", "z", "by", "site")), typed))
                    .singleElement()
                    .satisfies(whole -> assertThat(whole.warnings().get(0)).contains("by: outcome"));
        }
    }

    static Stream<Arguments> varied() {
        Map<String, Object> counter = counterMatching("dose", "cuts", 1, "perStratum", 2);
        return Stream.of(
                Arguments.of(counter, "conditional"),
                Arguments.of(counter, "weighted"),
                Arguments.of(WHOLE, "conditional"));
    }

    @ParameterizedTest
    @MethodSource("varied")
    void aVariedKeyIsAnotherVariableOnTheSameSets(Map<String, Object> design, String estimator) {
        Study study = Miners.study(
                design,
                map(
                        "formula",
                        "root + quantiles(dose, 2)",
                        "estimator",
                        estimator,
                        "vary",
                        map("dose.lag", List.of(2, 8))),
                "root",
                map("type", "derived", "formula", "sqrt(dose)"));
        Study apart = Miners.study(
                design,
                map("formula", "sqrt(late) + quantiles(late, 2)", "estimator", estimator),
                "late",
                map("type", "cumulative", "exposure", "radon", "lag", 8));
        List<Person> few = PEOPLE.subList(0, 600);
        List<Estimate> fits = Miners.family(study, few);
        assertThat(fits)
                .extracting(each -> each.key().model())
                .containsExactly("main", "main[dose.lag=2]", "main[dose.lag=8]");
        Miners.assertAlike(fits.get(1), fits.get(0), 0);
        Miners.assertAlike(fits.get(2), Miners.fit(apart, few), 1e-9);
        assertThat(draw(study, few))
                .map(Fixtures::ids)
                .isEqualTo(draw(apart, few).stream().map(Fixtures::ids).toList());
    }

    @Test
    void aContrastIsTheCoefficientUnderAnotherReference() {
        Estimate found = fit(
                simple(4),
                PEOPLE,
                "formula",
                "site + per(z, 2)",
                "contrasts",
                map("cb", "site[c] - site[b]", "ca", "site[c]-site[a]", "two", "2 * per(z,2)", "no", "site[d]"));
        Coefficient other = Miners.fit(
                        Miners.study(
                                simple(4),
                                map("formula", "site + z"),
                                "site",
                                map("type", "category", "reference", "b")),
                        PEOPLE)
                .coefficient("site[c]");
        List<Details.Contrast> contrasts = found.details().contrasts();
        assertThat(contrasts).extracting(Details.Contrast::term).containsExactly("cb", "ca", "two");
        assertThat(Math.log(contrasts.get(0).value())).isCloseTo(other.estimate(), within(1e-7));
        assertThat(Math.log(contrasts.get(0).upper())).isCloseTo(other.waldUpper(), within(1e-7));
        assertThat(contrasts.get(1).value())
                .isCloseTo(found.coefficient("site[c]").ratio(), within(1e-12));
        assertThat(contrasts.get(2).value())
                .isCloseTo(Math.pow(found.coefficient("per(z, 2)").ratio(), 2), within(1e-12));
        assertThat(found.details().advice()).anyMatch(advice -> advice.contains("it names site[d]"));
    }

    static Stream<Arguments> refused() {
        return Stream.of(
                Arguments.of(map("subset", "smoker"), "must be a condition"),
                Arguments.of(map("subset", "z > 0", "baselineTimes", 50), "estimator: weighted gives them"),
                Arguments.of(
                        map("subset", "lab > 1", "estimator", "calibrated", "predict", map("lab", "z")),
                        "reads a measured variable"),
                Arguments.of(map("by", "z"), "put the exposure first"),
                Arguments.of(map("by", "outcome", "outcome", "lung"), "a code for each kind"),
                Arguments.of(map("vary", map("dose.lag", 5)), "does not read"),
                Arguments.of(map("vary", map("z.lag", 5)), "unknown key"),
                Arguments.of(map("formula", "dose", "vary", map("dose.exposure", "dust")), "one of its keys"),
                Arguments.of(map("formula", "dose", "vary", map("dose.lag", -1)), "must not be negative"),
                Arguments.of(map("contrasts", map("c", "z / 2")), "must add or subtract"),
                Arguments.of(map("attributable", map("a", map("smoker", 0))), "in no term"),
                Arguments.of(map("missing", "impute", "excess", "dose"), "Rubin's rules"),
                Arguments.of(map("imputations", 20), "needs missing: impute"),
                Arguments.of(map("formula", "is.na(lab)", "estimator", "weighted"), "not sampled"));
    }

    @ParameterizedTest
    @MethodSource("refused")
    void whatIsNotSoundIsRefused(Map<String, Object> keys, String message) {
        keys.putIfAbsent("formula", "z");
        assertThatThrownBy(() -> Miners.study(simple(2), keys))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContainingAll("models.main.", message);
    }
}
