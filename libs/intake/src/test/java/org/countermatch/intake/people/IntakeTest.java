package org.countermatch.intake.people;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.countermatch.intake.Samples.amendments;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;
import static org.countermatch.intake.Samples.study;

import java.util.List;
import java.util.Map;
import java.util.Random;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.intake.Extract;
import org.countermatch.intake.Samples;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;

class IntakeTest {
    private static final String HEADER = "id,entry,exit,event,town,dose\n";

    private static List<String> refused(Intake intake, String table) {
        return errors(() -> intake.read(study(""), source(table)));
    }

    @Test
    void everyProblemIsListedWithItsRowAndCause() {
        assertThat(refused(Intake.SUBJECTS, HEADER + """
                a,0,5,1,x,1
                b,7,5,0,x,1
                a,0,5,0,x,1
                c,0,5,0,x,high
                d,0,5,0,,1
                e,0,5,2,x,1
                f,0,,1,x,1
                g,0,2020-01-01,0,x,1
                ,0,5,0,x,1
                h,0,5,0,x,1,5
                i,0,5,0,"x,1
                """))
                .containsExactly(
                        "t.csv row 3: exit 5 is before entry 7",
                        "t.csv row 4: id \"a\" is repeated from row 2",
                        "t.csv row 5: dose \"high\" is not a number",
                        "t.csv row 6: town is empty; the design needs it for everyone",
                        "t.csv row 7: event \"2\" is not 1, true, yes, 0, false or no; list the codes that mean a case under eventValues",
                        "t.csv row 8: exit is empty, but a case needs the time of its event",
                        "t.csv row 9: exit \"2020-01-01\" is a date, but the times before it are numbers",
                        "t.csv row 10: id is empty",
                        "t.csv row 11: the row has 7 cells, but the header has 6; quote a cell that holds the separator, and remove notes below the table",
                        "t.csv row 12: a quotation mark opens a cell and is never closed");
    }

    @Test
    void aMissingOrRepeatedColumnIsNamed() {
        assertThat(refused(Intake.SUBJECTS, "id,stop,event,town,dose,Dose\n"))
                .containsExactly(
                        "t.csv row 1: there is no column \"exit\"; the columns are \"id\", \"stop\", \"event\", \"town\", \"dose\", \"Dose\"",
                        "t.csv row 1: the header has the column \"dose\" more than once");
        assertThat(refused(Intake.MEASUREMENTS, "id,asay\na,1\n").get(0))
                .contains("no column for a measured variable (assay)");
        assertThat(refused(Intake.SUBJECTS, "").get(0)).contains("is empty");
    }

    @Test
    void listedEventCodesMeanACaseAndAnyOtherIsCensoring() {
        TableAmendments read = Intake.SUBJECTS.read(
                study("eventValues: [C34, 162]"), source(HEADER + "a,0,1,c34,x,1\nb,0,1,162,x,1\nc,0,1,1,x,1\n"));
        assertThat(amendments(read)).extracting("subject.event").containsExactly(true, true, false);
    }

    @Test
    void aMeasuredColumnIsTakenOfflineAndLeftWithAWarningByTheServices() {
        Source table = source("id,exit,event,town,dose,assay,name\na,1,0,x,1,9,Ann\n");
        assertThat(cohort(table).people().get("a").measurements()).isEqualTo(Map.of("assay", 9.0));
        TableAmendments online = Intake.SUBJECTS.read(study(""), table);
        assertThat(amendments(online))
                .singleElement()
                .extracting("subject.values")
                .isEqualTo(Map.of("town", "x", "dose", 1.0));
        assertThat(online.reading().warnings()).singleElement().asString().contains("assay is a measured variable");
        assertThat(online.reading().ignoredColumns()).containsExactly("assay", "name");
    }

    @Test
    void theIdZeroStandsForUnknownOnlyOfflineAndOnThreeOrMoreDifferentRows() {
        String two = HEADER + "0,0,1,0,x,1\n0,0,2,0,x,1\n";
        Extract three = cohort(source(two + "0,0,3,0,x,1\n"));
        assertThat(three.people()).extracting(Person::id).containsExactly("0#1", "0#2", "0#3");
        assertThat(three.warnings()).singleElement().asString().contains("rows 2, 3, 4 differ but all have the id 0");
        assertThat(cohort(source(HEADER + "0,0,3,0,x,1\n0,0,2,0,x,1\n0,0,1,0,x,1\n"))
                        .people())
                .containsExactlyElementsOf(three.people());
        assertThat(errors(() -> cohort(source(two)))).containsExactly("t.csv row 3: id \"0\" is repeated from row 2");
        assertThat(errors(() -> cohort(source(two + "0,0,2,0,x,1\n")))).hasSize(2);
        assertThat(refused(Intake.SUBJECTS, two + "0,0,3,0,x,1\n")).hasSize(2);
    }

    @Test
    void aLabMaySendColumnsOrTheWorklistWithValuesAndAnEmptyCellSaysNothing() {
        for (String table : List.of("id,assay\na,2.5\nb,\n", "id,variable,value\na,assay,2.5\nb,assay,\n")) {
            assertThat(amendments(Intake.MEASUREMENTS.read(study(""), source(table))))
                    .containsExactly(new Amendment.Measurement("a", "assay", 2.5));
        }
    }

    @Test
    void historiesAreGatheredByPersonAndARowWithNoTimeSaysCompleteAndEmpty() {
        assertThat(amendments(Intake.HISTORY.read(
                        study(""), source("id,variable,time,value\na,job,9,2\nb,job,,\na,job,3,1\n"))))
                .containsExactly(
                        new Amendment.HistoryReport(
                                "a",
                                "job",
                                List.of(new HistoryEntry(Moment.of(3), 1), new HistoryEntry(Moment.of(9), 2))),
                        new Amendment.HistoryReport("b", "job", List.of()));
    }

    @Test
    void historiesAndExposuresThatContradictThemselvesAreRefused() {
        assertThat(refused(
                        Intake.HISTORY,
                        "id,variable,time,value\na,job,1,2\na,job,1,3\na,job,,\nb,jobs,1,1\nc,job,1,\n"))
                .extracting(error -> error.substring("t.csv row ".length()))
                .satisfiesExactly(
                        error -> assertThat(error).startsWith("3: job of \"a\" at 1 is repeated"),
                        error -> assertThat(error).startsWith("4: job of \"a\" is also in row 2"),
                        error -> assertThat(error).startsWith("5: variable \"jobs\" is not among"),
                        error -> assertThat(error).startsWith("6: value is empty"));
        assertThat(refused(
                        Intake.EXPOSURES,
                        "id,exposure,start,end,intensity\na,silica,5,3,1\nb,silica,1,2,\nc,silica,1,2,-9\n"))
                .satisfiesExactly(
                        error -> assertThat(error).endsWith("end 3 is before start 5"),
                        error -> assertThat(error).contains("intensity is empty"),
                        error -> assertThat(error).contains("intensity -9 is negative"));
    }

    @Test
    void datesThatASpreadsheetLeftAsDayNumbersGetAWarning() {
        assertThat(Intake.SUBJECTS
                        .read(study("timescale: age"), source("id,birth,exit,event,town,dose\na,18336,36984,1,x,1\n"))
                        .reading()
                        .warnings())
                .singleElement()
                .asString()
                .contains("look like days");
    }

    @Test
    void aCellThatGoesOnAfterItsQuotesIsNamed() {
        assertThat(refused(Intake.SUBJECTS, HEADER + "a, 0, 1, 0, \"x\", 1\nb, 0, 1, 0, \"x\"y, 1\n"))
                .containsExactly("t.csv row 3: a cell goes on after its closing quotation mark");
    }

    @Test
    void filesMayNotMixDatesWithNumbers() {
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, study(""), source(HEADER + "a,0,5,1,x,1\n"));
        assertThat(errors(() ->
                        extract.add(Intake.HISTORY, study(""), source("id,variable,time,value\na,job,2020-01-01,1\n"))))
                .containsExactly("t.csv row 2: 2020-01-01 is a date, but the study's other times are numbers");
    }

    @Test
    void inputPastALimitIsRefused() {
        assertThat(refused(Intake.SUBJECTS, HEADER + "x".repeat(3 << 20)).get(0))
                .contains("the row has more than 1048576 characters");
        assertThat(refused(Intake.SUBJECTS, "[{\"id\": " + "[".repeat(100_000)).get(0))
                .contains("nests more than 32 deep");
        assertThat(refused(Intake.SUBJECTS, HEADER + "x".repeat(201) + ",0,1,0,x,1")
                        .get(0))
                .contains("longer than 200 characters");
        InvalidInputException many = catchThrowableOfType(
                InvalidInputException.class,
                () -> Intake.SUBJECTS.read(study(""), source(HEADER + ",0,1,0,x,1\n".repeat(10_050))));
        assertThat(many.errors()).hasSize(10_000);
        assertThat(many.count()).isEqualTo(10_050);
    }

    @Test
    void aDamagedFileNeverCausesAnythingButAnInputError() {
        Random random = new Random(1);
        int refusals = 0;
        for (int trial = 0; trial < 1500; trial++) {
            byte[] bytes = (trial % 2 == 0
                            ? HEADER + "a,01/02/2001,25/12/2010,1,\"x\",\"1,5\"\nb,2001-01-01,,0,y,2\n"
                            : "[{\"id\":1,\"entry\":0,\"exit\":1.5e0,\"event\":1,\"town\":\"x\",\"dose\":null}]")
                    .getBytes(UTF_8);
            for (int i = random.nextInt(3); i >= 0; i--) {
                bytes[random.nextInt(bytes.length)] = (byte)
                        (random.nextBoolean() ? random.nextInt(256) : "\",;\n{}[]09./".charAt(random.nextInt(12)));
            }
            try {
                Intake.SUBJECTS.read(study(""), Source.of("t", bytes));
            } catch (InvalidInputException e) {
                refusals++;
            }
        }
        assertThat(refusals).isBetween(500, 1499);
    }

    @Test
    void eachPersonComesOnceWhereverTheirRowsStand() {
        assertThat(Intake.RETRACTIONS.read(study(""), source("id\na\nb\na\n")).reports())
                .extracting(SourcedAmendment::row)
                .containsExactly(2L, 4L, 3L);
    }

    private static Extract cohort(Source source) {
        return Samples.offline(study(""), source);
    }
}
