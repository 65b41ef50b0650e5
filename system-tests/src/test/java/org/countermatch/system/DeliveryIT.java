package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** The events between the services. */
class DeliveryIT {
    private static final String COHORT_EVENTS = "countermatch.cohort-events";
    private static final String SAMPLED_SETS = "countermatch.sampled-sets";

    private static ProducerRecord<String, String> copy(
            ConsumerRecord<String, String> record, UnaryOperator<String> edit) {
        return new ProducerRecord<>(
                record.topic(), null, edit.apply(record.key()), edit.apply(record.value()), record.headers());
    }

    @Test
    void anUploadLeavesAsChunksAndAnEventPerCaseAndIsClosedOnce() {
        Api study = Api.create("events", Simulated.STUDY);
        study.upload("subjects", Simulated.of(5000).subjects());
        int cases = study.sampled().at("/counts/cases").asInt();
        List<ConsumerRecord<String, String>> events = PlainKafka.read(COHORT_EVENTS, "events");
        List<String> types = events.stream()
                .map(event -> PlainKafka.header(event, "ce_type"))
                .toList();
        assertThat(types)
                .startsWith("countermatch.study.defined.v1", "countermatch.revision.committed.v1")
                .endsWith("countermatch.revision.committed.v1");
        assertThat(Collections.frequency(types, "countermatch.people.changed.v1"))
                .isGreaterThan(1);
        assertThat(Collections.frequency(types, "countermatch.case.reported.v1"))
                .isPositive()
                .isEqualTo(cases);
        assertThat(events)
                .extracting(event -> PlainKafka.header(event, "ce_id"))
                .isEqualTo(Stream.concat(
                                Stream.of("events/1/1", "events/1/2"),
                                IntStream.rangeClosed(1, events.size() - 2).mapToObj(i -> "events/2/" + i))
                        .toList());
    }

    @Test
    void eventsThatAreDeliveredAgainAreNotAppliedAgain() {
        Api study = Api.create("twice", Simulated.STUDY);
        String subjects = Simulated.of(400).subjects();
        study.upload("subjects", subjects);
        study.upload("retractions", "id\np1\np2\np3\n");
        study.fitted();
        Stream.of(COHORT_EVENTS, SAMPLED_SETS)
                .forEach(topic -> PlainKafka.send(PlainKafka.read(topic, "twice").stream()
                        .map(event -> copy(event, text -> text))
                        .toList()));
        study.upload("retractions", "id\np4\n");
        assertThat(study.fitted().get("warnings")).isEmpty();
        assertThat(study.csv("/sets"))
                .isEqualTo(Offline.run("sample", Simulated.STUDY, subjects.replaceAll("(?m)^p[1-4],.*\n", "")));
        assertThat(study.get("/changes?limit=10000").get("changes").findValuesAsText("revision"))
                .isSorted();
    }

    @Test
    void aMissingEventStopsOnlyItsStudyVisiblyAndNothingOfItsRevisionShows() {
        Api source = Api.create("gap-source", Simulated.STUDY);
        source.upload("subjects", Simulated.of(400).subjects());
        source.sampled();
        Api study = Api.create("gap", Simulated.STUDY);
        study.fitted();
        List<ProducerRecord<String, String>> events = PlainKafka.read(COHORT_EVENTS, "gap-source").stream()
                .map(event -> copy(event, text -> text.replace("gap-source", "gap")))
                .collect(Collectors.toList());
        ProducerRecord<String, String> withheld = events.remove(4);
        events.add(new ProducerRecord<>(COHORT_EVENTS, "gap", "no event at all"));
        PlainKafka.send(events);
        await().atMost(Stack.PATIENCE)
                .until(() -> study.get("")
                        .get("warnings")
                        .toString()
                        .contains("sampler-service has stopped on this study: event 3 of revision 2 is missing"));
        assertThat(study.get("/sets").get("total").asInt()).isZero();
        source.upload("retractions", "id\np1\n");
        source.fitted();

        PlainKafka.send(List.of(withheld));
        await().atMost(Stack.PATIENCE)
                .until(() -> !study.get("").get("warnings").toString().contains("has stopped"));
        assertThat(study.get("").get("warnings").toString())
                .as("the cohort never had that revision")
                .contains("ahead of the cohort");
        assertThat(study.get("/sets").get("total").asInt()).isPositive();
    }

    @Test
    void aConnectionThatDiesInTheMiddleOfACopyDoesNotStallTheStudy() throws SQLException {
        Api study = Api.create("dying-connection", Simulated.STUDY);
        String subjects = Simulated.of(400).subjects();
        try (Connection connection = Databases.connect("sampler");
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
            study.upload("subjects", subjects);
            study.sampled();
            assertThat(statement
                            .executeQuery("select from attempts where last_value > 1")
                            .next())
                    .isTrue();
            statement.execute("drop function die_once cascade; drop sequence attempts");
        }
        assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", Simulated.STUDY, subjects));
    }

    @Test
    void uploadsAtTheSameTimeEachGetARevisionOfTheirOwn() {
        Api study = Api.create("racing", Simulated.STUDY);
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
        study.sampled();
        assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", Simulated.STUDY, String.join("\n", lines)));
    }
}
