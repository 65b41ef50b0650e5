package org.countermatch.intake;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.intake.Samples.amendments;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;

import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.intake.draft.Hints;
import org.countermatch.intake.draft.OpenKey;
import org.countermatch.intake.draft.StudyDraft;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers, dates and events that stand for "unknown", in each table. */
class UnknownValuesTest {
    private static Study study(String variables, String more) {
        return StudyFiles.read(
                source("variables: {" + variables + "}\ndesign: {type: simple, controls: 1}\n" + more), "test");
    }

    /** Thirty rows, whose ids are 1 to 30. */
    private static String rows(String header, IntFunction<String> cells) {
        return IntStream.rangeClosed(1, 30)
                .mapToObj(i -> i + "," + cells.apply(i))
                .collect(Collectors.joining("\n", "id," + header + "\n", "\n"));
    }

    private static Cohort cohort(Study study, String table) {
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, study, source(table));
        return extract.people();
    }

    private static Subject subject(Study study, String table, String id) {
        return requireNonNull(cohort(study, table).get(id).subject());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "SUBJECTS|type: number|exit,event,x|5,0,%s",
                "MEASUREMENTS|type: number, measured: true|x|%s",
                "MEASUREMENTS|type: number, measured: true|variable,value|x,%s",
                "HISTORY|type: history|variable,time,value|x,1,%s",
                "EXPOSURES|type: cumulative, exposure: x, measured: true|exposure,start,end,intensity|x,1,2,%s"
            })
    void aFarCodeIsRefusedUntilTheStudySaysWhatItIs(Intake intake, String variable, String header, String cells) {
        Source table = source(rows(header, i -> cells.formatted(i % 10 == 3 ? "999.0" : i)));
        assertThat(errors(() -> intake.read(study("x: {" + variable + "}", ""), table)))
                .singleElement()
                .asString()
                .contains(
                        "row 4:",
                        "x has 999 (3 times), far from its other values, which are 1 to 30",
                        "variables.x.missing: [999]");
        assertThat(amendments(intake.read(study("x: {missing: [], " + variable + "}", ""), table))
                        .toString())
                .contains("999");
        assertThat(amendments(intake.read(study("x: {missing: [999], " + variable + "}", ""), table))
                        .toString())
                .contains("29")
                .doesNotContain("999");
    }

    @Test
    void oneOutlierInAllOfAPersonsRowsIsNotRepeated() {
        Study study = study("x: {type: number}", "rows: intervals");
        String table = rows("entry,exit,event,x", i -> "0,5,0," + i) + "a,0,1,0,999\na,1,2,0,999\n";
        assertThat(subject(study, table, "a").values()).containsEntry("x", 999.0);
        assertThatThrownBy(() -> cohort(study, table + "b,0,1,0,999\n")).hasMessageContaining("x has 999");
    }

    @Test
    void aHistorysUnknownValueLeavesTheOneBefore() {
        TableAmendments read = Intake.HISTORY.read(
                study("x: {type: history, missing: [-9]}", ""), source("id,variable,time,value\na,x,1,4\na,x,2,-9\n"));
        assertThat(((Amendment.HistoryReport) amendments(read).get(0)).entries())
                .singleElement()
                .hasToString("HistoryEntry[time=1, value=4.0]");
        assertThat(read.reading().warnings())
                .singleElement()
                .asString()
                .contains("1 row has a value listed as missing");
    }

    @Test
    void wordsAndLevelsCanBeMissingToo() {
        Study study =
                study("x: {type: number, missing: [not done]}, y: {type: category, levels: [1, 2], missing: [9]}", "");
        assertThat(subject(study, "id,exit,event,x,y\na,1,0,Not Done,9.0\n", "a")
                        .values())
                .isEmpty();
    }

    @Test
    void theDesignCannotDoWithAMissingCode() {
        Study study = study("y: {type: category, missing: [9]}", "").with(List.of("y"), "design", "match");
        assertThatThrownBy(() -> cohort(study, "id,exit,event,y\na,1,0,9\n"))
                .hasMessageContaining("y \"9\" stands for none; the design needs it");
    }

    @ParameterizedTest
    @CsvSource({
        "2020-01-31,9999-12-31",
        "2020-01-31,\"9999-09-09\"",
        "2020-01-31,9999-12-31T23:59:59Z",
        "31/01/2020,01/02/9999",
        "31/01/2020,99/99/9999",
        "20200131,99991231",
        "31JAN2020,31DEC9999",
        "31JAN2020,1 March 9999",
        "2020-01-31,0000-00-00"
    })
    void theYear9999IsNoDateInAnySpelling(String date, String none) {
        Study study = study("", "columns: {eventDate: died}");
        String table = "id,exit,died\na,%2$s,%2$s\nb,%2$s,%1$s\nc,%1$s,%2$s\n".formatted(date, none);
        assertThat(cohort(study, table))
                .containsExactlyElementsOf(cohort(study, "id,exit,died\na,,\nb,,2020-01-31\nc,2020-01-31,\n"));
        assertThatThrownBy(() -> cohort(study, "id,entry,exit,died\na,%2$s,%1$s,\n".formatted(date, none)))
                .hasMessageContaining("stands for none; give everyone an entry");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1900-01-01", "1899-12-30", "1970-01-01", "2099-12-31"})
    void aFarRoundDateIsRefusedUntilTheStudySaysWhatItIs(String date) {
        String table = rows("exit,died", i -> "2021-01-01," + (i % 10 == 0 ? date : "2020-01-%02d".formatted(i)));
        Study study = study("", "columns: {eventDate: died}");
        assertThatThrownBy(() -> cohort(study, table)).hasMessageContaining("format.missingDates: [" + date + "]");
        assertThat(subject(study.with(List.of(date), "format", "missingDates"), table, "10")
                        .event())
                .isFalse();
        assertThat(subject(study.with(List.of(), "format", "missingDates"), table, "10")
                        .event())
                .isEqualTo(date.compareTo("2021") < 0);
    }

    @Test
    void theEndOfAStudyIsNoPlaceholderThoughItIsRepeatedAndFar() {
        assertThat(cohort(
                        study("", ""),
                        rows("exit,event", i -> i < 15 ? "2001-01-%02d,1".formatted(i) : "2020-12-31,0")))
                .hasSize(30);
        assertThat(cohort(study("", ""), rows("exit,event", i -> i < 15 ? i + ",1" : "99,0")))
                .hasSize(30);
        assertThatThrownBy(() -> cohort(study("", ""), rows("exit,event", i -> i < 15 ? i + ",1" : "9999,0")))
                .hasMessageContaining("format.missingDates: [9999]");
    }

    @Test
    void aRecordWithNoDateIsLeftOutAndCounted() {
        Study study = study("x: {type: count, codes: c}", "codes: {c: [A]}\nformat: {missingDates: [1900-01-01]}");
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, study, source("id,exit,event\na,2020-01-01,1\n"));
        extract.addRecords(
                study,
                source("id,date,code\na,9999-12-31,A\na,01/01/1900,A\na,2010-01-01,A\na,9999-12-31,B\n"),
                RecordsReader.Origin.USER,
                rows -> {});
        extract.applyRecords(study, extract.completeThrough(null));
        assertThat(extract.people().data(0).records("c").size()).isEqualTo(1);
        assertThat(extract.warnings())
                .singleElement()
                .asString()
                .contains("2 records have a date that stands for none");
    }

    @ParameterizedTest
    @CsvSource({"1,0,NA,", "TRUE,FALSE,'',", "Dead,Alive,NA,Dead", "2,1,'',2", "C34,'',NA,C34"})
    void aMissingEventBesideAnotherWayToSayNoneIsUnknown(
            String yes, String no, String missing, @Nullable String listed) {
        Study study = study("", listed == null ? "" : "eventValues: " + listed);
        String table = rows("exit,event", i -> "5," + (i % 10 == 0 ? missing : i % 2 == 0 ? yes : no));
        assertThatThrownBy(() -> cohort(study, table))
                .hasMessageContaining("row 11: 3 rows have a missing value")
                .hasMessageContaining("unknownEvents");
        assertThat(subject(study.with("censor", "unknownEvents"), table, "10").event())
                .isFalse();
        TableAmendments read = Intake.SUBJECTS.read(study.with("leaveOut", "unknownEvents"), source(table));
        assertThat(read.reading().leftOut()).containsExactly("10", "20", "30");
        assertThat(read.reports()).hasSize(27);
    }

    @ParameterizedTest
    @CsvSource({"1,1,'',", "1,1,NA,", "C34,I21,NA,C34", "1,2,'',1"})
    void aMissingEventThatIsTheOnlyWayToSayNoneIsCensoring(
            String yes, String other, String missing, @Nullable String listed) {
        Study study = study("", listed == null ? "" : "eventValues: " + listed);
        String table = rows("exit,event", i -> "5," + (i <= 20 ? missing : i % 2 == 0 ? yes : other));
        assertThat(subject(study, table, "1").event()).isFalse();
        assertThat(subject(study.with("leaveOut", "unknownEvents"), table, "1").event())
                .isFalse();
    }

    @Test
    void anUploadTooSmallToShowItsZerosIsStillRefusedForNa() {
        assertThatThrownBy(() -> Intake.SUBJECTS.read(study("", ""), source("id,exit,event\na,1,NA\n")))
                .hasMessageContaining("unknownEvents");
        assertThat(Intake.SUBJECTS
                        .read(study("", ""), source("id,exit,event\na,,NA\nb,1,0\n"))
                        .reports())
                .hasSize(2);
    }

    @Test
    void ofStartStopRowsOnlyTheLastNeedsItsEvent() {
        Study study = study("", "rows: intervals");
        String known = "id,entry,exit,event\na,0,1,NA\na,1,2,1\nb,0,1,0\n";
        assertThat(subject(study, known, "a").event()).isTrue();
        assertThatThrownBy(() -> cohort(study, known + "b,1,2,NA\n"))
                .hasMessageContaining("row 5: 1 row has a missing value");
        assertThat(subject(study.with("leaveOut", "unknownEvents"), known + "b,1,2,NA\n", "b")
                        .exit())
                .isEqualTo(Moment.of(1));
    }

    @Test
    void anAbsoluteRiskIsRefusedWhereTheColumnHasAnEventThatTheStudyDoesNotList() {
        Study study = study(
                "x: {type: number}",
                "eventValues: [1]\nmodels: {main: {formula: x, absoluteRisks: {a: {from: 0, to: 5, profile: {x: 1}}}}}");
        String table = "id,exit,event,x\na,1,1,0\nb,2,0,1\nc,3,0.0,1\n";
        assertThat(cohort(study, table)).hasSize(3);
        assertThatThrownBy(() -> cohort(study, table + "d,4,2,0\n"))
                .hasMessageContaining("(0, 2)")
                .hasMessageContaining("competing");
        assertThat(cohort(study.with("none", "models", "main", "competing"), table + "d,4,2,0\n"))
                .hasSize(4);
    }

    @Test
    void anExportIsTakenAsItWasStored() {
        TableAmendments read = Intake.SUBJECTS.read(
                study("x: {type: number}, y: {type: category}", ""),
                source(rows("exit,event,x,y", i -> "9999-12-31,0," + (i < 4 ? "999,Yes" : i + ",yes")))
                        .exported());
        assertThat(amendments(read).get(0).toString()).contains("9999-12-31", "x=999", "y=Yes");
    }

    @Test
    void aDraftLeavesEachOpenAndItsOptionsSettleThem() {
        Source table = source(rows(
                "entry,exit,event,size",
                i -> (i < 3 ? "1900-01-01" : "2001-01-%02d".formatted(i)) + ",2010-01-%02d,".formatted(i)
                        + (i == 9 ? "NA" : i % 2) + "," + (i % 7 == 0 ? -9 : 20 + i)));
        StudyDraft open = StudyDraft.of(table, "t", Hints.EMPTY);
        assertThat(open.open())
                .extracting(OpenKey::key)
                .containsExactly("variables.size.missing", "format.missingDates", "unknownEvents");
        assertThat(errors(() -> StudyFiles.read(source(open.toYaml()), null)))
                .hasSize(3)
                .allMatch(error -> error.contains("still open"));
        Map<String, String> options = Map.of("missingDates", "none", "unknownEvents", "leaveOut");
        StudyDraft settled = StudyDraft.of(table, "t", Hints.of(options::get, List.of(), List.of("size=-9")));
        TableAmendments read = Intake.SUBJECTS.read(StudyFiles.read(source(settled.toYaml()), null), table);
        assertThat(read.reports()).hasSize(29);
        assertThat(amendments(read).toString()).doesNotContain("-9.0");
    }
}
