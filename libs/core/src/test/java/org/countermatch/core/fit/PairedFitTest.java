package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.CHI_SQUARE_95;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The pairwise likelihood of sets that were drawn within calipers. */
class PairedFitTest {
    private static final List<Object> NEAR = List.of(map("variable", "z", "within", 1));
    private static final Study THREE = study("design", simple(3, "match", NEAR));

    static Stream<Map<String, Object>> designs() {
        return Stream.of(
                simple(1, "match", NEAR),
                simple(3, "match", NEAR),
                counterMatching("g", "match", NEAR),
                counterMatching("g", "perStratum", List.of(2, 1), "strata", List.of("0", "1"), "match", NEAR));
    }

    /** Each of nine people is the case in turn. Seeds find every control that they can have, and each counts by its exact chance. */
    @ParameterizedTest
    @MethodSource("designs")
    void theExpectedScoreIsZeroAtTheTruth(Map<String, Object> design) {
        double[] z = {0, 0.5, 0.5, 1, 1.25, 1.5, 2.25, 3, 3.5};
        double[] x = {1, 0, 0, 1, 0, 1, 1, 0, 1};
        double[] expected = new double[2];
        for (int each = 0; each < z.length; each++) {
            int failure = each;
            List<Person> people = IntStream.range(0, z.length)
                    .mapToObj(i -> person(
                            "" + i, 0, i == failure ? 1 : 2, i == failure, "x", x[i], "z", z[i], "g", "" + i % 2))
                    .toList();
            Map<String, Member> controls = new HashMap<>();
            for (int seed = 0; seed < 100; seed++) {
                draw(study("design", design, "seed", seed), people).get(0).members().stream()
                        .filter(member -> !member.isCase())
                        .forEach(member -> controls.put(member.id(), member));
            }
            double risk = Math.exp(0.7 * x[failure] + 0.4 * z[failure]);
            for (Member control : controls.values()) {
                int j = Integer.parseInt(control.id());
                int own = !design.containsKey("by") || j % 2 == failure % 2 ? 1 : 0;
                double chance = (control.sampled() - own) / (double) (control.atRisk() - own);
                double rival = control.weight() * Math.exp(0.7 * x[j] + 0.4 * z[j]);
                expected[0] += risk * chance * (x[failure] - x[j]) * rival / (risk + rival);
                expected[1] += risk * chance * (z[failure] - z[j]) * rival / (risk + rival);
            }
            assertThat(controls).isNotEmpty();
        }
        assertThat(expected).containsExactly(new double[2], within(1e-12));
    }

    /** Sets with one exposed member: the case in {@code cases} of them, and one of three controls in {@code controls}. */
    private static List<SampledSet> oneExposed(int cases, int controls) {
        return IntStream.range(0, cases + controls)
                .mapToObj(i -> set(
                        i,
                        map("x", i < cases ? 1.0 : 0.0),
                        map("x", i < cases ? 0.0 : 1.0),
                        map("x", 0.0),
                        map("x", 0.0)))
                .toList();
    }

    /** The log likelihood of their pairs, of which 3 × 30 go one way and 15 the other. */
    private static double pairs(double ratio) {
        return 90 * Math.log(ratio) - 105 * Math.log1p(ratio);
    }

    @Test
    void theVarianceCountsSetsAndNotPairs() {
        Estimate estimate = fit(THREE, oneExposed(30, 15), "formula", "x");
        Coefficient x = estimate.coefficient("x");
        double variance = 1.0 / 30 + 1.0 / 15;
        double scale = (1.0 / 90 + 1.0 / 15) / variance;
        assertThat(x.ratio()).isCloseTo(6, within(1e-6));
        assertThat(x.se()).isCloseTo(Math.sqrt(variance), within(1e-7));
        assertThat(List.of(x.ratioLower(), x.ratioUpper()))
                .allSatisfy(bound ->
                        assertThat(2 * scale * (pairs(6) - pairs(bound))).isCloseTo(CHI_SQUARE_95, within(1e-4)));
        assertThat(estimate.inference().tests().get(0).chiSquare())
                .isCloseTo(2 * scale * (pairs(6) - pairs(1)), within(1e-5));
        assertThat(estimate)
                .extracting("method.boundsKind", "method.testKind", "inference.aic", "details.pairs")
                .containsExactly("scaledProfile", "scaledLikelihoodRatio", null, new Details.Pairs(true, false));
        assertThat(fit(THREE, oneExposed(30, 15), "excess", "x")
                        .coefficient("err(x)")
                        .se())
                .isCloseTo(6 * Math.sqrt(variance), within(1e-5));
    }

    @Test
    void withOneControlItIsTheExactLikelihood() {
        Study one = study("design", counterMatching("x", "cuts", 0.5, "match", NEAR));
        List<SampledSet> sets = draw(one, cohort(new Random(1), 600));
        Estimate estimate = fit(one, sets, "formula", "x + z");
        assertThat(estimate.coefficients())
                .isEqualTo(fit(sets, "formula", "x + z").coefficients());
        assertThat(estimate).extracting("method.boundsKind", "details.pairs").containsExactly("profile", null);
    }

    /** A sandwich of one set is zero, since its score is zero at the peak. */
    @Test
    void aFewSetsDoNotGiveANarrowInterval() {
        List<SampledSet> lone = List.of(set(1, map("x", 1.0), map("x", 0.0), map("x", 2.0)));
        assertThat(fit(THREE, lone, "formula", "x").coefficient("x").se()).isCloseTo(Math.sqrt(3), within(1e-7));
    }

    /** Three controls are worth a half of three pairs each. */
    @Test
    void separationHasABoundAndAPenalty() {
        Coefficient x = fit(THREE, oneExposed(4, 0), "formula", "x").coefficient("x");
        assertThat(x.status()).isEqualTo(Coefficient.Status.PLUS_INFINITY);
        assertThat(2 * 6 * Math.log1p(1 / x.ratioLower())).isCloseTo(CHI_SQUARE_95, within(1e-4));
        assertThat(fit(THREE, oneExposed(4, 0), "formula", "x", "penalty", "firth")
                        .coefficient("x")
                        .ratio())
                .isCloseTo(6.5 / 0.5, within(1e-3));
    }

    @Test
    void aPenalisedFitOfManySetsHasTheSandwichsBounds() {
        Coefficient plain = fit(THREE, oneExposed(200, 2400), "formula", "x").coefficient("x");
        Coefficient firth = fit(THREE, oneExposed(200, 2400), "formula", "x", "penalty", "firth")
                .coefficient("x");
        assertThat(new double[] {firth.lower(), firth.upper()})
                .containsExactly(new double[] {plain.lower(), plain.upper()}, within(0.03 * plain.se()));
    }

    @Test
    void setsWithTheWeightsOfStrataAreNotFittedAsPairs() {
        List<SampledSet> sets = draw(study("design", simple(3)), cohort(new Random(1), 300));
        assertThat(fit(THREE, sets, "formula", "x").status()).isEqualTo(Estimate.Status.FAILED);
    }

    @Test
    void calipersWithAFirstStageFail() {
        Study staged = study("design", counterMatching("g", "firstStage", 4, "match", NEAR));
        Estimate estimate = fit(staged, draw(staged, cohort(new Random(1), 300)), "formula", "x");
        assertThat(estimate.status()).isEqualTo(Estimate.Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("first stage");
    }
}
