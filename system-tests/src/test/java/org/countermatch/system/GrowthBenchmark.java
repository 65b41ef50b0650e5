package org.countermatch.system;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Work that could grow faster than its job: many coefficients, a dose that moves at every failure, quantiles of each risk set, and several calipers. */
class GrowthBenchmark {
    private static final int SETS = 950;
    private static final int MEMBERS = 5;
    private static final int COEFFICIENTS = 150;
    private static final String MINERS = """
            seed: 1
            variables:
              dose: {type: cumulative, exposure: radon, lag: 5}
              smoker: {type: number}
              a: {type: number}
              b: {type: number}
              c: {type: number}
            models: {main: {formula: dose + smoker}}
            design:\s""";

    @Test
    void manyCoefficients() throws Exception {
        List<String> names =
                IntStream.rangeClosed(1, COEFFICIENTS).mapToObj(j -> "x" + j).toList();
        SplittableRandom random = new SplittableRandom(1);
        Path wide = sets(
                "wide",
                String.join(",", names),
                isCase -> names.stream()
                        .map(name -> decimal(random.nextGaussian()))
                        .collect(Collectors.joining(",")));
        double ours = fit(
                "converged",
                wide,
                names.stream().map(name -> name + ": {type: number}").collect(Collectors.joining(", ")),
                String.join(" + ", names));
        double clogit = Bench.cost(
                        3,
                        "x150",
                        List.of(
                                "Rscript",
                                "-e",
                                "library(survival); coef(clogit(reformulate(c(paste0('x', 1:150), 'strata(set)'), 'case'), read.csv('"
                                        + wide + "')))"))
                .seconds();
        Bench.report("`fit`: 150 coefficients on 950 sets, with bounds and tests", ours, "`clogit`'s process", clogit);
        Bench.report(
                "As a category, ten of whose levels have no case",
                fit(
                        "infinite",
                        sets("levels", "g", isCase -> "L" + random.nextInt(100, isCase ? 241 : 251)),
                        "g: {type: category}",
                        "g"),
                "the numbers",
                ours);
        Bench.report(
                "As a category whose reference has no case",
                fit(
                        "infinite",
                        sets("reference", "g", isCase -> "L" + random.nextInt(isCase ? 101 : 100, 251)),
                        "g: {type: category}",
                        "g"),
                "the numbers",
                ours);
    }

    @Test
    void aCumulativeExposureInTheWholeCohort() throws Exception {
        tenfold("`fullCohort` with a cumulative exposure, in a 1 GB heap", "{type: fullCohort}", 50_000);
    }

    @Test
    void quantilesOfEachRiskSet() throws Exception {
        tenfold(
                "`riskSetQuantiles` of a cumulative exposure",
                "{type: counterMatching, by: dose, cuts: {riskSetQuantiles: 4}}",
                50_000);
    }

    @Test
    void threeCalipers() throws Exception {
        tenfold(
                "Three calipers",
                "{type: simple, controls: 4, match: [{variable: a, within: 0.3}, {variable: b, within: 0.5}, {variable: c, within: 0.5}]}",
                100_000);
    }

    private static void tenfold(String what, String design, int people) throws Exception {
        Bench.report(
                what + ": " + Bench.count(people / Bench.SHRINK) + " people",
                analyse(design, people / Bench.SHRINK),
                "a tenth of them",
                analyse(design, people / Bench.SHRINK / 10));
    }

    /** About a tenth become cases, and each is exposed for 5 to 30 years. */
    private static double analyse(String design, int people) throws Exception {
        Path cohort = Files.createDirectories(Bench.FOLDER).resolve("miners.csv");
        Path jobs = Bench.FOLDER.resolve("jobs.csv");
        SplittableRandom random = new SplittableRandom(1);
        try (Writer subjects = Files.newBufferedWriter(cohort);
                Writer exposures = Files.newBufferedWriter(jobs)) {
            subjects.write("id,entry,exit,event,smoker,a,b,c\n");
            exposures.write("id,exposure,start,end,intensity\n");
            for (int person = 0; person < people; person++) {
                double entry = random.nextDouble(20, 50);
                double start = entry - random.nextDouble(8);
                double intensity = random.nextExponential() / 5;
                int smoker = random.nextDouble() < 0.4 ? 1 : 0;
                double onset = 0.002 + random.nextExponential() / (0.0032 * Math.exp(0.5 * smoker + intensity));
                subjects.write(String.join(
                                ",",
                                "P" + person,
                                decimal(entry),
                                decimal(entry + Math.min(onset, 22)),
                                onset < 22 ? "1" : "0",
                                "" + smoker,
                                decimal(random.nextGaussian()),
                                decimal(random.nextGaussian()),
                                decimal(random.nextGaussian()))
                        + "\n");
                exposures.write(String.join(
                                ",",
                                "P" + person,
                                "radon",
                                decimal(start),
                                decimal(start + random.nextDouble(5, 30)),
                                decimal(intensity))
                        + "\n");
            }
        }
        return Bench.analyse(3, "-Xmx1g", MINERS + design, cohort, "--exposures", jobs)
                .seconds();
    }

    private static Path sets(String name, String header, Function<Boolean, String> cells) throws IOException {
        return Files.writeString(
                Files.createDirectories(Bench.FOLDER).resolve(name + ".csv"),
                IntStream.range(0, SETS * MEMBERS)
                        .mapToObj(row ->
                                row / MEMBERS + (row % MEMBERS == 0 ? ",1," : ",0,") + cells.apply(row % MEMBERS == 0))
                        .collect(Collectors.joining("\n", "set,case," + header + "\n", "\n")));
    }

    private static double fit(String status, Path sets, String variables, String formula) throws Exception {
        Path study = Files.writeString(
                Bench.FOLDER.resolve("wide.yaml"),
                "variables: {" + variables + "}\nmodels: {main: {formula: " + formula + "}}\n");
        return Bench.cost(3, "main: " + status, List.of(Stack.HOME.resolve("countermatch"), "fit", study, sets))
                .seconds();
    }

    private static String decimal(double value) {
        return String.format(Locale.ROOT, "%.3f", value);
    }
}
