package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RegistryFeedIT {
    private static final String FEED = "countermatch.registry-feed";
    private static final String DEAD_LETTERS = "countermatch.registry-feed.dead-letters";
    private static final String GROUP = "countermatch.cohort-service";

    private static String subject(String id, int exit, int event) {
        return "{'table': 'subjects', 'rows': [{'id': '" + id + "', 'exit': " + exit + ", 'event': " + event
                + ", 'proxy': 'low', 'age': 50}]}";
    }

    private static void feed(String study, String... records) {
        PlainKafka.send(Stream.of(records)
                .map(record -> new ProducerRecord<>(FEED, study, record.replace('\'', '"')))
                .toList());
    }

    @Test
    @Tag("long")
    void aFeedThatIsReplayedFromTheStartChangesNothing() throws Exception {
        Api study = Api.create("feed-replay", Simulated.STUDY);
        feed("feed-replay", "bad", subject("a", 5, 1));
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
        feed("feed-replay", subject("b", 9, 0));
        // This outlasts the restart.
        study.sampled();
        study.awaitPeople(2);
        assertThat(study.get("").get("revision").asInt()).isEqualTo(4);
        assertThat(study.csv("/sets")).contains("a,a,1,6,");
        assertThat(PlainKafka.read(DEAD_LETTERS, "feed-replay")).hasSize(1);
    }

    /** The packaged service has to hold the library of each. */
    @Test
    void aRecordIsTakenInEachOfKafkasCompressions() {
        Api study = Api.create("feed-packed", Simulated.STUDY);
        for (String compression : List.of("gzip", "lz4", "snappy", "zstd")) {
            String record = subject(compression, 5, 0).replace('\'', '"');
            PlainKafka.send(compression, List.of(new ProducerRecord<>(FEED, study.id(), record)));
        }
        study.awaitPeople(4);
        assertThat(PlainKafka.read(DEAD_LETTERS, study.id())).isEmpty();
    }
}
