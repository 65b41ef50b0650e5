package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;

/** How long another study's requests take while one is under {@link Load}, against the same with none. */
class LoadBenchmark {
    private static final int REQUESTS = 60;

    private int people;

    /** The slowest status, and the slowest upload of a hundred new people. */
    private double[] slowest(Load callers, Api study) throws Exception {
        double[] seconds = new double[2];
        for (int i = 0; i < REQUESTS; i++) {
            String subjects = IntStream.range(people, people += 100)
                    .mapToObj(id -> "p" + id + "," + (1 + id % 900) + "," + (id % 50 == 0 ? 1 : 0) + ",low,50\n")
                    .collect(Collectors.joining("", "id,exit,event,proxy,age\n", ""));
            seconds[0] = Math.max(seconds[0], Bench.seconds(() -> callers.status(study)));
            seconds[1] = Math.max(seconds[1], Bench.seconds(() -> callers.upload(study, subjects)));
        }
        return seconds;
    }

    @Test
    void anotherStudyUnderOnesLoad() throws Exception {
        Files.createDirectories(Bench.FOLDER);
        Stack.startNew(30, Map.of());
        Api free = Api.create("free", Simulated.STUDY);
        try (Load load = new Load()) {
            slowest(load, free);
            double[] idle = slowest(load, free);
            load.begin(Api.create("busy", Simulated.STUDY), 160);
            double[] loaded = slowest(load, free);
            assertThat(load.isPlanning()).isTrue();
            assertThat(load.stillOpen()).isEqualTo(Load.STALLED);
            Bench.report("The slowest status under load", loaded[0], "With none", idle[0]);
            Bench.report("The slowest upload under load", loaded[1], "With none", idle[1]);
        }
    }
}
