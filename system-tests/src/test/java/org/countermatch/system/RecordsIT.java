package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Topic;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Coded records through the running services. */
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
    private static final List<String> CODES =
            List.of("M01A", "M01B", "M01A", "M01B", "M01A", "M01B", "M01A", "Z99", "Z99", "K25.1", "C50", "EMIG");

    private static String day(Random random, int year, int days) {
        return LocalDate.of(year, 1, 1).plusDays(random.nextInt(days)).toString();
    }

    private static String record(Random random, String key) {
        return "p" + random.nextInt(120) + "," + day(random, 2000, 1500) + "," + CODES.get(random.nextInt(CODES.size()))
                + "," + random.nextInt(50) / 10.0 + "," + key + ",";
    }

    /** Each list has the rows about one record or person in their order, and the last is what holds. */
    private static List<List<String>> stories(Random random) {
        List<List<String>> stories = new ArrayList<>();
        Set<String> identities = new HashSet<>();
        for (int i = 0; i < 700; i++) {
            boolean keyed = i % 2 == 0;
            String row = record(random, keyed ? "k" + i : "");
            String earlier = keyed ? record(random, "k" + i) : row.replaceFirst("[\\d.]+,,$", "77,,");
            String deletion = keyed ? ",,,,k" + i + ",1" : row + "1";
            if (keyed || identities.add(row.replaceFirst("[\\d.]+,,$", ""))) {
                stories.add(List.of(
                                List.of(row),
                                List.of(row, row),
                                List.of(earlier, row),
                                List.of(row, deletion),
                                List.of(earlier, deletion, row))
                        .get(random.nextInt(5)));
            }
        }
        return stories;
    }

    private static String subjects(Random random) {
        return IntStream.range(0, 120)
                .mapToObj(i -> "p" + i + "," + day(random, 1949, 700) + "," + day(random, 2000, 200) + ","
                        + day(random, 2002, 700) + "\n")
                .collect(Collectors.joining("", "id,birth,entry,exit\n", ""));
    }

    private static void assertAsOffline(Api study, String definition, String subjects, List<List<String>> stories) {
        String records = stories.stream()
                .map(story -> story.get(story.size() - 1))
                .filter(row -> row.endsWith(","))
                .collect(Collectors.joining("\n", HEADER, "\n"));
        JsonNode status = study.fitted();
        JsonNode offline = Json.read(
                Offline.run("analyse", definition + "id: " + study.id(), subjects, "--records", records, "--json"),
                JsonNode.class);
        assertThat(status.at("/counts/sets").asInt()).isGreaterThan(10);
        assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", definition, subjects, "--records", records));
        assertThat((Object) status.get("flow")).isEqualTo(offline.at("/sample/flow"));
        Offline.assertSame(study.get("/estimates/main"), offline.at("/estimates/0"));
    }

    @Test
    @Execution(CONCURRENT)
    void recordsInAnyOrderWithCorrectionsAndDeletionsGiveTheOfflineSets() {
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
        Api study = Api.create("records-" + seed, STUDY);
        List<List<String>> stories = stories(random);
        String subjects = subjects(random);
        List<Iterator<String>> open =
                new ArrayList<>(stories.stream().map(List::iterator).toList());
        for (int upload = 0; !open.isEmpty(); upload++) {
            StringBuilder table = new StringBuilder(HEADER);
            Set<Iterator<String>> unkeyed = new HashSet<>();
            for (int rows = 1 + random.nextInt(250); rows > 0 && !open.isEmpty(); rows--) {
                int pick = random.nextInt(open.size());
                // Rows with no key would both count, if one table had them.
                if (unkeyed.contains(open.get(pick))) {
                    continue;
                }
                String row = open.get(pick).next();
                table.append(row).append('\n');
                if (!row.contains(",k")) {
                    unkeyed.add(open.get(pick));
                }
                if (!open.get(pick).hasNext()) {
                    open.remove(pick);
                }
            }
            long revision =
                    study.upload("records", table.toString()).get("revision").asLong();
            assertThat(study.upload("records", table.toString()).get("revision").asLong())
                    .isEqualTo(revision);
            if (upload == seed || upload == 1) {
                study.upload("subjects", upload == seed ? subjects : subjects(random));
            }
        }
        assertAsOffline(study, STUDY, subjects, stories);

        String changed = STUDY.replace("drug: [M01]", "drug: [M01A]")
                .replace("washoutDays: 30", "washoutDays: 90")
                .replace("exclude: [cancer], ", "");
        Api.json(study.send("PUT", "", changed));
        assertAsOffline(study, changed, subjects, stories);
    }

    @Test
    @Execution(CONCURRENT)
    void theFeedMayBringRecordsInAnyOrderIfTheyHaveVersions() {
        Random random = new Random(4);
        Api study = Api.create("records-fed", STUDY);
        List<List<String>> stories = stories(random);
        String subjects = subjects(random);
        List<ProducerRecord<String, String>> feed = new ArrayList<>();
        for (int step = 0; step < 3; step++) {
            int version = step;
            List<Map<String, String>> rows = stories.stream()
                    .filter(story -> story.size() > version)
                    .map(story -> story.get(version).split(",", -1))
                    .map(cells -> Map.of(
                            "id", cells[0], "date", cells[1], "code", cells[2], "value", cells[3], "key", cells[4],
                            "deleted", cells[5]))
                    .toList();
            for (int from = 0; from < rows.size(); from += 100) {
                feed.add(new ProducerRecord<>(
                        Topic.REGISTRY_FEED.topicName(),
                        study.id(),
                        Json.write(Map.of(
                                "table",
                                "records",
                                "version",
                                version,
                                "rows",
                                rows.subList(from, Math.min(rows.size(), from + 100))))));
            }
        }
        feed.addAll(List.copyOf(feed));
        Collections.shuffle(feed, random);
        feed.add(new ProducerRecord<>(
                Topic.REGISTRY_FEED.topicName(),
                study.id(),
                "{\"table\": \"complete-through\", \"time\": \"2020-01-01\"}"));
        study.upload("subjects", subjects);
        PlainKafka.send(feed);
        await().atMost(Stack.PATIENCE).until(() -> study.get("").hasNonNull("completeThrough"));
        assertAsOffline(study, STUDY, subjects, stories);
    }

    @Test
    @Execution(CONCURRENT)
    void aWiderListMarksTheEstimateUntilWhatWasDroppedHasComeAgainAndErasureReachesRecords() throws SQLException {
        Api study = Api.create("records-wider", STUDY);
        String records = HEADER + "ann,2001-01-01,K25,,,\nbob-expunged,2001-02-01,K26,,,\n";
        study.upload("subjects", PEOPLE.replace("bob", "bob-expunged"));
        study.upload("records", records);
        Api.json(study.send("PUT", "", STUDY.replace("[K25]", "[K25-K27]")));
        assertThat(study.fitted().at("/counts/sets").asInt()).isOne();
        assertThat(study.get("").get("warnings").toString()).contains("records of bleed are incomplete");
        assertThat(study.get("/estimates/main").get("warnings").toString()).contains("records of bleed are incomplete");
        study.upload("records", records);
        assertThat(study.fitted().get("warnings").toString() + study.get("/estimates/main"))
                .doesNotContain("incomplete", "K26");
        study.request().delete("/people/bob-expunged").then().statusCode(200);
        Databases.awaitNoMentionOf("-expunged");
    }
}
