package org.countermatch.core.sampling;

import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Each design as its procedure is told in words, on a base of seven, with every way that it can go. People are bits: 0 to
 * 2 are at level a, and 3 to 6 at level b. Nothing here uses the product's draws or weights.
 */
final class EnumeratedDesigns {
    static final int PEOPLE = 7;
    static final int ALL = 127;
    static final int A = 7;
    static final int B = 120;

    private EnumeratedDesigns() {}

    /** The members, and the people that the counts of the sets table are taken from. */
    record Outcome(int members, int pool) {}

    /** The chance of each outcome, given the sampled cases and the base without the other cases. */
    interface Way {
        Map<Outcome, Double> of(int cases, int base);
    }

    record Told(String name, Map<String, Object> design, boolean commonBaseline, Way way) {
        @Override
        public String toString() {
            return name;
        }

        double caseProbability(int person) {
            Object given = design.getOrDefault("caseProbability", 1.0);
            return (Double) (given instanceof List<?> list ? list.get(person < 3 ? 0 : 1) : given);
        }
    }

    static Stream<Told> all() {
        Way counterMatched =
                (d, base) -> strata(d, base, stratum -> size(d) * (stratum == A ? 1 : 2) - size(d & stratum));
        Way caseBase = (d, base) -> uniform(choose(base, 2 * size(d)), d, base);
        Way recruited = (d, base) -> trials(d, base, 0.7, 0.3);
        return Stream.of(
                new Told(
                        "frequency matching",
                        simple(1),
                        false,
                        (d, base) -> uniform(choose(base & ~d, size(d)), d, base)),
                new Told("full base", map("type", "fullCohort"), false, (d, base) -> trials(d, base, 1, 1)),
                new Told(
                        "full base with its odds", map("type", "fullCohort"), true, (d, base) -> trials(d, base, 1, 1)),
                new Told(
                        "counter-matching, strata too small included",
                        counterMatching("g", "perStratum", List.of(1, 2)),
                        false,
                        counterMatched),
                new Told(
                        "counter-matching with case sampling",
                        counterMatching("g", "perStratum", List.of(1, 2), "caseProbability", List.of(0.9, 0.5)),
                        false,
                        counterMatched),
                new Told("two stages", counterMatching("asked", "firstStage", 2), false, EnumeratedDesigns::twoStages),
                new Told("case-base", map("type", "caseBase", "controls", 2), true, caseBase),
                new Told(
                        "case-base with case sampling",
                        map("type", "caseBase", "controls", 2, "caseProbability", 0.6),
                        true,
                        caseBase),
                new Told("case-base without its odds", map("type", "caseBase", "controls", 2), false, caseBase),
                new Told(
                        "randomized recruitment",
                        map("type", "randomizedRecruitment", "by", "g", "probabilities", List.of(0.7, 0.3)),
                        false,
                        recruited),
                new Told(
                        "randomized recruitment of cases too",
                        map(
                                "type",
                                "randomizedRecruitment",
                                "by",
                                "g",
                                "probabilities",
                                List.of(0.7, 0.3),
                                "caseProbability",
                                List.of(0.5, 0.8)),
                        true,
                        recruited),
                new Told(
                        "quotas",
                        map("type", "quota", "by", "asked", "perStratum", 1),
                        false,
                        (d, base) -> inTurn(d, base & ~d, size(d), size(d), 1)),
                new Told(
                        "one quota",
                        map("type", "quota", "by", "asked", "perStratum", List.of(1, 0)),
                        false,
                        (d, base) -> inTurn(d, base & ~d, size(d), 0, 1)),
                new Told(
                        "Bernoulli with stopping",
                        map(
                                "type",
                                "quota",
                                "by",
                                "asked",
                                "perStratum",
                                List.of(1, 0),
                                "probabilities",
                                List.of(1, 0.4)),
                        false,
                        (d, base) -> inTurn(d, base & ~d, size(d), 0, 0.4)),
                new Told(
                        "balanced",
                        map("type", "balanced", "by", "g", "controls", 1),
                        false,
                        (d, base) -> strata(d, base, stratum -> (size(d) + 1) / 2)));
    }

    static int size(int people) {
        return Integer.bitCount(people);
    }

    static IntStream subsets(int people) {
        return IntStream.rangeClosed(0, ALL).filter(subset -> (subset & ~people) == 0);
    }

    /** Every choice of so many, or of everyone if there are fewer. */
    private static int[] choose(int people, int count) {
        return subsets(people)
                .filter(subset -> size(subset) == Math.min(count, size(people)))
                .toArray();
    }

    private static Map<Outcome, Double> uniform(int[] choices, int cases, int pool) {
        Map<Outcome, Double> chances = new HashMap<>();
        IntStream.of(choices)
                .forEach(choice -> chances.merge(new Outcome(choice | cases, pool), 1.0 / choices.length, Double::sum));
        return chances;
    }

    private static Map<Outcome, Double> strata(int cases, int pool, IntUnaryOperator controls) {
        int[] choices = IntStream.of(choose(pool & A & ~cases, controls.applyAsInt(A)))
                .flatMap(a -> IntStream.of(choose(pool & B & ~cases, controls.applyAsInt(B)))
                        .map(b -> a | b))
                .toArray();
        return uniform(choices, cases, pool);
    }

    private static Map<Outcome, Double> twoStages(int cases, int base) {
        Map<Outcome, Double> chances = new HashMap<>();
        int[] firstStages = choose(base & ~cases, 2 * size(cases));
        for (int first : firstStages) {
            strata(cases, first | cases, stratum -> size(cases) - size(cases & stratum))
                    .forEach((outcome, chance) -> chances.put(outcome, chance / firstStages.length));
        }
        return chances;
    }

    private static Map<Outcome, Double> trials(int cases, int base, double inA, double inB) {
        Map<Outcome, Double> chances = new HashMap<>();
        subsets(base & ~cases).forEach(taken -> {
            int passed = base & ~cases & ~taken;
            chances.put(
                    new Outcome(taken | cases, base),
                    Math.pow(inA, size(taken & A))
                            * Math.pow(1 - inA, size(passed & A))
                            * Math.pow(inB, size(taken & B))
                            * Math.pow(1 - inB, size(passed & B)));
        });
        chances.values().removeIf(chance -> chance == 0);
        return chances;
    }

    private static Map<Outcome, Double> inTurn(int taken, int left, int quotaA, int quotaB, double inB) {
        if (left == 0 || (size(taken & A) >= quotaA && size(taken & B) >= quotaB)) {
            return Map.of(new Outcome(taken, ALL), 1.0);
        }
        Map<Outcome, Double> chances = new HashMap<>();
        for (int next : choose(left, 1)) {
            double kept = (next & A) != 0 ? 1 : inB;
            inTurn(taken | next, left & ~next, quotaA, quotaB, inB)
                    .forEach((outcome, chance) -> chances.merge(outcome, chance * kept / size(left), Double::sum));
            if (kept < 1) {
                inTurn(taken, left & ~next, quotaA, quotaB, inB)
                        .forEach((outcome, chance) ->
                                chances.merge(outcome, chance * (1 - kept) / size(left), Double::sum));
            }
        }
        return chances;
    }
}
