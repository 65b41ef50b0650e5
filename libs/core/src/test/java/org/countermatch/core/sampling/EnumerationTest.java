package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.study;
import static org.countermatch.core.sampling.EnumeratedDesigns.A;
import static org.countermatch.core.sampling.EnumeratedDesigns.ALL;
import static org.countermatch.core.sampling.EnumeratedDesigns.B;
import static org.countermatch.core.sampling.EnumeratedDesigns.PEOPLE;
import static org.countermatch.core.sampling.EnumeratedDesigns.size;
import static org.countermatch.core.sampling.EnumeratedDesigns.subsets;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.sampling.EnumeratedDesigns.Outcome;
import org.countermatch.core.sampling.EnumeratedDesigns.Told;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds each design's weights and draws against every case set and every draw of a small base. */
@Tag("long")
class EnumerationTest {
    private static final double[] X = {1, 0, 2, 0, 1, 0.5, 0};
    private static final double ODDS = 0.4;
    private static final double BETA = 0.8;

    /** What the likelihood conditions on, and the cases that it gives the chance of. */
    private record Seen(Outcome outcome, int unsampled, int cases) {}

    private static Study studyOf(Told told) {
        Map<String, Object> design = new HashMap<>(told.design());
        design.put("base", "town");
        List<String> levels = List.of("a", "b");
        return study(
                "design",
                design,
                "variables",
                map(
                        "x",
                        map("type", "number"),
                        "g",
                        map("type", "category", "levels", levels),
                        "asked",
                        map("type", "category", "levels", levels, "measured", true)));
    }

    /** The chance of all that can be seen, given who is ill. */
    private static Map<Seen, Double> given(Told told, int ill) {
        Map<Seen, Double> chances = new HashMap<>();
        subsets(ill).forEach(cases -> {
            double sampled = IntStream.range(0, PEOPLE)
                    .filter(i -> (ill >> i & 1) == 1)
                    .mapToDouble(i -> (cases >> i & 1) == 1 ? told.caseProbability(i) : 1 - told.caseProbability(i))
                    .reduce(1, (a, b) -> a * b);
            if (sampled > 0) {
                told.way()
                        .of(cases, ALL & ~(ill & ~cases))
                        .forEach((outcome, chance) ->
                                chances.put(new Seen(outcome, ill & ~cases, cases), sampled * chance));
            }
        });
        return chances;
    }

    private static SampledSet setOf(Told told, Seen seen, int unmeasured) {
        boolean stratified = told.design().containsKey("by");
        List<Member> members = new ArrayList<>();
        for (int i = 0; i < PEOPLE; i++) {
            int stratum = !stratified ? ALL : i < 3 ? A : B;
            if ((seen.outcome().members() >> i & 1) == 1) {
                int atRisk =
                        size(seen.outcome().pool() & (told.design().get("type").equals("quota") ? ALL : stratum));
                members.add(new Member(
                        "" + i,
                        (seen.cases() >> i & 1) == 1,
                        !stratified ? "0" : i < 3 ? "a" : "b",
                        atRisk,
                        size(seen.outcome().members() & stratum),
                        1,
                        (unmeasured >> i & 1) == 1 ? map() : map("x", X[i])));
            }
        }
        return new SampledSet("t", null, members);
    }

    private static Study at(Told told, double beta, double odds) {
        Map<String, Object> fixed =
                told.commonBaseline() ? map("x", beta, Model.BASELINE, Math.log(odds)) : map("x", beta);
        return studyOf(told)
                .with(
                        map(
                                "formula",
                                "x",
                                "fixed",
                                fixed,
                                "likelihood",
                                "conditional",
                                "baseline",
                                told.commonBaseline() ? "common" : "perBase"),
                        "models",
                        "m");
    }

    private static double logLikelihood(Study study, SampledSet set) {
        if (set.cases() == 0 && !study.design().independent()) {
            return 0;
        }
        return Objects.requireNonNullElse(
                Fitter.fit(study, study.models().get("m"), List.of(set), 0)
                        .inference()
                        .logLikelihood(),
                0.0);
    }

    @ParameterizedTest
    @MethodSource("org.countermatch.core.sampling.EnumeratedDesigns#all")
    void theLikelihoodIsTheTrueChanceOfTheCasesAndTheExpectedScoreIsZero(Told told) {
        Map<Seen, Double> joint = new HashMap<>();
        subsets(ALL).forEach(ill -> {
            double chance = IntStream.range(0, PEOPLE)
                    .mapToDouble(i -> ((ill >> i & 1) == 1 ? ODDS * Math.exp(BETA * X[i]) : 1)
                            / (1 + ODDS * Math.exp(BETA * X[i])))
                    .reduce(1, (a, b) -> a * b);
            given(told, ill).forEach((seen, drawn) -> joint.put(seen, chance * drawn));
        });
        assertThat(joint.values().stream().mapToDouble(Double::doubleValue).sum())
                .isCloseTo(1, within(1e-12));
        Study truth = at(told, BETA, ODDS);
        // The second time, persons 1 and 4 are not measured.
        for (int unmeasured : new int[] {0, 0b10010}) {
            Function<Seen, List<Object>> condition = seen -> List.of(
                    seen.outcome(),
                    seen.unsampled(),
                    seen.cases() & unmeasured,
                    told.commonBaseline() ? 0 : size(seen.cases()));
            Map<List<Object>, Double> totals = new HashMap<>();
            joint.forEach((seen, chance) -> totals.merge(condition.apply(seen), chance, Double::sum));
            joint.forEach((seen, chance) -> assertThat(logLikelihood(truth, setOf(told, seen, unmeasured)))
                    .as("%s", seen)
                    .isCloseTo(Math.log(chance / totals.get(condition.apply(seen))), within(1e-10)));
        }
        Study above = at(told, BETA + 1e-5, ODDS * Math.exp(1e-5));
        Study below = at(told, BETA - 1e-5, ODDS * Math.exp(-1e-5));
        double score = joint.entrySet().stream()
                .mapToDouble(e -> e.getValue()
                        * (logLikelihood(above, setOf(told, e.getKey(), 0))
                                - logLikelihood(below, setOf(told, e.getKey(), 0)))
                        / 2e-5)
                .sum();
        assertThat(score).isCloseTo(0, within(1e-8));
    }

    /** Seeds 1 to 3,000. Over all designs, a sound sampler fails once in a thousand. */
    @ParameterizedTest
    @MethodSource("org.countermatch.core.sampling.EnumeratedDesigns#all")
    void theSamplerDrawsEachSetAsOftenAsItShould(Told told) {
        int ill = told.name().startsWith("counter") || told.name().startsWith("two") ? 0b0001001 : 0b0101000;
        List<Person> people = IntStream.range(0, PEOPLE)
                .mapToObj(i -> new Amendment.Measurement("" + i, "asked", i < 3 ? "a" : "b")
                        .applyTo(enrol(
                                "" + i,
                                new Subject(
                                        null,
                                        null,
                                        Moment.of(0),
                                        (ill >> i & 1) == 1,
                                        map("set", "t", "g", i < 3 ? "a" : "b")))))
                .toList();
        Function<List<Member>, Set<List<Object>>> key = members -> members.stream()
                .map(m -> List.<Object>of(m.id(), m.isCase(), m.stratum(), m.atRisk(), m.sampled()))
                .collect(Collectors.toSet());
        Map<Set<List<Object>>, Double> expected = new LinkedHashMap<>();
        given(told, ill)
                .forEach((seen, chance) ->
                        expected.merge(key.apply(setOf(told, seen, 0).members()), chance, Double::sum));
        Study study = studyOf(told);
        Map<Set<List<Object>>, Long> drawn = IntStream.rangeClosed(1, 3000)
                .mapToObj(seed -> key.apply(draw(study.withSeed(seed), people).stream()
                        .flatMap(set -> set.members().stream())
                        .toList()))
                .collect(Collectors.groupingBy(members -> members, Collectors.counting()));
        assertThat(expected.keySet()).containsAll(drawn.keySet());
        if (expected.size() > 1) {
            assertThat(new ChiSquareTest()
                            .chiSquareTest(
                                    expected.values().stream()
                                            .mapToDouble(Double::doubleValue)
                                            .toArray(),
                                    expected.keySet().stream()
                                            .mapToLong(members -> drawn.getOrDefault(members, 0L))
                                            .toArray()))
                    .isGreaterThan(0.001 / EnumeratedDesigns.all().count());
        }
    }
}
