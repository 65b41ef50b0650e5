package org.countermatch.cohort.upload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.countermatch.cohort.study.PersonRow;
import org.countermatch.core.RefusalException;
import org.countermatch.core.study.Study;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;

public class PersonChangeTest {
    public static Study study(String text) {
        return StudyFiles.read(Source.of("study", text.getBytes(UTF_8)), "s");
    }

    private static final Study STUDY = study(
            "{design: {type: fullCohort}, variables: {age: {type: number}, dose: {type: number, measured: true}}}");

    public static PersonChange change(Study study, PersonRow stored, Intake table, String rows, Long version) {
        return PersonChange.of(
                study,
                table.read(study, Source.of("table", rows.getBytes(UTF_8))).reports(),
                stored,
                version,
                null,
                stored == null ? 2 : 3);
    }

    private static PersonChange subject(PersonRow stored, String row, Long version) {
        return change(STUDY, stored, Intake.SUBJECTS, "id,exit,event,age\n" + row + "\n", version);
    }

    @Test
    void theSameRowAgainStoresNothingAndACorrectionIsDatedByItsRevision() {
        PersonRow stored = subject(null, "a,5,0,50", null).toStore();
        assertThat(subject(stored, "a,5,0,50", null).toStore()).isNull();
        PersonRow corrected = subject(stored, "a,4,1,50", null).toStore();
        assertThat(List.of(stored.since, corrected.since)).containsExactly(2L, 3L);
        assertThat(List.of(stored.failed, corrected.failed)).containsExactly(false, true);
    }

    @Test
    void anOlderVersionIsPassedOverButOnlyForItsOwnPart() {
        PersonRow stored = subject(null, "a,5,0,50", 7L).toStore();
        assertThat(subject(stored, "a,4,1,50", 7L).differs()).isFalse();
        assertThat(subject(stored, "a,4,1,50", null).differs()).isTrue();
        assertThat(change(STUDY, stored, Intake.MEASUREMENTS, "id,dose\na,1\n", 1L)
                        .differs())
                .isTrue();
    }

    @Test
    void aNewerVersionOfTheSameRowIsRememberedAndIsNoChange() {
        PersonChange again = subject(subject(null, "a,5,0,50", 1L).toStore(), "a,5,0,50", 9L);
        assertThat(again.differs()).isFalse();
        assertThat(again.toStore().since).isEqualTo(2);
        assertThat(subject(again.toStore(), "a,4,1,50", 8L).differs()).isFalse();
    }

    @Test
    void aLabMayChangeOnlyWhatIsMeasured() {
        Study study = study(
                "{design: {type: fullCohort}, variables: {job: {type: history}, level: {type: history, measured: true}}}");
        PersonRow stored = change(study, null, Intake.SUBJECTS, "id,exit,event\na,5,0\n", null)
                .toStore();
        change(study, stored, Intake.HISTORY, "id,variable,time,value\na,level,1,2\n", null)
                .requireMeasured(study);
        assertThatThrownBy(() -> change(study, stored, Intake.HISTORY, "id,variable,time,value\na,job,1,2\n", null)
                        .requireMeasured(study))
                .isInstanceOf(RefusalException.class)
                .hasMessageContaining("would change job");
    }
}
