package org.countermatch.system;

import java.util.List;
import org.junit.jupiter.api.Test;

/** The command against R, as whole processes. */
class AnalyseBenchmark {
    @Test
    void againstTunedR() throws Exception {
        for (int people : List.of(Bench.SMALL, Bench.LARGE, 10 * Bench.LARGE)) {
            Bench.Cost ours = Bench.analyse(people);
            Bench.Cost peer = Bench.cost(
                    people > Bench.LARGE ? 1 : 5,
                    "exposed",
                    List.of("Rscript", Stack.shared("tools/tuned_peer.R"), Bench.cohort(people)));
            Bench.report("Tuned R on " + Bench.count(people) + " people", peer.seconds(), "`analyse`", ours.seconds());
            Bench.report("Its peak memory, in MB", peer.megabytes(), "ours", ours.megabytes());
        }
    }

    /** This takes R six minutes for a million people. */
    @Test
    void againstCcwc() throws Exception {
        Bench.report(
                "fread, ccwc and clogit on " + Bench.count(Bench.SMALL) + " people",
                Bench.peer("analyse", Bench.cohort(Bench.SMALL)).seconds(),
                "`analyse`",
                Bench.analyse(Bench.SMALL).seconds());
    }
}
