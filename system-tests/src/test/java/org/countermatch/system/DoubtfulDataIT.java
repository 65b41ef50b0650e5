package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.system.Slipshod.CODE_999;
import static org.countermatch.system.Slipshod.OPEN_DATES;
import static org.countermatch.system.Slipshod.OPEN_NUMBERS;
import static org.countermatch.system.Slipshod.OPEN_UNTIL;
import static org.countermatch.system.Slipshod.YEAR_9999;
import static org.countermatch.system.Slipshod.YES_AND_YES;

import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;

/** What the command reads rightly or refuses in one file, the services do too, however it is cut into uploads. */
class DoubtfulDataIT {
    private static void assertRefused(Response response, int status, String... words) {
        assertThat(response.statusCode()).as(response.asString()).isEqualTo(status);
        assertThat(response.asString()).contains(words);
    }

    /** The study's estimate is withheld, and both it and the status say why. */
    static void assertWithheld(Api study, String... words) {
        assertThat(study.fitted().get("warnings").toString()).contains(words);
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("failed");
        assertThat(study.get("/estimates/main").get("warnings").toString()).contains(words);
    }

    @Test
    void openFollowUpEndsAtTheLastDateAsCorrectionsMoveIt() {
        for (Slipshod data : List.of(OPEN_DATES, OPEN_UNTIL)) {
            Api study = data.create();
            study.upload("subjects", data.subjects());
            data.assertAsOffline();
            String sets = study.csv("/sets");

            String late = "late,1950-01-01,2005-01-01,2019-06-30,0,1\n";
            study.upload("subjects", data.part(0, 1) + late);
            data.with(data.subjects() + late).assertAsOffline();
            assertThat(study.csv("/sets")).isNotEqualTo(sets);

            study.upload("subjects?confirm=true", data.part(0, 1) + late.replace("2019-06-30", "2619-06-30"));
            if (data == OPEN_DATES) {
                assertWithheld(study, "2619-06-30", "complete-through");
            }
            study.upload("retractions", "id\nlate\n");
            data.assertAsOffline();
            assertThat(study.csv("/sets")).isEqualTo(sets);
        }
    }

    @Test
    void anOpenExitAmongNumbersNeedsCompleteThrough() {
        Api study = OPEN_NUMBERS.create();
        assertRefused(study.send("POST", "/subjects", OPEN_NUMBERS.subjects()), 400, "complete-through");
        study.upload("subjects", OPEN_NUMBERS.part(0, 1));
        assertRefused(study.send("POST", "/subjects", "id,exit,event,x\na,NA,0,1\n"), 400, "complete-through");
        Api.json(study.send("PUT", "/complete-through", "{\"time\": 15}"));
        study.upload("subjects", OPEN_NUMBERS.subjects());
        OPEN_NUMBERS.assertAsOffline("--complete-through", "15");
        assertRefused(study.send("PUT", "/complete-through", "{\"time\": null}"), 400, "120 people have no exit");
    }

    @Test
    void noiseInCompleteThroughAloneKeepsNoCaseWaiting() {
        Slipshod data = new Slipshod(
                "noisy-horizon",
                CODE_999.settings(),
                Slipshod.rows("id,exit,event,x", (i, random) -> (35 + i % 12) / 10.0 + "," + i % 5 / 4 + "," + i % 7));
        Api study = data.create();
        study.upload("subjects", data.subjects());
        Api.json(study.send("PUT", "/complete-through?confirm=true", "{\"time\": 4.299999999999999}"));
        data.assertAsOffline("--complete-through", "4.299999999999999");
        data.assertAsOffline("--complete-through", "4.3");
    }

    @Test
    void theYear9999IsNoDate() {
        YEAR_9999.create().upload("subjects", YEAR_9999.subjects());
        YEAR_9999.assertAsOffline();
        assertThat(new Api(YEAR_9999.id()).get("").at("/counts/cases").asInt()).isEqualTo(40);
    }

    @Test
    void aPlaceholderIsFoundAcrossUploadsAndMissingAppliesToWhatIsStored() {
        Api study = CODE_999.create();
        study.upload("subjects", CODE_999.part(0, 19));
        assertRefused(study.send("POST", "/subjects", CODE_999.part(19, 20)), 400, "999", "variables.x.missing");
        PlainKafka.send(List.of(new ProducerRecord<>(
                "countermatch.registry-feed",
                study.id(),
                "{\"table\": \"subjects\", \"rows\": [{\"id\": \"fed\", \"exit\": 3, \"event\": 0, \"x\": 999}]}")));
        PlainKafka.awaitRecords(
                "countermatch.registry-feed.dead-letters",
                study.id(),
                letters -> letters.stream().anyMatch(letter -> letter.value().contains("variables.x.missing")));

        Api.json(study.send("PUT", "", CODE_999.declared().definition()));
        study.upload("subjects", CODE_999.part(19, 160));
        CODE_999.declared().assertAsOffline();
        assertRefused(study.send("PUT", "", CODE_999.definition()), 409, "variables.x.missing can only gain");
    }

    @Test
    void placeholdersThatCameFirstWithholdTheEstimateOnceTheyStandOut() {
        Slipshod data = new Slipshod("codes-first", CODE_999.settings(), CODE_999.subjects());
        Api study = data.create();
        study.upload("subjects", data.subjects().replaceAll("(?m)^p.*(?<!,999)\n", ""));
        study.upload("subjects?confirm=true", data.subjects().replaceAll("(?m)^p.*,999\n", ""));
        assertWithheld(study, "999", "variables.x.missing");
        Api.json(study.send("PUT", "", data.declared().definition()));
        data.declared().assertAsOffline();
        assertThat(study.get("").get("warnings")).isEmpty();
    }

    @Test
    void missingDatesApplyToWhatIsStored() {
        Slipshod data = new Slipshod(
                "missing-dates",
                OPEN_DATES.settings() + "format: {missingDates: []}\n",
                OPEN_DATES.subjects().replace(",,0,", ",2099-12-31,0,"));
        Api study = data.create();
        study.upload("subjects?confirm=true", data.subjects());
        Slipshod declared = new Slipshod(data.id(), data.settings().replace("[]", "[2099-12-31]"), data.subjects());
        Api.json(study.send("PUT", "", declared.definition()));
        declared.assertAsOffline();
    }

    @Test
    void aLevelIsReadAsItsStoredSpelling() {
        Api study = YES_AND_YES.create();
        study.upload("subjects", YES_AND_YES.part(1, 7));
        study.upload("subjects", YES_AND_YES.part(0, 1));
        study.upload("subjects", YES_AND_YES.subjects());
        YES_AND_YES.assertAsOffline();
    }

    @Test
    void someoneWhoseEventTurnsOutUnknownLeavesTheCohort() {
        Slipshod data = new Slipshod(
                "unknown-events", OPEN_NUMBERS.settings(), CODE_999.subjects().replace(",999", ",9"));
        Api study = data.create();
        study.upload("subjects", data.subjects());
        String unknown = data.subjects().replaceAll("(?m)^(p1\\d,\\d+),\\d,", "$1,NA,");
        assertRefused(study.send("POST", "/subjects", unknown), 400, "unknownEvents");
        assertRefused(study.send("POST", "/subjects", data.with(unknown).part(10, 11)), 400, "unknownEvents");

        Slipshod leftOut = new Slipshod(data.id(), data.settings() + "unknownEvents: leaveOut\n", unknown);
        Api.json(study.send("PUT", "", leftOut.definition()));
        assertThat(study.upload("subjects", unknown).at("/changes/retracted").asInt())
                .isEqualTo(10);
        leftOut.assertAsOffline();
        assertRefused(study.send("PUT", "", leftOut.definition().replace("leaveOut", "censor")), 409, "unknownEvents");
    }

    @Test
    void anIdThatLostItsZerosIsRefusedWhicheverTableComesFirst() {
        Api study = Api.create("lost-zeros", "variables: {job: {type: history}}\ndesign: {type: fullCohort}");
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
        Api study = Api.create(
                "like-columns",
                "variables: {crp: {type: number, measured: true}, il6: {type: number, measured: true}, "
                        + "gene: {type: category, measured: true}}\ndesign: {type: simple, controls: 1}");
        study.upload("subjects", "id,exit,event\na,1,1\nb,2,0\n");
        study.sampled();
        List<String> codes = List.of(Json.read(
                study.upload("batches?last=true", "").at("/batches/0/codes").toString(), String[].class));
        assertRefused(
                study.send("POST", "/results", "code,il6,CRP (mg/l)\n" + codes.get(0) + ",1,2\n"), 400, "CRP (mg/l)");
        assertRefused(study.send("POST", "/measurements", "id,il6,CRP (mg/l)\na,1,2\n"), 400, "CRP (mg/l)");
        assertThat(study.upload("results", "code,gene,operator\n" + codes.get(0) + ",carrier,kim\n")
                        .get("ignoredColumns")
                        .toString())
                .isEqualTo("[\"operator\"]");
        study.upload("results", "code,gene\n" + codes.get(1) + ",Carrier\n");
        study.sampled();
        assertThat(study.csv("/sets")).contains("carrier").doesNotContain("Carrier");
    }

    @Test
    void aRunningCaseCohortStudyCanBeToldItsCohortsSize() throws IOException {
        String sample = Files.readString(Stack.shared("cases/tables/case-cohort-with-size/cohort.csv"));
        String sized = Files.readString(Stack.shared("cases/tables/case-cohort-with-size/study.json"));
        Api study = Api.create("case-cohort-with-size", sized.replaceFirst(",\\s*\"cohortSize\": \\d+", ""));
        study.upload("subjects", sample);
        study.fitted();
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("failed");
        Api.json(study.send("PUT", "", sized));
        Offline.assertAsLive(study, sized, sample);
    }
}
