package org.countermatch.cli.reproduce;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.plan.Asymptotics;
import org.countermatch.core.plan.Mean;
import org.countermatch.core.plan.PlannedDesign;
import org.countermatch.core.plan.Population;
import org.countermatch.core.plan.Trials;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;

/**
 * Cologne and Langholz (2003), Tables 1 and 2. The cohort has the proportions that their appendix reports for its own. As
 * there, each case's controls are drawn afresh from the whole cohort.
 */
final class CologneLangholz implements Paper {
    private static final double CRITICAL = 3.841458820694124;
    private static final double EXCESS_X = 0.94;

    /** A design, and its printed power against additivity and multiplicativity, and simulated and asymptotic efficiency. */
    private record Row(PlannedDesign design, List<String> printed) {
        Row(PlannedDesign design, String printed) {
            this(design, List.of(printed.split(" ")));
        }
    }

    private static final List<Row> ROWS = List.of(
            new Row(PlannedDesign.matched(1), "0.26 0.01 0.42 0.40"),
            new Row(PlannedDesign.counterMatching(1, 1), "0.36 0.02 0.43 0.43"),
            new Row(PlannedDesign.simple(1), "0.20 0.06 0.30 0.28"),
            new Row(PlannedDesign.matched(2), "0.39 0.02 0.63 0.58"),
            new Row(PlannedDesign.counterMatching(2, 1), "0.45 0.00 0.89 0.80"),
            new Row(PlannedDesign.counterMatching(1, 2), "0.35 0.02 0.49 0.45"),
            new Row(PlannedDesign.simple(2), "? 0.03 0.48 0.44"),
            new Row(PlannedDesign.matched(3), "0.62 0.00 0.74 0.68"),
            new Row(PlannedDesign.counterMatching(2, 2), "0.94 0.00 0.90 0.85"),
            new Row(PlannedDesign.simple(3), "0.38 0.00 0.59 0.54"),
            new Row(PlannedDesign.matched(5), "0.72 0.00 0.85 0.78"),
            new Row(PlannedDesign.counterMatching(3, 3), "0.94 0.00 0.95 0.91"),
            new Row(PlannedDesign.simple(5), "0.39 0.01 0.73 0.66"),
            new Row(PlannedDesign.matched(9), "0.95 0.00 0.95 0.87"),
            new Row(PlannedDesign.counterMatching(5, 5), "1.00 0.00 0.98 0.95"),
            new Row(PlannedDesign.simple(9), "0.71 0.00 0.86 0.78"));

    private record Trial(boolean notAdditive, boolean notMultiplicative, double variance) {}

    @Override
    public int trials() {
        return 100;
    }

    @Override
    public void print(Comparison report, int trials, long seed, Supplier<IntConsumer> progress) {
        List<Person> cohort = cohort();
        Study whole = study("type: fullCohort", false);
        Estimate yardstick = Fitter.fitCohort(
                whole, requireNonNull(whole.models().get("saturated")), Cohort.copyOf(cohort), Horizon.COMPLETE, 0);
        List<List<Trial>> results = Trials.run(
                trials,
                seed,
                random -> ROWS.stream()
                        .map(row -> trial(row.design(), cohort, random))
                        .toList(),
                progress.get());
        Asymptotics asymptotics = new Asymptotics(Population.withTwoFactors(0.05, 0.25, 1, List.of(2.0, 2.0, 8.0 / 7)));
        double[] cohortVariance =
                DoubleStream.generate(() -> variance(yardstick)).limit(trials).toArray();
        List<List<String>> rows = new ArrayList<>();
        for (int i = 0; i < ROWS.size(); i++) {
            int index = i;
            Row row = ROWS.get(i);
            List<Trial> own = results.stream().map(trial -> trial.get(index)).toList();
            Mean additive = Mean.of(own.stream().mapToDouble(trial -> trial.notAdditive() ? 1 : 0));
            rows.add(List.of(
                    row.design().toString(),
                    row.printed().get(0).equals("?")
                            ? Comparison.beside(additive, "0.00").replace("[0.00]", "[illegible]")
                            : Comparison.beside(additive, row.printed().get(0)),
                    Comparison.beside(
                            Mean.of(own.stream().mapToDouble(trial -> trial.notMultiplicative() ? 1 : 0)),
                            row.printed().get(1)),
                    Comparison.beside(
                            Mean.ratio(
                                    cohortVariance,
                                    own.stream().mapToDouble(Trial::variance).toArray()),
                            row.printed().get(2)),
                    Comparison.beside(
                            asymptotics.efficiencies(row.design())[2],
                            row.printed().get(3))));
        }
        report.table(
                "Cologne and Langholz, Tables 1 and 2: " + trials + " draws; "
                        + Comparison.beside(yardstick.counts().sets(), "1436")
                        + " cases; the cohort's variance for the interaction is "
                        + Comparison.beside(variance(yardstick), "0.046"),
                "Design|Power against additivity|Against multiplicativity|Simulated efficiency|Asymptotic efficiency",
                rows);
    }

    private static Trial trial(PlannedDesign design, List<Person> cohort, SplittableRandom random) {
        boolean matched = design.type() == PlannedDesign.Type.MATCHED;
        Study study = study(
                design.type() == PlannedDesign.Type.COUNTER_MATCHING
                        ? "type: counterMatching, by: x, cuts: [0], perStratum: " + design.sizes()
                        : "type: simple, controls: " + design.sizes().get(0) + (matched ? ", match: [x]" : ""),
                matched);
        List<SampledSet> sets = Paper.draw(study, cohort, random);
        Estimate saturated = Paper.fit(study, "saturated", sets);
        Predicate<String> rejects = model -> 2
                        * (requireNonNull(saturated.inference().logLikelihood())
                                - requireNonNull(Paper.fit(study, model, sets)
                                        .inference()
                                        .logLikelihood()))
                > CRITICAL;
        return new Trial(rejects.test("additive"), rejects.test("multiplicative"), variance(saturated));
    }

    /** With two binary factors, every model with an interaction is the saturated one. Matching takes the cohort's excess. */
    private static Study study(String design, boolean matched) {
        return Paper.study("""
                variables: {x: {type: number}, z: {type: number}}
                design: {%s, ties: breslow}
                models:
                  saturated: {formula: %sz + x:z}
                  multiplicative: {formula: %2$sz}
                  additive: {excess: [x, z], combine: additive, fixed: {%s}}
                """.formatted(design, matched ? "" : "x + ", matched ? "err(x): " + EXCESS_X : ""));
    }

    private static double variance(Estimate estimate) {
        return Math.pow(requireNonNull(estimate.coefficient("x:z").se()), 2);
    }

    private static List<Person> cohort() {
        double[] ratios = {1, 2.10, 1 + EXCESS_X, 4.64};
        List<Person> people = new ArrayList<>();
        for (int cell = 0; cell < 4; cell++) {
            double x = cell >> 1;
            double z = cell & 1;
            long size = Math.round(30_000 * (x == 1 ? 0.0499 : 1 - 0.0499) * (z == 1 ? 0.2546 : 1 - 0.2546));
            long cases = Math.round(size * 0.0295 * ratios[cell]);
            for (int i = 0; i < size; i++) {
                people.add(Paper.person(people.size(), i < cases, Map.of("x", x, "z", z)));
            }
        }
        return people;
    }
}
