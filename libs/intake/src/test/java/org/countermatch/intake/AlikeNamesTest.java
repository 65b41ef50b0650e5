package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.study.Study;
import org.countermatch.intake.draft.Hints;
import org.countermatch.intake.draft.StudyDraft;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Codes, levels, ids and columns that are spelt nearly as others are. */
class AlikeNamesTest {
    private static Study study(String variables, String more) {
        return StudyFiles.read(
                source("variables: {" + variables + "}\ndesign: {type: simple, controls: 1}\n" + more), "test");
    }

    private static Source subjects(String column, List<String> cells) {
        return source(IntStream.range(0, cells.size())
                .mapToObj(i -> i + "\t1\t" + cells.get(i))
                .collect(Collectors.joining("\n", "id\texit\t" + column + "\n", "\n")));
    }

    private static List<Subject> read(Study study, Map<String, Set<String>> stored, Source table) {
        List<Subject> people = new ArrayList<>();
        Intake.SUBJECTS.readBatches(
                study, table, stored, batch -> batch.people().forEach(person -> people.add(person.subject())));
        return people;
    }

    private static List<Object> levels(String keys, Set<String> stored, List<String> cells) {
        return read(
                        study("x: {type: category" + keys + "}", ""),
                        Map.of("x", stored),
                        subjects(
                                "event\tx",
                                cells.stream().map(cell -> "0\t" + cell).toList()))
                .stream()
                .map(subject -> subject.values().get("x"))
                .toList();
    }

    private static List<String> split(String cells) {
        return List.of(cells.split(";"));
    }

    @ParameterizedTest
    @CsvSource({
        "C34,C34.1;c341;C34,C35;C3;XC34",
        "C34.1,C341;C34.10,C34;C34.2",
        "C33-C34,C33;C34.9,C32.9;C35",
        "1,1.0;01,10;1.5;11;-1",
        "162,162.9,16;163",
        "type1,Type 1,type10",
        "'162, 162.*',162;162.9,1629",
        "162*,1629,163"
    })
    void aCodesSubdivisionsAreCasesAndLargerNumbersAreNot(String listed, String cases, String others) {
        Study study = study("", "eventValues: [" + listed + "]");
        assertThat(read(study, Map.of(), subjects("event", split(cases)))).allMatch(Subject::event);
        assertThat(read(study, Map.of(), subjects("event", split(others)))).noneMatch(Subject::event);
    }

    @Test
    void aNumberThatMayBeASubdivisionIsRefused() {
        assertThatThrownBy(() -> read(study("", "eventValues: [162]"), Map.of(), subjects("event", List.of("1629"))))
                .hasMessageContaining("write 162* in eventValues");
    }

    @ParameterizedTest
    @CsvSource({
        "Yes;yes;YES;yes,yes",
        "No;No;no,No",
        "M;m;M,M",
        "ｏｆｆｉｃｅ;ｏｆｆｉｃｅ;office,office",
        "Never smoked;never  smoked;Never smoked,Never smoked",
        "１;1;１,1",
        "T 1;T1;T1,T1"
    })
    void spellingsOfAWordAreOneLevelInAnyOrder(String cells, String level) {
        List<String> shuffled = new ArrayList<>(split(cells));
        Random random = new Random(1);
        for (int trial = 0; trial < 6; trial++) {
            Collections.shuffle(shuffled, random);
            assertThat(levels("", Set.of(), shuffled)).containsOnly(level);
        }
    }

    @Test
    void aSpellingBeyondTheFirstBatchCounts() {
        List<String> cells = IntStream.range(0, 12_000)
                .mapToObj(i -> i < 5500 ? "Yes" : "yes")
                .toList();
        assertThat(levels("", Set.of(), cells)).containsOnly("yes");
    }

    @Test
    void theReferenceOrWhatIsStoredGivesTheSpelling() {
        assertThat(levels(", reference: Never", Set.of(), split("never;never;ever")))
                .containsExactly("Never", "Never", "ever");
        assertThat(levels(", reference: b", Set.of(), split("A;B"))).containsExactly("A", "b");
        assertThat(levels("", Set.of("Yes"), split("yes;no"))).containsExactly("Yes", "no");
        assertThat(levels("", Set.of("Aa", "aa"), split("aa;Aa"))).containsExactly("aa", "Aa");
        assertThatThrownBy(() -> levels("", Set.of("AA"), split("aa"))).hasMessageContaining("variables.x.levels");
    }

    @ParameterizedTest
    @ValueSource(strings = {"A+;A-;A", "1.5;15;.15", "-1;1", "<5;>5;5", "yes;yes?", "1 2;12"})
    void levelsThatDifferInMeaningStayApart(String cells) {
        assertThat(levels("", Set.of(), split(cells))).isEqualTo(split(cells));
    }

    @ParameterizedTest
    @ValueSource(strings = {"AA;Aa;aa", "AABB;aabb", "DCe;Dce;dce", "S;s", "non-smoker;nonsmoker", "1;01"})
    void levelsThatMayDifferAreRefusedUntilTheyAreDeclared(String cells) {
        assertThatThrownBy(() -> levels("", Set.of(), split(cells))).hasMessageContaining("variables.x.levels");
        assertThatThrownBy(() -> levels(", reference: '" + split(cells).get(0) + "'", Set.of(), split(cells)))
                .hasMessageContaining("variables.x.levels");
        assertThat(levels(", levels: ['" + cells.replace(";", "', '") + "']", Set.of(), split(cells)))
                .isEqualTo(split(cells));
    }

    @Test
    void aThirdGenotypeIsNeitherOfTwoThatAreDeclared() {
        assertThatThrownBy(() -> levels(", levels: [AA, Aa]", Set.of(), List.of("aa")))
                .hasMessageContaining("is not one of the levels");
    }

    @Test
    void aDraftKeepsGenotypesApartAndJoinsWords() {
        StudyDraft draft = StudyDraft.of(
                subjects(
                        "event\tgene\tsmoker",
                        IntStream.range(0, 60)
                                .mapToObj(i -> i % 2 + "\t" + split("AA;Aa;aa").get(i % 3) + "\t"
                                        + split("Yes;yes;yes;no;no").get(i % 5))
                                .toList()),
                "t",
                Hints.EMPTY);
        assertThat(draft.open())
                .filteredOn(key -> key.key().startsWith("variables"))
                .singleElement()
                .satisfies(key -> assertThat(key.candidates()).containsExactly("AA", "Aa", "aa"));
        assertThat(draft.study().document().find("variables", "smoker", "levels"))
                .contains(List.of("no", "yes"));
    }

    @ParameterizedTest
    @CsvSource({
        "0712,712,zeros",
        "100000,1e+05,scientific",
        "ab1,AB1,letter case",
        "123456789012,1.23457E+11,scientific"
    })
    void rowsOfAnIdInAnotherSpellingAreRefused(String inCohort, String inHistory, String cause) {
        Study study = study("x: {type: history, initial: 0}", "");
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, study, source("id,exit,event\nz,1,1\n" + inCohort + ",1,0\n"));
        extract.add(Intake.HISTORY, study, source("id,variable,time,value\nz,x,0,1\ngone,x,0,1\n"));
        assertThat(extract.warnings()).singleElement().asString().contains("1 id is not in the cohort");
        assertThat(errors(() -> extract.add(
                        Intake.HISTORY, study, source("id,variable,time,value\nz,x,0,1\n" + inHistory + ",x,0,1\n"))))
                .singleElement()
                .asString()
                .contains("row 3", cause);
        assertThatThrownBy(() ->
                        extract.add(Intake.HISTORY, study, source("id,variable,time,value\nP1,x,0,1\nP2,x,0,1\n")))
                .hasMessageContaining("none of its 2 ids");
    }

    @Test
    void aHistoryIsNotJoinedToRowNumbers() {
        assertThatThrownBy(() -> new Extract()
                        .add(Intake.SUBJECTS, study("x: {type: history}", ""), source("exit,event\n1,1\n")))
                .hasMessageContaining("columns.id");
    }

    @ParameterizedTest
    @CsvSource({
        "'id,exit,event',entry_date,columns.entry",
        "'id,exit,event',Date of entry,columns.entry",
        "'id,exit,event',tstart,columns.entry",
        "'id,exit,event',index_date,columns.entry",
        "'id,exit,event',entery,columns.entry",
        "'x,exit,event',patid,columns.id",
        "'id,exit,event',CRP (mg/l),variables.crp.column",
        "'id,exit,event',IL-6,variables.il6.column"
    })
    void anUnusedColumnLikeAnAbsentOneIsRefusedUntilItIsNamedOrIgnored(String header, String column, String setting) {
        Study study = study("crp: {type: number, measured: true}, il6: {type: number, measured: true}", "");
        Source table = source(header + "," + column + "\n1,5,1,2\n");
        assertThat(errors(() -> Samples.offline(study, table)))
                .singleElement()
                .asString()
                .contains("row 1", setting, "format.ignoredColumns: [\"" + column + "\"]");
        assertThat(Samples.offline(study.with(column, setting.split("\\.")), table)
                        .ignoredColumns()
                        .getOrDefault(table.name(), List.of()))
                .doesNotContain(column);
        assertThat(Samples.offline(study.with(column, "format", "ignoredColumns"), table)
                        .ignoredColumns()
                        .getOrDefault(table.name(), List.of()))
                .contains(column);
    }

    @Test
    void aResultIsNotLostBesideAnotherThatIsFound() {
        Study study = study("crp: {type: number, measured: true}, il6: {type: number, measured: true}", "");
        assertThatThrownBy(() -> Intake.MEASUREMENTS.read(study, source("id,il6,hsCRP\na,1,2\n")))
                .hasMessageContaining("variables.crp.column");
        assertThat(Intake.MEASUREMENTS
                        .read(study, source("id,il6,il6_plate,scrp\na,1,2,3\n"))
                        .reading()
                        .ignoredColumns())
                .hasSize(2);
    }

    @Test
    void aDraftWithNoEntrySaysWhichColumnItPassesOver() {
        Source table = subjects("event\tentry_date", List.of("1\t2020-01-01", "0\t2020-01-02"));
        Study drafted = StudyFiles.read(
                source(StudyDraft.of(
                                table,
                                "t",
                                Hints.of(Map.of("entry", "none", "exit", "exit")::get, List.of(), List.of()))
                        .toYaml()),
                null);
        assertThat(Intake.SUBJECTS.read(drafted, table).reading().ignoredColumns())
                .containsExactly("entry_date");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "# exported 2020, by the registry, in days\nnr,len,dead\n",
                "# id, age, sex\n#\n# time; status; and more; notes\nnr,len,dead\n",
                "# nr,len,dead\n",
                "# a note, too\n#nr,len,dead\n"
            })
    void aCommentIsNotTheHeaderUnlessValuesFollowIt(String top) {
        assertThat(StudyDraft.of(source(top + "#1,5,1\n2,6,0\n"), "t", Hints.EMPTY)
                        .columns())
                .extracting(StudyDraft.Described::name)
                .containsExactly("nr", "len", "dead");
        assertThat(Intake.SUBJECTS
                        .read(study("", "columns: {id: nr, exit: len, event: dead}"), source(top + "#1,5,1\n2,6,0\n"))
                        .reports())
                .hasSize(2);
    }

    @Test
    void aLongPreambleDoesNotHideTheHeader() {
        assertThat(Intake.SUBJECTS
                        .read(
                                study("", ""),
                                source("# id,exit,event are below\n".repeat(150) + "id,exit,event\na,1,1\n"))
                        .reports())
                .hasSize(1);
    }
}
