package org.countermatch.core.sampling.inclusion;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.Fixtures;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the chances against how often people are drawn over many seeds. */
class InclusionTest {
    private static final int SEEDS = 1500;
    private static final Horizon HORIZON = new Horizon(Moment.of(2010));

    static Stream<Study> studies() {
        Map<String, Object> variables = map(
                "g",
                map("type", "category"),
                "sex",
                map("type", "category"),
                "x",
                map("type", "number"),
                "job",
                map("type", "history", "initial", 0));
        return Stream.of(
                        map("design", simple(2, "ties", "breslow")),
                        map("design", counterMatching("g", "ties", "breslow")),
                        map(
                                "design",
                                counterMatching(
                                        "x", "cuts", List.of(1, 3), "perStratum", List.of(1, 3, 2), "match", "sex"),
                                "timescale",
                                "age"),
                        map(
                                "design",
                                counterMatching("job", "cuts", 0, "perStratum", 2, "periodYears", 5),
                                "timescale",
                                "age"),
                        map(
                                "design",
                                counterMatching(
                                        "g",
                                        "perStratum",
                                        2,
                                        "match",
                                        List.of("job", map("variable", "x", "within", 1))),
                                "timescale",
                                "sinceEntry"),
                        map(
                                "design",
                                simple(
                                        1,
                                        "match",
                                        List.of(
                                                map("variable", "birth", "within", 2),
                                                map("variable", "entry", "within", 1)))),
                        map("design", map("type", "caseCohort", "by", "x", "cuts", 2, "fraction", List.of(0.2, 0.5))))
                .map(keys -> study(
                        "variables",
                        variables,
                        "timescale",
                        keys.getOrDefault("timescale", "time"),
                        "design",
                        keys.get("design")));
    }

    /** No two cases fail together, so the seed moves nothing but the draws. Some people have a gap in their follow-up. */
    private static Cohort cohort() {
        Random random = new Random(1);
        Cohort cohort = new Cohort();
        for (int i = 0; i < 80; i++) {
            double entry = 2000 + random.nextInt(16) / 4.0;
            double exit = entry + 2 + random.nextInt(32) / 4.0 + i / 1000.0;
            Map<String, Object> values =
                    map("g", "" + random.nextInt(2), "sex", "" + random.nextInt(2), "x", (double) random.nextInt(6));
            List<Spell> spells = i % 7 == 0
                    ? List.of(
                            new Spell(Moment.of(entry), Moment.of(entry + 0.5), values),
                            new Spell(Moment.of(entry + 1.75), Moment.of(exit), values))
                    : List.of(new Spell(Moment.of(entry), Moment.of(exit), values));
            cohort.put(new Amendment.HistoryReport(
                            "p" + i, "job", List.of(new HistoryEntry(Moment.of(2000 + random.nextInt(15)), 1)))
                    .applyTo(enrol("p" + i, Subject.of(Moment.of(1950 + random.nextInt(6)), spells, i % 5 == 0))));
        }
        return cohort;
    }

    @ParameterizedTest
    @MethodSource("studies")
    @Tag("long")
    void eachPersonIsDrawnAsOftenAsTheirChanceSays(Study template) {
        Cohort cohort = cohort();
        double[] drawn = new double[cohort.size()];
        double[] chances = new double[cohort.size()];
        for (int seed = 0; seed < SEEDS; seed++) {
            Study study = template.withSeed(seed);
            Inclusion inclusion = Inclusion.of(
                    study, cohort, HORIZON, Sampler.over(study, cohort, HORIZON).sets());
            Arrays.stream(inclusion.sampled()).forEach(row -> drawn[row]++);
            Arrays.setAll(chances, row -> chances[row] + inclusion.probability(row));
        }
        assertThat(Arrays.stream(chances).filter(sum -> sum > 0 && sum < SEEDS).count())
                .isGreaterThan(20);
        for (int row = 0; row < drawn.length; row++) {
            assertThat(drawn[row])
                    .as("p" + row)
                    .isCloseTo(chances[row], within(1e-9 + 4.5 * Math.sqrt(chances[row] * (1 - chances[row] / SEEDS))));
        }
    }

    @Test
    void theFastCovarianceIsNearTheDoubleSumOverPairs() {
        Study study = study("design", counterMatching("g", "perStratum", 2, "ties", "breslow"));
        Cohort cohort = Cohort.copyOf(Fixtures.cohort(new Random(1), 600));
        List<SampledSet> sets = Sampler.over(study, cohort, Horizon.COMPLETE).sets();
        Inclusion inclusion = Inclusion.of(study, cohort, Horizon.COMPLETE, sets);
        int[] rows = Arrays.stream(inclusion.sampled())
                .filter(row -> !inclusion.isCase(row))
                .toArray();
        // Terms of one sign, on which the pairs weigh the most.
        double[] terms = Arrays.stream(rows)
                .mapToDouble(row -> (cohort.exit(row) - cohort.entry(row)) / inclusion.probability(row))
                .toArray();
        double exact = 0;
        double diagonal = 0;
        for (int i = 0; i < rows.length; i++) {
            double first = inclusion.probability(rows[i]);
            diagonal += (1 - first) * terms[i] * terms[i];
            for (int j = 0; j < i; j++) {
                double second = inclusion.probability(rows[j]);
                double both = first + second - 1 + bothMissed(cohort, sets, rows[i], rows[j]);
                exact += 2 * (both - first * second) / both * terms[i] * terms[j];
            }
        }
        double[] ones = DoubleStream.generate(() -> 1).limit(rows.length).toArray();
        assertThat(-exact).isGreaterThan(diagonal / 4);
        assertThat(inclusion.covariance(rows, new double[][] {terms}, ones)[0][0] - diagonal)
                .isCloseTo(exact, withinPercentage(2));
    }

    private static double bothMissed(Cohort cohort, List<SampledSet> sets, int... pair) {
        double missed = 1;
        for (SampledSet set : sets) {
            Map<Object, Integer> eligible = new HashMap<>();
            for (int row : pair) {
                if (cohort.entry(row) < set.time().value() && set.time().value() <= cohort.exit(row)) {
                    Object stratum = cohort.values().get(row, "g");
                    Member any = set.members().stream()
                            .filter(member -> member.stratum().equals(stratum))
                            .findFirst()
                            .orElseThrow();
                    int own = set.members().get(0).stratum().equals(stratum) ? 1 : 0;
                    missed *= Math.max(
                            0,
                            1
                                    - (any.sampled() - own)
                                            / (double) (any.atRisk()
                                                    - own
                                                    + 1
                                                    - eligible.merge(stratum, 1, Integer::sum)));
                }
            }
        }
        return missed;
    }
}
