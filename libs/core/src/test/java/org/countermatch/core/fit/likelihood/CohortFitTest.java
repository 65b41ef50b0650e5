package org.countermatch.core.fit.likelihood;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.enrol;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CohortFitTest {
    /** Two of three fail together, one exposed; the survivor is unexposed. */
    private static final List<Person> THREE = List.of(
            person("a", 0, 1, true, "x", 1.0), person("b", 0, 1, true, "x", 0.0), person("c", 0, 2, false, "x", 0.0));

    private static Study whole(String ties) {
        return study("design", map("type", "fullCohort", "ties", ties));
    }

    @Test
    void breslowMaximisesRiskOverTheSquaredTotal() {
        Estimate estimate = fitCohort(whole("breslow"), THREE, "formula", "x");
        assertThat(estimate.coefficient("x").ratio()).isCloseTo(2, within(1e-6));
        assertThat(estimate.inference().logLikelihood()).isCloseTo(Math.log(2.0 / 16), within(1e-12));
    }

    /** r / ((r + 2)(r / 2 + 3 / 2)) peaks at √6. */
    @Test
    void efronTakesHalfOfTheTiedRiskFromTheSecondTotal() {
        assertThat(fitCohort(whole("efron"), THREE, "formula", "x")
                        .coefficient("x")
                        .ratio())
                .isCloseTo(Math.sqrt(6), within(1e-6));
    }

    /** At r = 2 the total is 4, the mean of x is 1/2, and the information 2 × 1/4. */
    @Test
    void theBaselineAndTheAbsoluteRiskMatchTheHandSolution() {
        Estimate estimate = fitCohort(
                whole("breslow"),
                THREE,
                "formula",
                "x",
                "baselineTimes",
                List.of(0.5, 1),
                "absoluteRisks",
                map("exposed", map("from", 0, "to", 1, "profile", map("x", 1))));
        assertThat(estimate.baselines().baselineHazard().get(0).cumulativeHazard())
                .isZero();
        assertThat(estimate.baselines().baselineHazard().get(1).cumulativeHazard())
                .isCloseTo(0.5, within(1e-7));
        assertThat(estimate.baselines().baselineHazard().get(1).se())
                .isCloseTo(Math.sqrt(2.0 / 16 + 2.0 / 16), within(1e-7));
        Estimate.AbsoluteRisk risk = estimate.baselines().absoluteRisks().get(0);
        assertThat(risk.risk()).isCloseTo(1 - Math.exp(-1), within(1e-7));
        assertThat(risk.upper())
                .isCloseTo(1 - Math.exp(-Math.exp(1.959964 * Math.sqrt(2.0 / 4 + 2.0 / 4))), within(1e-6));
    }

    @ParameterizedTest
    @CsvSource({"time, 0, breslow", "age, 0, random", "age, 5, breslow", "sinceEntry, 2, random"})
    void theSweepEqualsEveryRiskSetWrittenOut(String timescale, int periodYears, String ties) {
        Random random = new Random(1);
        List<Person> people = new ArrayList<>();
        for (Person each : cohort(random, 300)) {
            Subject s = each.subject();
            Person person = enrol(
                    each.id(),
                    new Subject(
                            Moment.of(-random.nextInt(6)),
                            s.entry(),
                            s.exit(),
                            s.event(),
                            random.nextInt(20) > 0 ? s.values() : map()));
            person = new Amendment.HistoryReport(
                            each.id(), "job", List.of(new HistoryEntry(Moment.of(random.nextInt(25)), 1)))
                    .applyTo(person);
            people.add(new Amendment.ExposureReport(
                            each.id(),
                            "dust",
                            List.of(new ExposurePeriod(
                                    Moment.of(random.nextInt(9)), Moment.of(12), random.nextDouble())))
                    .applyTo(person));
        }
        Map<String, Object> design = simple(1000, "ties", ties, "match", "job");
        if (periodYears > 0) {
            design.put("periodYears", periodYears);
        }
        Study sampled = study("timescale", timescale)
                .with(map("type", "history", "initial", 0), "variables", "job")
                .with(map("type", "cumulative", "exposure", "dust", "lag", 1), "variables", "dose")
                .with(design, "design")
                .with(map("formula", "z + dose", "excess", "x"), "models", "m");
        design.put("type", "fullCohort");
        design.remove("controls");
        Horizon horizon = new Horizon(Moment.of(21));
        Model model = sampled.models().get("m");
        Estimate written = Fitter.fit(
                sampled, model, Sampler.draw(sampled, people, horizon).sets(), 0);
        assertThat(written.status()).isEqualTo(Estimate.Status.CONVERGED);
        assertThat(Fitter.fitCohort(sampled.with(design, "design"), model, Cohort.copyOf(people), horizon, 0))
                .usingRecursiveComparison()
                .comparingOnlyFields(
                        "status",
                        "counts.sets",
                        "counts.setsUsed",
                        "inference.logLikelihood",
                        "coefficients",
                        "inference.tests")
                .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-6, Double.class)
                .isEqualTo(written);
    }

    @Test
    void aHugeRiskThatHasLeftDoesNotSpoilTheOtherTotals() {
        Spans spans = new Spans(new int[] {0, 1, 0}, new int[] {4, 2, -1}, 5);
        assertThat(spans.totalsByInstant(new double[] {1e-30, 1e30, 7}, new double[] {1, 1, 1}))
                .containsExactly(1e-30, 1e30, 1e30, 1e-30, 1e-30);
        assertThat(spans.totalsByRow(new double[] {1e30, 1, 2, 1e30, 0})).containsExactly(2e30, 3, 0);
    }
}
