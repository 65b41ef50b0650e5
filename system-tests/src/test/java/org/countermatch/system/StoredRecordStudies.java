package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.LocalDate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.study.Study;
import org.countermatch.intake.records.SourceTables;
import org.countermatch.io.json.Json;

/** Studies with records that a release misread. Each method stores one, and returns what has to hold after the upgrade. */
final class StoredRecordStudies {
    private static final String STUDY = """
            seed: 3
            rows: intervals
            codes: {bleed: [K25], drug: {exact: [XaIyE]}}
            followUp: {from: {washoutDays: 100}, outcome: bleed}
            variables:
              years: {type: duration, codes: drug}
              fills: {type: count, codes: drug}
            design: {type: simple, controls: 2}
            models: {main: {formula: years + fills}}
            """;

    /** Every fifth person is seen for 70 days, and then after a gap. */
    private static final String SUBJECTS = Slipshod.rows(
            "id,entry,exit",
            (i, random) -> (i % 5 == 0 ? "2000-01-01,2000-03-11\np" + i + ",2001-06-01," : "2000-01-01,")
                    + Slipshod.day(random, 2003, 700));

    private static final String RECORDS = Slipshod.rows(
                    "id,date,code,end",
                    (i, random) -> "2000-06-01," + (i % 3 == 0 ? "XaIye," : "XaIyE,") + Slipshod.day(random, 2001, 300))
            + IntStream.range(0, 40)
                    .mapToObj(i -> "p" + 4 * i + "," + LocalDate.of(2001, 6, 10).plusDays(5L * i) + ",K25,\n")
                    .collect(Collectors.joining());

    private StoredRecordStudies() {}

    static Runnable mended() {
        String definition = STUDY + "id: records-mended";
        Api study = Api.create("records-mended", definition);
        String twice = "p1,2000-06-01,XaIyE,2000-07-01\n";
        study.upload("records", RECORDS.replace("p1,2000-06-01,", twice + "p1,2000-06-01,"));
        study.upload("subjects", SUBJECTS);
        Results stored = Results.of(study);
        return () -> {
            JsonNode status = StoredStudies.awaitUpgrade(study, stored).status();
            assertThat(status.get("warnings").toString())
                    .contains(
                            "XaIye (54)",
                            "each of 106 records with an end covers one day more",
                            "unbroken observation",
                            "4 cases withdrawn",
                            "send them again for fills");
            Offline.assertAsLive(study, definition, SUBJECTS, "--records", RECORDS);
            assertThat((Object) status.get("flow"))
                    .isEqualTo(Json.read(
                                    Offline.run("analyse", definition, SUBJECTS, "--records", RECORDS, "--json"),
                                    JsonNode.class)
                            .at("/sample/flow"));
            assertThat(study.upload("records", RECORDS + twice)
                            .at("/records/changed")
                            .asInt())
                    .as("the fill that was lost, and no more")
                    .isBetween(1, 2);
            Offline.assertAsLive(study, definition, SUBJECTS, "--records", RECORDS + twice);
        };
    }

    static Runnable inDoubt() {
        String definition = STUDY + "id: records-in-doubt";
        Api study = Api.create("records-in-doubt", definition);
        String records = RECORDS + "p1,2000-09-01,XaIyE,\np2,2137-07-07,K25,\n";
        study.upload("records", records);
        study.upload("subjects", SUBJECTS);
        Results stored = Results.of(study);
        return () -> {
            StoredStudies.awaitUpgrade(study, stored);
            DoubtfulDataIT.assertWithheld(study, "format.missingDates: [2137-07-07]");
            assertThat(study.get("").get("warnings").toString())
                    .contains("1 record of drug has no end", "variables.years.supplyDays");
            String settled = definition.replace("type: duration", "type: duration, supplyDays: 30")
                    + "\nformat: {missingDates: [2137-07-07]}";
            Api.json(study.send("PUT", "", settled));
            Offline.assertAsLive(study, settled, SUBJECTS, "--records", records);
        };
    }

    static Runnable pulled() {
        String definition = STUDY + "id: records-pulled";
        Api study = Api.create("records-pulled", definition);
        String whole = "records?confirm=true&source=ward&whole=true&codes="
                + SourceTables.fingerprint(Json.read(study.get("").get("study").toString(), Study.class));
        study.upload(whole, RECORDS);
        study.upload("subjects", SUBJECTS);
        Results stored = Results.of(study);
        return () -> {
            Results now = StoredStudies.awaitUpgrade(study, stored);
            assertThat(now.status().get("warnings").toString()).contains("The next pull is whole");
            assertThat(now.estimate().get("status").asText()).isEqualTo("noData");
            study.upload(whole, RECORDS);
            Offline.assertAsLive(study, definition, SUBJECTS, "--records", RECORDS);
        };
    }
}
