package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.response.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random uploads, reverts and erasures, after which every revision's export has to repeat that revision. */
class ExportsIT {
    private static final String PLAIN = """
            seed: 1
            guards: []
            rows: intervals
            eventValues: [a, b]
            columns: {exit: stop}
            variables:
              g: {type: category, column: group}
              dose: {type: number, measured: true, belowDetection: root2}
              job: {type: history, initial: 0}
              dust: {type: cumulative, exposure: silica}
            design: {type: counterMatching, by: g, perStratum: 2}
            models:
              main: {formula: dose + job + dust, outcome: [a], estimator: weighted}
            """;
    private static final String CODED = PLAIN.replace(
                    "eventValues: [a, b]", "codes: {k: [K], m: [M]}\nfollowUp: {from: {washoutDays: 20}, outcome: k}")
            .replace(", outcome: [a]", "")
            .replace("variables:\n", "variables:\n  fills: {type: sum, codes: m}\n");

    @TempDir
    Path folder;

    private static String day(Random random, int from, int days) {
        return LocalDate.ofEpochDay(10_000L + from + random.nextInt(days)).toString();
    }

    private static String rows(Random random, String header, int people, Function<String, String> rows) {
        return random.ints(0, 150)
                .distinct()
                .limit(people)
                .mapToObj(i -> rows.apply("p" + i) + "\n")
                .collect(Collectors.joining("", header + "\n", ""));
    }

    private static String subjects(Random random, int people) {
        return rows(
                random,
                "id,entry,stop,event,group",
                people,
                id -> id + "," + day(random, 0, 50) + "," + day(random, 60, 40) + ",,x\n" + id + ","
                        + day(random, 100, 9) + "," + day(random, 200, 900) + ","
                        + List.of("a", "b", "", "", "").get(random.nextInt(5)) + ","
                        + (random.nextBoolean() ? "x" : "y"));
    }

    private static void write(Api study, Random random, int kind, int people) {
        Response response = switch (kind) {
            case 0 -> study.send("POST", "/subjects", subjects(random, people));
            case 1 ->
                study.send(
                        "POST",
                        "/measurements",
                        rows(
                                random,
                                "id,dose",
                                people,
                                id -> id + "," + (random.nextInt(5) == 0 ? "<0.05" : random.nextDouble())));
            case 2 ->
                study.send(
                        "POST",
                        "/history",
                        rows(
                                random,
                                "id,variable,time,value",
                                people,
                                id -> id + ",job," + (random.nextInt(5) == 0 ? "," : day(random, 0, 900) + ",1")));
            case 3 ->
                study.send(
                        "POST",
                        "/exposures",
                        rows(
                                random,
                                "id,exposure,start,end,intensity",
                                people,
                                id -> id + ",silica," + day(random, 0, 500) + ",," + random.nextDouble()));
            case 4 ->
                study.id().endsWith("coded")
                        ? study.send(
                                "POST",
                                "/records",
                                rows(
                                        random,
                                        "id,date,code,value,key",
                                        people,
                                        id -> id + "," + day(random, 0, 900) + "," + "KMZ".charAt(random.nextInt(3))
                                                + "," + random.nextInt(9) + "," + (random.nextBoolean() ? id : "")))
                        : study.send("POST", "/unmeasurable", rows(random, "id", 3, id -> id));
            case 5 -> study.send("POST", "/retractions", rows(random, "id", 3, id -> id));
            case 6 -> study.send("PUT", "/complete-through", "{time: " + day(random, 700, 400) + "}");
            default ->
                study.send(
                        "POST",
                        "/revisions/" + (study.get("").get("revision").asInt() - random.nextInt(3)) + "/revert",
                        "");
        };
        assertThat(response.statusCode()).as(response.asString()).isIn(kind > 6 ? List.of(200, 409) : List.of(200));
    }

    private static Map<String, String> files(Export export, String without) {
        Map<String, String> files = export.files();
        files.replaceAll((name, text) -> text.replaceAll("(?m)^(" + without + "),.*\n", ""));
        return files;
    }

    @ParameterizedTest
    @ValueSource(strings = {"plain", "coded"})
    void everyExportRepeatsItsRevisionLessTheErased(String kind) throws IOException {
        Random random = new Random(kind.length() + kind.charAt(0));
        Api study = Api.create("exports-" + kind, kind.equals("plain") ? PLAIN : CODED);
        IntStream.range(0, 5).forEach(table -> write(study, random, table, 150));
        Map<Long, Map<String, String>> taken = new TreeMap<>();
        for (int step = 0; step < 14; step++) {
            if (step % 7 == 5) {
                study.upload("erasures", "id\np" + step + "\n");
            } else {
                write(study, random, step % 2 == 0 ? random.nextInt(7) : step % 4 == 1 ? 4 : 7, 25);
            }
            study.send("POST", "/refit", "");
            long revision = study.fitted().get("revision").asLong();
            Export export = Export.of(study, revision);
            JsonNode estimate = Json.read(
                            Offline.command("analyse", export.zip(), "--json", "-o", folder.resolve("sets.csv")),
                            JsonNode.class)
                    .at("/estimates/0");
            assertThat(estimate.get("status").asText()).isEqualTo("converged");
            assertThat((Object) estimate).isEqualTo(study.get("/estimates/main"));
            assertThat(Files.readString(folder.resolve("sets.csv"))).isEqualTo(study.csv("/sets"));
            taken.put(revision, files(export, "p5|p12"));
        }
        assertThat(study.get("/revisions").findValuesAsText("table")).contains("revert", "erasure");
        for (Map.Entry<Long, Map<String, String>> then : taken.entrySet()) {
            assertThat(files(Export.of(study, then.getKey()), "nobody")).isEqualTo(then.getValue());
        }
        study.request().get("/export?revision=99").then().statusCode(404);
    }

    @Test
    void batchesAndResultsByCodeGiveWhatTheOfflineCommandsDo() throws IOException {
        String definition = Simulated.STUDY.replace("measured: true", "measured: true, belowDetection: half")
                + "id: coded-results\nbatches: {size: 30, duplicates: 2, minimumSets: 5}\n";
        Simulated cohort = Simulated.of(1000);
        Api study = Api.create("coded-results", definition);
        study.upload("subjects", cohort.subjects());
        assertThat(study.upload("batches", "{last: true}").get("batches"))
                .hasSizeGreaterThan(5)
                .allMatch(batch -> batch.get("codes").size() <= 30);
        assertThat(study.upload("batches?last=true", "").get("batches"))
                .as("nobody twice")
                .isEmpty();
        Map<String, Double> doses = cohort.lab()
                .lines()
                .skip(1)
                .collect(Collectors.toMap(line -> line.split(",")[0], line -> Double.valueOf(line.split(",")[1])));
        String key = study.csv("/batches/key");
        String results = key.lines()
                .skip(1)
                .map(line -> line.split(","))
                .map(cells -> cells[2].toLowerCase(Locale.ROOT) + ","
                        + (doses.get(cells[3]) < 0.05
                                ? "<0.05"
                                : doses.get(cells[3]) * (cells[4].equals("1") ? 1.5 : 1))
                        + "\n")
                .collect(Collectors.joining("", "code,dose\n", ""));
        assertThat(study.send("POST", "/results", results + "WRONG,1\n").asString())
                .contains("is in no batch");
        assertThat(study.upload("results", results).get("warnings").toString()).contains("below a detection limit");
        assertThat(study.fitted().at("/counts/toMeasure").asInt()).isZero();
        assertThat(study.get("/batches/quality")
                        .at("/variation/dose/coefficient")
                        .asDouble())
                .isCloseTo(Math.sqrt(2) / 5, within(1e-9));

        Path file = Files.writeString(folder.resolve("study.yaml"), definition);
        Path sets = Files.writeString(folder.resolve("sets.csv"), Offline.run("sample", definition, cohort.subjects()));
        String measurements = Offline.command(
                "batches",
                file,
                sets,
                "--key",
                Files.writeString(folder.resolve("key.csv"), key),
                "--results",
                Files.writeString(folder.resolve("results.csv"), results));
        Offline.assertSame(
                study.get("/estimates/main"),
                Offline.estimate(definition, cohort.subjects(), "--measurements", measurements));
        Offline.command("batches", file, sets, "--key", folder.resolve("own.csv"), "--last");
        assertThat(Offline.command("batches", file, sets, "--key", folder.resolve("own.csv"), "--last"))
                .isEqualTo("batch,position,code\n");
        assertThat(Files.readAllLines(folder.resolve("own.csv")).stream()
                        .map(line -> line.split(",")[3])
                        .collect(Collectors.toSet()))
                .isEqualTo(key.lines().map(line -> line.split(",")[3]).collect(Collectors.toSet()));
    }
}
