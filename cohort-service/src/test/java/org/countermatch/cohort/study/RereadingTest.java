package org.countermatch.cohort.study;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.countermatch.cohort.upload.PersonChangeTest;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.SourcedAmendment;
import org.countermatch.io.Source;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Reading a stored person again has to give what the reader makes of their rows under the later study. */
class RereadingTest {
    private static final String STUDY = """
        rows: intervals
        eventValues: [a, b]
        format: {missingDates: DATES}
        design: {type: fullCohort}
        variables:
          x: {type: number, missing: CODES}
          g: {type: category, missing: CODES}
          lab: {type: number, measured: true, missing: CODES}
          job: {type: history, missing: CODES}
          dust: {type: cumulative, exposure: silica, measured: true, missing: CODES}
        """;
    private static final Study BEFORE = PersonChangeTest.study(STUDY.replaceAll("DATES|CODES", "[]"));
    private static final Study AFTER =
            PersonChangeTest.study(STUDY.replace("DATES", "[2099-12-31]").replace("CODES", "[999, 77]"));

    private static Person read(Study study, Person person, Intake table, String rows) {
        for (SourcedAmendment report :
                table.read(study, Source.of("table", rows.getBytes(UTF_8))).reports()) {
            person = report.amendment().applyTo(person);
        }
        return person;
    }

    private static Person someone(Study study, long seed) {
        Random random = new Random(seed);
        Object[] codes = IntStream.range(0, 8)
                .mapToObj(i -> new int[] {999, 77, 3, 4}[random.nextInt(4)])
                .toArray();
        String end = random.nextBoolean() ? "2099-12-31," : "2005-01-01,b";
        Person person = read(
                study,
                Person.unknown("p"),
                Intake.SUBJECTS,
                ("id,entry,exit,event,x,g\np,2000-01-01,2001-01-01,,%s,%s\np,2001-01-01," + end + ",%s,%s\n")
                        .formatted(codes));
        person = read(study, person, Intake.MEASUREMENTS, "id,lab\np," + codes[4]);
        person = read(
                study,
                person,
                Intake.HISTORY,
                "id,variable,time,value\np,job,2000-05-01," + codes[5] + "\np,job,2002-05-01," + codes[6]);
        return read(
                study,
                person,
                Intake.EXPOSURES,
                "id,exposure,start,end,intensity\np,silica,2000-01-01,2099-12-31," + codes[7]);
    }

    @Test
    void aStoredPersonBecomesWhatTheReaderWouldMakeOfTheirRows() {
        Rereading rereading = new Rereading(AFTER, Map.of());
        for (long seed : new Random(1).longs(100).toArray()) {
            Person read = someone(AFTER, seed);
            assertThat(rereading.of(someone(BEFORE, seed))).isEqualTo(read);
            assertThat(rereading.of(read)).isEqualTo(read);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "'', 9999-12-31, false, true",
        "'', 9999-12-31, true, false",
        "'columns: {eventDate: died},', 9999-12-31, true, true",
        "'columns: {eventDate: died}, format: {missingDates: [1900-01-01]},', 1900-01-01, false, false"
    })
    void anExitThatStandsForNoneIsOpenedUnlessThatLeavesAnEventInDoubt(
            String keys, String exit, boolean event, boolean opened) {
        Rereading rereading =
                new Rereading(PersonChangeTest.study("{" + keys + " design: {type: fullCohort}}"), Map.of());
        Person stored = Person.unknown("p").withSubject(new Subject(null, null, Moment.parse(exit), event, Map.of()));
        assertThat(rereading.of(stored).subject())
                .isEqualTo(opened ? new Subject(null, null, null, false, Map.of()) : stored.subject());
        assertThat(rereading.lacksTime(stored)).isEqualTo(!opened);
    }

    @Test
    void aWordGivesWayToItsStoredSpellingButAGenotypeDoesNot() {
        Rereading rereading = new Rereading(BEFORE, Map.of("g", Set.of("yes", "AA")));
        Map.of("Yes", "yes", "aa", "aa")
                .forEach((stored, read) -> assertThat(rereading
                                .of(Person.unknown("p")
                                        .withSubject(new Subject(null, null, null, false, Map.of("g", stored))))
                                .subject()
                                .values())
                        .containsEntry("g", read));
    }

    @Test
    void talliesSurviveTheirJsonAndForgetWhatIsTakenOff() {
        Study study = PersonChangeTest.study("{design: {type: fullCohort}, variables: {x: {type: number}}}");
        Rereading rereading = new Rereading(study, Map.of());
        Tallies tallies = new Tallies();
        Person last = null;
        for (int i = 0; i < 22; i++) {
            last = Person.unknown("p" + i)
                    .withSubject(new Subject(null, null, null, false, Map.of("x", i < 20 ? i : 999.0)));
            tallies.add(study, rereading, last, 1);
            tallies = Json.read(Json.write(tallies), Tallies.class);
        }
        assertThat(tallies.suspects(study).get("x").values()).containsExactly(999.0);
        tallies.add(study, rereading, last, -1);
        assertThat(tallies.suspects(study)).isEmpty();
        assertThat(tallies.open).isEqualTo(21);
    }
}
