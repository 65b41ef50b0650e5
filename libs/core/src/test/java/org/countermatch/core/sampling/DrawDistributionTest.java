package org.countermatch.core.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The seeds are 1, 2, 3, ..., and a sound generator fails each test once in a thousand. */
class DrawDistributionTest {
    private static final double LEVEL = 0.001;

    /** Controls 0 to 5 throughout, and cases who are never at risk in each other's sets. */
    private static List<Person> cohort(int cases) {
        List<Person> people = new ArrayList<>();
        IntStream.range(0, 6).forEach(i -> people.add(person("" + i, 0, cases, false)));
        IntStream.range(0, cases).forEach(i -> people.add(person("c" + i, i, i + 1, true)));
        return people;
    }

    private static void assertEquallyLikely(Stream<?> outcomes, int possible) {
        long[] counts =
                outcomes.collect(Collectors.groupingBy(outcome -> outcome, Collectors.counting())).values().stream()
                        .mapToLong(Long::longValue)
                        .toArray();
        assertThat(counts).hasSize(possible);
        double[] expected = new double[possible];
        Arrays.fill(expected, 1);
        assertThat(new ChiSquareTest().chiSquareTest(expected, counts)).isGreaterThan(LEVEL);
    }

    private static Set<String> controls(SampledSet set) {
        return Set.copyOf(ids(set).subList(1, set.members().size()));
    }

    @Test
    void overSeedsEverySubsetOfControlsIsEquallyLikely() {
        Study study = study("design", simple(3));
        assertEquallyLikely(
                IntStream.rangeClosed(1, 4000)
                        .mapToObj(seed ->
                                controls(draw(study.withSeed(seed), cohort(1)).get(0))),
                20);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void withinOneStudyEverySubsetIsEquallyLikelyAndNeighbouringSetsAreIndependent(int seed) {
        List<SampledSet> sets = draw(study("seed", seed, "design", simple(2)), cohort(9000));
        assertEquallyLikely(sets.stream().map(DrawDistributionTest::controls), 15);
        assertEquallyLikely(
                IntStream.range(0, 4500)
                        .mapToObj(i -> List.of(controls(sets.get(2 * i)), controls(sets.get(2 * i + 1)))),
                15 * 15);
    }

    @Test
    void overSeedsTwoSetsAndTheirStrataAreDrawnIndependently() {
        List<Person> people =
                new ArrayList<>(List.of(person("c0", 0, 1, true, "g", "a"), person("c1", 1, 2, true, "g", "b")));
        IntStream.range(0, 6).forEach(i -> people.add(person("" + i, 0, 9, false, "g", i < 3 ? "a" : "b")));
        Study study = study("design", counterMatching("g", "perStratum", 2));
        assertEquallyLikely(
                IntStream.rangeClosed(1, 4000)
                        .mapToObj(seed -> draw(study.withSeed(seed), people).stream()
                                .map(DrawDistributionTest::controls)
                                .toList()),
                9 * 9);
    }

    @Test
    void everyOrderOfTiedCasesIsEquallyLikely() {
        List<Person> people =
                Stream.of("a", "b", "c").map(id -> person(id, 0, 1, true)).toList();
        Study study = study("design", simple(2));
        assertEquallyLikely(
                IntStream.rangeClosed(1, 1200)
                        .mapToObj(seed -> draw(study.withSeed(seed), people).stream()
                                .map(set -> set.members().size())
                                .toList()),
                6);
    }

    @Test
    void rowOrderDoesNotMatter() {
        Random random = new Random(1);
        List<Person> people = Fixtures.cohort(random, 600);
        Study study = study("design", counterMatching("g", "perStratum", 2, "match", "sex"));
        List<SampledSet> first = draw(study, people);
        assertThat(first).hasSizeGreaterThan(100);
        for (int i = 0; i < 5; i++) {
            Collections.shuffle(people, random);
            assertThat(draw(study, people)).isEqualTo(first);
        }
    }
}
