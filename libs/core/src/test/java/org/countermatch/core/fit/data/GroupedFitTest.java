package org.countermatch.core.fit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Estimate.Status;
import org.countermatch.core.fit.likelihood.DerivativesTest;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class GroupedFitTest {
    private static final Study LEVELLED = study().with(List.of("a", "b"), "variables", "g", "levels");

    /** The odds are 0.1 × 3^x × exp(0.3 z), and g is a surrogate of x. */
    private static List<Person> bases(Random random, int bases, int size) {
        List<Person> people = new ArrayList<>();
        for (int i = 0; i < bases * size; i++) {
            double x = random.nextDouble() < 0.3 ? 1 : 0;
            double z = random.nextGaussian();
            double odds = 0.1 * Math.pow(3, x) * Math.exp(0.3 * z);
            people.add(enrol(
                    "p" + i,
                    new Subject(
                            null,
                            null,
                            Moment.of(0),
                            random.nextDouble() < odds / (1 + odds),
                            map(
                                    "set",
                                    "t" + i % bases,
                                    "x",
                                    x,
                                    "z",
                                    z,
                                    "g",
                                    (x == 1) == (random.nextDouble() < 0.85) ? "b" : "a"))));
        }
        return people;
    }

    private static Study designed(Map<String, Object> design) {
        design.put("base", "town");
        return LEVELLED.with(design, "design");
    }

    static Stream<Arguments> likelihoods() {
        return Stream.of(
                Arguments.of(counterMatching("g"), map()),
                Arguments.of(
                        map("type", "quota", "by", "g", "perStratum", List.of(0, 1), "probabilities", List.of(0.5, 1)),
                        map()),
                Arguments.of(map("type", "caseBase", "controls", 2), map()),
                Arguments.of(counterMatching("g", "perStratum", 2), map("likelihood", "marginal")),
                Arguments.of(map("type", "randomizedRecruitment", "probabilities", 0.4), map("baseline", "common")));
    }

    @ParameterizedTest
    @MethodSource("likelihoods")
    void theDerivativesOfEveryRiskModelMatchFiniteDifferences(Map<String, Object> design, Map<String, Object> keys) {
        Random random = new Random(1);
        for (String combine : List.of("multiplicative", "additive", "land", "mixture")) {
            keys.putAll(map("formula", "z", "excess", List.of("x", "g"), "combine", combine));
            Study study = designed(design).with(keys, "models", "m");
            Model model = study.models().get("m");
            List<SampledSet> sets = draw(study, bases(random, 3, 50));
            DerivativesTest.assertDerivatives(
                    model,
                    model.marginal() || study.design().independent()
                            ? new LogisticObservations(study, model, sets)
                            : new GroupedObservations(study, model, sets),
                    random);
        }
    }

    @Test
    void counterMatchingOnTheOnlyVariableEqualsTheFullBase() {
        List<Person> people = bases(new Random(1), 10, 80);
        List<Coefficient> both = Stream.of(counterMatching("g"), map("type", "fullCohort"))
                .map(GroupedFitTest::designed)
                .map(study -> fit(study, draw(study, people), "formula", "g").coefficient("g[b]"))
                .toList();
        assertThat(both.get(0))
                .usingRecursiveComparison()
                .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-7, Double.class)
                .isEqualTo(both.get(1));
    }

    /** With g as the only variable, the marginal likelihood recovers the base's own 2 × 2 table, and Woolf's variance. */
    @ParameterizedTest
    @CsvSource({"counterMatching, perStratum, perBase", "balanced, controls, perBase", "balanced, controls, common"})
    void theMarginalLikelihoodOnTheStrataAloneGivesTheWholeBasesOddsAndVariance(
            String type, String key, String baseline) {
        List<Person> people = bases(new Random(1), 1, 2000);
        double[] cells = new double[4];
        people.forEach(person -> cells[
                (person.hasEvent() ? 1 : 0)
                        + (person.subject().values().get("g").equals("b") ? 2 : 0)]++);
        Study study = designed(map("type", type, "by", "g", key, 1));
        Estimate estimate =
                fit(study, draw(study, people), "formula", "g", "likelihood", "marginal", "baseline", baseline);
        Coefficient g = estimate.coefficient("g[b]");
        assertThat(g.ratio()).isCloseTo(cells[3] * cells[0] / cells[2] / cells[1], within(1e-6));
        assertThat(g.se())
                .isCloseTo(
                        Math.sqrt(Arrays.stream(cells).map(count -> 1 / count).sum()), within(1e-7));
        assertThat(g.upper()).isCloseTo(g.waldUpper(), within(0.05 * g.se()));
        double upper = baseline.equals("common")
                ? Math.exp(estimate.coefficient(Model.BASELINE).waldUpper())
                : estimate.baselines().baselineOdds().get(0).upper();
        assertThat(upper)
                .isCloseTo(
                        cells[1] / cells[0] * Math.exp(1.959964 * Math.sqrt(1 / cells[0] + 1 / cells[1])),
                        within(1e-6));
        assertThat(estimate.inference().tests()).isEmpty();
    }

    @Test
    void whereTheMarginalLikelihoodIsNotValidItSaysSoAndNamesTheConditionalOne() {
        Study frequency = designed(simple(1));
        Study counterMatched = designed(counterMatching("g"));
        Estimate few =
                fit(frequency, draw(frequency, bases(new Random(1), 40, 20)), "formula", "x", "likelihood", "marginal");
        Estimate zero = fit(
                counterMatched,
                draw(counterMatched, bases(new Random(1), 60, 8)),
                "formula",
                "x",
                "likelihood",
                "marginal");
        assertThat(List.of(few, zero)).extracting(Estimate::status).containsOnly(Status.FAILED);
        assertThat(few.warnings().get(0)).contains("fewer than 5 cases per base", "conditional likelihood");
        assertThat(zero.warnings().get(0)).contains("selection probability of zero", "conditional likelihood");
    }

    @Test
    void caseBaseSamplingEstimatesTheBaselineOdds() {
        Study study = designed(map("type", "caseBase", "controls", 2));
        Estimate estimate = fit(study, draw(study, bases(new Random(1), 20, 200)), "formula", "x + z");
        Coefficient baseline = estimate.coefficient(Model.BASELINE);
        assertThat(estimate.status()).isEqualTo(Status.CONVERGED);
        assertThat(baseline.estimate()).isCloseTo(Math.log(0.1), within(3 * baseline.se()));
        assertThat(baseline.ratio()).isStrictlyBetween(baseline.ratioLower(), baseline.ratioUpper());
    }

    /** With a binary x the likelihood is the noncentral hypergeometric one. The values are R's fisher.test, to its 4 digits. */
    @Test
    void twoThousandCasesAndTwoThousandControlsFitWithNoOverflow() {
        assertThat(Runtime.getRuntime().maxMemory()).isLessThanOrEqualTo(512L << 20);
        Random random = new Random(1);
        List<Member> members = IntStream.range(0, 4000)
                .mapToObj(i -> new Member(
                        "p" + i,
                        i < 2000,
                        "",
                        0,
                        0,
                        1,
                        map("x", i < 1500 || i >= 3600 ? 1.0 : 0.0, "z", 1e6 * random.nextGaussian())))
                .toList();
        List<SampledSet> sets = List.of(new SampledSet("s", null, members));
        assertThat(fit(sets, "formula", "x").coefficient("x").ratio()).isCloseTo(11.9888, withinPercentage(0.02));
        assertThat(fit(sets, "formula", "x + z").status()).isEqualTo(Status.CONVERGED);
    }

    @Test
    void fiveHundredCasesInFourStrataFitWithNoOverflow() {
        Random random = new Random(1);
        List<Person> people = IntStream.range(0, 30_000)
                .mapToObj(i -> enrol(
                        "p" + i,
                        new Subject(
                                null,
                                null,
                                Moment.of(0),
                                i < 500,
                                map("set", "t", "z", random.nextGaussian() + (i < 500 ? 0.5 : 0)))))
                .toList();
        Study study = designed(counterMatching("z", "cuts", List.of(0, 1, 2)));
        List<SampledSet> sets = draw(study, people);
        Coefficient z = fit(study, sets, "formula", "z").coefficient("z");
        assertThat(sets.get(0).members()).hasSize(2000);
        assertThat(z.estimate()).isCloseTo(0.5, within(3 * z.se()));
        assertThat(z.lower()).isCloseTo(z.waldLower(), within(0.05 * z.se()));
    }

    /** The likelihood is r² / (r² + 4 r + 1). */
    @Test
    void separationInASetWithManyCasesGivesTheOneBound() {
        List<Member> members = IntStream.range(0, 4)
                .mapToObj(i -> new Member("p" + i, i < 2, "", 0, 0, 1, map("x", i < 2 ? 1.0 : 0.0, "z", 7.0)))
                .toList();
        Estimate estimate = fit(List.of(new SampledSet("s", null, members)), "formula", "x + z");
        double r = estimate.coefficient("x").ratioLower();
        assertThat(estimate.coefficients())
                .extracting(Coefficient::status)
                .containsExactly(Coefficient.Status.PLUS_INFINITY, Coefficient.Status.NOT_ESTIMABLE);
        assertThat(-2 * Math.log(r * r / (r * r + 4 * r + 1))).isCloseTo(3.841459, within(1e-5));
    }
}
