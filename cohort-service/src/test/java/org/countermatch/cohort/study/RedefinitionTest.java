package org.countermatch.cohort.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.countermatch.cohort.upload.PersonChangeTest;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A study with one case, who has an age and no dose. */
class RedefinitionTest {
    private static final String STORED = """
        seed: 1
        variables: {proxy: {type: category}, age: {type: number}, dose: {type: number, measured: true}}
        design: {type: counterMatching, by: proxy, perStratum: 2}
        models: {main: {formula: proxy}}
        """;

    private static Study redefine(String text, String replacement, int cases, boolean reopened) {
        return redefine(text, replacement, cases, reopened, false);
    }

    private static Study redefine(String text, String replacement, int cases, boolean reopened, boolean adopted) {
        assertThat(STORED).contains(text);
        Study stored = PersonChangeTest.study(STORED);
        StudyRow row = new StudyRow();
        row.definition = Json.write(stored);
        row.people = 1;
        row.cases = cases;
        Cohort cohort = new Cohort();
        cohort.put(PersonChangeTest.change(
                        stored, null, Intake.SUBJECTS, "id,exit,event,proxy,age\na,5," + cases + ",low,50\n", null)
                .after());
        StoredPeople people = new StoredPeople(null, null) {
            @Override
            public Cohort all(String study, boolean casesOnly) {
                return cohort;
            }

            @Override
            boolean hasAdoptedSets(String study) {
                return adopted;
            }
        };
        return Redefinition.of(row, PersonChangeTest.study(STORED.replace(text, replacement)), people, reopened);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        seed: 1               | seed: 2                                | seed is locked
        perStratum: 2         | perStratum: 3                          | design is locked
        seed: 1               | timescale: sinceEntry                  | time scale
        'age: {type: number}' | 'age: {type: category}'                | age may have data
        'age: {type: number},'| ''                                     | age may have data
        '{type: category}'    | '{type: category, levels: [none, high]}' | has a level of proxy
        """)
    void whatWouldRedrawOrLoseDataIsRefused(String text, String replacement, String reason) {
        assertThatThrownBy(() -> redefine(text, replacement, 1, false)).hasMessageContaining(reason);
    }

    @Test
    void modelsAndVariablesWithoutDataMayChangeAndTheSeedStays() {
        assertThat(redefine("formula: proxy", "formula: age", 1, false).models().get("main"))
                .isNotEqualTo(PersonChangeTest.study(STORED).models().get("main"));
        assertThat(redefine("dose:", "level:", 1, false).variables())
                .containsKey("level")
                .doesNotContainKey("dose");
        assertThat(redefine("seed: 1", "", 1, false).seed()).isEqualTo(1);
    }

    @Test
    void adoptedSetsMayGainControlsButLoseNone() {
        assertThat(redefine("perStratum: 2", "perStratum: 3", 1, false, true)
                        .design()
                        .scheme()
                        .membersPerCase())
                .containsOnly(3);
        assertThatThrownBy(() -> redefine("perStratum: 2", "perStratum: 1", 1, false, true))
                .hasMessageContaining("design is locked");
    }

    @Test
    void theLocksHoldOnlyOnceThereIsACaseAndUntilAnAdminReopens() {
        assertThat(redefine("seed: 1", "seed: 2", 0, false).seed()).isEqualTo(2);
        assertThat(redefine("seed: 1", "seed: 2", 1, true).seed()).isEqualTo(2);
    }
}
