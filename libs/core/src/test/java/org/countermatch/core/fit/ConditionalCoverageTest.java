package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Simulates conditional fits under calipers and unequal response. The default of 20 shows only gross faults; set -Dstudies for the tables of the manual. */
@Tag("simulation")
class ConditionalCoverageTest {
    private static final int STUDIES = Integer.getInteger("studies", 20);
    private static final double EFFECT = 0.4;
    private static final double RATE = 0.01;

    /** The chance of being measured. */
    interface Answering {
        double of(boolean isCase, double y, double exit);
    }

    /** The measured lab and z correlate at 0.8, and y is a surrogate of lab. */
    record Scenario(String name, int people, Map<String, Object> design, Answering answering) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Scenario> scenarios() {
        Answering everyone = (isCase, y, exit) -> 1;
        List<Object> wide = List.of(map("variable", "z", "within", 1));
        List<Object> narrow = List.of(map("variable", "z", "within", 0.25));
        Map<String, Object> counter = counterMatching("y", "cuts", 0.5);
        return Stream.of(
                new Scenario("Simple 1:1, within 1 SD", 3000, simple(1, "match", wide), everyone),
                new Scenario("Simple 1:4, within 1 SD", 3000, simple(4, "match", wide), everyone),
                new Scenario("Simple 1:4, within 0.25 SD", 3000, simple(4, "match", narrow), everyone),
                new Scenario(
                        "Counter-matched 1+1, within 1 SD",
                        3000,
                        counterMatching("y", "cuts", 0.5, "match", wide),
                        everyone),
                new Scenario(
                        "Counter-matched 2+2, within 1 SD",
                        3000,
                        counterMatching("y", "cuts", 0.5, "perStratum", 2, "match", wide),
                        everyone),
                new Scenario("Simple 1:4, within 1 SD, 500 people", 500, simple(4, "match", wide), everyone),
                new Scenario("Simple 1:4, within 1 SD, 250 people", 250, simple(4, "match", wide), everyone),
                new Scenario(
                        "Simple 1:2; all cases, 60% of others", 3000, simple(2), (isCase, y, exit) -> isCase ? 1 : 0.6),
                new Scenario(
                        "Simple 1:2; all cases, 25% of others",
                        3000, simple(2), (isCase, y, exit) -> isCase ? 1 : 0.25),
                new Scenario(
                        "Simple 1:2; 60% of cases, 90% of others",
                        3000, simple(2), (isCase, y, exit) -> isCase ? 0.6 : 0.9),
                new Scenario(
                        "Counter-matched 1+1; all cases, 60% of others",
                        3000, counter, (isCase, y, exit) -> isCase ? 1 : 0.6),
                new Scenario(
                        "Counter-matched 1+1; all cases, 90% and 50% of others by stratum",
                        3000, counter, (isCase, y, exit) -> isCase ? 1 : y > 0.5 ? 0.5 : 0.9),
                new Scenario(
                        "Simple 1:2; 90% of early cases, 50% of late ones, 80% of others",
                        3000, simple(2), (isCase, y, exit) -> !isCase ? 0.8 : exit < 5 ? 0.9 : 0.5));
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void boundsHoldTheTruthAboutNineteenTimesInTwenty(Scenario scenario) {
        Map<String, Object> model = map("formula", "lab + z");
        boolean hasRisk = !scenario.design().containsKey("match");
        if (hasRisk) {
            model.put("absoluteRisks", map("q", map("from", 0, "to", 5, "profile", map("lab", 1, "z", 0))));
        }
        Study study = study("design", scenario.design(), "models", map("main", model));
        List<Estimate> estimates = IntStream.range(0, STUDIES)
                .parallel()
                .mapToObj(seed -> simulate(scenario, study.withSeed(seed)))
                .toList();
        assertThat(estimates).extracting(Estimate::status).containsOnly(Estimate.Status.CONVERGED);
        String line = "| " + scenario + " |";
        for (String name : List.of("lab", "z")) {
            line += cell(estimates, EFFECT, each -> {
                Coefficient own = each.coefficient(name);
                return new double[] {own.estimate(), own.lower(), own.upper()};
            });
        }
        if (hasRisk) {
            line += cell(estimates, -Math.expm1(-5 * RATE * Math.exp(EFFECT)), each -> {
                Estimate.AbsoluteRisk own = each.baselines().absoluteRisks().get(0);
                return new double[] {own.risk(), own.lower(), own.upper()};
            });
        }
        System.out.println(line);
    }

    /** The bias with its simulation error, and the coverage, of an estimate with its two bounds. */
    private static String cell(List<Estimate> estimates, double truth, Function<Estimate, double[]> result) {
        List<double[]> results = estimates.stream().map(result).toList();
        double mean = results.stream().mapToDouble(each -> each[0] / truth - 1).sum() / STUDIES;
        double squares = results.stream()
                .mapToDouble(each -> Math.pow(each[0] / truth - 1 - mean, 2))
                .sum();
        double coverage = results.stream()
                        .filter(each -> each[1] <= truth && truth <= each[2])
                        .count()
                / (double) STUDIES;
        assertThat(coverage).isCloseTo(0.95, within(0.02 + 3.5 * Math.sqrt(0.95 * 0.05 / STUDIES)));
        return String.format(
                Locale.ROOT,
                " %+.1f%% ± %.1f, %.1f%% |",
                100 * mean,
                100 * Math.sqrt(squares) / STUDIES,
                100 * coverage);
    }

    private static Estimate simulate(Scenario scenario, Study study) {
        SplittableRandom random = new SplittableRandom(study.seed());
        Cohort cohort = new Cohort();
        for (int i = 0; i < scenario.people(); i++) {
            double z = random.nextGaussian();
            double lab = 0.8 * z + 0.6 * random.nextGaussian();
            double y = 0.8 * lab + 0.6 * random.nextGaussian();
            double onset = random.nextExponential() / (RATE * Math.exp(EFFECT * (lab + z)));
            double end = 5 + 10 * random.nextDouble();
            double exit = Math.ceil(Math.min(onset, end) * 1e4) / 1e4;
            int row = cohort.ids().add("p" + i);
            cohort.enrol(row, Double.NaN, 0, exit, false, onset <= end);
            cohort.values().column("y").setNumber(row, y);
            cohort.values().column("z").setNumber(row, z);
            boolean answers = random.nextDouble() < scenario.answering().of(onset <= end, y, exit);
            cohort.measurements().column("lab").setNumber(row, answers ? lab : Double.NaN);
        }
        return Fitter.fit(
                study,
                study.models().get("main"),
                Sampler.over(study, cohort, Horizon.COMPLETE).sets(),
                0);
    }
}
