package org.countermatch.intake.people;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;

import java.util.List;
import java.util.Map;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.intake.Samples;
import org.countermatch.intake.StudyFiles;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Start-stop rows, and events that are given as dates. */
class StartStopRowsTest {
    private static final String INTERVALS = "rows: intervals\n";
    private static final String DATED = "columns: {eventDate: died}\n";

    private static TableAmendments read(String keys, String rows) {
        Study study = StudyFiles.read(
                source(keys + "variables: {x: {type: number}}\ndesign: {type: simple, controls: 1}"), "s");
        return Intake.SUBJECTS.read(
                study,
                source("id,entry,exit," + (keys.contains("died") ? "died" : "event") + ",x\n"
                        + rows.replace(' ', '\n')));
    }

    private static List<Subject> subjects(TableAmendments reports) {
        return Samples.amendments(reports).stream()
                .map(each -> ((Amendment.Enrolment) each).subject())
                .toList();
    }

    private static Spell spell(double entry, double exit, double x) {
        return new Spell(Moment.of(entry), Moment.of(exit), Map.of("x", x));
    }

    @Test
    void rowsInAnyOrderMakeOnePersonWithGapsThatSurvivesStorage() {
        TableAmendments table = read(INTERVALS, "a,5,9,1,2 b,0,1,0,0 a,0,2,0,1 a,2,3,0,2");
        assertThat(subjects(table)).hasSize(2);
        Subject a = subjects(table).get(0);
        assertThat(a.spells()).containsExactly(spell(0, 2, 1), spell(2, 3, 2), spell(5, 9, 2));
        assertThat(a.event()).isTrue();
        Person person = Samples.amendments(table).get(0).applyTo(Person.unknown("a"));
        assertThat(Json.read(Json.write(person), Person.class)).isEqualTo(person);
    }

    @Test
    void splittingFollowUpLeavesNoTraceAndStatasEmptyEventsNoWarning() {
        TableAmendments split = read(INTERVALS, "a,0,0.30000000000000004,.,1 a,0.3,4,,1 a,4,4,0,7 a,4,9,1,1");
        assertThat(subjects(split)).isEqualTo(subjects(read("", "a,0,9,1,1")));
        assertThat(split.reading().warnings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a,0,2,1,0 a,2,3,0,0 a,3,5,1,0|row 4: \"a\" has a second event after the event in row 2. A person is a case once. To study first events, set \"events: first\"",
                "a,0,2,1,0 a,2,3,0,0|row 3: \"a\" is still followed after the event in row 2",
                "a,0,3,0,0 a,2,5,0,0|row 3: this row of \"a\" overlaps row 2",
                "a,0,,0,0 a,2,5,0,0|row 3: this row of \"a\" overlaps row 2",
                "a,0,3,0,0 a,0,3,0,0|row 3: this row of \"a\" overlaps row 2",
                "a,0,3,0,0 a,3,3,1,0|row 3: the event of \"a\" is in a row that has no length"
            })
    void rowsThatContradictEachOtherAreRefused(String rows, String message) {
        assertThat(errors(() -> read(INTERVALS, rows)))
                .singleElement()
                .asString()
                .contains(message);
    }

    @Test
    void aStudyOfFirstEventsDropsWhatFollowsAndCountsIt() {
        TableAmendments table = read(INTERVALS + "events: first\n", "a,0,2,1,0 a,2,3,0,1 a,3,5,1,0");
        assertThat(subjects(table)).isEqualTo(subjects(read("", "a,0,2,1,0")));
        assertThat(table.reading().warnings())
                .containsExactly("t.csv: 2 rows after a person's first event were dropped.");
    }

    @Test
    void followUpEndsAtTheEarlierOfTheEventsDateAndTheExit() {
        TableAmendments table = read(DATED, "before,0,9,4,0 same,0,9,9,0 after,0,9,10,0 none,0,9,NA,0 open,0,,4,0");
        assertThat(subjects(table))
                .isEqualTo(subjects(read("", "before,0,4,1,0 same,0,9,1,0 after,0,9,0,0 none,0,9,0,0 open,0,4,1,0")));
        assertThat(table.reading().warnings())
                .singleElement()
                .asString()
                .contains("1 person has a date in died that is outside");
        assertThat(errors(() -> read(DATED, "a,2001-01-01,2009-01-01,2000-05-05,0")))
                .singleElement()
                .asString()
                .contains("row 2: died 2000-05-05 is before entry 2001-01-01; leave out");
    }

    @Test
    void aDateEndsStartStopRowsAndMakesNoCaseInAGap() {
        assertThat(subjects(read(INTERVALS + DATED, "a,0,2,3,0 a,2,5,3,1 a,5,9,3,2 b,0,2,,0 b,4,6,3,1")))
                .isEqualTo(subjects(read(INTERVALS, "a,0,2,0,0 a,2,3,1,1 b,0,2,0,0")));
    }
}
