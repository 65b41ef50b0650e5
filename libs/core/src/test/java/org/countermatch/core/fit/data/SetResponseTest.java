package org.countermatch.core.fit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sets in which some members were not measured. */
class SetResponseTest {
    private static final List<Person> PEOPLE = cohort(new Random(1), 6000);
    private static final Study SIMPLE = study("design", simple(2));
    private static final Study BY_X = study("design", counterMatching("x", "cuts", 0.5, "perStratum", 2));

    /** Gives lab the value of x for those who answer, by the member and whether they are ever a case. */
    private static List<SampledSet> answering(Study study, BiPredicate<Member, Boolean> answers) {
        List<SampledSet> sets = draw(study, PEOPLE);
        Set<String> cases = sets.stream().map(SampledSet::id).collect(Collectors.toSet());
        return sets.stream()
                .map(set -> set.withMembers(set.members().stream()
                        .map(m -> {
                            Map<String, Object> values = new HashMap<>(m.values());
                            if (answers.test(m, cases.contains(m.id()))) {
                                values.put("lab", values.get("x"));
                            }
                            return new Member(
                                    m.id(), m.isCase(), m.stratum(), m.atRisk(), m.sampled(), m.weight(), values);
                        })
                        .toList()))
                .toList();
    }

    /** Ids have nothing to do with anyone's values. */
    private static boolean among(Member member, int percent) {
        return Integer.parseInt(member.id().substring(1)) % 100 < percent;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 10})
    void thereIsNoEstimateWhileMostlyCasesAreMeasured(int percent) {
        Estimate estimate =
                fit(SIMPLE, answering(SIMPLE, (m, isCase) -> isCase || among(m, percent)), "formula", "lab");
        assertThat(estimate.status()).isEqualTo(Estimate.Status.NO_DATA);
        assertThat(estimate.warnings().get(0)).contains("The cases were measured first");
    }

    @Test
    void anEvenResponseKeepsTheUsualLikelihood() {
        Estimate estimate = fit(BY_X, answering(BY_X, (m, isCase) -> among(m, 60)), "formula", "lab");
        assertThat(estimate).extracting("status", "details.pairs").containsExactly(Estimate.Status.CONVERGED, null);
    }

    @Test
    void controlsWhoAreLaterCasesCountOnlyForThemselves() {
        List<SampledSet> sets = answering(SIMPLE, (m, isCase) -> isCase || among(m, 50));
        Set<String> cases = sets.stream().map(SampledSet::id).collect(Collectors.toSet());
        Map<String, Boolean> others = new HashMap<>();
        sets.forEach(set -> set.members().stream()
                .filter(m -> !cases.contains(m.id()))
                .forEach(m -> others.put(m.id(), m.values().containsKey("lab"))));
        double share = others.values().stream().filter(has -> has).count() / (double) others.size();
        double[] discordant = new double[2];
        for (SampledSet set : sets) {
            double own = (Double) set.members().get(0).values().get("lab");
            set.members().stream()
                    .filter(m -> Double.valueOf(1 - own).equals(m.values().get("lab")))
                    .forEach(m -> discordant[(int) own] += cases.contains(m.id()) ? 1 : 1 / share);
        }
        Estimate estimate = fit(SIMPLE, sets, "formula", "lab");
        assertThat(estimate.coefficient("lab").ratio()).isCloseTo(discordant[1] / discordant[0], within(1e-6));
        assertThat(estimate.details().pairs()).isEqualTo(new Details.Pairs(false, true));
    }

    /** Left as they are, these would be out by log 2, or twelve standard errors. */
    @Test
    void controlsWhoAnswerLessInOneStratumAreWeightedUp() {
        List<SampledSet> sets =
                answering(BY_X, (m, isCase) -> isCase || m.stratum().equals("0") || among(m, 50));
        Coefficient whole = fitCohort(study("design", map("type", "fullCohort")), PEOPLE, "formula", "x")
                .coefficient("x");
        assertThat(fit(BY_X, sets, "formula", "lab").coefficient("lab").estimate())
                .isCloseTo(whole.estimate(), within(whole.se()));
    }

    @Test
    void aStratumWithOnlyItsCasesMeasuredIsWaitedFor() {
        Estimate estimate =
                fit(BY_X, answering(BY_X, (m, isCase) -> isCase || m.stratum().equals("0")), "formula", "lab");
        assertThat(estimate.status()).isEqualTo(Estimate.Status.NO_DATA);
    }

    /** With no effect, the baseline is Nelson and Aalen's, which needs nobody's value. */
    @Test
    void everyCaseAddsToTheBaselineAtItsOwnTime() {
        Object[] model = {"formula", "lab", "fixed", map("lab", 0), "baselineTimes", List.of(5, 15, 30)};
        List<SampledSet> all = answering(BY_X, (m, isCase) -> true);
        Set<String> late = all.stream()
                .filter(set -> set.time().value() > 15)
                .map(SampledSet::id)
                .collect(Collectors.toSet());
        List<SampledSet> some = answering(BY_X, (m, isCase) -> !late.contains(m.id()) && among(m, isCase ? 90 : 60));
        assertThat(fit(BY_X, some, model).baselines().baselineHazard())
                .hasSize(3)
                .usingRecursiveComparison()
                .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-12, Double.class)
                .isEqualTo(fit(BY_X, all, model).baselines().baselineHazard());
    }

    /** Seven people at risk, and every case, draw of 2 + 1 and pattern of response among the controls enumerated. */
    @Test
    void theExpectedStepIsTheBaselineHoweverFewControlsAnswer() {
        double[] x = {1, 1, 0, 1, 0, 0, 0};
        List<SampledSet> sets = new ArrayList<>();
        List<Double> chances = new ArrayList<>();
        for (int drawn = 0; drawn < 128; drawn++) {
            for (int answered = drawn; answered > 0; answered = (answered - 1) & drawn) {
                for (int failure = 0; failure < 7; failure++) {
                    if (Integer.bitCount(drawn & 7) == 2
                            && Integer.bitCount(drawn >> 3) == 1
                            && (answered >> failure & 1) == 1) {
                        List<Member> members = new ArrayList<>();
                        for (int i = 0; i < 7; i++) {
                            if ((drawn >> i & 1) == 1) {
                                members.add(new Member(
                                        sets.size() + "-" + i,
                                        i == failure,
                                        "",
                                        i < 3 ? 3 : 4,
                                        i < 3 ? 2 : 1,
                                        i < 3 ? 1.5 : 4,
                                        (answered >> i & 1) == 1 ? map("x", x[i]) : map()));
                            }
                        }
                        sets.add(new SampledSet("" + sets.size(), Moment.of(sets.size() + 1), members));
                        int controls = Integer.bitCount(answered) - 1;
                        chances.add(Math.pow(3, x[failure])
                                / (failure < 3 ? 2 * 4 : 3)
                                * Math.pow(0.3, controls)
                                * Math.pow(0.7, 2 - controls));
                    }
                }
            }
        }
        SampledSet first = new SampledSet(
                "first",
                Moment.of(0.5),
                List.of(
                        new Member("a", true, "", 2, 2, 1, map("x", 0.0)),
                        new Member("b", false, "", 2, 2, 1, map("x", 0.0))));
        double expected = 0;
        for (int s = 0; s < sets.size(); s++) {
            Estimate estimate = fit(
                    List.of(first, sets.get(s)), "formula", "x", "fixed", map("x", Math.log(3)), "baselineTimes", 1000);
            expected += chances.get(s)
                    * (estimate.baselines().baselineHazard().get(0).cumulativeHazard() - 0.5);
        }
        assertThat(expected).isCloseTo(1, within(1e-12));
    }
}
