package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Counter-matched studies of 1,500 people with a known truth, seeded 1, 2, 3, ... The limits are 93% to 97% from 1,000
 * studies on ({@code -Dstudies=1000}); for fewer they widen with the Monte Carlo error.
 */
@Tag("simulation")
class CoverageTest {
    private static final int STUDIES = Integer.getInteger("studies", 150);
    private static final int LOOKS = 50;
    private static final double RATE = 0.01;
    private static final double BETA = Math.log(2.5);
    private static final double RISK = 1 - Math.exp(-5 * RATE * 2.5);

    private static boolean covers(Double lower, Double upper, double truth) {
        return (lower == null || lower <= truth) && (upper == null || truth <= upper);
    }

    private static Map<String, Boolean> oneStudy(int seed) {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        List<Person> people = new ArrayList<>();
        for (int i = 0; i < 1500; i++) {
            double x = random.nextDouble() < 0.2 ? 1 : 0;
            double z = random.nextGaussian();
            double entry = Math.max(0, 4 * random.nextDouble() - 2);
            double onset = entry + random.nextExponential() / (RATE * Math.exp(BETA * x + 0.3 * z));
            people.add(person(
                    "p" + i,
                    entry,
                    Math.min(onset, 10),
                    onset <= 10,
                    "x",
                    x,
                    "z",
                    z,
                    "g",
                    (x == 1) == (random.nextDouble() < 0.85) ? "high" : "low"));
        }
        Study study = study("seed", seed, "design", counterMatching("g", "perStratum", 2));
        List<SampledSet> sets = draw(study, people);
        Map<String, Object> question = map("r", map("from", 2, "to", 7, "profile", map("x", 1, "z", 0)));
        Estimate estimate = fit(study, sets, "formula", "x + z", "absoluteRisks", question);
        Coefficient excess = fit(study, sets, "excess", "x", "formula", "z").coefficient("err(x)");
        Set<String> refused = people.stream()
                .map(Person::id)
                .filter(id -> random.nextDouble() < 0.3)
                .collect(Collectors.toSet());
        Estimate.AbsoluteRisk partial = fit(
                        study, without(sets, refused), "formula", "x + z", "absoluteRisks", question)
                .baselines()
                .absoluteRisks()
                .get(0);
        boolean always = true;
        boolean alwaysByWald = true;
        for (int look = 1; look <= LOOKS; look++) {
            double through = 10.0 * look / LOOKS;
            for (Coefficient x : fit(
                            study,
                            sets.stream()
                                    .filter(set -> set.time().value() <= through)
                                    .toList(),
                            "formula",
                            "x + z")
                    .coefficients()) {
                always &= !x.name().equals("x") || covers(x.sequentialLower(), x.sequentialUpper(), BETA);
                alwaysByWald &= !x.name().equals("x") || covers(x.waldLower(), x.waldUpper(), BETA);
            }
        }
        return Map.of(
                "profile x",
                        covers(
                                estimate.coefficient("x").lower(),
                                estimate.coefficient("x").upper(),
                                BETA),
                "profile z",
                        covers(
                                estimate.coefficient("z").lower(),
                                estimate.coefficient("z").upper(),
                                0.3),
                "profile err(x)", covers(excess.lower(), excess.upper(), 1.5),
                "absolute risk",
                        covers(
                                estimate.baselines().absoluteRisks().get(0).lower(),
                                estimate.baselines().absoluteRisks().get(0).upper(),
                                RISK),
                "absolute risk, 70% response", covers(partial.lower(), partial.upper(), RISK),
                "sequential", always,
                "Wald at every look", alwaysByWald);
    }

    private static List<SampledSet> without(List<SampledSet> sets, Set<String> refused) {
        return sets.stream()
                .map(set -> new SampledSet(
                        set.id(),
                        set.time(),
                        set.members().stream()
                                .map(m -> new Member(
                                        m.id(),
                                        m.isCase(),
                                        m.stratum(),
                                        m.atRisk(),
                                        m.sampled(),
                                        m.weight(),
                                        refused.contains(m.id()) ? map() : m.values()))
                                .toList()))
                .toList();
    }

    @Test
    void intervalsCoverTheTruthAsOftenAsTheyClaim() {
        Map<String, Double> coverage = IntStream.rangeClosed(1, STUDIES)
                .parallel()
                .mapToObj(CoverageTest::oneStudy)
                .flatMap(study -> study.entrySet().stream())
                .collect(Collectors.groupingBy(
                        Map.Entry::getKey, TreeMap::new, Collectors.averagingInt(entry -> entry.getValue() ? 1 : 0)));
        System.out.println("Coverage in " + STUDIES + " studies: " + coverage);
        double widening = Math.sqrt(Math.max(1, 1000.0 / STUDIES));
        assertThat(coverage.remove("sequential")).isGreaterThanOrEqualTo(0.95 - 0.01 * widening);
        assertThat(coverage.remove("Wald at every look")).isLessThan(0.9);
        assertThat(coverage)
                .hasSize(5)
                .allSatisfy((name, share) -> assertThat(share).as(name).isCloseTo(0.95, within(0.02 * widening)));
    }
}
