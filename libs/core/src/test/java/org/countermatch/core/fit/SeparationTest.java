package org.countermatch.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.core.Fixtures.fit;
import static org.countermatch.core.Fixtures.fitCohort;
import static org.countermatch.core.Fixtures.map;
import static org.countermatch.core.Fixtures.person;
import static org.countermatch.core.Fixtures.set;
import static org.countermatch.core.Fixtures.study;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.linear.LinearConstraint;
import org.apache.commons.math3.optim.linear.LinearConstraintSet;
import org.apache.commons.math3.optim.linear.LinearObjectiveFunction;
import org.apache.commons.math3.optim.linear.PivotSelectionRule;
import org.apache.commons.math3.optim.linear.Relationship;
import org.apache.commons.math3.optim.linear.SimplexSolver;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A log-linear likelihood has no finite peak exactly when some direction lowers no case against any of its controls. A
 * linear programme finds those directions, and which coefficients they can move.
 */
class SeparationTest {
    private static final List<String> NAMES = List.of("x", "y", "z");

    private static boolean canMove(List<SampledSet> sets, int coefficient, int sign) {
        List<LinearConstraint> constraints = new ArrayList<>();
        for (SampledSet set : sets) {
            for (Member control : set.members()) {
                double[] difference = NAMES.stream()
                        .mapToDouble(name -> (Double) control.values().get(name)
                                - (Double) set.members().get(0).values().get(name))
                        .toArray();
                constraints.add(new LinearConstraint(difference, Relationship.LEQ, 0));
            }
        }
        double[] goal = new double[NAMES.size()];
        goal[coefficient] = sign;
        constraints.add(new LinearConstraint(goal, Relationship.LEQ, 1));
        return new SimplexSolver()
                        .optimize(
                                new LinearObjectiveFunction(goal, 0),
                                new LinearConstraintSet(constraints),
                                GoalType.MAXIMIZE,
                                PivotSelectionRule.BLAND)
                        .getValue()
                > 0.5;
    }

    @ParameterizedTest
    @CsvSource({"2, false", "4, false", "30, false", "2, true", "4, true"})
    void aBoundIsMissingExactlyWhereTheDataAllowsEndlessMovement(int values, boolean wholeCohort) {
        Random random = new Random(values);
        int separated = 0;

        for (int trial = 0; trial < 300; trial++) {
            Supplier<Map<String, Object>> member =
                    () -> map("x", (double) random.nextInt(values), "y", (double) random.nextInt(2), "z", (double)
                            random.nextInt(values));
            List<SampledSet> sets = IntStream.range(0, 2 + random.nextInt(7))
                    .mapToObj(i -> set(i, member.get(), member.get(), member.get()))
                    .toList();
            Estimate estimate = wholeCohort
                    ? fitCohort(study("design", map("type", "fullCohort")), people(sets), "formula", "x + y + z")
                    : fit(sets, "formula", "x + y + z");
            if (estimate.warnings().stream()
                    .anyMatch(warning -> warning.contains("collinear") || warning.contains("no difference"))) {
                continue;
            }

            List<Boolean> endless = IntStream.range(0, 6)
                    .mapToObj(i -> canMove(sets, i / 2, i % 2 * 2 - 1))
                    .toList();
            separated += endless.contains(true) ? 1 : 0;
            assertThat(estimate.status())
                    .as("trial %d", trial)
                    .isEqualTo(endless.contains(true) ? Estimate.Status.INFINITE : Estimate.Status.CONVERGED);
            assertThat(estimate.coefficients().stream()
                            .flatMap(each -> Stream.of(each.lower() == null, each.upper() == null)))
                    .as("trial %d", trial)
                    .isEqualTo(endless);
            for (int j = 0; j < 3; j++) {
                assertThat(estimate.coefficients().get(j).estimate() == null)
                        .as("trial %d", trial)
                        .isEqualTo(endless.get(2 * j) || endless.get(2 * j + 1));
            }
        }
        assertThat(separated).isBetween(30, 270);
    }

    /** Each set as a risk set of its own. */
    private static List<Person> people(List<SampledSet> sets) {
        return sets.stream()
                .flatMap(set -> set.members().stream()
                        .map(m -> person(
                                m.id(),
                                Integer.parseInt(set.id()),
                                Integer.parseInt(set.id()) + 1,
                                m.isCase(),
                                "x",
                                m.values().get("x"),
                                "y",
                                m.values().get("y"),
                                "z",
                                m.values().get("z"))))
                .toList();
    }
}
