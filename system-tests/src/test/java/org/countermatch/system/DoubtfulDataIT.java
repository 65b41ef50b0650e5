package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.system.Slipshod.CODE_999;
import static org.countermatch.system.Slipshod.OPEN_DATES;
import static org.countermatch.system.Slipshod.OPEN_NUMBERS;
import static org.countermatch.system.Slipshod.OPEN_UNTIL;
import static org.countermatch.system.Slipshod.YEAR_9999;
import static org.countermatch.system.Slipshod.YES_AND_YES;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

/** What the command reads rightly in one file, the services do too, however it is cut into uploads. */
class DoubtfulDataIT {
    /** The study's estimate is withheld, and both it and the status say why. */
    static void assertWithheld(Api study, String... words) {
        assertThat(study.fitted().get("warnings").toString()).contains(words);
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("failed");
        assertThat(study.get("/estimates/main").get("warnings").toString()).contains(words);
    }

    @Test
    @Execution(CONCURRENT)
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
    @Execution(CONCURRENT)
    void anOpenExitAmongNumbersEndsAtCompleteThrough() {
        Api study = OPEN_NUMBERS.create();

        Api.json(study.send("PUT", "/complete-through", "{\"time\": 15}"));
        study.upload("subjects", OPEN_NUMBERS.subjects());
        OPEN_NUMBERS.assertAsOffline("--complete-through", "15");
    }

    @Test
    @Execution(CONCURRENT)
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
    @Execution(CONCURRENT)
    void theYear9999IsNoDate() {
        YEAR_9999.create().upload("subjects", YEAR_9999.subjects());
        YEAR_9999.assertAsOffline();
        assertThat(new Api(YEAR_9999.id()).get("").at("/counts/cases").asInt()).isEqualTo(40);
    }

    @Test
    @Execution(CONCURRENT)
    void aMissingCodeAppliesToWhatIsStored() {
        Api study = CODE_999.create();
        study.upload("subjects", CODE_999.part(0, 19));

        Api.json(study.send("PUT", "", CODE_999.declared().definition()));
        study.upload("subjects", CODE_999.part(19, 160));
        CODE_999.declared().assertAsOffline();
    }

    @Test
    @Execution(CONCURRENT)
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
    @Execution(CONCURRENT)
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
    @Execution(CONCURRENT)
    void aLevelIsReadAsItsStoredSpelling() {
        Api study = YES_AND_YES.create();
        study.upload("subjects", YES_AND_YES.part(1, 7));
        study.upload("subjects", YES_AND_YES.part(0, 1));
        study.upload("subjects", YES_AND_YES.subjects());
        YES_AND_YES.assertAsOffline();
    }

    @Test
    @Execution(CONCURRENT)
    void someoneWhoseEventTurnsOutUnknownLeavesTheCohort() {
        Slipshod data = new Slipshod(
                "unknown-events", OPEN_NUMBERS.settings(), CODE_999.subjects().replace(",999", ",9"));
        Api study = data.create();
        study.upload("subjects", data.subjects());
        String unknown = data.subjects().replaceAll("(?m)^(p1\\d,\\d+),\\d,", "$1,NA,");

        Slipshod leftOut = new Slipshod(data.id(), data.settings() + "unknownEvents: leaveOut\n", unknown);
        Api.json(study.send("PUT", "", leftOut.definition()));
        study.upload("subjects", unknown);
        leftOut.assertAsOffline();
    }

    @Test
    @Execution(CONCURRENT)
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
