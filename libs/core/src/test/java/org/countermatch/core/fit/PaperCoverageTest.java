package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Simulates imputation, heterogeneity, attributable fractions and bent measurements. The default of 20 shows only gross faults; set -Dstudies for the manual's tables. */
@Tag("simulation")
class PaperCoverageTest {
    private static final int STUDIES = Integer.getInteger("studies", 20);

    /** The quick run spends its time on studies and not on imputations, since twenty studies say little about a coverage. */
    private static final int INCOMPLETE_STUDIES = Integer.getInteger("studies", 60);

    private static final int IMPUTATIONS = Integer.getInteger("imputations", 5);
    private static final int PEOPLE = 3000;
    private static final double RATE = 0.005;
    private static final Map<String, Object> SIMPLE = simple(2);
    private static final Map<String, Object> COUNTER = counterMatching("y", "cuts", 0, "perStratum", 2);

    /** The exposure x is 0 or 1, and y is its surrogate. The number z goes with x, and lab is log-normal about z. */
    record Someone(double x, double z, double lab, boolean female) {}

    private static Estimate[] simulate(
            int seed,
            Map<String, Object> design,
            Map<String, Object> model,
            ToDoubleFunction<Someone> logRisk,
            boolean incomplete) {
        Study study = Fixtures.study(
                "seed", seed, "eventValues", List.of("a", "b"), "design", design, "models", map("main", model));
        SplittableRandom random = new SplittableRandom(seed);
        Cohort cohort = new Cohort();
        for (int i = 0; i < PEOPLE; i++) {
            double x = random.nextDouble() < 0.3 ? 1 : 0;
            double z = 0.5 * x + random.nextGaussian();
            Someone person = new Someone(x, z, Math.exp(0.7 * z + 0.7 * random.nextGaussian()), random.nextBoolean());
            double onset = random.nextExponential() / (RATE * Math.exp(logRisk.applyAsDouble(person)));
            double end = 5 + 10 * random.nextDouble();
            int row = cohort.ids().add("p" + i);
            cohort.enrol(row, Double.NaN, 0, Math.ceil(Math.min(onset, end) * 1e4) / 1e4, false, onset <= end);
            cohort.values().column(Subject.OUTCOME).set(row, onset > end ? null : random.nextBoolean() ? "a" : "b");
            cohort.values().column("x").setNumber(row, x);
            cohort.values().column("y").setNumber(row, random.nextDouble() < 0.85 ? x : 1 - x);
            cohort.values().column("sex").set(row, person.female() ? "f" : "m");
            // Exposed cases lack z most often, which biases the complete cases.
            boolean lost = incomplete && random.nextDouble() < (onset <= end && x == 1 ? 0.5 : 0.2);
            cohort.values().column("z").setNumber(row, lost ? Double.NaN : z);
            cohort.measurements().column("lab").setNumber(row, person.lab());
        }
        SampledCohort data = new SampledCohort(
                        study,
                        cohort,
                        Horizon.COMPLETE,
                        Sampler.over(study, cohort, Horizon.COMPLETE).sets())
                .measuredInSetsOnly();
        return Fitter.family(data, study.models().get("main"), 0).stream()
                .map(FittedModel::estimate)
                .toArray(Estimate[]::new);
    }

    private static List<Estimate> studies(
            Map<String, Object> design,
            Map<String, Object> model,
            ToDoubleFunction<Someone> logRisk,
            boolean incomplete) {
        List<Estimate> all = IntStream.range(0, incomplete ? INCOMPLETE_STUDIES : STUDIES)
                .parallel()
                .mapToObj(seed -> simulate(seed, design, model, logRisk, incomplete)[0])
                .toList();
        List<Estimate> converged = all.stream()
                .filter(each -> each.status() == Estimate.Status.CONVERGED)
                .toList();
        assertThat(all.size() - converged.size())
                .as(all.stream()
                        .flatMap(each -> each.warnings().stream())
                        .distinct()
                        .limit(5)
                        .toList()
                        .toString())
                .isLessThanOrEqualTo(STUDIES / 100);
        return converged;
    }

    /** The bias with its simulation error, and the coverage, of an estimate with its two bounds. */
    private static String cell(List<double[]> results, double truth, boolean held) {
        SummaryStatistics errors = new SummaryStatistics();
        results.forEach(each -> errors.addValue(100 * (each[0] / truth - 1)));
        double coverage = results.stream()
                        .filter(each -> each[1] <= truth && truth <= each[2])
                        .count()
                / (double) results.size();
        assertThat(!held || Math.abs(coverage - 0.95) < 0.02 + 3.5 * Math.sqrt(0.95 * 0.05 / results.size()))
                .as("a coverage of " + coverage)
                .isTrue();
        return String.format(
                Locale.ROOT,
                " %+.1f%% ± %.1f, %.1f%% |",
                errors.getMean(),
                errors.getStandardDeviation() / Math.sqrt(results.size()),
                100 * coverage);
    }

    private static String cell(List<Estimate> estimates, String name, double truth, boolean held) {
        return cell(
                estimates.stream()
                        .map(each -> each.coefficient(name))
                        .map(own -> new double[] {own.estimate(), own.lower(), own.upper()})
                        .toList(),
                truth,
                held);
    }

    private static Map<String, Object> design(String name) {
        return name.equals("simple") ? SIMPLE : name.equals("counter-matched") ? COUNTER : map("type", name);
    }

    @ParameterizedTest
    @CsvSource({
        "simple,conditional,0,leaveOut",
        "simple,conditional,0,impute",
        "counter-matched,conditional,0,impute",
        "simple,conditional,0.4,impute",
        "counter-matched,conditional,0.4,impute",
        "counter-matched,weighted,0.4,impute"
    })
    void imputedBoundsHoldTheTruth(String design, String estimator, double interaction, String missing) {
        boolean imputes = missing.equals("impute");
        Map<String, Object> model =
                map("formula", interaction == 0 ? "x + z" : "x * z", "estimator", estimator, "missing", missing);
        model.putAll(imputes ? map("imputations", IMPUTATIONS) : map());
        List<Estimate> found = studies(
                design(design),
                model,
                person -> 0.7 * person.x() + (0.5 + interaction * person.x()) * person.z(),
                true);
        System.out.println("| " + design + ", " + estimator + ", " + missing + " |" + cell(found, "x", 0.7, imputes)
                + cell(found, "z", 0.5, imputes) + (interaction == 0 ? " |" : cell(found, "x:z", interaction, true)));
    }

    @Test
    void imputationKeepsACurve() {
        List<Estimate> found = studies(
                SIMPLE,
                map("formula", "x + z + I(z^2)", "missing", "impute", "imputations", IMPUTATIONS),
                person -> 0.7 * person.x() + (0.5 + 0.2 * person.z()) * person.z(),
                true);
        System.out.println("| curve |" + cell(found, "x", 0.7, true) + cell(found, "z", 0.5, true)
                + cell(found, "I(z^2)", 0.2, true));
    }

    @ParameterizedTest
    @CsvSource({
        "simple,conditional,sex,x + z",
        "simple,conditional,outcome,x + z",
        "counter-matched,conditional,sex,x + z",
        "counter-matched,weighted,sex,x + z",
        "simple,conditional,outcome,'quantiles(z, 4) + x'",
        "simple,conditional,outcome,"
    })
    void heterogeneityIsFoundByChanceOnceInTwenty(String design, String estimator, String by, String formula) {
        Map<String, Object> model = formula == null ? map("excess", "x", "formula", "z") : map("formula", formula);
        model.putAll(map("estimator", estimator, "by", by));
        double size = studies(design(design), model, person -> 0.7 * person.x() + 0.5 * person.z(), false).stream()
                        .filter(each -> each.details().heterogeneity().p() < 0.05)
                        .count()
                / (double) STUDIES;
        System.out.printf(
                Locale.ROOT,
                "| %s, %s, by %s, %s | %.1f%% |%n",
                design,
                estimator,
                by,
                formula == null ? "excess" : formula,
                100 * size);
        assertThat(size).isLessThan(0.06 + 3.5 * Math.sqrt(0.95 * 0.05 / STUDIES));
    }

    /** The truth is the mean over many cohorts' cases of 1 − 1 / r, at the true r. */
    @ParameterizedTest
    @CsvSource({
        "simple,conditional",
        "counter-matched,conditional",
        "counter-matched,weighted",
        "fullCohort,conditional"
    })
    void attributableBoundsHoldTheTruth(String design, String estimator) {
        ToDoubleFunction<Someone> logRisk = person -> person.x() + 0.5 * person.z();
        Map<String, Object> model = map("formula", "x + z", "attributable", map("a", map("x", 0)));
        Map<String, Object> known = new HashMap<>(model);
        known.put("fixed", map("x", 1, "z", 0.5));
        double truth = IntStream.range(0, 400)
                .parallel()
                .mapToDouble(seed -> simulate(-1 - seed, design("fullCohort"), known, logRisk, false)[0]
                        .details()
                        .attributable()
                        .get(0)
                        .fraction())
                .average()
                .orElseThrow();
        model.put("estimator", estimator);
        System.out.println("| attributable, " + design + ", " + estimator + " |"
                + cell(
                        studies(design(design), model, logRisk, false).stream()
                                .map(each -> each.details().attributable().get(0))
                                .map(own -> new double[] {own.fraction(), own.lower(), own.upper()})
                                .toList(),
                        truth,
                        true));
    }

    @ParameterizedTest
    @ValueSource(strings = {"calibrated", "fullLikelihood"})
    void aMeasurementMayBeCutIntoGroups(String estimator) {
        String groups = "cut(log(lab), c(-Inf, 0, 1, Inf), labels = c(\"a\", \"b\", \"c\"))";
        List<Estimate> found = studies(
                SIMPLE,
                map("formula", groups + " + x", "estimator", estimator, "predict", map("lab", "z + x")),
                person -> 0.7 * person.x() + (person.lab() > Math.E ? 1 : person.lab() > 1 ? 0.5 : 0),
                false);
        System.out.println("| groups, " + estimator + " |" + cell(found, groups + "[b]", 0.5, true)
                + cell(found, groups + "[c]", 1, true));
    }
}
