package org.countermatch.core.fit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.analysis.Members;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class ControlWeightsTest {
    /** Men are most of the cohort and rarely exposed. x goes with the exposure g and with the rate, and y with sex. */
    private static final List<Person> PEOPLE = people();

    private static List<Person> people() {
        Random random = new Random(1);
        return IntStream.range(0, 2500)
                .mapToObj(i -> {
                    boolean man = random.nextDouble() < 0.8;
                    double x = random.nextGaussian();
                    boolean exposed = x + random.nextGaussian() > (man ? 2 : 0.3);
                    double onset =
                            random.nextExponential() / (0.1 * Math.exp(0.5 * x) * (exposed ? 3 : 1) * (man ? 1 : 2));
                    return Fixtures.person(
                            "p" + i,
                            0,
                            Math.min(onset, 1),
                            onset <= 1,
                            "sex",
                            man ? "m" : "f",
                            "g",
                            exposed ? "b" : "a",
                            "x",
                            x,
                            "y",
                            (man ? 1 : 0) + random.nextGaussian() / 4,
                            "z",
                            (double) random.nextInt(400));
                })
                .toList();
    }

    static Stream<Arguments> designs() {
        BiPredicate<Map<String, Object>, Map<String, Object>> any = (a, b) -> true;
        BiPredicate<Map<String, Object>, Map<String, Object>> sex =
                (a, b) -> a.get("sex").equals(b.get("sex"));
        BiPredicate<Map<String, Object>, Map<String, Object>> near =
                (a, b) -> Math.abs((Double) a.get("x") - (Double) b.get("x")) <= 0.5;
        return Stream.of(1, 2)
                .flatMap(each -> Stream.of(
                        Arguments.of(counterMatching("g", "perStratum", each), any),
                        Arguments.of(counterMatching("g", "perStratum", each, "match", List.of("sex")), sex),
                        Arguments.of(
                                counterMatching(
                                        "g",
                                        "perStratum",
                                        each,
                                        "match",
                                        List.of("sex", map("variable", "x", "within", 0.5))),
                                sex.and(near))));
    }

    /** One draw's error is up to 0.08 for x, whose standard deviation is 1, and so 0.02 over sixteen draws. */
    @ParameterizedTest
    @MethodSource("designs")
    @Tag("long")
    void weightedControlsAreLikeTheOthersInEachCasesRiskSet(
            Map<String, Object> design, BiPredicate<Map<String, Object>, Map<String, Object>> matches) {
        List<Members> draws = IntStream.rangeClosed(1, 16)
                .mapToObj(seed -> Fixtures.study("design", design, "seed", seed))
                .map(study -> Members.ofSets(study, Fixtures.draw(study, PEOPLE)))
                .toList();
        List<Subject> all = PEOPLE.stream().map(Person::subject).toList();
        List<List<Subject>> riskSets = all.stream()
                .filter(Subject::event)
                .map(failure -> all.stream()
                        .filter(other -> other.exit().value() > failure.exit().value()
                                && matches.test(failure.values(), other.values()))
                        .toList())
                .filter(others -> !others.isEmpty())
                .toList();
        Map<ToDoubleFunction<Map<String, Object>>, Double> tolerances = Map.of(
                values -> (Double) values.get("x"), 0.06,
                values -> (Double) values.get("y"), 0.03,
                values -> values.get("g").equals("b") ? 1 : 0, 0.002);
        assertThat(draws).allMatch(Members::representative);
        tolerances.forEach((value, tolerance) -> assertThat(draws.stream()
                        .mapToDouble(draw -> mean(draw, value))
                        .average()
                        .orElseThrow())
                .isCloseTo(
                        riskSets.stream()
                                .mapToDouble(others -> others.stream()
                                        .mapToDouble(other -> value.applyAsDouble(other.values()))
                                        .average()
                                        .orElseThrow())
                                .average()
                                .orElseThrow(),
                        within(tolerance)));
    }

    @Test
    void pairsThatAreMatchedTooFinelyDoNotClaimToStandForAnyone() {
        Study study = Fixtures.study("design", counterMatching("g", "match", List.of("sex", "z")));
        assertThat(Members.ofSets(study, Fixtures.draw(study, PEOPLE)).representative())
                .isFalse();
    }

    /** The case is one of 5 in a, so the others are 4 of a and 16 of b, whatever the weights in the likelihood. */
    @Test
    void thoseMeasuredStandInForTheRestOfTheirStratum() {
        Study study = Fixtures.study("design", counterMatching("g", "perStratum", 2));
        Members members = Members.ofSets(
                study,
                List.of(new SampledSet(
                        "1",
                        null,
                        List.of(
                                new Member("1", true, "a", 5, 2, 1, map("lab", 9.0)),
                                new Member("2", false, "a", 5, 2, 3, map("lab", 1.0)),
                                new Member("3", false, "b", 16, 2, 7, map("lab", 0.0)),
                                new Member("4", false, "b", 16, 2, 7, map())))));
        assertThat(members.weights()).containsExactly(0.2, 0.4, 0.4);
        assertThat(members.having(List.of(study.variables().get("lab"))).weights())
                .containsExactly(0.2, 0.8);
    }

    private static double mean(Members members, ToDoubleFunction<Map<String, Object>> value) {
        return IntStream.range(0, members.controls().size())
                        .mapToDouble(i -> members.weights().get(i)
                                * value.applyAsDouble(members.controls().get(i)))
                        .sum()
                / members.weights().stream().mapToDouble(Double::doubleValue).sum();
    }
}
