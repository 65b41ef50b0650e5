package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Topic;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Filters, units, confirmations and same-day rows through the running services. */
class RecordRulesIT {
    private static final String STUDY = """
            guards: []
            seed: 3
            codes:
              failure: {include: [I50], where: {type: [A]}, confirmed: {records: 2, within: 400d}}
              drug: {exact: [XaIyE, M01A]}
            followUp:
              from: {first: drug, afterDays: 10, washoutDays: 30}
              until: {days: 900, stopping: {codes: drug, supplyDays: 200, graceDays: 300}}
              outcome: failure
            variables:
              dose: {type: sum, codes: drug, units: {mg: 0.001, g: 1}, valueIfMissing: 0.5, belowDetection: half, aboveLimit: limit}
              using: {type: current, codes: drug, supplyDays: 60}
            design: {type: counterMatching, by: using, cuts: [0], perStratum: 2}
            models: {main: {formula: dose + using}}
            """;
    private static final String HEADER = "id,date,code,end,value,unit,type,status,deleted\n";
    private static final String SUBJECTS = Slipshod.rows(
            "id,birth,entry,exit", (i, random) -> "1950-01-01,2000-01-01," + Slipshod.day(random, 2003, 700));

    /** For each person, day and code, what one table after another says of it. The last is what holds. */
    private static List<List<String>> stories(Random random) {
        Map<String, List<String>> stories = new LinkedHashMap<>();
        for (int i = 0; i < 900; i++) {
            LocalDate day = LocalDate.of(2000, 1, 1).plusDays(40L * random.nextInt(30));
            String start = "p" + random.nextInt(160) + "," + day + ",";
            // The two Read codes of a day are apart, and only one is in the list.
            for (String code : List.of(List.of("XaIyE", "XaIye"), List.of("M01A"), List.of("I50.9"), List.of("I50.9"))
                    .get(random.nextInt(4))) {
                Supplier<String> row =
                        () -> start + code + "," + (random.nextBoolean() ? day.plusDays(random.nextInt(90)) : "") + ","
                                + List.of("", "2", "<1", ">3", "0.25").get(random.nextInt(5)) + ","
                                + (random.nextBoolean() ? "g" : "mg") + ","
                                + "AAAB".charAt(random.nextInt(4)) + ","
                                + (random.nextInt(10) == 0 ? "provisional" : "") + ",\n";
                stories.put(
                        start + code,
                        Stream.generate(() -> random.nextInt(8) == 0
                                        ? start + code + ",,,,,,1\n"
                                        : Stream.generate(row)
                                                .limit(1 + random.nextInt(3))
                                                .collect(Collectors.joining()))
                                .limit(1 + random.nextInt(3))
                                .toList());
            }
        }
        return List.copyOf(stories.values());
    }

    private static String shuffled(Stream<String> rows, Random random) {
        List<String> lines = new ArrayList<>(rows.flatMap(String::lines).toList());
        Collections.shuffle(lines, random);
        return HEADER + String.join("\n", lines) + "\n";
    }

    private static String last(List<List<String>> stories, Random random) {
        return shuffled(
                stories.stream().map(story -> story.get(story.size() - 1)).filter(rows -> !rows.endsWith(",1\n")),
                random);
    }

    @Test
    @Execution(CONCURRENT)
    void recordsInAnyOrderGiveTheOfflineSets() {
        sendInAnyOrder(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3})
    @Tag("long")
    @Execution(CONCURRENT)
    void recordsGiveTheOfflineSetsWhenTheSubjectsComeLater(int seed) {
        sendInAnyOrder(seed);
    }

    /** The seed is also the number of the upload after which the subjects come. */
    private static void sendInAnyOrder(int seed) {
        Random random = new Random(seed);
        Api study = Api.create("rules-" + seed, STUDY);
        List<List<String>> stories = stories(random);
        List<Iterator<String>> open =
                new ArrayList<>(stories.stream().map(List::iterator).toList());
        List<String> options = new ArrayList<>();
        for (int upload = 0; !open.isEmpty(); upload++) {
            List<String> rows = open.stream()
                    .filter(story -> open.size() < 100 || random.nextBoolean())
                    .map(Iterator::next)
                    .toList();
            open.removeIf(story -> !story.hasNext());
            options.addAll(List.of("--records", shuffled(rows.stream(), random)));
            JsonNode revision =
                    study.upload("records", options.get(options.size() - 1)).get("revision");
            assertThat(study.upload("records", shuffled(rows.stream(), random)).get("revision"))
                    .isEqualTo(revision);
            if (upload == seed) {
                study.upload("subjects", SUBJECTS);
            }
        }
        String definition = STUDY + "id: " + study.id();
        assertThat(study.fitted().at("/counts/sets").asInt()).isGreaterThan(10);
        Offline.assertAsLive(study, definition, SUBJECTS, "--records", last(stories, random));
        Offline.assertAsLive(study, definition, SUBJECTS, options.toArray(String[]::new));
        Export.assertRepeats(study);

        JsonNode slip = study.upload("records", last(stories(new Random(-seed)), random))
                .get("revision");
        study.upload("revisions/" + slip + "/revert", "");
        String changed = definition.replace("type: [A]", "type: [A, B]").replace("mg: 0.001", "mg: 0");
        Api.json(study.send("PUT", "", changed));
        Offline.assertAsLive(study, changed, SUBJECTS, "--records", last(stories, random));
    }

    @Test
    @Execution(CONCURRENT)
    void theFeedMayBringTheRowsOfADayInAnyOrderOfVersions() {
        Random random = new Random(4);
        Api study = Api.create("rules-fed", STUDY);
        List<List<String>> stories = stories(random);
        study.upload("subjects", SUBJECTS);
        String[] names = HEADER.strip().split(",");
        List<ProducerRecord<String, String>> feed = new ArrayList<>();
        for (int version : List.of(2, 0, 1, 0)) {
            List<Map<String, String>> rows = stories.stream()
                    .filter(story -> story.size() > version)
                    .flatMap(story -> story.get(version).lines())
                    .map(line -> IntStream.range(0, names.length)
                            .boxed()
                            .collect(Collectors.toMap(i -> names[i], i -> line.split(",", -1)[i])))
                    .toList();
            feed.add(new ProducerRecord<>(
                    Topic.REGISTRY_FEED.topicName(),
                    study.id(),
                    Json.write(Map.of("table", "records", "version", version, "rows", rows))));
        }
        feed.add(new ProducerRecord<>(
                Topic.REGISTRY_FEED.topicName(),
                study.id(),
                "{\"table\": \"complete-through\", \"time\": \"2020-01-01\"}"));
        PlainKafka.send(feed);
        await().atMost(Stack.PATIENCE).until(() -> study.get("").hasNonNull("completeThrough"));
        Offline.assertAsLive(study, STUDY + "id: " + study.id(), SUBJECTS, "--records", last(stories, random));
    }

    @Test
    @Execution(CONCURRENT)
    void liveEqualsOfflineOnTreatment() throws IOException {
        Path folder = Stack.shared("cases/records/on-treatment");
        String definition = Files.readString(folder.resolve("study.json"));
        String people = Files.readString(folder.resolve("people.csv"));
        String records = Files.readString(folder.resolve("records.csv"));
        Api study = Api.create("on-treatment", definition);
        study.upload("subjects", people);
        study.upload("records", records);
        Offline.assertAsLive(study, definition, people, "--records", records);
        assertThat(study.get("").at("/counts/cases").asInt()).isEqualTo(266);
    }

    @Test
    @Execution(CONCURRENT)
    void aChangeOfTheStudyWithholdsWhatItLeavesOpen() {
        String definition = """
                seed: 1
                codes: {ill: [I50], drug: [C]}
                followUp: {outcome: ill}
                variables: {dose: {type: sum, codes: drug}}
                design: {type: simple, controls: 2}
                models: {main: {formula: dose}}
                """;
        Api study = Api.create("rules-judged", definition);
        String records = Slipshod.rows(
                        "id,date,code,value,unit,type",
                        (i, random) -> "2000-06-01,C07AB02," + random.nextInt(9) + ",g,A")
                + IntStream.range(0, 40)
                        .mapToObj(i -> "p" + i + ",2002-06-01,I50,,,A\n")
                        .collect(Collectors.joining());
        study.upload("records", records);
        study.upload("subjects", SUBJECTS);

        Api.json(study.send("PUT", "", definition.replace("type: sum", "type: duration")));
        DoubtfulDataIT.assertWithheld(study, "160 records of drug have no end", "supplyDays");
        String filtered = definition.replace("[I50]", "{include: [I50], where: {type: [A]}}");
        Api.json(study.send("PUT", "", filtered));
        assertThat(study.fitted().get("warnings").toString()).contains("stored without the column type");
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("noData");
        study.upload("records", records);
        Offline.assertAsLive(study, filtered + "id: " + study.id(), SUBJECTS, "--records", records);
    }
}
