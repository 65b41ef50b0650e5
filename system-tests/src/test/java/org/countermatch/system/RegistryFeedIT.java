package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;

class RegistryFeedIT {
    private static final String FEED = "countermatch.registry-feed";
    private static final String DEAD_LETTERS = "countermatch.registry-feed.dead-letters";
    private static final String GROUP = "countermatch.cohort-service";

    private static String subject(String id, int exit, int event, Object version) {
        return "{'table': 'subjects', 'version': " + version + ", 'rows': [{'id': '" + id + "', 'exit': " + exit
                + ", 'event': " + event + ", 'proxy': 'low', 'age': 50}]}";
    }

    private static void feed(String study, String... records) {
        PlainKafka.send(Stream.of(records)
                .map(record -> new ProducerRecord<>(FEED, study, record == null ? null : record.replace('\'', '"')))
                .toList());
    }

    @Test
    void aBadRecordBecomesADeadLetterWithItsReasonAndTheFeedGoesOn() {
        Api study = Api.create("feed-bad", Simulated.STUDY);
        feed(
                "feed-bad",
                "not json",
                null,
                subject("a", 5, 7, null),
                "{'table': 'people', 'rows': []}",
                "{'study': 'absent', 'table': 'subjects', 'rows': []}",
                "{'table': 'measurements', 'rows': [{'id': 'stranger', 'dose': 1}]}",
                subject("a", 5, 1, null));
        study.awaitPeople(1);
        List<JsonNode> letters = PlainKafka.awaitRecords(DEAD_LETTERS, "feed-bad", all -> all.size() >= 6).stream()
                .map(each -> Json.read(each.value(), JsonNode.class))
                .toList();
        List<String> reasons = List.of(
                "malformed",
                "must be a JSON object",
                "row 1: event \"7\"",
                "table \"people\"",
                "no study \"absent\"",
                "\"stranger\" is not in the study");
        assertThat(letters)
                .zipSatisfy(
                        reasons,
                        (letter, reason) ->
                                assertThat(letter.get("reason").asText()).contains(reason));
        assertThat(letters.get(0).get("record").asText()).isEqualTo("not json");
        assertThat(study.get("").get("revision").asInt()).isEqualTo(2);
    }

    @Test
    void aRecordIsTakenInEachOfKafkasCompressions() {
        Api study = Api.create("feed-packed", Simulated.STUDY);
        for (String compression : List.of("gzip", "lz4", "snappy", "zstd")) {
            String record = subject(compression, 5, 0, null).replace('\'', '"');
            PlainKafka.send(compression, List.of(new ProducerRecord<>(FEED, study.id(), record)));
        }
        study.awaitPeople(4);
        assertThat(PlainKafka.read(DEAD_LETTERS, study.id())).isEmpty();
    }

    @Test
    void anOldRecordDeliveredLateDoesNotUndoANewerOne() {
        Api study = Api.create("feed-versions", Simulated.STUDY);
        feed(
                "feed-versions",
                subject("case", 5, 1, 2),
                subject("case", 9, 0, 1),
                "{'table': 'retractions', 'version': 4, 'rows': [{'id': 'gone'}]}",
                subject("gone", 9, 0, 3),
                "{'table': 'complete-through', 'version': 8, 'time': 7}",
                "{'table': 'complete-through', 'version': 6, 'time': 3}",
                "{'table': 'measurements', 'version': 1, 'rows': [{'id': 'case', 'dose': 2.5}]}",
                subject("control", 9, 0, 1));
        await().atMost(Stack.PATIENCE).until(() -> study.csv("/sets").contains("control"));
        assertThat(study.get("").get("completeThrough").asInt()).isEqualTo(7);
        assertThat(study.csv("/sets").lines().skip(1))
                .containsExactly("case,case,1,5,low,2,2,1,0,low,50,2.5", "case,control,0,5,low,2,2,1,0,low,50,");
    }

    @Test
    void aFeedThatIsReplayedFromTheStartChangesNothing() throws Exception {
        Api study = Api.create("feed-replay", Simulated.STUDY);
        feed("feed-replay", "bad", subject("a", 5, 1, null));
        study.awaitPeople(1);
        study.upload("subjects", "id,exit,event,proxy,age\na,6,1,low,50\n");
        Map<TopicPartition, OffsetAndMetadata> start = IntStream.range(0, 6)
                .boxed()
                .collect(Collectors.toMap(i -> new TopicPartition(FEED, i), i -> new OffsetAndMetadata(0)));
        // Offsets can be moved only while the group is empty, so the service is stopped until that has worked.
        try (Admin admin = Admin.create(Stack.kafkaClient(Map.of()))) {
            await().atMost(Stack.PATIENCE).ignoreExceptions().until(() -> {
                ProcessHandle service = Stack.process("cohort-service");
                service.destroy();
                service.onExit().get();
                return admin.alterConsumerGroupOffsets(GROUP, start).all().get() == null;
            });
        }
        feed("feed-replay", subject("b", 9, 0, null));
        // This outlasts the restart.
        study.sampled();
        study.awaitPeople(2);
        assertThat(study.get("").get("revision").asInt()).isEqualTo(4);
        assertThat(study.csv("/sets")).contains("a,a,1,6,");
        assertThat(PlainKafka.read(DEAD_LETTERS, "feed-replay")).hasSize(1);
    }
}
