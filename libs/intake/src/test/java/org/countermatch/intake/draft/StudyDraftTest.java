package org.countermatch.intake.draft;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.study.Study;
import org.countermatch.intake.StudyFiles;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StudyDraftTest {
    private final Random random = new Random(1);

    private static Source file(String header, IntFunction<List<?>> row) {
        String rows = IntStream.range(0, 120)
                .mapToObj(i -> row.apply(i).stream().map(String::valueOf).collect(Collectors.joining(",")))
                .collect(Collectors.joining("\n"));
        return Source.of("cohort.csv", (header + "\n" + rows).getBytes(UTF_8));
    }

    private static StudyDraft draft(String header, IntFunction<List<?>> row) {
        return StudyDraft.of(file(header, row), "cohort.csv", Hints.EMPTY);
    }

    private static Study read(StudyDraft draft) {
        return StudyFiles.read(Source.of("draft.yaml", draft.toYaml().getBytes(UTF_8)), null);
    }

    private static Map<String, List<String>> open(StudyDraft draft) {
        return draft.open().stream().collect(Collectors.toMap(OpenKey::key, OpenKey::candidates));
    }

    private static LocalDate day(int number) {
        return LocalDate.of(2000, 1, 1).plusDays(number);
    }

    private int any() {
        return 20 + random.nextInt(50);
    }

    @Test
    void theEntryIsOfTheExitsKind() {
        StudyDraft draft = draft(
                "id,Age at entry,Start date,End date,Died", i -> List.of(i, any(), day(i), day(i + any()), i % 2));
        assertThat(read(draft).document().find("columns"))
                .contains(Map.of("id", "id", "entry", "Start date", "exit", "End date", "event", "Died"));
        assertThat(draft.study().variables()).containsOnlyKeys("Age_at_entry");
    }

    @Test
    void anAgeAtEntryIsNotTheEntryToDaysOfFollowUpThoughItIsAlwaysLess() {
        StudyDraft draft = draft("id,age_at_entry,futime,event", i -> List.of(i, any(), 100 + any(), i % 2));
        assertThat(read(draft).document().find("columns", "entry")).isEmpty();
    }

    @Test
    void anEntryIsOpenIfItIsAfterAnExitOrHasNoTellingName() {
        StudyDraft late = draft("id,entry,exit,event", i -> List.of(i, i == 7 ? 99 : 1, any(), i % 2));
        assertThat(late.open())
                .containsExactly(new OpenKey("columns.entry", List.of("entry"), "entry is after exit in 1 row"));
        StudyDraft unnamed = draft("id,scan,exit,event", i -> List.of(i, day(i == 7 ? 999 : i), day(i + any()), i % 2));
        assertThat(open(unnamed)).isEqualTo(Map.of("columns.entry", List.of("scan")));
    }

    @Test
    void noColumnIsTakenOnItsValuesAlone() {
        StudyDraft draft = draft("code,bmi,year,treated", i -> List.of("k" + i, any(), 1950 + any(), i % 2));
        assertThat(open(draft))
                .isEqualTo(Map.of(
                        "columns.id", List.of("code"),
                        "columns.exit", List.of("bmi", "year"),
                        "columns.event", List.of("treated")));
        assertThatThrownBy(() -> read(draft)).hasMessageContaining("columns.id is still open");
        assertThat(Study.of(draft.study().document().asMap())).isEqualTo(draft.study());
    }

    @Test
    void anIdThatRepeatsIsOpenUnlessItsRowsFollowOneAnother() {
        assertThat(open(draft("id,start,stop,event", i -> List.of(i / 2, 0, any(), i % 2))))
                .containsOnlyKeys("columns.id");
        StudyDraft spells = draft(
                "id,futime,tstart,tstop,death,enum",
                i -> List.of(i / 2, 20, i % 2 * 10, 8 + i % 2 * 12, i % 4 == 3 ? 1 : 0, 1 + i % 2));
        assertThat(read(spells).document().asMap())
                .containsEntry("rows", "intervals")
                .containsEntry("columns", Map.of("id", "id", "entry", "tstart", "exit", "tstop", "event", "death"));
        assertThat(spells.toYaml()).doesNotContain("events:");
        assertThat(spells.study().variables()).isEmpty();
    }

    @Test
    void recurrentEventsAreCutAtTheFirstButAStatusCopiedToEveryRowIsOpen() {
        IntFunction<List<?>> recurrent = i -> List.of(i / 2, i % 2 * 10, 10 + i % 2 * 10, i % 3 == 0 ? 1 : 0);
        assertThat(read(draft("id,start,stop,event", recurrent)).document().find("events"))
                .contains("first");
        IntFunction<List<?>> copied = i -> List.of(i / 2, i % 2 * 10, 10 + i % 2 * 10, i / 2 % 2);
        assertThat(open(draft("id,start,stop,status", copied))).containsOnlyKeys("columns.event");
    }

    @ParameterizedTest
    @CsvSource({"status,1,2", "status,Alive,Dead", "censored,0,1", "alive,no,yes"})
    void codesThatDoNotSpeakForThemselvesAreOpen(String name, String one, String other) {
        assertThat(open(draft("id,time," + name, i -> List.of(i, any(), i % 2 == 0 ? one : other))))
                .isEqualTo(Map.of("eventValues", List.of(one, other)));
    }

    @Test
    void anEventsDateIsTakenOnlyIfThereIsNoOther() {
        StudyDraft one = draft("id,entry,exit,death date", i -> List.of(i, day(0), day(99), i % 3 == 0 ? day(i) : ""));
        assertThat(read(one).document().find("columns", "eventDate")).contains("death date");
        StudyDraft two = draft(
                "id,entry,exit,stroke,death date",
                i -> List.of(i, day(0), day(99), i % 4 == 0 ? day(i) : "", i % 3 == 0 ? day(i) : ""));
        assertThat(open(two)).isEqualTo(Map.of("columns.eventDate", List.of("death date", "stroke")));
    }

    @Test
    void theModelTakesNothingThatFollowUpRevealsAndNothingWithGaps() {
        StudyDraft draft = draft("id,time,event,age,bmi,span,autopsy,organ,visit", i -> {
            int time = any();
            boolean died = i % 3 == 0;
            return List.of(
                    i, time, died, any(), i == 5 ? "NA" : any(), time / 12.0, i % 6 == 0, died ? i % 2 : "", day(i));
        });
        assertThat(read(draft).document().find("models", "main", "formula")).contains("age");
        assertThat(draft.study().variables()).containsOnlyKeys("age", "bmi");
        assertThat(draft.unused()).containsOnlyKeys("span", "autopsy", "organ");
    }

    @Test
    void levelsAreWrittenSoThatTheyReadBackAndARareOneIsPointedOut() {
        List<String> jobs = List.of("office", "Office", "a: #b", "[x]", "010");
        StudyDraft draft =
                draft("id,time,event,job", i -> List.of(i, any(), i % 2, i == 9 ? "ofice" : jobs.get(i % 5)));
        assertThat(read(draft).document().find("variables", "job", "levels"))
                .contains(List.of("010", "[x]", "a: #b", "office", "ofice"));
        assertThat(draft.warnings()).singleElement().asString().contains("ofice (1 row)");
    }

    @Test
    void levelsThatDifferOnlyInPunctuationAreLeftOpen() {
        StudyDraft draft = draft("id,time,event,job", i -> List.of(i, any(), i % 2, i % 3 == 0 ? "mine." : "mine"));
        assertThat(open(draft)).containsExactly(Map.entry("variables.job.levels", List.of("mine", "mine.")));
        assertThatThrownBy(() -> read(draft)).hasMessageContaining("variables.job.levels is still open");
    }

    @Test
    void labelsAreShownCanPutZeroAndOneInDoubtAndMatchAStarredCode() {
        ColumnSurvey time = new ColumnSurvey("time", Map.of(), code -> code, 120);
        ColumnSurvey status = new ColumnSurvey("status", Map.of("0", "dead", "1", "alive"), code -> code, 120);
        ColumnSurvey job = new ColumnSurvey(
                "job",
                IntStream.range(0, 15).boxed().collect(Collectors.toMap(i -> "" + i, i -> "J" + i)),
                code -> code,
                120);
        for (int i = 0; i < 120; i++) {
            Map.of(time, any(), status, i % 2, job, i % 15).forEach((column, n) -> column.add("" + n, Moment.of(n)));
        }
        Proposal proposal = new Proposal(List.of(time, status, job), Map.of("job", "job"), Hints.EMPTY);
        assertThat(proposal.open()).extracting(OpenKey::key).containsExactly("eventValues");
        assertThat(proposal.remarks().get("columns.event")).contains("0 = dead (60 rows)");
        assertThat(proposal.remarks().get("variables.job")).contains("14 = J14 (8 rows)");

        Hints starred = Hints.of(key -> null, List.of("Dea*"), List.of());
        assertThat(new Proposal(List.of(time, status, job), Map.of("job", "job"), starred).warnings())
                .noneMatch(warning -> warning.contains("no row has"));
    }

    @Test
    void datesThatCouldBeEitherWayRoundAreOpenUntilTheOrderIsGiven() {
        Source cohort = file("id,exit,event", i -> List.of(i, (1 + i % 12) + "/" + (1 + i % 7) + "/2020", i % 2));
        assertThatThrownBy(() -> read(StudyDraft.of(cohort, "x", Hints.EMPTY)))
                .hasMessageContaining("format.dates is still open");
        Hints hints = Hints.of(Map.of("dates", "mdy")::get, List.of(), List.of());
        assertThat(read(StudyDraft.of(cohort, "x", hints)).document().find("format", "dates"))
                .contains("mdy");
    }

    @Test
    void aDraftMadeFromAStudyAloneIsWrittenOut() {
        Study study = Study.of(Map.of("id", "x", "seed", 1, "design", Map.of("type", "simple", "controls", 2)));
        assertThat(read(new StudyDraft(study, List.of(), List.of(), List.of(), Map.of(), Map.of(), false))
                        .design())
                .isEqualTo(study.design());
    }
}
