package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import java.time.LocalDate;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Start-stop rows, event dates and noisy times, through the services. */
class UsersFilesIT {
    private static final String VARIABLES =
            "seed: 1\nvariables: {job: {type: category}, x: {type: number}}\nmodels: {main: {formula: job + x}}\n";

    /** Times are tenths with rounding noise, and a third of the rows follow a gap. */
    private static String startStop(long seed, int people) {
        Random random = new Random(seed);
        StringBuilder table = new StringBuilder("id,entry,exit,event,job,x\n");
        for (int i = 0; i < people; i++) {
            int end = 0;
            for (int left = random.nextInt(3); left >= 0; left--) {
                int start = end + random.nextInt(3) / 2;
                end = start + 1 + random.nextInt(9);
                table.append("p%d,%s,%s,%s,%s,%d\n"
                        .formatted(
                                i,
                                start / 10.0,
                                i + end / 10.0 - i,
                                left == 0 && random.nextInt(4) == 0,
                                random.nextBoolean() ? "office" : "mine",
                                random.nextInt(4)));
            }
        }
        return table.toString();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"spells-drawn|type: counterMatching, by: job", "spells-whole|type: fullCohort, ties: efron"})
    @Execution(CONCURRENT)
    void anUploadReplacesAllOfAPersonsRowsAndNoisyTimesAreMergedAsOffline(String id, String design) {
        String definition = "id: " + id + "\nrows: intervals\ndesign: {" + design + "}\n" + VARIABLES;
        Api study = Api.create(id, definition);
        study.upload("subjects", startStop(1, 200));
        assertThat(study.get("").at("/study/nearTies").asText()).isEqualTo("merged");

        String corrected = startStop(2, 10);
        assertThat(study.upload("subjects", corrected).get("changed").asInt()).isEqualTo(10);
        assertThat(Api.json(study.send("PUT", "", definition)).get("revision").asInt())
                .isEqualTo(3);
        Offline.assertAsLive(
                study,
                definition,
                corrected
                        + startStop(1, 200)
                                .lines()
                                .filter(line -> line.matches("p\\d\\d+,.*"))
                                .collect(Collectors.joining("\n")));
    }

    @Test
    @Execution(CONCURRENT)
    void anEventIsTakenFromItsDate() {
        String definition = "id: dated\ncolumns: {eventDate: died}\ndesign: {type: simple, controls: 2}\n" + VARIABLES;
        Random random = new Random(1);
        StringBuilder cohort = new StringBuilder("id,exit,died,job,x\n");
        for (int i = 0; i < 200; i++) {
            cohort.append("p%d,2009-12-31,%s,%s,%d\n"
                    .formatted(
                            i,
                            i % 3 == 0 ? LocalDate.of(2000, 1, 1).plusDays(random.nextInt(4500)) : "",
                            random.nextBoolean(),
                            random.nextInt(4)));
        }
        Api study = Api.create("dated", definition);
        study.upload("subjects", cohort.toString());
        Offline.assertAsLive(study, definition, cohort.toString());
    }
}
