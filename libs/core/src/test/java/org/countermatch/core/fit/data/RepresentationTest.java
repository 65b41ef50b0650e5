package org.countermatch.core.fit.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.simple;
import static org.countermatch.core.Fixtures.study;

import java.util.List;
import java.util.Map;
import org.countermatch.core.Fixtures;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Estimate.Status;
import org.countermatch.core.fit.SimulatedCohort;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The samples that cannot be weighted up to their cohort, and the models that undo their matching. */
class RepresentationTest {
    private static final Map<String, Object> NARROW =
            simple(2, "match", List.of(map("variable", "z", "within", 0.5), map("variable", "x", "within", 0.005)));

    /** One case among five, of whom two are outside its caliper, and two share one place. */
    @Test
    void theMeasuresAreThoseWorkedByHand() {
        List<Person> people = List.of(
                person("case", 0, 1, true, "x", 0.0),
                person("a", 0, 2, false, "x", 0.0),
                person("b", 0, 2, false, "x", 1.0),
                person("c", 0, 2, false, "x", 5.0),
                person("d", 0, 2, false, "x", 5.0),
                person("gone", 0, 0.5, false, "x", 5.0));
        Study study = study(
                "design",
                simple(1, "match", List.of(map("variable", "x", "within", 1))),
                "models",
                map("main", map("formula", "x", "estimator", "weighted")));
        Model model = study.models().get("main");
        Inclusion inclusion =
                Inclusion.of(study, Cohort.copyOf(people), Horizon.COMPLETE, Fixtures.draw(study, people));
        Representation drawn = new Representation.RiskSets(study, model, Horizon.COMPLETE, inclusion).asDrawn();
        assertThat(drawn.missing()).isCloseTo(2.0 / 5, within(1e-12));
        assertThat(drawn.noise()).isCloseTo(2.0 / 25, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(strings = {"weighted", "calibrated"})
    void aModelFailsWhereManyCouldNotHaveBeenSampled(String estimator) {
        Estimate estimate = new SimulatedCohort(1, 3000, 1, NARROW, "estimator", estimator).fit();
        assertThat(estimate.status()).isEqualTo(Status.FAILED);
        assertThat(estimate.baselines().absoluteRisks()).isEmpty();
        assertThat(estimate.warnings().get(0)).contains("no chance of being drawn", "conditional", "fullLikelihood");
    }

    @Test
    void theFailureIsKnownBeforeAnyoneIsMeasured() {
        assertThat(new SimulatedCohort(1, 3000, 1, NARROW)
                        .measuredOnly(row -> false)
                        .fit()
                        .status())
                .isEqualTo(Status.FAILED);
    }

    @ParameterizedTest
    @ValueSource(strings = {"conditional", "fullLikelihood"})
    void theEstimatorsThatAreNamedServe(String estimator) {
        Coefficient lab = new SimulatedCohort(1, 3000, 1, NARROW, "estimator", estimator)
                .fit()
                .coefficient("lab");
        assertThat(lab.estimate()).isCloseTo(SimulatedCohort.LAB, within(3 * lab.se()));
    }

    @Test
    void aFewWhoCouldNotHaveBeenSampledDoNoHarm() {
        SimulatedCohort cohort =
                new SimulatedCohort(1, 3000, 1, simple(2, "match", List.of(map("variable", "z", "within", 0.5))));
        Inclusion inclusion = cohort.data().inclusion();
        assertThat(cohort.people).anyMatch(person -> inclusion.probability(person.id()) == 0);
        assertThat(cohort.fit().status()).isEqualTo(Status.CONVERGED);
    }

    @Test
    void aModelFailsWhereEachMatchingStratumHasOnlyAFewControls() {
        Estimate estimate = new SimulatedCohort(1, 3000, 150, simple(2, "match", "g")).fit();
        assertThat(estimate.status()).isEqualTo(Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("the equivalent of", "conditional");
    }

    @Test
    void aSmallStratumWithManyOfTheCasesHasToBeInTheSubcohort() {
        Estimate estimate = new SimulatedCohort(
                        1, 3000, 1, map("type", "caseCohort", "by", "y", "cuts", 1.9, "fraction", List.of(0.2, 1e-6)))
                .fit();
        assertThat(estimate.status()).isEqualTo(Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("larger subcohort");
    }

    @ParameterizedTest
    @ValueSource(strings = {"weighted", "calibrated", "fullLikelihood"})
    void aCaliperThatConfoundsHasToBeInTheFormula(String estimator) {
        Map<String, Object> design = simple(2, "match", List.of(map("variable", "z", "within", 1)));
        Estimate estimate = new SimulatedCohort(1, 4000, 1, design, "formula", "lab", "estimator", estimator).fit();
        assertThat(estimate.status()).isEqualTo(Status.FAILED);
        assertThat(estimate.warnings().toString()).contains("confounds lab", "Add z to the formula");
    }

    @ParameterizedTest
    @ValueSource(strings = {"x", "entry"})
    void aCaliperThatDoesNotConfoundNeedsNoTerm(String variable) {
        Estimate estimate = new SimulatedCohort(
                        1, 4000, 1, simple(2, "match", List.of(map("variable", variable, "within", 0.5))))
                .fit();
        assertThat(estimate.status()).isEqualTo(Status.CONVERGED);
        assertThat(estimate.warnings()).isEmpty();
    }

    @Test
    void theFullLikelihoodPredictsFromTheFormulaAndTheStrataUnasked() {
        Map<String, Object> design = counterMatching("y", "cuts", 0.5, "perStratum", 2);
        Estimate written = new SimulatedCohort(
                        1, 3000, 1, design, "estimator", "fullLikelihood", "predict", map("lab", "x + z + y"))
                .fit();
        Estimate completed = new SimulatedCohort(
                        1, 3000, 1, design, "estimator", "fullLikelihood", "predict", map("lab", "x"))
                .fit();
        assertThat(completed.coefficients())
                .as(completed.warnings().toString())
                .isNotEmpty()
                .isEqualTo(written.coefficients());
        assertThat(completed.warnings().toString()).contains("predict was given z, y");
    }

    /** The lab's value goes with z², which the formula has and predict lacks. */
    @Test
    void aFullLikelihoodThatContradictsTheWeightedFitFails() {
        SimulatedCohort cohort = new SimulatedCohort(
                1, 8000, 1, simple(2), "estimator", "fullLikelihood", "formula", "lab + z + I(z^2)");
        for (int row = 0; row < cohort.people.size(); row++) {
            double lab = cohort.people.measurements().column("lab").number(row);
            cohort.people.measurements().column("lab").setNumber(row, lab + Math.pow(cohort.value("z", row), 2));
        }
        Estimate estimate = cohort.fit();
        assertThat(estimate.status()).isEqualTo(Status.FAILED);
        assertThat(estimate.warnings().get(0)).contains("predict does not describe this data", "calibrated");
    }
}
