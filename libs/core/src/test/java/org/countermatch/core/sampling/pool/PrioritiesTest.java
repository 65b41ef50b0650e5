package org.countermatch.core.sampling.pool;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.ids;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Person;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pins version v1, which stored studies depend on. The expected values are from the Python in docs/reference/sampling.md. */
class PrioritiesTest {
    @ParameterizedTest
    @CsvSource({"1, 7, 1251, 2200933324", "-5, Åsa, 007, 2423214070", "123456789012, a, b, 2097870032"})
    void prioritiesAreThoseOfTheDocumentedFunction(long seed, String set, String person, long expected) {
        Priorities priorities = new Priorities(seed);
        assertThat(priorities.order(set).priority(priorities.hash(person))).isEqualTo(expected);
    }

    @Test
    void theControlsAreThePeopleWithTheLowestPriorities() {
        List<Person> people = new ArrayList<>(List.of(person("c", 0, 1, true)));
        IntStream.rangeClosed(1, 50).forEach(i -> people.add(person("p" + i, 0, 2, false)));
        assertThat(ids(draw(study("design", simple(3)), people).get(0))).containsExactly("c", "p21", "p29", "p33");
    }

    @Test
    void peopleWithOneHashAreOrderedAfreshInEachSet() {
        assertThat(new Priorities(1).hash("p41013")).isEqualTo(new Priorities(1).hash("p51471"));
        List<Person> people = new ArrayList<>(List.of(person("p41013", 0, 9, false), person("p51471", 0, 9, false)));
        IntStream.range(0, 6).forEach(i -> people.add(person("c" + i, i, i + 1, true)));
        assertThat(draw(study("design", simple(1)), people))
                .extracting(set -> ids(set).get(1))
                .containsExactly("p41013", "p41013", "p51471", "p51471", "p51471", "p51471");
    }

    @Test
    void tiedCasesFailInTheDocumentedOrder() {
        List<Person> people =
                Stream.of("a", "b", "c", "d").map(id -> person(id, 0, 1, true)).toList();
        assertThat(draw(study("design", simple(1)), people))
                .extracting(set -> set.members().get(0).atRisk())
                .containsExactly(2, 1, 3, 4);
    }
}
