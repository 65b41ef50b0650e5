package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * All that a registry and a lab send to a study before, during and after an upgrade. It uses only what the first
 * release has. Where the times are numbers, many differ by rounding noise alone, among cases and others alike.
 */
record Deliveries(String name, boolean dated, String design) {
    static final List<Deliveries> ALL = List.of(
            new Deliveries("dated", true, "{type: counterMatching, by: dust, cuts: {caseQuantiles: 2}, perStratum: 2}"),
            new Deliveries("near-ties", false, "{type: simple, controls: 3, match: [town]}"),
            new Deliveries("grouped", false, "{type: counterMatching, by: town, perStratum: 4, ties: grouped}"),
            new Deliveries("whole", false, "{type: fullCohort, ties: efron}"));

    private static final int PEOPLE = 160;

    /** One request. */
    record Write(String method, String path, String body) {
        static Write table(String table, String content) {
            return new Write("POST", "/" + table, content);
        }

        void to(Api study) {
            var response = study.send(method, path, body);
            assertThat(response.statusCode())
                    .as("%s %s%s: %s", method, study.id(), path, response.asString())
                    .isBetween(200, 202);
        }
    }

    /** It has no {@code priority}, so the release that stores it settles how it is drawn. */
    String definition() {
        return """
                seed: 7
                timescale: %s
                variables:
                  town: {type: category, reference: north}
                  dose: {type: number, measured: true}
                  job: {type: history, initial: 0}
                  dust: {type: cumulative, exposure: silica}
                design: %s
                models:
                  main: {formula: dose + job + dust}
                """.formatted(dated ? "age" : "time", design);
    }

    /** Every kind of table. */
    List<Write> first() {
        return List.of(
                completeThrough(0),
                Write.table("history", history(0, 60)),
                Write.table("exposures", exposures(0, 130)),
                Write.table("subjects", subjects(0, 120, 1)),
                completeThrough(15),
                Write.table("measurements", measurements(0, 90)),
                Write.table("unmeasurable", "id,reason\np90,refused\np91,no specimen\n"));
    }

    /** These leave a second estimate, and controls that were replaced. */
    List<Write> corrections() {
        return List.of(
                Write.table("subjects", subjects(10, 30, 2)),
                Write.table("retractions", "id\np31\np32\n"),
                new Write("DELETE", "/people/p33", ""));
    }

    /** One for each place where a revision can wait, in the order of {@link Blockage}. */
    List<Write> inFlight() {
        return List.of(
                Write.table("measurements", measurements(92, 105)),
                Write.table("history", history(50, 100)),
                Write.table("retractions", "id\np40\np41\np42\n"),
                completeThrough(25),
                Write.table("exposures", exposures(125, PEOPLE)),
                Write.table("unmeasurable", "id,variable\np110,dose\np111,dose\n"),
                latestSubjects());
    }

    ProducerRecord<String, String> feedRecord(Api study) {
        return new ProducerRecord<>("countermatch.registry-feed", study.id(), """
                {"table": "retractions", "version": 1, "rows": [{"id": "p43"}]}
                """);
    }

    /** What the study already has. */
    List<Write> repeats() {
        return List.of(
                new Write("PUT", "", definition()),
                latestSubjects(),
                Write.table("history", history(50, 100)),
                Write.table("exposures", exposures(125, PEOPLE)),
                Write.table("measurements", measurements(92, 105)));
    }

    /** Every kind of table again. Two people who were retracted come back, with what was kept for them. */
    List<Write> later() {
        return List.of(
                Write.table("subjects", subjects(140, PEOPLE, 1)),
                Write.table("subjects", subjects(40, 42, 3)),
                Write.table("history", history(100, PEOPLE)),
                Write.table("exposures", "id,exposure,start,end,intensity\np1,silica,,,\n"),
                Write.table("measurements", measurements(112, 150)),
                Write.table("unmeasurable", "id\np150\n"),
                Write.table("retractions", "id\np2\np3\n"),
                completeThrough(40));
    }

    private Write latestSubjects() {
        return Write.table("subjects", subjects(44, 140, 1));
    }

    private Write completeThrough(int step) {
        return new Write(
                "PUT", "/complete-through", "{\"time\": " + (dated ? '"' + time(step) + '"' : time(step)) + "}");
    }

    /** Every fourth person leaves at about 0.1, by one of three roundings. */
    private String subjects(int from, int to, int version) {
        return rows("id,birth,entry,exit,event,town", from, to, i -> {
            Random random = random(i, version);
            int step = i % 4 == 0 ? 1 : 2 + random.nextInt(30);
            String noisy = i % 4 == 0
                    ? List.of("0.100000000000001", "0.0999999999999943", "0.1").get(i / 4 % 3)
                    : Double.toString((60 + i + step / 10.0) - (60 + i));
            return String.join(
                    ",",
                    LocalDate.of(1950, 1, 1).plusDays(random.nextInt(1500)).toString(),
                    time(0),
                    dated ? time(step) : noisy,
                    random.nextInt(3) == 0 ? "1" : "0",
                    random.nextBoolean() ? "north" : "south");
        });
    }

    private String history(int from, int to) {
        return rows("id,variable,time,value", from, to, i -> "job," + time(i % 9) + "," + i % 3);
    }

    private String exposures(int from, int to) {
        return rows(
                "id,exposure,start,end,intensity",
                from,
                to,
                i -> "silica," + time(-1 - i % 5) + "," + time(3 + i % 11) + "," + (1 + i % 7) / 4.0);
    }

    private static String measurements(int from, int to) {
        return rows("id,dose", from, to, i -> Double.toString(random(i, 0).nextInt(400) / 100.0));
    }

    private String time(int step) {
        return dated ? LocalDate.of(2000, 1, 1).plusDays(100L * step).toString() : Double.toString(step / 10.0);
    }

    private static Random random(int person, int version) {
        return new Random(new Random(1000L * person + version).nextLong());
    }

    private static String rows(String header, int from, int to, IntFunction<String> rest) {
        return IntStream.range(from, to)
                .mapToObj(i -> "p" + i + "," + rest.apply(i) + "\n")
                .collect(Collectors.joining("", header + "\n", ""));
    }
}
