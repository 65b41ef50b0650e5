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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Simulates whole studies, and counts how often each estimator's bounds hold the truth. The default of 30 shows only coverage below 80%; set -Dstudies for the table of the manual. */
@Tag("simulation")
class EstimatorCoverageTest {
    private static final int STUDIES = Integer.getInteger("studies", 30);
    private static final int PEOPLE = 4000;
    private static final double RATE = 0.004;
    /** Of lab and z; and the risk over ten years at 1 and 0. */
    private static final double[] TRUTH = {0.6, 0.3, -Math.expm1(-10 * RATE * Math.exp(0.6))};

    /** The measured variable is a number that is normal given z and y, or else binary. */
    record Scenario(String name, boolean binary, String predict, double response, Map<String, Object> design) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Scenario> scenarios() {
        Map<String, Object> counter = counterMatching("y", "cuts", 0.5, "perStratum", 2);
        return Stream.of(
                new Scenario("Counter-matched, binary", true, "y + z", 1, counter),
                new Scenario("Counter-matched, normal", false, "y + z", 1, counter),
                new Scenario("Simple 1:2, matched", false, "y + z", 1, simple(2, "match", "sex")),
                new Scenario("`predict` without z", false, "y", 1, counter),
                new Scenario("70% response", false, "y + z", 0.7, counter),
                new Scenario(
                        "A caliper on z",
                        false,
                        "y + z",
                        1,
                        simple(3, "match", List.of(map("variable", "z", "within", 1)))),
                new Scenario(
                        "Case-cohort",
                        true,
                        "y + z",
                        1,
                        map("type", "caseCohort", "by", "y", "cuts", 0.5, "fraction", List.of(0.1, 0.2))));
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void boundsHoldTheTruthAboutNineteenTimesInTwenty(Scenario scenario) {
        Study template = study("design", scenario.design());
        for (Estimator estimator : Estimator.values()) {
            if (estimator != Estimator.CONDITIONAL || template.design().scheme().drawsSets()) {
                template = template.with(
                        map(
                                "formula",
                                "lab + z",
                                "estimator",
                                Words.camelCase(estimator),
                                "predict",
                                map("lab", scenario.predict()),
                                "baselineTimes",
                                10,
                                "absoluteRisks",
                                map("q", map("from", 5, "to", 15, "profile", map("lab", 1, "z", 0, "sex", "0")))),
                        "models",
                        Words.camelCase(estimator));
            }
        }
        Study study = template;
        List<List<Estimate>> all = IntStream.range(0, STUDIES)
                .parallel()
                .mapToObj(seed -> simulate(scenario, study.withSeed(seed)))
                .toList();
        for (int model = 0; model < study.models().size(); model++) {
            int own = model;
            List<Estimate> estimates = all.stream()
                    .map(each -> each.get(own))
                    .filter(each -> !each.warnings().toString().contains("predict does not describe"))
                    .toList();
            // Hausman's test, at 3.5 standard errors for each of two coefficients, refuses one right model in 1,000.
            assertThat(STUDIES - estimates.size()).as("false alarms").isLessThanOrEqualTo(STUDIES / 200);
            assertThat(estimates).extracting(Estimate::status).containsOnly(Estimate.Status.CONVERGED);
            StringBuilder line = new StringBuilder(
                    "| " + scenario + " | " + estimates.get(0).method().estimator() + " |");
            for (int k = 0; k < (estimates.get(0).baselines().absoluteRisks().isEmpty() ? 2 : 3); k++) {
                int target = k;
                List<double[]> results =
                        estimates.stream().map(each -> result(each, target)).toList();
                double coverage = results.stream()
                                .filter(each -> each[1] <= TRUTH[target] && TRUTH[target] <= each[2])
                                .count()
                        / (double) STUDIES;
                line.append(String.format(
                        Locale.ROOT,
                        " %+.1f%%, %.1f%% |",
                        100
                                * (results.stream()
                                                        .mapToDouble(each -> each[0])
                                                        .average()
                                                        .orElseThrow()
                                                / TRUTH[k]
                                        - 1),
                        100 * coverage));
                assertThat(coverage)
                        .as(line.toString())
                        .isCloseTo(0.95, within(0.02 + 3.5 * Math.sqrt(0.95 * 0.05 / STUDIES)));
            }
            System.out.println(line);
        }
    }

    private static double[] result(Estimate estimate, int target) {
        if (target == 2) {
            Estimate.AbsoluteRisk risk = estimate.baselines().absoluteRisks().get(0);
            return new double[] {risk.risk(), risk.lower(), risk.upper()};
        }
        Coefficient coefficient = estimate.coefficients().get(target);
        return new double[] {coefficient.estimate(), coefficient.lower(), coefficient.upper()};
    }

    private static List<Estimate> simulate(Scenario scenario, Study study) {
        SplittableRandom random = new SplittableRandom(study.seed());
        Cohort cohort = new Cohort();
        for (int i = 0; i < PEOPLE; i++) {
            double y = random.nextGaussian();
            double z = random.nextGaussian();
            double lab = scenario.binary()
                    ? (random.nextDouble() < 1 / (1 + Math.exp(1.5 - 2 * y - 0.5 * z)) ? 1 : 0)
                    : 0.7 * y + 0.3 * z + 0.65 * random.nextGaussian();
            double entry = 5 * random.nextDouble();
            double onset = entry + random.nextExponential() / (RATE * Math.exp(TRUTH[0] * lab + TRUTH[1] * z));
            double end = entry + 5 + 15 * random.nextDouble();
            int row = cohort.ids().add("p" + i);
            cohort.enrol(
                    row,
                    Double.NaN,
                    Math.floor(entry * 1e4) / 1e4,
                    Math.ceil(Math.min(onset, end) * 1e4) / 1e4,
                    false,
                    onset <= end);
            cohort.values().column("y").setNumber(row, y);
            cohort.values().column("z").setNumber(row, z);
            cohort.values().column("sex").set(row, "" + random.nextInt(2));
            cohort.measurements()
                    .column("lab")
                    .setNumber(row, random.nextDouble() < scenario.response() ? lab : Double.NaN);
        }
        SampledCohort data = new SampledCohort(
                        study,
                        cohort,
                        Horizon.COMPLETE,
                        Sampler.over(study, cohort, Horizon.COMPLETE).sets())
                .measuredInSetsOnly();
        return study.models().values().stream()
                .map(model -> Fitter.fit(data, model, 0))
                .toList();
    }
}
