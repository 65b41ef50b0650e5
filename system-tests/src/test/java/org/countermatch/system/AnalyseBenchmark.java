package org.countermatch.system;

import java.util.List;
import org.junit.jupiter.api.Test;

/** The command against what an epidemiologist runs in R, and how its time grows. */
class AnalyseBenchmark {
    @Test
    void againstR() throws Exception {
        for (int people : List.of(Bench.SMALL, Bench.LARGE)) {
            Bench.report(
                    "fread, ccwc and clogit on " + Bench.count(people) + " people",
                    Bench.peer("analyse", Bench.cohort(people)).seconds(),
                    "`analyse`",
                    Bench.analyse(people));
        }
    }

    @Test
    void growth() throws Exception {
        for (int people : List.of(Bench.SMALL, Bench.LARGE)) {
            Bench.report(
                    "`analyse` of " + Bench.count(10 * people),
                    Bench.analyse(10 * people),
                    "of " + Bench.count(people),
                    Bench.analyse(people));
        }
    }
}
