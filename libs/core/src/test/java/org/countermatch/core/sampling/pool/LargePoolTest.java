package org.countermatch.core.sampling.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The indexes of large pools have to give the draws of the definition. */
@Tag("long")
class LargePoolTest {
    @ParameterizedTest
    @CsvSource({
        "time, 0, 9999,",
        "age, 0, 2012,",
        "age, 5, 2016,",
        "sinceEntry, 0, 2009.5,",
        "time, 0, 9999, birth",
        "age, 0, 2012, entry",
        "age, 5, 2016, entry",
        "age, 0, 2012, birth entry"
    })
    void indexedDrawsEqualTheDefinitionBeforeAndAfterAChange(
            String timescale, int periodYears, double completeThrough, String calipers) {
        Random random = new Random(1);
        Study study = study(
                "timescale",
                timescale,
                "design",
                periodYears == 0
                        ? counterMatching("g", "perStratum", 3)
                        : counterMatching("g", "perStratum", 3, "periodYears", periodYears));
        study = calipers == null
                ? study
                : study.with(
                        Stream.of(calipers.split(" "))
                                .map(name -> map("variable", name, "within", 1.25))
                                .toList(),
                        "design",
                        "match");
        Horizon horizon = new Horizon(Moment.of(completeThrough));
        List<Person> people = new ArrayList<>(
                IntStream.range(0, 7000).mapToObj(i -> someone(random, i)).toList());
        Sampler sampler = Sampler.draw(study, people, horizon);
        assertAsDefined(sampler, people, horizon);
        for (int changed : List.of(60, 2500)) {
            IntStream.range(0, changed).forEach(i -> people.set(i, someone(random, i)));
            Fixtures.update(sampler, study, people.subList(0, changed), horizon);
            assertAsDefined(sampler, people, horizon);
        }
    }

    /** So many are at risk that the priorities are probed, and that some people share a hash. */
    @Test
    void probingFindsTheLowestPriorities() {
        int size = 330_000;
        List<Person> people = IntStream.range(0, size)
                .mapToObj(i -> person(
                        "p" + i,
                        i % 10 == 9 ? 500 : 0,
                        i < 200 && i % 10 != 9 ? i / 2 + 1 : 1000,
                        i < 200 && i % 10 != 9))
                .toList();
        assertThat(HashProbe.pays(2, size * 9 / 10 - 200, size)).isTrue();
        Priorities priorities = new Priorities(1);
        int[] hashes =
                people.stream().mapToInt(person -> priorities.hash(person.id())).toArray();
        List<SampledSet> sets = draw(study("design", simple(2, "ties", "breslow")), people);
        assertThat(sets).hasSize(180).allSatisfy(set -> {
            Priorities.Order order = priorities.order(set.id());
            assertThat(ids(set).subList(1, 3))
                    .isEqualTo(IntStream.range(0, size)
                            .filter(i -> order.priority(hashes[i]) < 1 << 20
                                    && i % 10 != 9
                                    && (i >= 200 || i / 2 + 1 >= set.time().value())
                                    && !set.id().equals("p" + i))
                            .boxed()
                            .sorted(Comparator.comparingLong(i -> order.priority(hashes[i])))
                            .limit(2)
                            .map(i -> "p" + i)
                            .toList());
        });
    }

    @Test
    void peopleWhoShareAHashAreAllOfferedByScanAndByProbe() {
        Priorities.Order order = new Priorities(1).order("set");
        int[] hashes = {700, 700, 700, 90_000, 3, 1 << 30};
        order.invert(hashes, 0);
        assertThat(order.priority(hashes[3])).isEqualTo(90_000);
        List<String> tied = Stream.of("0", "1", "2").sorted(order::settle).toList();
        Lottery scanned = new Lottery(order, 3);
        Lottery probed = new Lottery(order, 3);
        // With this many at risk the scan's first limit lets nobody but the lowest through, and has to be raised.
        HashScan.search(
                hashes,
                hashes.length,
                Integer.MAX_VALUE,
                order,
                scanned,
                slot -> scanned.offer("" + slot, order.priority(hashes[slot])));
        new HashProbe(hashes, hashes.length)
                .search(order, probed, slot -> probed.offer("" + slot, order.priority(hashes[slot])));
        assertThat(scanned.winners()).isEqualTo(probed.winners()).containsExactly("4", tied.get(0), tied.get(1));
    }

    private static void assertAsDefined(Sampler sampler, List<Person> people, Horizon horizon) {
        List<SampledSet> sets = sampler.sets();
        NaiveDraw.assertPairWeights(
                sampler.study(),
                people,
                horizon,
                IntStream.range(0, sets.size() / 10)
                        .mapToObj(i -> sets.get(10 * i))
                        .toList());
        Study study = sampler.study();
        assertThat(sampler.sets()).hasSizeGreaterThan(40);
        assertThat(sampler.sets().stream()
                        .flatMap(set -> set.members().stream()
                                .map(m -> List.<Object>of(set.id(), m.id(), m.stratum(), m.atRisk(), m.sampled())))
                        .collect(Collectors.toSet()))
                .isEqualTo(NaiveDraw.members(study, NaiveDraw.riskSets(study, people, horizon)));
    }

    /** Times are quarters, so there are ties of every kind. */
    private static Person someone(Random random, int number) {
        double entry = 2000 + random.nextInt(20) / 4.0;
        return enrol(
                "p" + number,
                new Subject(
                        Moment.of(1950 + random.nextInt(60) / 4.0),
                        Moment.of(entry),
                        Moment.of(entry + random.nextInt(60) / 4.0),
                        random.nextInt(60) == 0,
                        map("g", "" + random.nextInt(2))));
    }
}
