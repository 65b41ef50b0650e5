package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.cohort.RegistryTopic.awaitPeople;
import static org.countermatch.cohort.RegistryTopic.deadLetters;
import static org.countermatch.cohort.RegistryTopic.feed;
import static org.countermatch.cohort.RegistryTopic.subject;
import static org.countermatch.service.testing.StudyApi.asGateway;
import static org.countermatch.service.testing.StudyApi.soon;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;

/** What goes wrong in one study is told in its status, and stops no other. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class IsolationIT {
    private static final Simulated COHORT = Simulated.of(300);

    private static void awaitWarning(StudyApi study, String text, boolean present) {
        soon().until(() -> study.get("").get("warnings").toString().contains(text) == present);
    }

    private static void feedSurvivors(StudyApi study, String... ids) {
        feed(study, Stream.of(ids).map(id -> subject(id, 9, 0, null)).toArray(String[]::new));
    }

    @Test
    void aLockedStudyHoldsBackOnlyItsOwnFeedAndALostReplicaLosesTheLockEvenInACopy() throws SQLException {
        StudyApi locked = StudyApi.create("feed-locked", Simulated.STUDY);
        StudyApi free = StudyApi.create("feed-free", Simulated.STUDY);
        try (Connection lost = Stores.database().connect();
                Statement sql = lost.createStatement()) {
            sql.execute("set application_name = 'countermatch lost'");
            lost.setAutoCommit(false);
            sql.execute("select from study where id = 'feed-locked' for update");
            lost.unwrap(PGConnection.class).getCopyAPI().copyIn("copy erased_person from stdin");
            feedSurvivors(locked, "a", "b");
            feedSurvivors(free, "a");
            awaitPeople(free, 1);
            assertThat(locked.get("").at("/counts/people").asInt()).isZero();

            Stores.database().execute("insert into replica values ('countermatch lost', now() - interval '1 minute')");
            awaitPeople(locked, 2);
        }
    }

    @Test
    void writersWhoWaitForOneStudyLeaveTheConnectionsToTheOthers() throws SQLException {
        StudyApi busy = StudyApi.create("writers-busy", Simulated.STUDY);
        StudyApi free = StudyApi.create("writers-free", Simulated.STUDY);
        List<CompletableFuture<JsonNode>> writes;
        try (Connection held = Stores.database().connect();
                Statement sql = held.createStatement()) {
            held.setAutoCommit(false);
            sql.execute("select from study where id = 'writers-busy' for update");
            writes = IntStream.range(0, 40)
                    .mapToObj(i -> CompletableFuture.supplyAsync(
                            () -> busy.upload("subjects", "id,exit,event,proxy,age\nw" + i + ",9,0,low,50\n"),
                            task -> new Thread(task).start()))
                    .toList();
            soon().untilAsserted(() -> assertThat(asGateway().get("/q/metrics").asString())
                    .containsPattern("countermatch_open_writes\\S* 40"));
            assertThat(free.upload("subjects", COHORT.subjects()).get("added").asInt())
                    .isEqualTo(300);
            assertThat(Stores.database().number("select count(*) from pg_stat_activity where wait_event_type = 'Lock'"))
                    .isEqualTo(1);
            assertThat(busy.get("").get("revision").asInt()).isEqualTo(1);
        }
        assertThat(writes).map(write -> write.join().get("revision").asInt()).doesNotHaveDuplicates();
        assertThat(busy.get("").at("/counts/people").asInt()).isEqualTo(40);
    }

    @Test
    @Tag("long")
    void aRecordThatKeepsFailingIsInTheStatusAndThenADeadLetter() throws SQLException {
        StudyApi study = StudyApi.create("feed-failing", Simulated.STUDY);
        Stores.database().execute("alter table person add constraint refusing check (id <> 'unstorable')");
        try {
            feedSurvivors(study, "unstorable", "next");
            awaitWarning(study, "Records of the Kafka feed are waiting", true);
            Stores.database().execute("update feed_record set failures = 4 where failures > 0");
            awaitPeople(study, 1);
        } finally {
            Stores.database().execute("alter table person drop constraint refusing");
        }
        assertThat(deadLetters(study, 1).get(0).toString()).contains("failed on this record 5 times", "unstorable");
        awaitWarning(study, "are waiting", false);
    }

    @Test
    @Tag("long")
    void aConnectionThatIsLostInTheCommitGets503AndIsNotHeldAgainstAFeedRecord() throws SQLException {
        StudyApi study = StudyApi.create("cut-commit", Simulated.STUDY);
        Stores.database().execute("""
            create sequence cuts;
            create function cut() returns trigger language plpgsql as
                'begin perform nextval(''cuts''), pg_terminate_backend(pg_backend_pid()), pg_sleep(5); return null; end';
            create constraint trigger cut after insert on person initially deferred
                for each row when (new.study = 'cut-commit') execute function cut()
            """);
        try {
            study.send("POST", "/subjects", "id,exit,event,proxy,age\na,9,0,low,50\n")
                    .then()
                    .statusCode(503);
            feedSurvivors(study, "b");
            // The upload, and two tries at the record: so the first has been dealt with.
            soon().until(() -> Stores.database().number("select last_value from cuts") >= 3);
            assertThat(Stores.database().number("select failures from feed_record where study = 'cut-commit'"))
                    .isZero();
        } finally {
            Stores.database().execute("drop function cut cascade; drop sequence cuts");
        }
        awaitPeople(study, 1);
    }

    @Test
    @Tag("long")
    void aFeedAtWhichTheServiceDiedThreeTimesWaitsForARebuild() throws SQLException {
        StudyApi deadly = StudyApi.create("feed-deadly", Simulated.STUDY);
        StudyApi other = StudyApi.create("feed-harmless", Simulated.STUDY);
        Stores.database()
                .execute("insert into attempt select 'feed', id, generate_series(1, 3), 'after ' || revision, 1e15"
                        + " from study where id = 'feed-deadly'");
        feedSurvivors(deadly, "a", "b");
        feedSurvivors(other, "a");
        awaitPeople(other, 1);
        awaitWarning(deadly, "they have ended the service", true);
        assertThat(deadly.get("").at("/counts/people").asInt()).isZero();

        deadly.upload("rebuild", "");
        awaitPeople(deadly, 2);
        awaitWarning(deadly, "are waiting", false);
    }
}
