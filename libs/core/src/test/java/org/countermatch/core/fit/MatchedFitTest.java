package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.CHI_SQUARE_95;
import static org.countermatch.core.Fixtures.all;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.pairs;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pairs that differ in a binary x are a binomial sample, so everything about them can be worked by hand. */
class MatchedFitTest {
    private static final List<SampledSet> NINE_TO_THREE = all(pairs(9, 1, 0), pairs(3, 0, 1), pairs(5, 1, 1));

    private static double logLikelihood(double ratio) {
        return 9 * Math.log(ratio) - 12 * Math.log1p(ratio) - 5 * Math.log(2);
    }

    @Test
    void discordantPairsGiveTheHandSolution() {
        Estimate estimate = fit(NINE_TO_THREE, "formula", "x");
        Coefficient x = estimate.coefficient("x");
        assertThat(estimate.status()).isEqualTo(Estimate.Status.CONVERGED);
        assertThat(x.estimate()).isCloseTo(Math.log(3), within(1e-7));
        assertThat(x.se()).isCloseTo(2.0 / 3, within(1e-7));
        assertThat(x.waldLower()).isCloseTo(Math.log(3) - 1.959964 * 2 / 3, within(1e-6));
        assertThat(estimate.inference().covariance().get(0).get(0)).isCloseTo(4.0 / 9, within(1e-7));
        assertThat(estimate.inference().logLikelihood()).isCloseTo(logLikelihood(3), within(1e-12));
        assertThat(estimate.inference().aic()).isCloseTo(2 - 2 * logLikelihood(3), within(1e-12));
        assertThat(estimate.inference().tests().get(0).chiSquare())
                .isCloseTo(2 * (logLikelihood(3) - logLikelihood(1)), within(1e-9));
        // pchisq(3.139489, 1, lower.tail = FALSE) in R
        assertThat(estimate.inference().tests().get(0).p()).isCloseTo(0.076418, within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"formula, x", "excess, err(x)"})
    void theLikelihoodHasFallenByTheChiSquareAtEachProfileBound(String key, String name) {
        Coefficient x = fit(NINE_TO_THREE, key, "x").coefficient(name);
        assertThat(x.ratio()).isCloseTo(3, within(1e-6));
        assertThat(x.ratioLower()).isLessThan(3);
        assertThat(x.ratioUpper()).isGreaterThan(3);
        for (double ratio : List.of(x.ratioLower(), x.ratioUpper())) {
            assertThat(2 * (logLikelihood(3) - logLikelihood(ratio))).isCloseTo(CHI_SQUARE_95, within(1e-6));
        }
    }

    @Test
    void theIntervalOverAllRefitsFollowsItsFormula() {
        Coefficient x =
                fit(NINE_TO_THREE, "formula", "x", "priorVariance", map("x", 2)).coefficient("x");
        double v = 4.0 / 9;
        assertThat(x.sequentialUpper() - x.estimate())
                .isCloseTo(Math.sqrt(v * (v + 2) / 2 * (2 * Math.log(20) + Math.log((v + 2) / v))), within(1e-6));
    }

    @Test
    void aWeightMultipliesTheRelativeRisk() {
        List<SampledSet> weighted = NINE_TO_THREE.stream()
                .map(set -> new SampledSet(
                        set.id(),
                        null,
                        set.members().stream()
                                .map(m -> new Member(
                                        m.id(),
                                        m.isCase(),
                                        "",
                                        0,
                                        0,
                                        m.values().get("x").equals(1.0) ? 10 : 100,
                                        m.values()))
                                .toList()))
                .toList();
        assertThat(fit(weighted, "formula", "x").coefficient("x").ratio()).isCloseTo(30, within(1e-5));
    }

    @ParameterizedTest
    @CsvSource({"1, breslow, 1", "2, breslow, 3", "3, random, 1", "4, random, 2"})
    void counterMatchingOnTheOnlyVariableEqualsTheFullCohort(int seed, String ties, int perStratum) {
        List<Person> people = cohort(new Random(seed), 500);
        Study sampled = study(
                "seed", seed, "design", counterMatching("g", "ties", ties, "perStratum", perStratum, "match", "sex"));
        Estimate sample = fit(sampled, draw(sampled, people), "formula", "g");
        Estimate whole = fitCohort(
                sampled.with(map("type", "fullCohort", "ties", ties, "match", "sex"), "design"),
                people,
                "formula",
                "g");
        assertThat(sample.coefficients()).extracting(Coefficient::name).containsExactly("g[b]", "g[c]");
        assertThat(sample.baselines().baselineHazard()).isNotEmpty();
        assertThat(sample)
                .usingRecursiveComparison()
                .comparingOnlyFields(
                        "status",
                        "counts.sets",
                        "coefficients",
                        "inference.covariance",
                        "inference.tests",
                        "baselines.baselineHazard")
                .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-6, Double.class)
                .isEqualTo(whole);
    }

    @Test
    void anUnmeasuredMemberIsLeftOutAndTheEstimateSaysWhatItRestsOn() {
        Map<String, Object> missing = map();
        List<SampledSet> sets = all(
                pairs(8, 1, 0),
                pairs(3, 0, 1),
                List.of(
                        set("oneMissing", map("x", 1.0), missing, map("x", 0.0)),
                                set("caseMissing", missing, map("x", 0.0)),
                        set("controlMissing", map("x", 1.0), missing), set("alone", map("x", 1.0))));
        Estimate estimate = fit(sets, "formula", "x");
        assertThat(estimate.coefficient("x").ratio()).isCloseTo(3, within(1e-6));
        assertThat(estimate).extracting("counts.sets", "counts.setsUsed").containsExactly(15, 12);
        assertThat(estimate.counts().setsLeftOut())
                .isEqualTo(Map.of("caseMissingCovariate", 1, "controlsMissingCovariate", 1, "noPossibleControl", 1));
    }

    @Test
    void interactionsAndLogsEqualColumnsMadeByHand() {
        Random random = new Random(1);
        List<SampledSet> sets = new ArrayList<>();
        for (int i = 0; i < 80; i++) {
            Supplier<Map<String, Object>> member = () -> {
                double x = random.nextExponential();
                boolean male = random.nextBoolean();
                return map(
                        "x",
                        x,
                        "sex",
                        male ? "m" : "f",
                        "y",
                        Math.log(x),
                        "z",
                        male ? 1.0 : 0.0,
                        "lab",
                        male ? Math.log(x) : 0.0);
            };
            sets.add(set(i, member.get(), member.get(), member.get()));
        }
        Estimate formula = fit(sets, "formula", "log(x)*sex");
        assertThat(formula.coefficients())
                .extracting(Coefficient::name)
                .containsExactly("log(x)", "sex[m]", "log(x):sex[m]");
        assertThat(formula.coefficients())
                .usingRecursiveFieldByFieldElementComparatorIgnoringFields("name")
                .isEqualTo(fit(sets, "formula", "y + z + lab").coefficients());
    }

    @Test
    void aFixedCoefficientIsAnOffset() {
        List<SampledSet> sets = IntStream.range(0, 12)
                .mapToObj(i -> i < 9
                        ? set(i, map("x", 1.0, "z", 1.0), map("x", 0.0, "z", 0.0))
                        : set(i, map("x", 0.0, "z", 0.0), map("x", 1.0, "z", 1.0)))
                .toList();
        Estimate additive = fit(sets, "excess", List.of("x", "z"), "combine", "additive", "fixed", map("err(x)", 0.5));
        assertThat(additive.status()).isEqualTo(Estimate.Status.CONVERGED);
        assertThat(additive.coefficient("err(x)"))
                .extracting("status", "estimate", "se")
                .containsExactly(Coefficient.Status.FIXED, 0.5, null);
        assertThat(additive.coefficient("err(z)").estimate()).isCloseTo(1.5, within(1e-6));
    }

    /** Nine people at risk, 60% response, and every case, draw and pattern of response enumerated. */
    @Test
    void withPlannedWeightsTheExpectedScoreIsZeroUnderNonResponse() {
        double[] x = {1, 1, 0, 1, 0, 0, 0, 1, 0};
        double expected = 0;
        for (int drawn = 0; drawn < 512; drawn++) {
            if (Integer.bitCount(drawn & 7) != 2 || Integer.bitCount(drawn >> 3) != 2) {
                continue;
            }
            for (int answered = drawn; answered > 0; answered = (answered - 1) & drawn) {
                for (int failure = 0; failure < 9; failure++) {
                    if ((answered >> failure & 1) == 0) {
                        continue;
                    }
                    List<Member> members = new ArrayList<>();
                    for (int i = 0; i < 9; i++) {
                        if ((drawn >> i & 1) == 1) {
                            members.add(new Member(
                                    "" + i,
                                    i == failure,
                                    "",
                                    i < 3 ? 3 : 6,
                                    2,
                                    i < 3 ? 1.5 : 3,
                                    (answered >> i & 1) == 1 ? map("x", x[i]) : map()));
                        }
                    }
                    List<SampledSet> sets = List.of(new SampledSet("s", null, members));
                    double draws = failure < 3 ? 2 * 15 : 3 * 5;
                    double chance = Math.pow(3, x[failure])
                            / draws
                            * Math.pow(0.6, Integer.bitCount(answered))
                            * Math.pow(0.4, 4 - Integer.bitCount(answered));
                    expected += chance * (at(sets, Math.log(3) + 1e-5) - at(sets, Math.log(3) - 1e-5)) / 2e-5;
                }
            }
        }
        assertThat(expected).isCloseTo(0, within(1e-8));
    }

    private static double at(List<SampledSet> sets, double beta) {
        return Objects.requireNonNullElse(
                fit(sets, "formula", "x", "fixed", map("x", beta)).inference().logLikelihood(), 0.0);
    }
}
