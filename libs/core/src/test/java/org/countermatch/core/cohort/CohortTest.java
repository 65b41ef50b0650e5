package org.countermatch.core.cohort;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.junit.jupiter.api.Test;

class CohortTest {
    @Test
    void givesBackTheLastRecordOfEachId() {
        Random random = new Random(1);
        Cohort cohort = new Cohort();
        Map<String, Person> expected = new LinkedHashMap<>();
        for (int i = 0; i < 30_000; i++) {
            Person person = person(random, "p" + random.nextInt(10_000));
            expected.put(person.id(), person);
            assertThat(cohort.get(cohort.put(person))).isEqualTo(person);
        }
        assertThat(cohort).isEqualTo(List.copyOf(expected.values()));
        assertThat(Arrays.stream(cohort.rowsById()).mapToObj(cohort::id).toList())
                .isEqualTo(List.copyOf(new TreeSet<>(expected.keySet())));
        assertThat(cohort.rowOf("nobody")).isEqualTo(-1);
        assertThat(cohort.get("nobody")).isEqualTo(Person.unknown("nobody"));
    }

    private static Person person(Random random, String id) {
        Moment exit = time(random);
        return new Person(
                id,
                random.nextInt(5) == 0
                        ? null
                        : new Subject(
                                time(random), time(random), exit, exit != null && random.nextBoolean(), values(random)),
                values(random),
                random.nextInt(9) == 0
                        ? Map.of("job", List.of(new HistoryEntry(Moment.of(1), random.nextInt(3))))
                        : Map.of(),
                random.nextInt(9) == 0 ? Map.of("dust", List.of()) : Map.of(),
                random.nextInt(9) == 0 ? Map.of("*", "refused") : Map.of());
    }

    private static Moment time(Random random) {
        return random.nextInt(3) == 0 ? null : new Moment(random.nextInt(9) - 4, random.nextBoolean());
    }

    private static Map<String, Object> values(Random random) {
        Map<String, Object> values = new HashMap<>();
        random.ints(random.nextInt(4), 0, 5)
                .forEach(name -> values.put(
                        "v" + name, random.nextBoolean() ? random.nextGaussian() : "level " + random.nextInt(3)));
        return values;
    }

    @Test
    void rowsOfTwoCohortsAreAlikeExactlyWhenTheirPeopleAre() {
        Subject subject = new Subject(null, Moment.of(1), Moment.of(4), true, Map.of("x", 1.0, "g", "a"));
        Person plain = Person.unknown("p").withSubject(subject);
        List<Person> variants = Stream.concat(
                        Stream.of(
                                        null,
                                        subject,
                                        subject.withOutcome("C34"),
                                        new Subject(null, Moment.of(1), Moment.of(4), false, subject.values()),
                                        new Subject(null, null, Moment.of(4), true, subject.values()),
                                        new Subject(
                                                null, new Moment(1, true), new Moment(4, true), true, subject.values()),
                                        new Subject(null, Moment.of(1), Moment.of(4), true, Map.of("x", 1.0)),
                                        Subject.of(
                                                null,
                                                List.of(
                                                        new Spell(Moment.of(1), Moment.of(2), Map.of()),
                                                        new Spell(Moment.of(2), Moment.of(4), subject.values())),
                                                true))
                                .map(plain::withSubject),
                        Stream.of(
                                        new Amendment.Measurement("p", "x", 1.0),
                                        new Amendment.Measurement("p", "x", "1"),
                                        new Amendment.Unmeasurable("p", "x", ""),
                                        new Amendment.HistoryReport("p", "x", List.of()),
                                        new Amendment.HistoryReport(
                                                "p", "x", List.of(new HistoryEntry(Moment.of(2), 1))),
                                        new Amendment.ExposureReport("p", "x", List.of()))
                                .map(amendment -> amendment.applyTo(plain)))
                .toList();
        for (Person one : variants) {
            for (Person other : variants) {
                Cohort first = Cohort.copyOf(List.of(one));
                Cohort second = Cohort.copyOf(List.of(Person.unknown("q").withSubject(subject), other));
                assertThat(first.hasRecordOf(0, second, 1))
                        .as(one + " and " + other)
                        .isEqualTo(one.equals(other));
                assertThat(first.hasSubjectOf(0, second, 1)).isEqualTo(Objects.equals(one.subject(), other.subject()));
            }
        }
    }
}
