package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A registry that corrects itself, through the real stack. */
class LiveRegistryIT {
    private static final String STUDY = """
            seed: 7
            guards: []
            timescale: age
            variables:
              sex: {type: category}
              smoking: {type: history, initial: 0}
              years: {type: duration, exposure: work, lag: 1}
              dose: {type: cumulative, exposure: dust, measured: true}
            design: {type: counterMatching, by: years, cuts: {caseQuantiles: 3, minimumCases: 10}, match: [sex]}
            models:
              main: {formula: dose + smoking}
            """;
    private static final String SUBJECTS = "id,birth,entry,exit,event,sex\n";
    private static final String HISTORY = "id,variable,time,value\n";
    private static final String EXPOSURES = "id,exposure,start,end,intensity\n";

    private final Random random = new Random(1);
    private final Map<String, String> subjects = new TreeMap<>();
    private final Map<String, String> history = new TreeMap<>();
    private final Map<String, String> exposures = new TreeMap<>();
    private String completeThrough = "2015-12-31";

    @Test
    void afterEveryReportTheSetsAreThoseOfAnOfflineDrawAndTheChangesExplainThem() {
        Api study = Api.create("live", STUDY);
        study.send("PUT", "/complete-through", "{\"time\": \"" + completeThrough + "\"}")
                .then()
                .statusCode(200);
        List<String> everyone =
                IntStream.range(0, 220).mapToObj(i -> String.format("%03d", i)).toList();
        report(study, "exposures", EXPOSURES, exposures, everyone, "work", this::work);
        report(study, "history", HISTORY, history, everyone, "", this::smoking);
        report(study, "subjects", SUBJECTS, subjects, everyone.subList(0, 180), "", this::subject);
        String resolved = study.sampled().get("study").toString();
        assertThat(resolved).contains("\"resolved\":[");
        study.send("PUT", "", STUDY).then().statusCode(200);
        for (int step = 0; step < 40; step++) {
            List<String> some = random.ints(1 + random.nextInt(6), 0, everyone.size())
                    .distinct()
                    .mapToObj(everyone::get)
                    .toList();
            step(study, some);
            assertThat(study.sampled().get("study")).hasToString(resolved);
            assertThat(study.csv("/sets"))
                    .as("step %d", step)
                    .isEqualTo(Offline.run("sample", resolved, SUBJECTS + all(subjects), options()));
        }
        JsonNode counts = study.fitted().get("counts");
        assertThat(Stream.of("waitingCases", "replacedControls", "unusedMeasurements", "measured"))
                .allMatch(key -> counts.get(key).asInt() > 0);
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("converged");
        Offline.assertSame(
                study.get("/estimates/main"), Offline.estimate(resolved, SUBJECTS + all(subjects), options()));

        Set<String> replayed = new HashSet<>();
        for (JsonNode change : study.get("/changes?limit=10000").get("changes")) {
            String place =
                    change.get("set").asText() + "," + change.get("person").asText();
            String kind = change.get("kind").asText();
            assertThat(kind.equals("joined") ? replayed.add(place) : !kind.equals("left") || replayed.remove(place))
                    .isTrue();
        }
        assertThat(study.csv("/sets").lines().skip(1).map(line -> line.substring(0, 7)))
                .containsExactlyInAnyOrderElementsOf(replayed);
    }

    private void step(Api study, List<String> some) {
        switch (random.nextInt(8)) {
            case 0 -> {
                completeThrough = date(2012, 6);
                study.send("PUT", "/complete-through", "{\"time\": \"" + completeThrough + "\"}")
                        .then()
                        .statusCode(200);
            }
            case 1 -> {
                study.upload("retractions", "id\n" + String.join("\n", some));
                some.forEach(subjects::remove);
            }
            case 2 ->
                assertThat(study.upload("subjects", SUBJECTS + all(subjects))
                                .get("unchanged")
                                .asInt())
                        .isEqualTo(subjects.size());
            case 3 -> report(study, "history", HISTORY, history, some, "", this::smoking);
            case 4 -> report(study, "exposures", EXPOSURES, exposures, some, "work", this::work);
            case 5 ->
                report(
                        study,
                        "exposures",
                        EXPOSURES,
                        exposures,
                        study.get("/worklist").get("worklist").findValuesAsText("id"),
                        "dust",
                        id -> id
                                + (random.nextInt(4) == 0
                                        ? ",dust,,,\n"
                                        : ",dust," + date(1980, 10) + "," + date(1990, 20) + ",0." + random.nextInt(100)
                                                + "\n"));
            default -> report(study, "subjects", SUBJECTS, subjects, some, "", this::subject);
        }
    }

    private static void report(
            Api study,
            String table,
            String header,
            Map<String, String> kept,
            List<String> ids,
            String part,
            UnaryOperator<String> rows) {
        ids.forEach(id -> kept.put(id + part, rows.apply(id)));
        study.upload(table, header + ids.stream().map(id -> kept.get(id + part)).collect(Collectors.joining()));
    }

    private String[] options() {
        return new String[] {
            "--history",
            HISTORY + all(history),
            "--exposures",
            EXPOSURES + all(exposures),
            "--complete-through",
            completeThrough
        };
    }

    private String subject(String id) {
        boolean open = random.nextInt(3) == 0;
        return String.join(
                ",",
                id,
                date(1945, 10),
                date(1995, 5),
                open ? "" : date(2001, 19),
                !open && random.nextBoolean() ? "1" : "0",
                random.nextBoolean() ? "f\n" : "m\n");
    }

    private String smoking(String id) {
        return id + ",smoking," + date(1995, 20) + "," + random.nextInt(3) + "\n";
    }

    private String work(String id) {
        return id + ",work," + date(1970, 20) + "," + (random.nextBoolean() ? "" : date(1991, 15)) + ",\n";
    }

    private String date(int year, int years) {
        return LocalDate.of(year, 1, 1).plusDays(random.nextInt(365 * years)).toString();
    }

    private static String all(Map<String, String> rows) {
        return String.join("", rows.values());
    }
}
