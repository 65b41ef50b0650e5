package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.countermatch.core.Fixtures;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.panel.Readout;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Panel;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A model over a whole panel, against the same model with each analyte as an ordinary measurement. */
class PanelScanTest {
    private static final Map<String, Object> MATCHED = simple(2, "match", "sex");

    /** Everyone's values. The first analytes go with x, and so with the risk. */
    private static final class Assayed {
        final List<Person> people;
        final double[][] values;
        final List<String> plates = new ArrayList<>();

        Assayed(long seed, int size, int analytes, int mattering, double missing) {
            Random random = new Random(seed);
            people = Fixtures.cohort(random, size);
            values = new double[size][analytes];
            for (int i = 0; i < size; i++) {
                Map<String, Object> own = people.get(i).subject().values();
                // Each goes with z, which is a confounder, and with all the others.
                double shared = 0.5 * (Double) own.get("z") + 0.5 * random.nextGaussian();
                for (int j = 0; j < analytes; j++) {
                    values[i][j] = random.nextDouble() < missing
                            ? Double.NaN
                            : 8 + shared + (j < mattering ? 2 * (Double) own.get("x") : 0) + random.nextGaussian();
                }
                plates.add("P" + random.nextInt(3));
            }
        }

        List<Estimate> scan(Map<String, Object> design, Map<String, Object> model) {
            Study study = Fixtures.study("design", design)
                    .with(map("type", "panel"), "variables", "p")
                    .with(model, "models", "main");
            PanelData data = new PanelData(new AnalyteList(IntStream.range(0, values[0].length)
                    .mapToObj(j -> new AnalyteList.Assay("A-" + j, "", false))
                    .toList()));
            Cohort cohort = Cohort.copyOf(people);
            for (int i = 0; i < values.length; i++) {
                data.add(cohort.id(i), List.of(Readout.trimmed(plates.get(i), 0, false, 0, values[i], new BitSet())));
                cohort.measurements().column("p").setNumber(i, Panel.MEASURED);
            }
            return fit(study, cohort, new Panels(Map.of("p", data)));
        }

        /** With the analyte as the measured number p. */
        List<Estimate> alone(int analyte, Map<String, Object> design, Map<String, Object> model) {
            Study study = Fixtures.study("design", design)
                    .with(map("type", "number", "measured", true), "variables", "p")
                    .with(map("type", "category", "measured", true), "variables", "batch")
                    .with(model, "models", "main");
            Cohort cohort = Cohort.copyOf(people);
            for (int i = 0; i < values.length; i++) {
                cohort.measurements().column("p").setNumber(i, values[i][analyte]);
                cohort.measurements().column("batch").set(i, plates.get(i));
            }
            return fit(study, cohort, Panels.NONE);
        }

        private static List<Estimate> fit(Study study, Cohort cohort, Panels panels) {
            SampledCohort data = new SampledCohort(
                    study,
                    cohort,
                    Horizon.COMPLETE,
                    Sampler.over(study, cohort, Horizon.COMPLETE).sets());
            return Fitter.family(data.with(panels), study.models().get("main"), 0).stream()
                    .map(FittedModel::estimate)
                    .toList();
        }
    }

    static Stream<Arguments> models() {
        Map<String, Object> countered = counterMatching("g", "perStratum", 1);
        return Stream.of(
                Arguments.of(simple(1), 0, map("formula", "p")),
                Arguments.of(MATCHED, 0.1, map("formula", "p + z + g + sex")),
                Arguments.of(
                        countered,
                        0.1,
                        map("formula", "log2(p) + ns(z, knots = 0, Boundary.knots = c(-2, 2)) + batch")),
                Arguments.of(countered, 0, map("formula", "perSd(p) + quantiles(z, 3)", "by", "sex")),
                Arguments.of(MATCHED, 0, map("formula", "quantiles(p, 4) + z", "subset", "time > 5")),
                Arguments.of(MATCHED, 0, map("formula", "ns(p, df = 2) + z")),
                Arguments.of(MATCHED, 0.1, map("formula", "p:z + p + z")),
                Arguments.of(MATCHED, 0.1, map("formula", "I(p / (z + 9))", "penalty", "firth")),
                Arguments.of(
                        simple(3, "match", List.of(map("variable", "z", "within", 1))), 0.1, map("formula", "p + z")),
                Arguments.of(MATCHED, 0.1, map("formula", "p + z + batch", "estimator", "weighted", "by", "sex")),
                Arguments.of(map("type", "caseCohort", "fraction", 0.3), 0, map("formula", "perSd(p) + z")),
                Arguments.of(map("type", "fullCohort"), 0.1, map("formula", "p + z")));
    }

    private static void assertSame(AnalyteFit row, Estimate alone) {
        List<AnalyteFit.Effect> effects = row.columns().isEmpty() ? List.of(row.effect()) : row.columns();
        assertThat(row.status()).as(row.note()).isEqualTo(Estimate.Status.CONVERGED);
        assertThat(row.setsUsed()).isEqualTo(alone.counts().setsUsed());
        for (AnalyteFit.Effect effect : effects) {
            Coefficient own = alone.coefficient(effect.term());
            assertThat(new double[] {effect.estimate(), effect.se(), effect.lower(), effect.upper()})
                    .containsExactly(
                            new double[] {own.estimate(), own.se(), own.lower(), own.upper()}, within(1e-5 * own.se()));
        }
        Estimate.LikelihoodRatio test = alone.inference().tests().stream()
                .filter(each -> Term.of(effects.get(0).term()).equals(each.term()))
                .findFirst()
                .orElseThrow();
        assertThat(row.evidence().df()).isEqualTo(test.df());
        assertThat(row.evidence().chiSquare()).isCloseTo(test.chiSquare(), within(1e-5));
    }

    @ParameterizedTest
    @MethodSource("models")
    void eachRowIsTheFitOfThatAnalyteAlone(Map<String, Object> design, double missing, Map<String, Object> model) {
        Assayed assayed = new Assayed(1, 900, 3, 1, missing);
        List<Estimate> scans = assayed.scan(design, model);
        for (int analyte = 0; analyte < 3; analyte++) {
            List<Estimate> alone = assayed.alone(analyte, design, model);
            assertThat(scans).hasSameSizeAs(alone);
            for (int fit = 0; fit < scans.size(); fit++) {
                assertSame(scans.get(fit).analytes().get(analyte), alone.get(fit));
                assertThat(scans.get(fit).method()).isEqualTo(alone.get(fit).method());
            }
            if (model.containsKey("by")) {
                assertThat(scans.get(0).analytes().get(analyte).evidence().heterogeneityP())
                        .isCloseTo(alone.get(0).details().heterogeneity().p(), within(1e-6));
            }
        }
    }

    @Test
    void aCovariateThatSeparatesAndUnequalResponseAreHandledAsInAnyFit() {
        Assayed assayed = new Assayed(2, 900, 2, 1, 0);
        for (int i = 0; i < 900; i++) {
            boolean isCase = assayed.people.get(i).hasEvent();
            assayed.plates.set(i, !isCase && i % 20 == 0 ? "rare" : "usual");
            assayed.values[i][1] = !isCase && i % 2 == 0 ? Double.NaN : assayed.values[i][1];
        }
        Map<String, Object> model = map("formula", "p + z + batch");
        List<AnalyteFit> rows = assayed.scan(MATCHED, model).get(0).analytes();
        assertThat(assayed.alone(0, MATCHED, model).get(0).status()).isEqualTo(Estimate.Status.INFINITE);
        assertSame(rows.get(0), assayed.alone(0, MATCHED, model).get(0));
        assertSame(rows.get(1), assayed.alone(1, MATCHED, model).get(0));
        assertThat(rows.get(1).note()).contains("by pairs");
    }

    @Test
    void strataThatAddToTheModelAreWarnedOf() {
        assertThat(new Assayed(1, 3000, 2, 0, 0)
                        .scan(counterMatching("x", "cuts", 0), map("formula", "p"))
                        .get(0)
                        .warnings())
                .singleElement()
                .asString()
                .contains("add to this model");
    }

    @ParameterizedTest
    @ValueSource(strings = {"conditional", "weighted", "calibrated"})
    void oneAnalyteIsAnOrdinaryNumber(String estimator) {
        Assayed assayed = new Assayed(3, 900, 2, 2, 0.05);
        Estimate named = assayed.scan(
                        MATCHED,
                        map("formula", "log(p['A-1']) + z", "estimator", estimator, "predict", map("p[\"A-1\"]", "g")))
                .get(0);
        Estimate alone = assayed.alone(
                        1, MATCHED, map("formula", "log(p) + z", "estimator", estimator, "predict", map("p", "g")))
                .get(0);
        assertThat(named.coefficient("log(p[\"A-1\"])"))
                .usingRecursiveComparison()
                .ignoringFields("name")
                .isEqualTo(alone.coefficient("log(p)"));
        assertThat(named.inference().tests())
                .extracting(Estimate.LikelihoodRatio::term)
                .contains("log(p[\"A-1\"])");
        assertThat(assayed.scan(MATCHED, map("formula", "p['a1']")).get(0).warnings())
                .singleElement()
                .asString()
                .contains("no value of \"a1\". It has \"A-1\"");
    }

    @Test
    void anAnalyteThatFailsSaysWhyAndTheRestGoOn() {
        Assayed assayed = new Assayed(4, 400, 6, 1, 0);
        for (int i = 0; i < 400; i++) {
            Subject subject = assayed.people.get(i).subject();
            assayed.values[i][1] = 4;
            assayed.values[i][2] = i % 9 - 1;
            assayed.values[i][3] = subject.event() ? 100 - subject.exit().value() : 1;
        }
        Estimate scan = assayed.scan(simple(1), map("formula", "log(p) + z")).get(0);
        assertThat(scan.analytes())
                .extracting(row -> row.status().name())
                .containsExactly("CONVERGED", "NOT_ESTIMABLE", "FAILED", "INFINITE", "CONVERGED", "CONVERGED");
        assertThat(scan.analytes().get(2).note()).contains("the log needs values above zero");
        assertThat(scan.warnings().get(0)).contains("2 analytes have no test");
        List<AnalyteFit.Evidence> ranked = scan.analytes().stream()
                .sorted(AnalyteFit.BY_EVIDENCE)
                .limit(4)
                .map(AnalyteFit::evidence)
                .toList();
        for (int rank = 0; rank < 4; rank++) {
            assertThat(ranked.get(rank).q())
                    .isEqualTo(IntStream.range(rank, 4)
                            .mapToDouble(k -> ranked.get(k).p() * 4 / (k + 1))
                            .min()
                            .orElseThrow());
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "formula|z + batch|no panel or analyte", "subset|p > 1|names the whole panel",
                        "by|p|names the whole panel", "excess|p|only the formula",
                "missing|impute|not for a whole panel", "estimator|calibrated|conditional or weighted",
                        "checks|linearity|not for a whole panel", "formula|p[1]|in quotes"
            })
    void whatAWholePanelCannotDoIsRefused(String key, String value, String why) {
        Assayed assayed = new Assayed(5, 10, 1, 0, 0);
        assertThatThrownBy(() -> assayed.scan(MATCHED, map("formula", "p", key, value)))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining(why);
    }

    /** Given z, only the analytes that go with x have an effect. The others share a factor with each other, but not x. */
    @ParameterizedTest
    @Tag("simulation")
    @CsvSource({"simple,conditional,0", "simple,conditional,10", "counter-matched,conditional,10", "simple,weighted,10"
    })
    void theFalseDiscoveryRateIsHeld(String design, String estimator, int mattering) {
        int studies = Integer.getInteger("studies", 6);
        List<Estimate> scans = IntStream.range(0, studies)
                .mapToObj(seed -> new Assayed(seed, 3000, 100, mattering, 0.03)
                        .scan(
                                design.equals("simple") ? simple(1) : counterMatching("z", "cuts", 0.5),
                                map("formula", "p + z", "estimator", estimator))
                        .get(0))
                .toList();
        DescriptiveStatistics rate = new DescriptiveStatistics(scans.stream()
                .mapToDouble(scan -> scan.analytes().stream()
                                .skip(mattering)
                                .filter(AnalyteFit::found)
                                .count()
                        / Math.max(1.0, scan.details().scan().found()))
                .toArray());
        double power = scans.stream()
                .flatMap(scan -> scan.analytes().stream().limit(mattering))
                .mapToInt(row -> row.found() ? 1 : 0)
                .average()
                .orElse(Double.NaN);
        double error = rate.getStandardDeviation() / Math.sqrt(studies);
        System.out.printf(
                Locale.ROOT,
                "| %s, %s, %d | %.1f%% ± %.1f | %.0f%% |%n",
                design,
                estimator,
                mattering,
                100 * rate.getMean(),
                100 * error,
                100 * power);
        assertThat(rate.getMean()).isLessThan(0.05 + 3 * error);
        assertThat(mattering == 0 || power > 0.1).isTrue();
    }
}
