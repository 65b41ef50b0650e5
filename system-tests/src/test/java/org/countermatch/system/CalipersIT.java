package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A pair's weight counts people near the control, so a correction can reweight a set whose own risk set it leaves alone. */
class CalipersIT {
    static final String SIMPLE = "{type: simple, controls: 3, match: [sex, {variable: z, within: 1}]}";
    static final String COUNTER_MATCHED =
            "{type: counterMatching, by: proxy, perStratum: 2, match: [{variable: z, within: 1}]}";
    static final String HEADER = "id,entry,exit,event,x,z,sex,proxy\n";

    static String definition(String id, String design) {
        return """
                id: %s
                seed: 2
                variables: {x: {type: number}, z: {type: number}, sex: {type: category}, proxy: {type: category}}
                design: %s
                models: {main: {formula: x + z}}
                """.formatted(id, design);
    }

    static String row(int person, Random random) {
        double z = random.nextInt(-30, 30) / 10.0;
        double x = Math.rint(10 * (z / 2 + random.nextGaussian())) / 10;
        return "p%d,%d,%d,%d,%s,%s,%s,%s\n"
                .formatted(
                        person,
                        random.nextInt(5),
                        5 + random.nextInt(20),
                        random.nextInt(5) / 4,
                        x,
                        z,
                        random.nextBoolean() ? "f" : "m",
                        x + random.nextGaussian() > 0 ? "high" : "low");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"calipers-simple|" + SIMPLE, "calipers-counter|" + COUNTER_MATCHED})
    @Execution(CONCURRENT)
    void liveEqualsOfflineAsCorrectionsArrive(String id, String design) {
        Random random = new Random(8);
        String definition = definition(id, design);
        Api study = Api.create(id, definition);
        Map<Integer, String> rows = new TreeMap<>();
        IntStream.range(0, 300).forEach(person -> rows.put(person, row(person, random)));
        study.upload("subjects", HEADER + String.join("", rows.values()));
        for (int step = 0; step < 9; step++) {
            int[] some = random.ints(0, 320).distinct().limit(3).toArray();
            if (step % 3 == 2 && rows.remove(some[0]) != null) {
                study.upload("retractions", "id\np" + some[0] + "\n");
            } else {
                IntStream.of(some).forEach(person -> rows.put(person, row(person, random)));
                study.upload(
                        "subjects", IntStream.of(some).mapToObj(rows::get).collect(Collectors.joining("", HEADER, "")));
            }
            study.sampled();
            assertThat(study.csv("/sets"))
                    .isEqualTo(Offline.run("sample", definition, HEADER + String.join("", rows.values())));
        }
        Offline.assertAsLive(study, definition, HEADER + String.join("", rows.values()));
        assertThat(study.get("").at("/counts/replacedControls").asInt()).isPositive();
    }
}
