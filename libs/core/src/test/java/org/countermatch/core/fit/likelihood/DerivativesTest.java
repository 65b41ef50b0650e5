package org.countermatch.core.fit.likelihood;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.core.Fixtures.cohort;
import static org.countermatch.core.Fixtures.counterMatching;
import static org.countermatch.core.Fixtures.draw;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.study;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.CohortObservations;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.data.SetObservations;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

public class DerivativesTest {
    private static final double STEP = 1e-5;

    static Stream<Arguments> models() {
        List<Map<String, Object>> models = List.of(
                map("formula", "x*z + g"),
                map("excess", List.of("x + x:z", "g"), "formula", "z"),
                map("excess", List.of("x", "g", "x:z"), "combine", "additive", "formula", "sex"),
                map("excess", List.of("x + z", "g"), "combine", "land"),
                map("excess", List.of(map("terms", "x + g", "modifiers", "z + sex")), "formula", "z"),
                map(
                        "excess",
                        List.of(map("terms", "x", "modifiers", "z"), map("terms", "g", "modifiers", "sex")),
                        "combine",
                        "mixture"),
                map("excess", List.of("x", "g", "z"), "combine", "mixture", "formula", "sex"));
        return Stream.of("sampled", "breslow", "efron")
                .flatMap(data -> models.stream().map(model -> Arguments.of(data, model)));
    }

    @ParameterizedTest
    @MethodSource("models")
    void theGradientAndTheInformationMatchFiniteDifferences(String data, Map<String, Object> keys) {
        Random random = new Random(1);
        List<Person> people = cohort(random, 200);
        boolean sampled = data.equals("sampled");
        Study study = study(
                "design",
                sampled ? counterMatching("g", "perStratum", 2) : map("type", "fullCohort", "ties", data),
                "models",
                map("m", keys));
        Model model = study.models().get("m");
        assertDerivatives(
                model,
                sampled
                        ? new SetObservations(study, model, draw(study, people), List.of())
                        : CohortObservations.rowByRow(study, model, Cohort.copyOf(people), Horizon.COMPLETE),
                random);
    }

    public static void assertDerivatives(Model model, Observations observations, Random random) {
        ModelMatrix matrix = new ModelMatrix(model, observations.rows());
        Objective objective = observations.objective(matrix);
        double[] theta = matrix.parameters.stream()
                .mapToDouble(each -> random.nextDouble() * (each.term().contains("z") ? 0.1 : 0.8))
                .toArray();
        Objective.Point point = objective.at(theta, 0);
        for (int j = 0; j < theta.length; j++) {
            double[] unit = new double[theta.length];
            unit[j] = 1;
            Objective.Point above = objective.at(Matrices.along(theta, STEP, unit), 0);
            Objective.Point below = objective.at(Matrices.along(theta, -STEP, unit), 0);
            assertThat(point.gradient[j]).isCloseTo((above.value - below.value) / (2 * STEP), within(1e-6));
            for (int k = 0; k < theta.length; k++) {
                assertThat(point.information[j][k])
                        .isCloseTo((below.gradient[k] - above.gradient[k]) / (2 * STEP), within(1e-6));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"MULTIPLICATIVE, 6", "ADDITIVE, 4", "LAND, 4.828427124746190", "MIXTURE, 4.898979485566356"})
    void eachCombinationHasThePapersForm(Model.Combine combine, double risk) {
        boolean shaped = combine == Model.Combine.LAND || combine == Model.Combine.MIXTURE;
        double[] arguments = shaped ? new double[] {1, 2, 0.5} : new double[] {1, 2};
        double log = Combination.of(combine).evaluate(arguments, new double[3], new double[3][3], (value, first) -> {});
        assertThat(Math.exp(log)).isCloseTo(risk, within(1e-12));
    }
}
