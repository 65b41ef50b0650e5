package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.json.Json;
import org.countermatch.io.json.PeopleJson;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PeopleJsonTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "2020-01-0"})
    void anEventReadsIntoColumnsAsItWasWritten(String prefix) {
        Study study = Samples.study("rows: intervals");
        Extract extract = new Extract();
        Map<Intake, String> tables = new EnumMap<>(Map.of(
                Intake.SUBJECTS, "id,entry,exit,event,town,dose\na,#1,#3,0,x,0.1\na,#4,#6,1,y,\né\\,#1,#2,0,x,-1e-9\n",
                Intake.HISTORY, "id,variable,time,value\na,job,#2,1\na,job,#5,2\nstranger,job,#1,3\n",
                Intake.EXPOSURES, "id,exposure,start,end,intensity\na,silica,#1,#2,0.5\na,silica,#3,,2\n",
                Intake.MEASUREMENTS, "id,assay\na,7.25\n",
                Intake.UNMEASURABLE, "id,reason\né\\,no sample\n"));
        tables.forEach((intake, text) -> extract.add(intake, study, Samples.source(text.replace("#", prefix))));
        List<Person> people = List.copyOf(extract.people());
        assertThat(people).hasSize(3);
        assertThat(PeopleJson.read(Json.write(Map.of("people", people)))).isEqualTo(people);
    }
}
