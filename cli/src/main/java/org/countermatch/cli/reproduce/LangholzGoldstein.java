package org.countermatch.cli.reproduce;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.plan.Asymptotics;
import org.countermatch.core.plan.Mean;
import org.countermatch.core.plan.NullFormulas;
import org.countermatch.core.plan.PlannedDesign;
import org.countermatch.core.plan.Population;
import org.countermatch.core.plan.Trials;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;

/** Langholz and Goldstein (2001), Table 2: 30 bases of 100, as its text says, with 10% cases and a 90% accurate surrogate. */
final class LangholzGoldstein implements Paper {
    private static final double EXPOSED = 0.2;
    private static final double DISEASED = 0.1;
    private static final double ACCURACY = 0.9;
    private static final List<String> MEASURES =
            List.of("Mean estimate", "Its variance", "Inverse information", "Breslow-Cain variance", "Efficiency, %");

    /** By odds ratio, a line for each measure and a figure for each column. */
    private static final Map<Integer, String> PRINTED = Map.of(
            1, """
            0.00 0.01 0.01 0.00 0.04 -0.01
            0.024 0.040 0.044 0.027 0.033 0.031
            0.024 0.042 0.044 0.028 0.040 0.040
            - - 0.044 - 0.030 0.030
            100 59 54 86 79 78
            """,
            4, """
            1.40 1.39 1.47 1.38 1.42 1.43
            0.016 0.034 0.038 0.019 0.021 0.023
            0.016 0.037 0.039 0.020 0.030 0.030
            - - 0.042 - 0.021 0.023
            100 46 41 83 75 68
            """);

    private record Fitted(double estimate, double variance, double inverseInformation) {}

    @Override
    public int trials() {
        return 1000;
    }

    @Override
    public void print(Comparison report, int trials, long seed, Supplier<IntConsumer> progress) {
        List<Study> studies = List.of(
                study("type: fullCohort", "a: {formula: z, baseline: common}"),
                study("type: simple, controls: 1", "a: {formula: z}, b: {formula: z, likelihood: marginal}"),
                study(
                        "type: counterMatching, by: proxy, cuts: [0]",
                        "a: {formula: z}, b: {formula: z, likelihood: marginal}"),
                study("type: balanced, by: proxy, cuts: [0], controls: 1", "a: {formula: z}"));
        for (int oddsRatio : new TreeSet<>(PRINTED.keySet())) {
            double odds = new BrentSolver(1e-12)
                    .solve(
                            100,
                            o -> (1 - EXPOSED) * o / (1 + o) + EXPOSED * oddsRatio * o / (1 + oddsRatio * o) - DISEASED,
                            0,
                            1);
            List<List<Fitted>> results =
                    Trials.run(trials, seed, random -> trial(studies, odds, oddsRatio, random), progress.get());
            List<List<String>> rows = new ArrayList<>();
            for (String line : requireNonNull(PRINTED.get(oddsRatio)).lines().toList()) {
                int measure = rows.size();
                List<String> printed = List.of(line.split(" "));
                rows.add(Stream.concat(
                                Stream.of(MEASURES.get(measure)),
                                IntStream.range(0, printed.size())
                                        .mapToObj(i -> printed.get(i).equals("-")
                                                ? ""
                                                : Comparison.beside(measure(measure, results, i), printed.get(i))))
                        .toList());
            }
            rows.add(List.of(
                    "Single case, %",
                    "",
                    formula(oddsRatio, PlannedDesign.simple(1), oddsRatio == 1 ? "50.0" : "36.8"),
                    "",
                    formula(oddsRatio, PlannedDesign.counterMatching(1, 1), oddsRatio == 1 ? "82.0" : "76.2"),
                    "",
                    ""));
            if (oddsRatio == 1) {
                rows.add(List.of(
                        "Many cases, %",
                        "",
                        manyCases(PlannedDesign.simple(1), "55.6"),
                        "",
                        manyCases(PlannedDesign.counterMatching(1, 1), "85.2"),
                        "",
                        ""));
            }
            report.table(
                    "Langholz and Goldstein, Table 2: odds ratio " + oddsRatio + ", " + trials + " trials",
                    " |Cohort|Frequency, conditional|Marginal|Counter-matched, conditional|Marginal|Balanced",
                    rows);
        }
    }

    private static Mean measure(int measure, List<List<Fitted>> results, int column) {
        Stream<Fitted> fits = results.stream().map(trial -> trial.get(column));
        return switch (measure) {
            case 0 -> Mean.of(fits.mapToDouble(Fitted::estimate));
            case 1 -> Mean.of(Arrays.stream(squares(results, column, 1)));
            case 2 -> Mean.of(fits.mapToDouble(Fitted::inverseInformation));
            case 3 -> Mean.of(fits.mapToDouble(Fitted::variance));
            default -> Mean.ratio(squares(results, 0, 100), squares(results, column, 1));
        };
    }

    private static double[] squares(List<List<Fitted>> results, int column, double factor) {
        double mean = measure(0, results, column).value();
        return results.stream()
                .mapToDouble(trial -> factor * Math.pow(trial.get(column).estimate() - mean, 2))
                .toArray();
    }

    private static List<Fitted> trial(List<Study> studies, double odds, int oddsRatio, SplittableRandom random) {
        List<Person> people = new ArrayList<>();
        for (int i = 0; i < 3000; i++) {
            boolean exposed = random.nextDouble() < EXPOSED;
            double own = exposed ? odds * oddsRatio : odds;
            people.add(Paper.person(
                    i,
                    random.nextDouble() < own / (1 + own),
                    Map.of(
                            "set",
                            Integer.toString(i % 30),
                            "z",
                            exposed ? 1.0 : 0.0,
                            "proxy",
                            exposed == (random.nextDouble() < ACCURACY) ? 1.0 : 0.0)));
        }
        List<Fitted> fits = new ArrayList<>();
        for (Study study : studies) {
            List<SampledSet> sets = Paper.draw(study, people, random);
            for (String model : study.models().keySet()) {
                Estimate estimate = Paper.fit(study, model, sets);
                double variance = estimate.inference().covariance().get(0).get(0);
                fits.add(new Fitted(
                        requireNonNull(estimate.coefficient("z").estimate()),
                        variance,
                        estimate.inference().uncorrectedCovariance().isEmpty()
                                ? variance
                                : estimate.inference()
                                        .uncorrectedCovariance()
                                        .get(0)
                                        .get(0)));
            }
        }
        return fits;
    }

    private static Study study(String design, String models) {
        return Paper.study("variables: {z: {type: number}, proxy: {type: number}}\ndesign: {base: base, " + design
                + "}\nmodels: {" + models + "}");
    }

    private static String formula(int oddsRatio, PlannedDesign design, String printed) {
        return Comparison.beside(
                100
                        * new Asymptotics(Population.withSurrogate(EXPOSED, ACCURACY, ACCURACY, oddsRatio))
                                .efficiencies(design)[0],
                printed);
    }

    private static String manyCases(PlannedDesign design, String printed) {
        return Comparison.beside(
                100
                        * requireNonNull(NullFormulas.efficiency(
                                Population.withSurrogate(EXPOSED, ACCURACY, ACCURACY, 1), design, DISEASED)),
                printed);
    }
}
