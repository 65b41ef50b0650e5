package org.countermatch.cli.demo;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.Random;

/**
 * A simulated registry of any size. Time is age in days, with delayed entry, and about 1% become cases. One in ten is
 * exposed, which triples the rate, and the proxy tells that right nine times in ten. Each of z1 to z4 is standard normal, with a
 * log rate ratio of 0.2.
 */
public final class Registry {
    public static final String STUDY = """
            seed: 1
            variables:
              proxy: {type: category}
              exposed: {type: number, measured: true}
              z1: {type: number}
              z2: {type: number}
              z3: {type: number}
              z4: {type: number}
            design: {type: counterMatching, by: proxy, perStratum: 2}
            models:
              main: {formula: exposed + z1 + z2 + z3 + z4}
            """;

    private static final int YEAR = 365;
    private static final double DAILY_RATE = 1.37e-6;

    private Registry() {}

    /** The subjects table. A smaller one with the same seed is the start of a larger. */
    public static void write(Writer out, long people, long seed) throws IOException {
        Random random = new Random(seed);
        out.write("id,entry,exit,event,proxy,exposed,z1,z2,z3,z4\n");
        for (long i = 0; i < people; i++) {
            int entry = 40 * YEAR + random.nextInt(20 * YEAR);
            int end = entry + YEAR + random.nextInt(29 * YEAR);
            boolean exposed = random.nextDouble() < 0.1;
            boolean proxy = exposed == (random.nextDouble() < 0.9);
            StringBuilder covariates = new StringBuilder();
            double rate = exposed ? 3 * DAILY_RATE : DAILY_RATE;
            for (int k = 0; k < 4; k++) {
                BigDecimal z = BigDecimal.valueOf(Math.round(1000 * random.nextGaussian()), 3);
                covariates.append(',').append(z);
                rate *= StrictMath.exp(0.2 * z.doubleValue());
            }
            long onset = entry + 1 + (long) (-StrictMath.log(1 - random.nextDouble()) / rate);
            out.write("P" + i + "," + entry + "," + Math.min(end, onset) + (onset <= end ? ",1" : ",0")
                    + (proxy ? ",1" : ",0") + (exposed ? ",1" : ",0") + covariates + "\n");
        }
    }
}
