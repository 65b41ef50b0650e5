package org.countermatch.intake.panel;

import java.util.Optional;
import java.util.stream.IntStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;

/** Finds a code for unknown among a panel's values: a usual one that is far commoner than the numbers around it. */
final class PanelPlaceholders {
    private static final double[] CODES = {-9, -99, -999, -9999, -99_999, 999, 9999, 99_999};
    private static final double NEAR = 0.05;
    private static final int FEWEST = 3;

    private final long[] exact = new long[CODES.length];
    private final long[] near = new long[CODES.length];

    void see(double value) {
        for (int i = 0; (value < -8 || value > 900) && i < CODES.length; i++) {
            if (Math.abs(value - CODES[i]) <= NEAR * Math.abs(CODES[i])) {
                (value == CODES[i] ? exact : near)[i]++;
            }
        }
    }

    Optional<String> suspect() {
        return IntStream.range(0, CODES.length)
                .filter(i -> exact[i] >= FEWEST && exact[i] > near[i])
                .mapToObj(i -> Words.count(exact[i], "value is ", "values are ") + Decimals.format(CODES[i])
                        + ", which looks like a code")
                .findFirst();
    }
}
