package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.service.testing.StudyApi.assertRefused;
import static org.countermatch.service.testing.StudyApi.json;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.countermatch.service.testing.Topics;
import org.junit.jupiter.api.Test;

/** Coded records, and the cases and warnings that come of them. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class RecordsIT {
    private static final String STUDY = """
            guards: []
            seed: 3
            timescale: age
            codes: {bleed: [K25], drug: [M01], cancer: [C], gone: [EMIG]}
            followUp: {from: {washoutDays: 30}, until: {first: [gone], age: 54}, exclude: [cancer], outcome: bleed}
            variables:
              using: {type: current, codes: drug, supplyDays: 200}
              dose: {type: sum, codes: drug, lag: 30d, window: 1, valueIfMissing: 0}
              before: {type: ever, codes: drug, at: entry}
            design: {type: counterMatching, by: using, cuts: [0], perStratum: 2, match: [before]}
            models:
              main: {formula: using + dose}
            """;
    private static final String HEADER = "id,date,code,value,key,deleted\n";
    private static final String PEOPLE =
            "id,birth,entry,exit\nann,1950-01-01,2000-01-01,2003-01-01\nbob,1950-01-01,2000-01-01,2003-01-01\n";

    @Test
    void aRecordReportsACaseItsDeletionWithdrawsItAndErasureReachesIt() throws SQLException {
        StudyApi study = StudyApi.create("records-case", STUDY);
        study.upload("subjects", PEOPLE.replace("bob", "bob-expunged"));
        JsonNode receipt = study.upload(
                "records",
                HEADER
                        + "ann,2001-01-01,K25,,,\nann,2001-01-01,Z99,,,\nbob-expunged,2001-01-01,M01,,,\nstray-expunged,2001-01-01,M01,,x,\n");
        assertThat(receipt.get("records").toString()).isEqualTo("{\"kept\":3,\"dropped\":1,\"changed\":3}");
        assertThat(study.send("POST", "/records", HEADER + "ann,2001-01-01,K25,,,1\nann,never,K25,,,\n")
                        .asString())
                .contains("\"row\":3");
        assertThat(study.upload("records?dryRun=true", HEADER + "ann,2001-01-01,K25,,,1\n")
                        .at("/records/changed")
                        .asInt())
                .isEqualTo(1);
        assertThat(study.get("").at("/counts/cases").asInt()).isEqualTo(1);
        study.upload("records", HEADER + "ann,2001-01-01,K25,,,1\n");
        assertThat(study.get("").at("/counts/cases").asInt()).isZero();
        assertThat(Published.events(study).stream()
                        .map(event -> Topics.header(event, "ce_type"))
                        .filter(type -> type.contains(".case.")))
                .containsExactly("countermatch.case.reported.v1", "countermatch.case.withdrawn.v1");
        List.of("bob-expunged", "stray-expunged")
                .forEach(id -> study.request().delete("/people/" + id).then().statusCode(200));
        Stores.database().awaitNoMentionOf("-expunged");
        assertThat(study.get("/codes").at("/codes/drug")).isEmpty();
    }

    @Test
    void aWiderListIsCalledIncompleteUntilWhatWasDroppedHasComeAgain() {
        StudyApi study = StudyApi.create("records-wider", STUDY);
        String records = HEADER + "ann,2001-01-01,K25,,,\nbob,2001-02-01,K26,,,\nann,2002-02-01,K26,,,\n";
        study.upload("subjects", PEOPLE);
        study.upload("records", records);
        study.upload("records", records);
        json(study.send("PUT", "", STUDY.replace("[K25]", "[K25, K27]")));
        assertThat(study.get("").get("warnings").toString())
                .doesNotContain("again")
                .contains("drug matches no record");
        assertThat(Published.of(study).definition().path("awaitedCodes")).isEmpty();
        json(study.send("PUT", "", STUDY.replace("[K25]", "[K25-K27]")));
        study.upload("records", HEADER + "bob,2001-02-01,K26,,,\n");
        assertThat(study.get("").get("warnings").toString()).contains("again: K26 (2)");
        assertThat(Published.of(study).definition().path("awaitedCodes")).hasToString("[\"bleed\"]");
        study.upload("records", records);
        assertThat(study.get("").get("warnings").toString()).doesNotContain("K26");
        assertThat(Published.of(study).definition().path("awaitedCodes")).isEmpty();
        assertThat(study.get("").at("/counts/cases").asInt()).isEqualTo(2);
    }

    @Test
    void anUploadIsJudgedWithWhatIsStored() {
        String definition = """
                seed: 1
                codes: {ill: [I50], drug: [C]}
                followUp: {outcome: ill}
                variables: {dose: {type: sum, codes: drug}}
                design: {type: simple, controls: 2}
                models: {main: {formula: dose}}
                """;
        StudyApi study = StudyApi.create("rules-judged", definition);
        study.upload(
                "records",
                IntStream.range(0, 160)
                        .mapToObj(i -> "p" + i + ",2000-06-01,C07AB02," + i % 9 + ",g\n"
                                + (i < 40 ? "p" + i + ",2002-06-01,I50,,\n" : ""))
                        .collect(Collectors.joining("", "id,date,code,value,unit\n", "")));
        study.upload(
                "subjects",
                IntStream.range(0, 160)
                        .mapToObj(i -> "p" + i + ",1950-01-01,2000-01-01,"
                                + LocalDate.of(2003, 1, 1).plusDays(4L * i) + "\n")
                        .collect(Collectors.joining("", "id,birth,entry,exit\n", "")));
        Map.of(
                        "p1,2001-01-01,C07AB02,5,mg", "variables.dose.units",
                        "p1,2001-01-01,C50.9,5,g", "several systems",
                        "p1,2001-01-01,C07AB02,,", "valueIfMissing",
                        "p1,1903-03-03,C07AB02,5,g", "format.missingDates: [1903-03-03]")
                .forEach((row, named) -> assertRefused(
                        study.send("POST", "/records", "id,date,code,value,unit\n" + row + "\n"), 400, named));
    }
}
