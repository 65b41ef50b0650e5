package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.Intake;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AdoptedSetsTest {
    private static final String STUDY = "{seed: 1, variables: {x: {type: number, measured: true}}, design: %s}";

    private static Cohort adopt(String design, String sets) {
        Study study = StudyFiles.read(Samples.source(STUDY.formatted(design)), "test");
        Extract extract = new Extract();
        extract.add(
                Intake.SUBJECTS, study, Samples.source("id,exit,event\n1,1,1\n2,1,1\n3,5,0\n4,5,0\n5,5,0\n6,5,0\n"));
        extract.addSets(study, Samples.source(sets.replace('~', '\n')));
        return extract.people();
    }

    private static Cohort adopt(String sets) {
        return adopt("{type: simple, controls: 2}", sets);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "set,id,case,x~a,4,0,~a,1,1,2.5~a,3,0,1",
                "Set,Map,Time,Fail,id,x~1,9,1,1,1,2.5~1,8,1,0,3,1~1,7,1,0,4,NA",
                "id,_case,_set,_time,x~3,0,1,1,1~4,0,1,1,.~1,1,1,1,2.5"
            })
    void theSetsOfRAndStataGiveEachCaseItsControlsAndEachMemberTheirValue(String sets) {
        Cohort people = adopt(sets);
        assertThat(people.get("1").adopted()).containsExactly("3", "4");
        assertThat(people.get("1").measurements()).isEqualTo(Map.of("x", 2.5));
        assertThat(people.get("4").measurements()).isEmpty();
    }

    @Test
    void tiedCasesShareOutTheirControlsWhateverTheOrderOfTheRows() {
        Cohort people = adopt("set,id,case~1,1,1~1,2,1~1,3,0~1,4,0~1,5,0~1,6,0");
        assertThat(Stream.of("1", "2").map(id -> people.get(id).adopted()))
                .allMatch(controls -> controls.size() == 2)
                .flatMap(controls -> controls)
                .containsExactlyInAnyOrder("3", "4", "5", "6");
        assertThat(adopt("set,id,case~7,6,0~7,5,0~7,4,0~7,3,0~7,2,1~7,1,1")).isEqualTo(people);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Set,Map,Time,Fail~1,1,1,1~1,3,1,0|row's number",
                "set,id,case~1,3,0|has no case",
                "set,id,case~1,1,1~2,1,1|is repeated",
                "set,id,case~1,1,1~1,1,0|is repeated",
                "set,id,case~1,1,1~1,3.0,0|wrote as a number",
                "set,id,case,x~1,1,1,1~1,3,0,1~2,2,1,1~2,3,0,2|has another x"
            })
    void whatCannotBeMeantIsRefused(String sets, String why) {
        assertThat(Samples.errors(() -> adopt(sets))).anyMatch(error -> error.contains(why));
    }

    @Test
    void aDesignWithNoSetsSaysWhatServesInstead() {
        assertThatThrownBy(() -> adopt("{type: caseCohort, fraction: 0.5}", "set,id,case~1,1,1"))
                .hasMessageContaining("design.subcohort");
    }
}
