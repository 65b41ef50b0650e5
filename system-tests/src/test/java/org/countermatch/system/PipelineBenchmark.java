package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.cli.demo.Registry;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;

/** The services, each in a heap of 1 GB, on one machine with Kafka and PostgreSQL. The smaller study goes first, and warms them up. */
class PipelineBenchmark {
    private static final int PER_SECOND = Integer.getInteger("rate", 20);
    private static final int REPORTS = Integer.getInteger("seconds", 300) * PER_SECOND;
    private static final int ROUNDS = 5;
    private static final int LATE_REPORTS = 9;
    private static final int ENTRY = 1;
    private static final int EXIT = 2;
    private static final int EVENT = 3;
    private static final int EXPOSED = 5;

    private Reporter reporter;

    /** A study, and the people of its file who can still be reported as cases. */
    private record Fed(Api study, String header, Iterator<String> healthy, double toSets, double toEstimate) {
        /** A late report also ends the person's follow-up halfway, which takes them out of the risk sets after that. */
        String nextCase(boolean late) {
            String[] cells = healthy.next().split(",");
            cells[EVENT] = "1";
            cells[EXIT] =
                    late ? "" + (Integer.parseInt(cells[ENTRY]) + Integer.parseInt(cells[EXIT])) / 2 : cells[EXIT];
            return String.join(",", cells);
        }
    }

    @AfterAll
    static void stop() {
        Stack.discard();
    }

    /** The two sides take turns, each time on a new stack, since a shared machine changes its speed from minute to minute. */
    @Test
    void backfillAgainstOffline() throws Exception {
        List<Double> live = new ArrayList<>();
        List<Double> offline = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            Stack.discard();
            double analyse = Bench.analyse(3, "", Registry.STUDY, Bench.cohort(Bench.LARGE))
                    .seconds();
            start();
            try (Reporter opened = new Reporter()) {
                reporter = opened;
                backfill(Bench.SMALL);
                offline.add(analyse + copy(Bench.cohort(Bench.LARGE)));
                live.add(backfill(Bench.LARGE).toEstimate());
            }
            System.out.printf("Round %d: %.1f s against %.1f s%n", round + 1, live.get(round), offline.get(round));
        }
        Bench.report(
                "From the upload of " + Bench.count(Bench.LARGE) + " people to their estimate",
                Bench.quantile(live, 0.5),
                "`analyse` and COPY",
                Bench.quantile(offline, 0.5));
    }

    private static void start() {
        Stack.startNew(30, Map.of("JAVA_TOOL_OPTIONS", "-Xmx1g"));
        Api.create("first", Registry.STUDY).sampled();
    }

    @Test
    void followAndRestart() throws Exception {
        start();
        try (Reporter opened = new Reporter()) {
            reporter = opened;
            Fed small = backfill(Bench.SMALL);
            Fed large = backfill(Bench.LARGE);
            String many = Bench.count(Bench.LARGE) + " people";
            String few = "at " + Bench.count(Bench.SMALL);
            reportSizes();

            // The compilers' work on this path would otherwise fall to whichever study is timed first.
            follow(small, REPORTS / 5);
            List<Double> inSmall = follow(small, REPORTS);
            List<Double> inLarge = follow(large, REPORTS);
            Bench.report(
                    "A new case's set at " + many + ", 99th percentile",
                    Bench.quantile(inLarge, 0.99),
                    few,
                    Bench.quantile(inSmall, 0.99));
            Bench.report(
                    "Its median in the last fifth of " + REPORTS / PER_SECOND + " seconds",
                    Bench.quantile(inLarge.subList(REPORTS * 4 / 5, REPORTS), 0.5),
                    "in the first",
                    Bench.quantile(inLarge.subList(0, REPORTS / 5), 0.5));
            Bench.report("A late case that halves a follow-up, at " + many, late(large), few, late(small));
            double restart = restart(large);
            Bench.report(
                    "From a sampler's restart to its next set, at " + many,
                    restart,
                    "the backfill, to its estimate",
                    large.toEstimate());
            Bench.report("The same", restart, "the backfill, to its sets", large.toSets());
            besideRebuild(small, large);
        }
    }

    private Fed backfill(int people) throws Exception {
        Path file = Bench.cohort(people);
        List<String> lines = Files.readAllLines(file);
        Api study = Api.create("registry-" + people, Registry.STUDY);
        long start = System.nanoTime();
        long sampled = reporter.upload(study.id(), HttpRequest.BodyPublishers.ofFile(file))
                .join();
        String results = study.csv("/worklist")
                .lines()
                .skip(1)
                .map(item -> item.split(",")[0])
                .map(id -> id + ","
                        + lines.get(1 + Integer.parseInt(id.substring(1))).split(",")[EXPOSED])
                .collect(Collectors.joining("\n", "id,exposed\n", ""));
        long revision = study.upload("measurements", results).get("revision").asLong();
        reporter.published(study.id(), revision).join();
        // Asking for the refit keeps the schedule's phase out of the time.
        await().atMost(Stack.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(250))
                .until(() -> {
                    study.send("POST", "/refit", "");
                    return study.get("").get("fittedRevision").asLong() == revision;
                });
        assertThat(PlainKafka.estimate(study.id(), revision).get("status").asText())
                .isEqualTo("converged");
        return new Fed(
                study,
                lines.get(0),
                lines.stream()
                        .skip(1)
                        .filter(line -> line.split(",")[EVENT].equals("0"))
                        .limit(2L * REPORTS + 1000)
                        .toList()
                        .iterator(),
                (sampled - start) / 1e9,
                (System.nanoTime() - start) / 1e9);
    }

    private static double copy(Path file) throws Exception {
        try (Connection connection = Databases.connect("postgres");
                Statement statement = connection.createStatement();
                InputStream in = Files.newInputStream(file)) {
            statement.execute(
                    "create table yardstick (id text primary key, entry int, exit int, event int, proxy int, exposed int, z1 float, z2 float, z3 float, z4 float)");
            double seconds = Bench.seconds(() -> connection
                    .unwrap(PGConnection.class)
                    .getCopyAPI()
                    .copyIn("copy yardstick from stdin (format csv, header)", in));
            // Its vacuum would otherwise fall within the backfill.
            statement.execute("drop table yardstick");
            return seconds;
        }
    }

    /** Counting a heap's objects collects its garbage first. */
    static void reportSizes() throws Exception {
        for (String name : List.of("cohort", "sampler", "fitter")) {
            List<String> histogram = Bench.output(new ProcessBuilder(
                            Path.of(Stack.JAVA).resolveSibling("jcmd").toString(),
                            "" + Stack.process(name + "-service").pid(),
                            "GC.class_histogram"))
                    .lines()
                    .toList();
            long heap = Long.parseLong(histogram.get(histogram.size() - 1).split(" +")[2]);
            try (Connection connection = Databases.connect(name);
                    Statement statement = connection.createStatement();
                    ResultSet size = statement.executeQuery("select pg_database_size(current_database())")) {
                size.next();
                System.out.printf(
                        "%s-service holds %d MB of heap, and %d MB in its database%n",
                        name, heap / 1_000_000, size.getLong(1) / 1_000_000);
            }
        }
    }

    private List<Double> follow(Fed fed, int reports) {
        return reporter.delays(
                fed.study().id(),
                fed.header(),
                Stream.generate(() -> fed.nextCase(false)).limit(reports),
                PER_SECOND);
    }

    private double late(Fed fed) throws Exception {
        return Bench.median(
                2,
                LATE_REPORTS,
                () -> reporter.report(fed.study().id(), fed.header(), fed.nextCase(true))
                        .join());
    }

    /** From the start of the new process, so with the JVM's start and the rebalance. */
    private double restart(Fed fed) throws Exception {
        ProcessHandle old = Stack.process("sampler-service");
        old.destroy();
        await().atMost(Stack.PATIENCE).until(() -> !old.isAlive());
        CompletableFuture<Long> published = reporter.report(fed.study().id(), fed.header(), fed.nextCase(false));
        await().atMost(Stack.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(10))
                .ignoreExceptions()
                .until(() -> !Stack.process("sampler-service").equals(old));
        return Bench.seconds(published::join);
    }

    private void besideRebuild(Fed small, Fed large) throws IOException {
        follow(small, 1);
        long start = System.nanoTime();
        CompletableFuture<Long> rebuilt = CompletableFuture.supplyAsync(
                        () -> Api.json(large.study().send("POST", "/rebuild", "")))
                .thenCompose(status -> reporter.published(
                        large.study().id(), status.get("revision").asLong()));
        List<Double> delays = reporter.delays(
                small.study().id(),
                small.header(),
                Stream.generate(() -> small.nextCase(false)).takeWhile(row -> !rebuilt.isDone()),
                2);
        Bench.report(
                "A rebuild of the large study",
                (rebuilt.join() - start) / 1e9,
                "the slowest new case of the small one meanwhile",
                Bench.quantile(delays, 1));
    }
}
