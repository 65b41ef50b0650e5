package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;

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
    @Execution(CONCURRENT)
    void aRevisionOfSeveralChunksIsSampledAsOffline() {
        Api study = Api.create("chunks", Simulated.STUDY);
        String subjects = Simulated.of(5000).subjects();
        study.upload("subjects", subjects);
        study.sampled();
        assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", Simulated.STUDY, subjects));
    }

    @Test
    @Execution(CONCURRENT)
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
    @Execution(CONCURRENT)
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
}
