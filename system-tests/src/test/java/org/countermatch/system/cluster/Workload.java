package org.countermatch.system.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpResponse;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import org.countermatch.system.Offline;

/** A registry and a lab at work on one study by HTTP: people, coded records, slips that are reverted, and blind batches. */
final class Workload {
    private static final String STUDY = """
        seed: 3
        timescale: age
        codes: {bleed: [K25], drug: [M01]}
        followUp: {outcome: bleed}
        variables: {using: {type: current, codes: drug, supplyDays: 400}, level: {type: number, measured: true}}
        design: {type: counterMatching, by: using, cuts: [0], perStratum: 1}
        batches: {size: 12, minimumSets: 2}
        models:
          main: {formula: using + level}
        """;
    private static final String SUBJECTS = "id,birth,entry,exit\n";
    private static final String RECORDS = "id,date,code\n";
    private static final int PEOPLE = 3;

    private final Client client;
    private final Random random = new Random(1);
    private final StringBuilder subjects = new StringBuilder(SUBJECTS);
    private final StringBuilder records = new StringBuilder(RECORDS);
    /** The true rows of people for whom a slip had no answer, so that it may arrive at any time. */
    private final StringBuilder inDoubt = new StringBuilder(SUBJECTS);

    private final Map<String, String> levels = new TreeMap<>();
    /** What each acknowledged revision was made by. */
    private final NavigableMap<Long, String> causes = new ConcurrentSkipListMap<>();

    private List<String> key = List.of();
    private int rounds;

    Workload(Cluster cluster, String study) {
        client = new Client(cluster.gateways(), study).create(STUDY);
        step();
    }

    void step() {
        List<String> people = new ArrayList<>();
        StringBuilder coded = new StringBuilder();
        for (int i = 0; i < PEOPLE; i++) {
            String id = "p" + (rounds * PEOPLE + i);
            people.add(String.join(",", id, day(1950, 700), day(2000, 200), day(2003, 300)) + "\n");
            coded.append(id + "," + day(2000, 1000) + ",M01A\n");
            // Cases grow rare, since every upload has all the sets weighted and published again.
            coded.append(i == 0 && rounds % (rounds < 40 ? 2 : 12) == 0 ? id + "," + day(2001, 700) + ",K25\n" : "");
        }
        JsonNode receipt = upload("subjects", SUBJECTS + String.join("", people));
        assertThat(receipt.get("added").asInt())
                .as("an upload that is sent again was whole or absent")
                .isIn(0, PEOPLE);
        people.forEach(subjects::append);
        upload("records", RECORDS + coded);
        records.append(coded);
        if (rounds % 4 == 1) {
            slip(people.get(0));
        } else if (rounds % 4 == 3) {
            assay();
        }
        rounds++;
    }

    Client client() {
        return client;
    }

    /** Every acknowledged revision is there as what it was, and the sets and the estimate are the offline ones. */
    String verify() {
        assay();
        if (inDoubt.length() > SUBJECTS.length()) {
            client.post("/subjects", inDoubt.toString());
        }
        JsonNode status = client.fitted();
        Map<Long, String> stored = new HashMap<>();
        client.get("/revisions?limit=10000")
                .get("revisions")
                .forEach(each -> stored.put(
                        each.get("revision").asLong(), each.get("table").asText()));
        assertThat(stored).containsAllEntriesOf(causes);
        assertThat(status.get("warnings").toString()).doesNotContain("has stopped", "ahead of", "did not answer");
        String lab = levels.entrySet().stream()
                .map(each -> each.getKey() + "," + each.getValue() + "\n")
                .collect(Collectors.joining("", "id,level\n", ""));
        String[] tables = {"--records", records.toString(), "--measurements", lab};
        assertThat(client.csv("/sets")).isEqualTo(Offline.run("sample", STUDY, subjects.toString(), tables));
        assertThat(stored).containsValue("revert");
        assertThat(levels).as("the specimens").isNotEmpty();
        String definition = STUDY + "id: " + client.study;
        Offline.assertSame(client.get("/estimates/main"), Offline.estimate(definition, subjects.toString(), tables));
        Offline.assertSame(
                client.awaitStreamed(status.get("revision").asLong()),
                Offline.estimate(
                        definition, subjects.toString(), "--public", tables[0], tables[1], tables[2], tables[3]));
        return "%d revisions, %d of them reverts; %d sets; %d specimens; %d slips with no answer"
                .formatted(
                        stored.size(),
                        Collections.frequency(stored.values(), "revert"),
                        status.at("/counts/sets").asInt(),
                        levels.size(),
                        inDoubt.toString().lines().count() - 1);
    }

    private JsonNode upload(String table, String rows) {
        JsonNode receipt = client.post("/" + table, rows);
        long revision = receipt.get("revision").asLong();
        assertThat(causes.tailMap(revision, true))
                .as("a revision's number is not given out twice")
                .isEmpty();
        // One that changed nothing had been stored already, and a late slip may have come since.
        if (!receipt.get("changes").isEmpty()) {
            causes.put(revision, table);
        }
        return receipt;
    }

    /** Someone's follow-up is cut short by mistake. */
    private void slip(String row) {
        Optional<JsonNode> receipt = client.once(
                        "POST", "/subjects", SUBJECTS + row.replaceFirst("2003-.*", "2000-12-31"))
                .map(Client::json);
        if (receipt.isEmpty()) {
            inDoubt.append(row);
            return;
        }
        long revision = receipt.orElseThrow().get("revision").asLong();
        causes.put(revision, "subjects");
        HttpResponse<String> answer = client.insist("POST", "/revisions/" + revision + "/revert", "");
        // It is refused if it has been done already, by a request whose answer was lost.
        assertThat(answer.statusCode()).as(answer.body()).isIn(200, 409);
    }

    private void assay() {
        client.post("/batches", "");
        List<String> issued = client.csv("/batches/key").lines().skip(1).toList();
        assertThat(issued.stream().limit(key.size()))
                .as("no batch that was issued is lost")
                .containsExactlyElementsOf(key);
        StringBuilder results = new StringBuilder();
        for (String line : issued.subList(key.size(), issued.size())) {
            String[] cells = line.split(",");
            String level = "" + (10 + random.nextInt(90)) / 10.0;
            levels.put(cells[3], level);
            results.append(cells[2] + "," + level + "\n");
        }
        key = issued;
        if (!results.isEmpty()) {
            client.post("/results", "code,level\n" + results);
        }
    }

    private String day(int year, int days) {
        return LocalDate.of(year, 1, 1).plusDays(random.nextInt(days)).toString();
    }
}
