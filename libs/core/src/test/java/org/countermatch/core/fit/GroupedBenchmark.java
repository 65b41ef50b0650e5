package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.map;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.junit.jupiter.api.Test;

/** How the time for one large set grows. It is run by name, and is no part of the suite. */
class GroupedBenchmark {
    private static double seconds(int cases) {
        Random random = new Random(1);
        List<Member> members = IntStream.range(0, 2 * cases)
                .mapToObj(i -> new Member(
                        "p" + i,
                        i < cases,
                        "",
                        0,
                        0,
                        1,
                        map("x", random.nextGaussian() + (i < cases ? 0.5 : 0), "z", random.nextGaussian())))
                .toList();
        long best = Long.MAX_VALUE;
        for (int run = 0; run < 4; run++) {
            long start = System.nanoTime();
            assertThat(fit(List.of(new SampledSet("s", null, members)), "formula", "x + z")
                            .status())
                    .isEqualTo(Estimate.Status.CONVERGED);
            best = Math.min(best, System.nanoTime() - start);
        }
        return best / 1e9;
    }

    @Test
    void report() {
        double small = seconds(500);
        double large = seconds(2000);
        System.out.printf(
                "16 times the members x cases took %.1f times as long (%.2f s and %.2f s)%n",
                large / small, small, large);
    }
}
