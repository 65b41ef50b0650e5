package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Random;
import org.countermatch.cli.demo.Registry;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Long histories in small heaps, strata that change with time, and ten million people through the services. */
class ScaleBenchmark {
    private static final int PEOPLE = 250_000 / Bench.SHRINK;
    private static final int CHANGES = 20;
    private static final String CHANGING = """
            seed: 1
            variables:
              job: {type: history, initial: 0}
              z1: {type: number}
            design: {type: counterMatching, by: job, cuts: [0.5], perStratum: 2}
            models:
              main: {formula: job + z1}
            """;

    @AfterEach
    void stop() {
        Stack.discard();
    }

    @Test
    void historiesOffline() throws Exception {
        Bench.report(
                "`analyse` on a changing variable, in 400 MB: " + Bench.count(PEOPLE) + " people with " + CHANGES
                        + " changes each",
                analyse(PEOPLE),
                "a tenth of them",
                analyse(PEOPLE / 10));
    }

    @Test
    void historiesLive() throws Exception {
        double offline = analyse(PEOPLE);
        Bench.report(
                "The same through the services, with 1 GB each",
                live("1g", CHANGING, Bench.cohort(PEOPLE), history(PEOPLE)),
                "`analyse`",
                offline);
    }

    @Test
    void tenMillionLive() throws Exception {
        int people = 10 * Bench.LARGE;
        double offline = Bench.analyse(people).seconds();
        Bench.report(
                Bench.count(people) + " people through the services, with 3 GB each",
                live("3g", Registry.STUDY.replace(", measured: true", ""), Bench.cohort(people), null),
                "`analyse`",
                offline);
    }

    private static double analyse(int people) throws Exception {
        return Bench.analyse(
                        3,
                        "-Xmx400m -XX:TieredStopAtLevel=4",
                        CHANGING,
                        Bench.cohort(people),
                        "--history",
                        history(people))
                .seconds();
    }

    /** From the first upload to the estimate. */
    private static double live(String heap, String definition, Path subjects, Path history) throws Exception {
        Stack.startNew(1, Map.of("JAVA_TOOL_OPTIONS", "-Xmx" + heap, "COUNTERMATCH_MAX_UPLOAD", "1G"));
        Api study = Api.create("large", definition);
        double seconds = Bench.seconds(() -> {
            if (history != null) {
                send(study, "history", history);
            }
            send(study, "subjects", subjects);
            return await().atMost(Duration.ofMinutes(20))
                    .pollInterval(Duration.ofSeconds(1))
                    .until(() -> study.get(""), status -> status.get("revision").equals(status.get("fittedRevision")));
        });
        assertThat(study.get("/estimates/main").get("status").asText()).isEqualTo("converged");
        PipelineBenchmark.reportSizes();
        return seconds;
    }

    private static void send(Api study, String table, Path file) {
        Api.json(study.request()
                .contentType("application/octet-stream")
                .body(file.toFile())
                .post("/" + table));
    }

    /** In order of time, so that no person's rows are together. */
    private static Path history(int people) throws IOException {
        Path file = Files.createDirectories(Bench.FOLDER).resolve("history-" + people + ".csv");
        Random random = new Random(1);
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("id,variable,time,value\n");
            for (int change = 0; change < CHANGES; change++) {
                for (int person = 0; person < people; person++) {
                    out.write("P" + person + ",job," + (14_000 + 900 * change + random.nextInt(900))
                            + (random.nextInt(5) == 0 ? ",1\n" : ",0\n"));
                }
            }
        }
        return file;
    }
}
