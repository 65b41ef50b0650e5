package org.countermatch.sampler;

import static org.assertj.core.api.Assertions.assertThat;

import io.quarkus.narayana.jta.QuarkusTransaction;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.inject.Inject;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.Topics;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The sets, the worklist and the changes, as the cohort's events revise them. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class SampleRoutesIT {
    private static final String HEADER = "id,entry,exit,event,proxy,age\n";

    @Inject
    Sql sql;

    @Test
    void noPlanIsKeptFromWhenATableWasSmall() {
        long kept = QuarkusTransaction.requiringNew().call(() -> {
            for (int i = 0; i < 20; i++) {
                sql.delete("work_item", "none", List.of("p" + i));
            }
            return sql.number("select count(*) from pg_prepared_statements where statement like '%work_item%'");
        });
        assertThat(kept).isZero();
    }

    @Test
    void aRetractionThatIsUndoneLeavesNoTraceAndCostsNoMeasurement() {
        Simulated cohort = Simulated.of(500);
        FedStudy study = new FedStudy("undone");
        study.enrol(cohort.subjects());
        study.measureWorklist();
        String before = study.api.csv("/sets");
        String control = before.lines()
                .map(line -> line.split(","))
                .filter(row -> row[2].equals("0"))
                .findFirst()
                .orElseThrow()[1];
        assertThat(study.change("retractions", control, "subject", null)
                        .get("unusedMeasurements")
                        .asInt())
                .isPositive();
        study.enrol(cohort.subjects());
        assertThat(study.api.csv("/sets")).isEqualTo(before);
        assertThat(study.api.csv("/worklist")).isEqualTo("id,variable\n");
        assertThat(study.api.get("/changes?person=" + control).get("changes"))
                .extracting(change ->
                        change.get("revision") + " " + change.get("upload").asText() + " "
                                + change.get("kind").asText() + " "
                                + change.get("cause").asText())
                .containsSubsequence(
                        "2 subjects joined setDrawn",
                        "4 retractions left retracted",
                        "5 subjects joined becameEligible");
    }

    @Test
    void someoneWhoCannotBeMeasuredLeavesTheWorklistButNotTheSetsOrTheWeights() {
        FedStudy study = new FedStudy("refused");
        study.enrol(Simulated.of(300).subjects());
        String sets = study.api.csv("/sets");
        String worklist = study.api.csv("/worklist");
        String id = worklist.lines().toList().get(1).split(",")[0];
        assertThat(study.change("unmeasurable", id, "unmeasurable", Map.of("*", "no specimen"))
                        .get("unmeasurable")
                        .asInt())
                .isOne();
        assertThat(study.api.csv("/worklist")).isEqualTo(worklist.replace("\n" + id + ",dose", ""));
        assertThat(study.api.csv("/sets")).isEqualTo(sets);

        study.change("unmeasurable", id, "unmeasurable", null);
        assertThat(study.change("measurements", id, "measurements", Map.of("dose", 1.0))
                        .get("measured")
                        .asInt())
                .isOne();
        assertThat(study.change("measurements", id, "measurements", null)
                        .get("measured")
                        .asInt())
                .isZero();
        assertThat(study.api.csv("/worklist")).isEqualTo(worklist);
    }

    @Test
    void aCaseGetsASetWhichIsWithdrawnWhenTheyAreACaseNoMore() {
        FedStudy study = new FedStudy("withdrawn");
        assertThat(study.enrol(HEADER + "case,0,5,1,low,50\ncontrol,0,9,0,low,50\n")
                        .get("sets")
                        .asInt())
                .isOne();
        study.change("measurements", "case", "measurements", Map.of("dose", 2.5));
        assertThat(study.api.csv("/sets").lines().skip(1))
                .containsExactly("case,case,1,5,low,2,2,1,0,low,50,2.5", "case,control,0,5,low,2,2,1,0,low,50,");
        assertThat(study.enrol(HEADER + "case,0,5,0,low,50\n").get("sets").asInt())
                .isZero();
        assertThat(Stores.topics().awaitRecords(Topic.SAMPLED_SETS.topicName(), "withdrawn", all -> all.size() >= 8))
                .map(event -> Topics.header(event, "ce_type"))
                .filteredOn(type -> type.contains(".sets."))
                .containsExactly(
                        "countermatch.sets.revised.v1",
                        "countermatch.sets.revised.v1",
                        "countermatch.sets.withdrawn.v1");
    }

    @Test
    void theLogKeepsOnlyEachSetsLatestCounts() {
        FedStudy study = new FedStudy("reweighted");
        int sets = study.enrol(Simulated.of(2000).subjects()).get("sets").asInt();
        for (int i = 0; i < 4; i++) {
            study.enrol(HEADER + "new" + i + ",0,900,0,low,50\n");
        }
        assertThat(study.api.get("/changes?limit=10000").get("changes"))
                .filteredOn(change -> change.get("kind").asText().equals("reweighted"))
                .hasSize(sets)
                .isNotEmpty()
                .allSatisfy(change -> assertThat(change.get("revision").asInt()).isEqualTo(6));
    }

    @Test
    @Tag("long")
    void aConnectionThatDiesInTheMiddleOfACopyDoesNotStallTheStudy() throws SQLException {
        FedStudy study = new FedStudy("dying-connection");
        String subjects = Simulated.of(400).subjects();
        try (Connection connection = Stores.database().connect();
                Statement statement = connection.createStatement()) {
            // A sequence is not rolled back, so only the first attempt dies.
            statement.execute("""
                    create sequence attempts;
                    create function die_once() returns trigger language plpgsql as $$ begin
                      if nextval('attempts') = 1 then perform pg_terminate_backend(pg_backend_pid()), pg_sleep(10); end if;
                      return new;
                    end $$;
                    create trigger die_once before insert on set_change for each row
                      when (new.study = 'dying-connection') execute function die_once()
                    """);
            study.enrol(subjects);
            assertThat(statement
                            .executeQuery("select from attempts where last_value > 1")
                            .next())
                    .isTrue();
            statement.execute("drop function die_once cascade; drop sequence attempts");
        }
        FedStudy undisturbed = new FedStudy("living-connection");
        undisturbed.enrol(subjects);
        assertThat(study.api.csv("/sets")).contains("\np").isEqualTo(undisturbed.api.csv("/sets"));
    }
}
