package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Topic;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;

/** What goes wrong in one study is told in its status, and stops no other. */
class IsolationIT {
    private static final Simulated COHORT = Simulated.of(300);

    private static void execute(String database, String statement) throws SQLException {
        try (Connection connection = Databases.connect(database);
                Statement sql = connection.createStatement()) {
            sql.execute(statement);
        }
    }

    private static long number(String query) throws SQLException {
        try (Connection connection = Databases.connect("cohort");
                Statement sql = connection.createStatement();
                ResultSet row = sql.executeQuery(query)) {
            row.next();
            return row.getLong(1);
        }
    }

    private static void awaitWarning(Api study, String text, boolean present) {
        await().atMost(Stack.PATIENCE)
                .until(() -> study.get("").get("warnings").toString().contains(text) == present);
    }

    @Test
    void aMessageThatTheBrokerCannotTakeIsSetAsideAndTheOthersGoOut() throws SQLException {
        Api study = Api.create("oversized", Simulated.STUDY);
        study.fitted();
        PlainKafka.awaitRecords("countermatch.estimates", study.id(), published -> !published.isEmpty());
        execute(
                "fitter",
                "insert into outbox (topic, key, type, event_id, body) values ('countermatch.estimates', 'oversized/main', 'test', 'test', repeat('x', 2000000))");
        awaitWarning(study, "oversized/main is too large for the broker", true);
        Api other = Api.create("undisturbed", Simulated.STUDY);
        PlainKafka.awaitRecords("countermatch.estimates", other.id(), published -> published.size() == 1);
        assertThat(Stack.metrics("fitter-service")).containsPattern("countermatch_set_aside\\S* 1");
        study.upload("subjects", COHORT.subjects());
        awaitWarning(study, "too large for the broker", false);
    }

    @Test
    void aRefitThatCannotBeStoredIsInTheStatusUntilItCan() throws SQLException {
        Api study = Api.create("unstorable", Simulated.STUDY);
        study.fitted();
        execute("fitter", "alter table estimate add constraint refusing check (study <> 'unstorable' or revision = 1)");
        try {
            study.upload("subjects", COHORT.subjects());
            awaitWarning(study, "a refit failed", true);
        } finally {
            execute("fitter", "alter table estimate drop constraint refusing");
        }
        study.fitted();
        awaitWarning(study, "a refit failed", false);
    }

    private static void feed(String study, String... ids) {
        PlainKafka.send(Stream.of(ids)
                // All on one partition, so that each is behind those before it.
                .map(id -> new ProducerRecord<>(
                        Topic.REGISTRY_FEED.topicName(),
                        0,
                        study,
                        Json.write(Map.of(
                                "table",
                                "subjects",
                                "rows",
                                List.of(Map.of("id", id, "exit", 9, "event", 0, "proxy", "low", "age", 50))))))
                .toList());
    }

    @Test
    void aLockedStudyHoldsBackOnlyItsOwnFeedAndALostReplicaLosesTheLockEvenInACopy() throws SQLException {
        Api locked = Api.create("feed-locked", Simulated.STUDY);
        Api free = Api.create("feed-free", Simulated.STUDY);
        try (Connection lost = Databases.connect("cohort");
                Statement sql = lost.createStatement()) {
            sql.execute("set application_name = 'countermatch lost'");
            lost.setAutoCommit(false);
            sql.execute("select from study where id = 'feed-locked' for update");
            lost.unwrap(PGConnection.class).getCopyAPI().copyIn("copy erased_person from stdin");
            feed(locked.id(), "a", "b");
            feed(free.id(), "a");
            free.awaitPeople(1);
            assertThat(locked.get("").at("/counts/people").asInt()).isZero();

            execute("cohort", "insert into replica values ('countermatch lost', now() - interval '1 minute')");
            locked.awaitPeople(2);
        }
    }

    @Test
    void writersWhoWaitForOneStudyLeaveTheConnectionsToTheOthers() throws SQLException {
        Api busy = Api.create("writers-busy", Simulated.STUDY);
        Api free = Api.create("writers-free", Simulated.STUDY);
        List<CompletableFuture<JsonNode>> writes;
        try (Connection held = Databases.connect("cohort");
                Statement sql = held.createStatement()) {
            held.setAutoCommit(false);
            sql.execute("select from study where id = 'writers-busy' for update");
            writes = IntStream.range(0, 40)
                    .mapToObj(i -> CompletableFuture.supplyAsync(
                            () -> busy.upload("subjects", "id,exit,event,proxy,age\nw" + i + ",9,0,low,50\n"),
                            task -> new Thread(task).start()))
                    .toList();
            await().atMost(Stack.PATIENCE)
                    .untilAsserted(() -> assertThat(Stack.metrics("cohort-service"))
                            .containsPattern("countermatch_open_writes\\S* 40"));
            assertThat(free.upload("subjects", COHORT.subjects()).get("added").asInt())
                    .isEqualTo(300);
            assertThat(
                            number(
                                    "select count(*) from pg_stat_activity where datname = 'cohort' and wait_event_type = 'Lock'"))
                    .isEqualTo(1);
            assertThat(busy.get("").get("revision").asInt()).isEqualTo(1);
        }
        assertThat(writes).map(write -> write.join().get("revision").asInt()).doesNotHaveDuplicates();
        assertThat(busy.get("").at("/counts/people").asInt()).isEqualTo(40);
    }

    @Test
    void aRecordThatKeepsFailingIsInTheStatusAndThenADeadLetter() throws SQLException {
        Api study = Api.create("feed-failing", Simulated.STUDY);
        execute("cohort", "alter table person add constraint refusing check (id <> 'unstorable')");
        try {
            feed(study.id(), "unstorable", "next");
            awaitWarning(study, "Records of the Kafka feed are waiting", true);
            execute("cohort", "update feed_record set failures = 4 where failures > 0");
            study.awaitPeople(1);
        } finally {
            execute("cohort", "alter table person drop constraint refusing");
        }
        assertThat(PlainKafka.awaitRecords(Topic.DEAD_LETTERS.topicName(), study.id(), letters -> !letters.isEmpty())
                        .get(0)
                        .value())
                .contains("failed on this record 5 times", "unstorable");
        awaitWarning(study, "are waiting", false);
    }

    @Test
    void aConnectionThatIsLostInTheCommitGets503AndIsNotHeldAgainstAFeedRecord() throws SQLException {
        Api study = Api.create("cut-commit", Simulated.STUDY);
        execute("cohort", """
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
            feed(study.id(), "b");
            // The upload, and two tries at the record: so the first has been dealt with.
            await().atMost(Stack.PATIENCE).until(() -> number("select last_value from cuts") >= 3);
            assertThat(number("select failures from feed_record where study = 'cut-commit'"))
                    .isZero();
        } finally {
            execute("cohort", "drop function cut cascade; drop sequence cuts");
        }
        study.awaitPeople(1);
    }

    @Test
    void aFeedAtWhichTheServiceDiedThreeTimesWaitsForARebuild() throws SQLException {
        Api deadly = Api.create("feed-deadly", Simulated.STUDY);
        Api other = Api.create("feed-harmless", Simulated.STUDY);
        execute(
                "cohort",
                "insert into attempt select 'feed', id, generate_series(1, 3), 'after ' || revision, 1e15"
                        + " from study where id = 'feed-deadly'");
        feed(deadly.id(), "a", "b");
        feed(other.id(), "a");
        other.awaitPeople(1);
        awaitWarning(deadly, "they have ended the service", true);
        assertThat(deadly.get("").at("/counts/people").asInt()).isZero();

        deadly.upload("rebuild", "");
        deadly.awaitPeople(2);
        awaitWarning(deadly, "are waiting", false);
    }

    @Test
    void aStudyAtWhichTheSamplerDiedThreeTimesWaitsForARebuild() throws SQLException {
        Api study = Api.create("deadly", Simulated.STUDY);
        study.fitted();
        execute("sampler", "insert into attempt select 'revision', 'deadly', generate_series(1, 3), 'after 0', 1e15");
        study.upload("subjects", COHORT.subjects());
        awaitWarning(study, "ended the service 3 times", true);
        study.upload("rebuild", "");
        assertThat(study.fitted().at("/counts/sets").asInt()).isPositive();
    }

    @Test
    void aStudyAtWhichTheFitterDiedThreeTimesWaitsForARebuild() throws SQLException {
        Api study = Api.create("deadly-fit", Simulated.STUDY);
        study.fitted();
        // By then the first refit has struck out its attempts.
        Api other = Api.create("harmless-fit", Simulated.STUDY);
        other.fitted();
        execute(
                "fitter",
                "insert into attempt select 'refit', id, generate_series(1, 3), md5(definition) || refits_asked, 1e15"
                        + " from study where id = 'deadly-fit'");
        study.upload("subjects", COHORT.subjects());
        awaitWarning(study, "a refit ended the service 3 times", true);
        other.upload("subjects", COHORT.subjects());
        other.fitted();
        study.upload("rebuild", "");
        study.fitted();
        awaitWarning(study, "ended the service", false);
    }
}
