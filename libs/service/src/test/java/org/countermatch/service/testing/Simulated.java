package org.countermatch.service.testing;

import java.util.Random;

/** A small cohort: the subjects, and what the lab would find for each. */
public record Simulated(String subjects, String lab) {
    public static final String STUDY = """
            seed: 1
            variables: {proxy: {type: category}, age: {type: number}, dose: {type: number, measured: true}}
            design: {type: counterMatching, by: proxy, perStratum: 2}
            models:
              main: {formula: dose + age}
            """;

    public static Simulated of(int people) {
        Random random = new Random(1);
        StringBuilder subjects = new StringBuilder("id,entry,exit,event,proxy,age\n");
        StringBuilder lab = new StringBuilder("id,dose\n");
        for (int i = 0; i < people; i++) {
            double dose = random.nextExponential();
            int entry = random.nextInt(100);
            long onset = entry + 1 + (long) (random.nextExponential() * 8000 / Math.exp(0.5 * dose));
            subjects.append(String.join(
                    ",",
                    "p" + i,
                    "" + entry,
                    "" + Math.min(onset, 500),
                    onset <= 500 ? "1" : "0",
                    dose + random.nextGaussian() > 1.5 ? "high" : "low",
                    40 + random.nextInt(30) + "\n"));
            lab.append("p" + i + "," + dose + "\n");
        }
        return new Simulated(subjects.toString(), lab.toString());
    }
}
