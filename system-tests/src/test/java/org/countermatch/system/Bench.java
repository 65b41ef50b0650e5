package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.countermatch.cli.demo.Registry;

/** What the benchmarks share: the cohorts, the command, the peers in R, and the table of results. */
final class Bench {
    static final Path FOLDER = Stack.HOME.resolve("system-tests/target/benchmark");

    /** {@code -Dshrink=10} makes every cohort that much smaller, for a quick look. */
    static final int SHRINK = Integer.getInteger("shrink", 1);

    static final int SMALL = 100_000 / SHRINK;
    static final int LARGE = 1_000_000 / SHRINK;

    private static final Path RESULTS = FOLDER.resolve("results.md");
    private static final Map<Integer, Cost> ANALYSE = new HashMap<>();
    private static boolean begun;

    record Peer(double seconds, List<Double> coefficients) {}

    /** Of a whole process: its time, and its peak resident memory. */
    record Cost(double seconds, double megabytes) {}

    private Bench() {}

    static Path cohort(int people) throws IOException {
        Path file = Files.createDirectories(FOLDER).resolve(people + ".csv");
        if (!Files.exists(file)) {
            Path draft = FOLDER.resolve("draft.csv");
            try (Writer out = Files.newBufferedWriter(draft)) {
                Registry.write(out, people, 1);
            }
            Files.move(draft, file);
        }
        return file;
    }

    /** The whole process, started as a user starts it. */
    static Cost analyse(int people) throws Exception {
        if (!ANALYSE.containsKey(people)) {
            ANALYSE.put(people, analyse(people > LARGE ? 1 : 5, "", Registry.STUDY, cohort(people)));
        }
        return ANALYSE.get(people);
    }

    static Cost analyse(int runs, String javaOptions, String study, Object... files) throws Exception {
        List<Object> command = new ArrayList<>(List.of(
                "env",
                "JAVA_OPTS=" + javaOptions,
                Stack.HOME.resolve("countermatch"),
                "analyse",
                Files.writeString(FOLDER.resolve("study.yaml"), study)));
        command.addAll(List.of(files));
        return cost(runs, "main: converged", command);
    }

    /** The medians of some runs, each of which has to print the expected text. GNU time gives the memory. */
    static Cost cost(int runs, String expected, List<Object> command) throws Exception {
        Path peak = FOLDER.resolve("peak");
        ProcessBuilder timed =
                new ProcessBuilder(Stream.concat(Stream.of("/usr/bin/time", "-f", "%M", "-o", peak), command.stream())
                        .map(Object::toString)
                        .toList());
        List<Double> megabytes = new ArrayList<>();
        double seconds = median(0, runs, () -> {
            assertThat(output(timed)).contains(expected);
            return megabytes.add(Double.parseDouble(Files.readString(peak)) * 1024 / 1e6);
        });
        return new Cost(seconds, quantile(megabytes, 0.5));
    }

    static Peer peer(String job, Path file) throws Exception {
        String script = Path.of(Bench.class.getResource("/peers.R").toURI()).toString();
        List<Double> numbers = Stream.of(output(new ProcessBuilder("Rscript", script, job, file.toString()))
                        .trim()
                        .split(" "))
                .map(Double::valueOf)
                .toList();
        return new Peer(numbers.get(0), numbers.subList(1, numbers.size()));
    }

    static double seconds(Callable<?> work) throws Exception {
        long start = System.nanoTime();
        work.call();
        return (System.nanoTime() - start) / 1e9;
    }

    static double median(int warmUps, int runs, Callable<?> work) throws Exception {
        List<Double> seconds = new ArrayList<>();
        for (int run = 0; run < warmUps + runs; run++) {
            seconds.add(seconds(work));
        }
        return quantile(seconds.subList(warmUps, seconds.size()), 0.5);
    }

    static double quantile(List<Double> values, double share) {
        return values.stream().sorted().toList().get((int) Math.ceil(share * values.size()) - 1);
    }

    /** One line of the results: two times, and the first as a multiple of the second. */
    static void report(String first, double firstSeconds, String second, double secondSeconds) throws IOException {
        if (!begun) {
            Files.writeString(RESULTS, "| A | Seconds | B | Seconds | A ÷ B |\n|---|--:|---|--:|--:|\n");
        }
        begun = true;
        String line = String.format(
                Locale.ROOT,
                "| %s | %.3g | %s | %.3g | %.3g |%n",
                first,
                firstSeconds,
                second,
                secondSeconds,
                firstSeconds / secondSeconds);
        Files.writeString(RESULTS, line, StandardOpenOption.APPEND);
        System.out.print(line);
    }

    static String count(int number) {
        return String.format(Locale.ROOT, "%,d", number);
    }

    static String output(ProcessBuilder command) throws IOException, InterruptedException {
        Path log = FOLDER.resolve("errors.log");
        Process process = command.redirectError(log.toFile()).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(Files.readString(log)).isZero();
        return output;
    }
}
