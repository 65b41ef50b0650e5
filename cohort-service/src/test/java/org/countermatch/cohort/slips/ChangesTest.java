package org.countermatch.cohort.slips;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Guard;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Test;

class ChangesTest {
    private static final LocalDate TODAY = LocalDate.of(2020, 6, 1);
    private static final Study STUDY = Study.of(Map.of("id", "s", "variables", Map.of("x", Map.of("type", "number"))));

    private static Person person(int number, double exit, double unit) {
        return Person.unknown("p" + number)
                .withSubject(new Subject(
                        null, Moment.of(0), Moment.of(exit), false, Map.of("x", unit * (30 + number % 40))));
    }

    /** A hundred people are stored, with the exit 10, and so many are sent again or anew. */
    private static List<Guard> alarms(int from, int to, double exit, double unit) {
        StoredNumbers stored = new StoredNumbers();
        IntStream.range(0, 100).forEach(i -> stored.add(person(i, 10, 1), 1));
        Changes changes = new Changes(STUDY, stored, 100, 0, TODAY);
        IntStream.range(from, to)
                .forEach(i -> changes.add(
                        i < 100 ? person(i, 10, 1) : Person.unknown("p" + i), person(i, exit, unit), false, false));
        return changes.alarms("subjects", List.of()).stream().map(Alarm::kind).toList();
    }

    @Test
    void anOrdinaryDeliveryRaisesNothing() {
        assertThat(alarms(0, 150, 11, 1))
                .as("everyone followed for longer, and newcomers")
                .isEmpty();
        assertThat(alarms(0, 9, 9, 1.1)).as("a few corrections").isEmpty();
    }

    @Test
    void manyCorrectionsAndAnotherUnitEachRaiseTheirOwn() {
        assertThat(alarms(0, 50, 9, 1)).containsExactly(Guard.MASS_CHANGE);
        assertThat(alarms(100, 105, 10, 12)).containsExactly(Guard.UNIT_SHIFT);
    }

    @Test
    void historiesThatAreOnlyTheNextRowsAreGuardedByDefault() {
        for (int first : List.of(1, 2)) {
            Changes changes = new Changes(STUDY, new StoredNumbers(), 100, 0, TODAY);
            IntStream.range(0, 10).forEach(i -> changes.add(history(i, 1, 1), history(i, first, 2), false, false));
            assertThat(changes.alarms("history", List.of()))
                    .extracting(Alarm::kind)
                    .isEqualTo(first == 1 ? List.of() : List.of(Guard.PARTIAL_HISTORY));
        }
        assertThat(STUDY.guards()).containsExactly(Guard.values());
        assertThat(Study.of(STUDY.with(List.of(), "guards").document().asMap()).guards())
                .isEmpty();
    }

    @Test
    void aFirstHorizonMayLeaveAFewCasesWaitingButNotMany() {
        assertThat(Changes.ofHorizon(null, Moment.of(9), 15, 100, new StoredNumbers(), TODAY))
                .isEmpty();
        assertThat(Changes.ofHorizon(null, Moment.of(1), 90, 100, new StoredNumbers(), TODAY))
                .extracting(Alarm::kind)
                .containsExactly(Guard.STEP_BACK);
    }

    private static Person history(int number, int first, int last) {
        Person person = person(number, 10, 1);
        return new Amendment.HistoryReport(
                        person.id(),
                        "job",
                        IntStream.rangeClosed(first, last)
                                .mapToObj(time -> new HistoryEntry(Moment.of(time), 1))
                                .toList())
                .applyTo(person);
    }

    @Test
    void aYearThatIsAPlainNumberCanLieInTheFutureButADayCannot() {
        assertThat(Changes.ofHorizon(Moment.of(2019), Moment.of(2204), 0, 0, new StoredNumbers(), TODAY))
                .extracting(Alarm::kind)
                .containsExactly(Guard.FUTURE_DATE);
        assertThat(Changes.ofHorizon(Moment.of(900), Moment.of(2204), 0, 0, new StoredNumbers(), TODAY))
                .isEmpty();
    }
}
