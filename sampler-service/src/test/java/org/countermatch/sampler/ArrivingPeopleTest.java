package org.countermatch.sampler;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.countermatch.service.event.Event;
import org.countermatch.service.event.Revision;
import org.junit.jupiter.api.Test;

class ArrivingPeopleTest {
    private static final Study STUDY = Study.of(Map.of("id", "s"));

    private static List<Person> people(String... ids) {
        return Stream.of(ids)
                .map(id ->
                        Person.unknown(id).withSubject(new Subject(null, Moment.of(0), Moment.of(5), false, Map.of())))
                .toList();
    }

    /** The study has a, b and c, and the revision mentions c and d. */
    private static ArrivingPeople after(Event opening) {
        List<String> chunks = Stream.of("c", "d")
                .map(id -> Json.write(new Event.PeopleChanged(people(id))))
                .toList();
        return new ArrivingPeople(
                new Revision("s", 2, List.of(opening), chunks, List.of()), Cohort.copyOf(people("a", "b", "c")));
    }

    private static List<Person> all(ArrivingPeople arriving) {
        List<Person> all = new ArrayList<>();
        arriving.forEachRemaining(all::addAll);
        return all;
    }

    @Test
    void anOrdinaryRevisionLeavesAloneThoseWhomItDoesNotMention() {
        assertThat(all(after(new Event.StudyDefined(STUDY)))).isEqualTo(people("c", "d"));
    }

    @Test
    void aRestatementEmptiesThoseWhomItLeavesOut() {
        ArrivingPeople arriving = after(new Event.StudyRestated(STUDY));
        assertThat(all(arriving)).hasSize(4).endsWith(Person.unknown("a"), Person.unknown("b"));
        assertThat(arriving.leftOut()).containsExactly("a", "b");
        assertThat(arriving.records()).isEqualTo(2);
    }
}
