package org.countermatch.core.fit;

import java.util.stream.IntStream;
import org.countermatch.core.Job;

/** Spreads the parts of a large fit over the cores. Each part has a result of its own, so their number changes nothing. */
final class Cores {
    private static final int FEWEST_ROWS = 5000;

    private Cores() {}

    /** The numbers of so many parts, each of which goes through so many rows. */
    static IntStream range(int parts, int rows) {
        Job.check();
        return rows < FEWEST_ROWS
                ? IntStream.range(0, parts)
                : IntStream.range(0, parts).parallel();
    }
}
