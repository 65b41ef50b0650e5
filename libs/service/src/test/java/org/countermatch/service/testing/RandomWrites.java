package org.countermatch.service.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.restassured.response.Response;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A study of every kind of table, and the random uploads, reverts and erasures that it gets. */
public final class RandomWrites {
    /** The ids that the steps erase, as a pattern. */
    public static final String ERASED = "p5|p12";

    public static final int STEPS = 14;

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

    private final boolean coded;
    private final Random random;

    /** The study's routes. */
    public interface Routes {
        Response send(String method, String path, String body);
    }

    /** The kind is "plain", or "coded" for a study whose cases come from records. */
    public RandomWrites(String kind) {
        coded = kind.equals("coded");
        random = new Random(kind.length() + kind.charAt(0));
    }

    public String definition() {
        return coded ? CODED : PLAIN;
    }

    public void fill(Routes study) {
        IntStream.range(0, 5).forEach(table -> write(study, table, 150));
    }

    public void step(Routes study, int step) {
        if (step % 7 == 5) {
            study.send("POST", "/erasures", "id\np" + step + "\n").then().statusCode(200);
        } else {
            write(study, step % 2 == 0 ? random.nextInt(7) : step % 4 == 1 ? 4 : 7, 25);
        }
    }

    private void write(Routes study, int kind, int people) {
        Response response = switch (kind) {
            case 0 -> study.send("POST", "/subjects", subjects(people));
            case 1 -> study.send("POST", "/measurements", rows("id,dose", people, this::measurement));
            case 2 -> study.send("POST", "/history", rows("id,variable,time,value", people, this::history));
            case 3 -> study.send("POST", "/exposures", rows("id,exposure,start,end,intensity", people, this::exposure));
            case 4 ->
                coded
                        ? study.send("POST", "/records", rows("id,date,code,value,key", people, this::record))
                        : study.send("POST", "/unmeasurable", rows("id", 3, id -> id));
            case 5 -> study.send("POST", "/retractions", rows("id", 3, id -> id));
            case 6 -> study.send("PUT", "/complete-through", "{time: " + day(700, 400) + "}");
            default -> {
                int latest =
                        StudyApi.json(study.send("GET", "", "")).get("revision").asInt();
                yield study.send("POST", "/revisions/" + (latest - random.nextInt(3)) + "/revert", "");
            }
        };
        assertThat(response.statusCode()).as(response.asString()).isIn(kind > 6 ? List.of(200, 409) : List.of(200));
    }

    private String measurement(String id) {
        return id + "," + (random.nextInt(5) == 0 ? "<0.05" : random.nextDouble());
    }

    private String history(String id) {
        return id + ",job," + (random.nextInt(5) == 0 ? "," : day(0, 900) + ",1");
    }

    private String exposure(String id) {
        return id + ",silica," + day(0, 500) + ",," + random.nextDouble();
    }

    private String record(String id) {
        return id + "," + day(0, 900) + "," + "KMZ".charAt(random.nextInt(3)) + "," + random.nextInt(9) + ","
                + (random.nextBoolean() ? id : "");
    }

    private String day(int from, int days) {
        return LocalDate.ofEpochDay(10_000L + from + random.nextInt(days)).toString();
    }

    private String rows(String header, int people, Function<String, String> rows) {
        return random.ints(0, 150)
                .distinct()
                .limit(people)
                .mapToObj(i -> rows.apply("p" + i) + "\n")
                .collect(Collectors.joining("", header + "\n", ""));
    }

    private String subjects(int people) {
        return rows(
                "id,entry,stop,event,group",
                people,
                id -> id + "," + day(0, 50) + "," + day(60, 40) + ",,x\n" + id + ","
                        + day(100, 9) + "," + day(200, 900) + ","
                        + List.of("a", "b", "", "", "").get(random.nextInt(5)) + ","
                        + (random.nextBoolean() ? "x" : "y"));
    }
}
