package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.cohort.RegistryTopic.deadLetters;
import static org.countermatch.cohort.RegistryTopic.feed;
import static org.countermatch.cohort.RegistryTopic.subject;
import static org.countermatch.service.testing.StudyApi.assertRefused;
import static org.countermatch.service.testing.StudyApi.json;

import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.api.Test;

/** What the command refuses in one file is refused here too, however it is cut into uploads. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class DoubtsIT {

    private static final String STUDY =
            "seed: 5\nvariables: {x: {type: number}}\ndesign: {type: simple, controls: 2}\n";

    /** The people from one number up to another. Every fourth is a case, and every tenth x is the given one. */
    private static String subjects(int from, int to, String survivorsExit, int tenthX) {
        return IntStream.range(from, to)
                .mapToObj(i -> "p%d,%s,%d\n"
                        .formatted(
                                i,
                                i % 4 == 0 ? (1 + i % 19) + ",1" : survivorsExit + ",0",
                                i % 10 == 9 ? tenthX : i * 7 % 50))
                .collect(Collectors.joining("", "id,exit,event,x\n", ""));
    }

    @Test
    void anOpenExitAmongNumbersNeedsCompleteThrough() {
        StudyApi study = StudyApi.create("open-numbers", STUDY);
        String open = subjects(0, 160, "", 9);
        assertRefused(study.send("POST", "/subjects", open), 400, "complete-through");
        study.upload("subjects", subjects(0, 1, "", 9));
        assertRefused(study.send("POST", "/subjects", "id,exit,event,x\na,NA,0,1\n"), 400, "complete-through");
        json(study.send("PUT", "/complete-through", "{\"time\": 15}"));
        study.upload("subjects", open);
        assertRefused(study.send("PUT", "/complete-through", "{\"time\": null}"), 400, "120 people have no exit");
    }

    @Test
    void aPlaceholderIsFoundAcrossUploadsAndMissingAppliesToWhatIsStored() {
        StudyApi study = StudyApi.create("code-999", STUDY);
        study.upload("subjects", subjects(0, 19, "20", 999));
        assertRefused(study.send("POST", "/subjects", subjects(19, 20, "20", 999)), 400, "999", "variables.x.missing");
        feed(study, "{'table': 'subjects', 'rows': [{'id': 'fed', 'exit': 3, 'event': 0, 'x': 999}]}");
        assertThat(deadLetters(study, 1).get(0).toString()).contains("variables.x.missing");

        assertThat(Published.of(study)
                        .people()
                        .get("p9")
                        .at("/subject/values/x")
                        .asInt())
                .isEqualTo(999);
        json(study.send("PUT", "", STUDY.replace("x: {", "x: {missing: [999], ")));
        assertThat(Published.of(study).people().get("p9").at("/subject/values").hasNonNull("x"))
                .isFalse();
        assertRefused(study.send("PUT", "", STUDY), 409, "variables.x.missing can only gain");
    }

    @Test
    void anUnknownEventIsRefusedUntilTheStudySaysWhatItMeans() {
        StudyApi study = StudyApi.create("unknown-events", STUDY);
        study.upload("subjects", subjects(0, 160, "20", 9));
        String unknown = subjects(0, 160, "20", 9).replaceAll("(?m)^(p1\\d,\\d+),\\d,", "$1,NA,");
        assertRefused(study.send("POST", "/subjects", unknown), 400, "unknownEvents");
        assertRefused(study.send("POST", "/subjects", "id,exit,event,x\np10,20,NA,20\n"), 400, "unknownEvents");

        json(study.send("PUT", "", STUDY + "unknownEvents: leaveOut\n"));
        assertThat(study.upload("subjects", unknown).at("/changes/retracted").asInt())
                .isEqualTo(10);
        assertRefused(study.send("PUT", "", STUDY + "unknownEvents: censor\n"), 409, "unknownEvents");
    }

    @Test
    void anIdThatLostItsZerosIsRefusedWhicheverTableComesFirst() {
        StudyApi study = StudyApi.create("lost-zeros", "variables: {job: {type: history}}\ndesign: {type: fullCohort}");
        String subject = "id,exit,event\n%s,5,0\n";
        String history = "id,variable,time,value\n%s,job,1,2\n";
        study.upload("subjects", subject.formatted("0712"));
        assertRefused(study.send("POST", "/history", history.formatted("712")), 400, "leading zeros");
        assertRefused(study.send("POST", "/subjects", subject.formatted("712")), 400, "confirm=true");
        study.upload("history", history.formatted("713"));
        assertRefused(study.send("POST", "/subjects", subject.formatted("0713")), 400, "leading zeros");
        assertThat(study.upload("subjects?confirm=true", subject.formatted("712"))
                        .get("added")
                        .asInt())
                .isOne();
    }

    @Test
    void aColumnLikeAnExpectedOneIsRefusedAndAnyOtherIsNamed() {
        StudyApi study = StudyApi.create(
                "like-columns",
                "variables: {crp: {type: number, measured: true}, il6: {type: number, measured: true}, "
                        + "gene: {type: category, measured: true}}\ndesign: {type: simple, controls: 1}");
        study.upload("subjects", "id,exit,event\na,1,1\nb,2,0\n");
        List<String> codes = List.of(Json.read(
                study.upload("batches?last=true", "set,id,case\na,a,1\na,b,0\n")
                        .at("/batches/0/codes")
                        .toString(),
                String[].class));
        assertRefused(
                study.send("POST", "/results", "code,il6,CRP (mg/l)\n" + codes.get(0) + ",1,2\n"), 400, "CRP (mg/l)");
        assertRefused(study.send("POST", "/measurements", "id,il6,CRP (mg/l)\na,1,2\n"), 400, "CRP (mg/l)");
        assertThat(study.upload("results", "code,gene,operator\n" + codes.get(0) + ",carrier,kim\n")
                        .get("ignoredColumns")
                        .toString())
                .isEqualTo("[\"operator\"]");
        study.upload("results", "code,gene\n" + codes.get(1) + ",Carrier\n");
        assertThat(Published.of(study).people().values())
                .map(person -> person.at("/measurements/gene").asText())
                .containsExactly("carrier", "carrier");
    }
}
