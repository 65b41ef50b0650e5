package org.countermatch.core.fit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.simple;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.SimulatedCohort;
import org.countermatch.core.fit.analysis.AbsoluteRisks;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.fit.estimator.ObservationFit;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the weighted fit would give if it were never refused, beside the two measures by which it is. Set -Dstudies to run it, and -Dscenario to a word of those to keep. */
@EnabledIfSystemProperty(named = "studies", matches = "\\d+")
@Tag("simulation")
class RepresentationSimulationTest {
    private static final int STUDIES = Integer.getInteger("studies", 0);
    private static final int PEOPLE = Integer.getInteger("people", 4000);

    record Scenario(
            String name, int clinics, Map<String, Object> design, Function<SimulatedCohort, IntPredicate> measured) {
        Scenario(String name, int clinics, Map<String, Object> design) {
            this(name, clinics, design, cohort -> row -> true);
        }

        @Override
        public String toString() {
            return name;
        }
    }

    private record Trial(Representation representation, Estimate estimate, boolean refused) {}

    static Stream<Scenario> scenarios() {
        Map<String, Object> counter = counterMatching("y", "cuts", 0.5, "perStratum", 2);
        return Stream.of(
                        Stream.of(new Scenario("Simple 1:2", 1, simple(2))),
                        Stream.of(0.2, 0.1, 0.05, 0.02, 0.01)
                                .map(width -> new Scenario(
                                        "1:2, calipers of 0.5 on z and " + width + " on x",
                                        1,
                                        simple(
                                                2,
                                                "match",
                                                List.of(
                                                        map("variable", "z", "within", 0.5),
                                                        map("variable", "x", "within", width))))),
                        Stream.of(5, 10, 20, 150)
                                .map(clinics -> new Scenario(
                                        "1:2 in " + Words.count(clinics, "clinic", "clinics"),
                                        clinics,
                                        simple(2, "match", "g"))),
                        Stream.of(1, 5, 50)
                                .map(clinics -> new Scenario(
                                        "Counter-matched 1+1 in " + Words.count(clinics, "clinic", "clinics"),
                                        clinics,
                                        counterMatching("y", "cuts", 1, "match", "g"))),
                        Stream.of(10, 30)
                                .map(percent -> new Scenario(
                                        "The cases and " + percent + "% of the controls measured",
                                        1,
                                        simple(2),
                                        cohort -> row -> cohort.people.hasEvent(row) || row % 100 < percent)),
                        Stream.of(50, 90)
                                .map(percent -> new Scenario(
                                        "The first " + percent + "% of the sets measured",
                                        1,
                                        counter,
                                        cohort -> cohort.inFirstSets(percent / 100.0))),
                        Stream.of(
                                new Scenario(
                                        "The cases and the first 30% of the sets measured",
                                        1,
                                        counter,
                                        cohort -> cohort.inFirstSets(0.3).or(cohort.people::hasEvent)),
                                new Scenario(
                                        "Controls with z above 0 respond half as often",
                                        1,
                                        counter,
                                        cohort -> row -> cohort.people.hasEvent(row)
                                                || cohort.value("z", row) < 0
                                                || row % 2 == 0)))
                .flatMap(each -> each)
                .filter(scenario -> scenario.name().contains(System.getProperty("scenario", "")));
    }

    @ParameterizedTest
    @MethodSource("scenarios")
    void theFitsThatPassHoldTheTruth(Scenario scenario) {
        List<Trial> trials = IntStream.range(0, STUDIES)
                .mapToObj(seed -> trial(scenario, seed))
                .filter(trial -> trial.estimate().status() == Estimate.Status.CONVERGED)
                .toList();
        List<Trial> risks = trials.stream()
                .filter(trial -> scenario.clinics() == 1
                        && !trial.estimate().baselines().absoluteRisks().isEmpty())
                .toList();
        String line = String.format(
                Locale.ROOT,
                "| %s | %.1f%% | %.0f | %+.1f%%, %.1f%% | %s | %.0f%% |",
                scenario,
                100 * mean(trials, trial -> trial.representation().missing()),
                1 / mean(trials, trial -> trial.representation().noise()),
                100 * mean(trials, trial -> lab(trial).estimate() / SimulatedCohort.LAB - 1),
                100 * share(trials, RepresentationSimulationTest::coversRatio),
                risks.size() < trials.size() / 2
                        ? ""
                        : String.format(
                                Locale.ROOT,
                                "%+.1f%%, %.1f%%",
                                100 * mean(risks, trial -> risk(trial).risk() / SimulatedCohort.RISK - 1),
                                100
                                        * share(
                                                risks,
                                                trial -> risk(trial).lower() <= SimulatedCohort.RISK
                                                        && SimulatedCohort.RISK
                                                                <= risk(trial).upper())),
                100 * share(trials, Trial::refused));
        System.out.println(line);
        List<Trial> passed = trials.stream().filter(trial -> !trial.refused()).toList();
        int covered = (int) passed.stream()
                .filter(RepresentationSimulationTest::coversRatio)
                .count();
        assertThat(new BinomialDistribution(passed.size(), 0.93).cumulativeProbability(covered))
                .as(line)
                .isGreaterThan(0.001);
    }

    private static Trial trial(Scenario scenario, int seed) {
        SimulatedCohort cohort = new SimulatedCohort(seed, PEOPLE, scenario.clinics(), scenario.design());
        cohort.measuredOnly(scenario.measured().apply(cohort));
        Model model = cohort.study.models().get("main");
        Respondents respondents = new Respondents(
                cohort.study, model, Horizon.COMPLETE, cohort.data().inclusion());
        Representation.RiskSets riskSets =
                new Representation.RiskSets(cohort.study, model, Horizon.COMPLETE, respondents.inclusion);
        Representation representation = riskSets.asMeasured(respondents);
        EstimatorResult fitted = ObservationFit.of(
                cohort.study,
                model,
                new WeightedObservations(
                        cohort.study, model, Horizon.COMPLETE, respondents, respondents.weights, terms -> terms),
                0,
                true);
        return new Trial(
                representation,
                AbsoluteRisks.add(cohort.study, model, fitted, () -> fitted),
                representation.ofResponse(riskSets.asDrawn()).isPresent());
    }

    private static Coefficient lab(Trial trial) {
        return trial.estimate().coefficient("lab");
    }

    private static Estimate.AbsoluteRisk risk(Trial trial) {
        return trial.estimate().baselines().absoluteRisks().get(0);
    }

    private static boolean coversRatio(Trial trial) {
        return lab(trial).lower() <= SimulatedCohort.LAB
                && SimulatedCohort.LAB <= lab(trial).upper();
    }

    private static double mean(List<Trial> trials, ToDoubleFunction<Trial> value) {
        return trials.stream().mapToDouble(value).average().orElse(Double.NaN);
    }

    private static double share(List<Trial> trials, Predicate<Trial> holds) {
        return mean(trials, trial -> holds.test(trial) ? 1 : 0);
    }
}
