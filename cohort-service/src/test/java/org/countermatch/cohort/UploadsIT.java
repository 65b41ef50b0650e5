package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.service.testing.StudyApi.assertRefused;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.countermatch.service.testing.Topics;
import org.junit.jupiter.api.Test;

/** An upload is one atomic revision, with a receipt. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class UploadsIT {
    @Test
    void anUploadLeavesAsChunksAndAnEventPerCaseAndIsClosedOnce() {
        StudyApi study = StudyApi.create("events", Simulated.STUDY);
        study.upload("subjects", Simulated.of(5000).subjects());
        int cases = study.get("").at("/counts/cases").asInt();
        List<ConsumerRecord<String, String>> events = Published.events(study);
        List<String> types =
                events.stream().map(event -> Topics.header(event, "ce_type")).toList();
        assertThat(types)
                .startsWith("countermatch.study.defined.v1", "countermatch.revision.committed.v1")
                .endsWith("countermatch.revision.committed.v1");
        assertThat(Collections.frequency(types, "countermatch.people.changed.v1"))
                .isGreaterThan(1);
        assertThat(Collections.frequency(types, "countermatch.case.reported.v1"))
                .isPositive()
                .isEqualTo(cases);
        assertThat(events)
                .extracting(event -> Topics.header(event, "ce_id"))
                .isEqualTo(Stream.concat(
                                Stream.of("events/1/1", "events/1/2"),
                                IntStream.rangeClosed(1, events.size() - 2).mapToObj(i -> "events/2/" + i))
                        .toList());
    }

    @Test
    void uploadsAtTheSameTimeEachGetARevisionOfTheirOwn() {
        StudyApi study = StudyApi.create("racing", Simulated.STUDY);
        List<String> lines = Simulated.of(400).subjects().lines().toList();
        List<CompletableFuture<Integer>> uploads = IntStream.range(0, 8)
                .mapToObj(part -> CompletableFuture.supplyAsync(
                        () -> study.upload(
                                        "subjects",
                                        lines.get(0) + "\n"
                                                + String.join("\n", lines.subList(1 + 50 * part, 51 + 50 * part)))
                                .get("revision")
                                .asInt(),
                        task -> new Thread(task).start()))
                .toList();
        assertThat(uploads.stream().map(CompletableFuture::join)).containsExactlyInAnyOrder(2, 3, 4, 5, 6, 7, 8, 9);
        StudyApi atOnce = StudyApi.create("not-racing", Simulated.STUDY);
        atOnce.upload("subjects", String.join("\n", lines));
        assertThat(Published.of(study).people())
                .hasSize(400)
                .isEqualTo(Published.of(atOnce).people());
    }

    /** The upload is several batches long, so some are written before the error is met. */
    @Test
    void anErrorInTheLastRowLeavesNothingOfALongUpload() throws SQLException {
        StudyApi study = StudyApi.create("long-and-wrong", Simulated.STUDY);
        String subjects = Simulated.of(12_000).subjects().replace("\np", "\nhalf-written");
        assertRefused(study.send("POST", "/subjects", subjects + "last,9,1,0,low,50\n"), 400, "row 12002");
        assertThat(study.revision()).isOne();
        assertThat(Stores.database().tablesThatMention("half-written")).isEmpty();
        assertThat(Published.of(study).people()).isEmpty();
    }

    @Test
    void aSecondEventAmongStartStopRowsIsRefused() {
        StudyApi study = StudyApi.create("second-event", "rows: intervals\ndesign: {type: fullCohort}");
        assertRefused(
                study.send("POST", "/subjects", "id,entry,exit,event\na,0,1,1\na,1,2,1"),
                400,
                "second event",
                "events: first");
    }

    @Test
    void aReceiptNamesANewLevelAndAnIdThatWasWrittenAsANumber() {
        StudyApi study = StudyApi.create(
                "slips",
                "design: {type: counterMatching, by: job}\nvariables: {job: {type: category}, town: {type: category}, lab: {type: number, measured: true}}");
        String header = "id,exit,event,job,town\n";
        assertThat(study.upload("subjects", header + "100000,5,1,office,St. Ives\n2,6,0,mine,Hull")
                        .get("warnings"))
                .isEmpty();

        String slip = header + "3,7,0,ofice,st. ives\n4,7,0,mine,York";
        JsonNode dryRun = study.upload("subjects?dryRun=true", slip).get("warnings");
        assertThat(dryRun)
                .hasSize(1)
                .isEqualTo(study.upload("subjects?confirm=true", slip).get("warnings"));
        assertThat(dryRun.get(0).asText())
                .startsWith("job has the new level \"ofice\" (1 person). The design makes each level a stratum");
        assertThat(study.upload("subjects", header + "3,7,0,office,Hull").get("warnings"))
                .isEmpty();
        assertThat(study.upload("subjects?confirm=true", header + "5,7,0,ofice,Hull")
                        .get("warnings"))
                .hasSize(1);

        assertThat(study.send("POST", "/measurements", "id,lab\n1e+05,1").asString())
                .contains("a program wrote as a number");
        assertThat(study.send("POST", "/subjects", header + "2.0,6,0,mine,Hull").asString())
                .contains("a program wrote as a number");
        assertThat(study.send("POST", "/subjects", "exit,event,job,town\n5,1,mine,Hull")
                        .asString())
                .contains("there is no column \\\"id\\\"");
    }
}
