package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.cli.demo.Registry;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.intake.Extract;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;

/** What the estimators that use the cohort cost, and what they gain. */
class EstimatorBenchmark {
    private static final List<String> ESTIMATORS = List.of("conditional", "weighted", "calibrated", "fullLikelihood");
    private static final int SEEDS = Integer.getInteger("seeds", 200);

    @Test
    void timeAgainstTheConditionalAnalysis() throws Exception {
        double conditional = Bench.analyse(3, "", Registry.STUDY, measuredInSets(Registry.STUDY, Bench.LARGE))
                .seconds();
        for (String estimator : ESTIMATORS.subList(1, ESTIMATORS.size())) {
            String study = Registry.STUDY.replace(
                    "{formula:",
                    "{estimator: " + estimator + ", predict: {exposed: proxy + z1 + z2 + z3 + z4}, formula:");
            compare("`" + estimator + "`", study, conditional);
        }
        compare(
                "A caliper on z1",
                Registry.STUDY.replace("perStratum: 2", "perStratum: 2, match: [{variable: z1, within: 0.25}]"),
                conditional);
    }

    private static void compare(String name, String study, double conditional) throws Exception {
        double large =
                Bench.analyse(3, "", study, measuredInSets(study, Bench.LARGE)).seconds();
        Bench.report(name + " on " + Bench.count(Bench.LARGE) + " people", large, "the plain `analyse`", conditional);
        Bench.report(
                "The same",
                large,
                "on a tenth of them",
                Bench.analyse(3, "", study, measuredInSets(study, Bench.SMALL)).seconds());
    }

    /** The lab measures the sample, and nobody else. */
    private static Path measuredInSets(String study, int people) throws IOException {
        Path file = Bench.FOLDER.resolve("measured-" + people + (study.contains("within") ? "-near" : "") + ".csv");
        if (!Files.exists(file)) {
            Set<String> sampled = Offline.run(
                            "sample", study, null, Bench.cohort(people).toString())
                    .lines()
                    .map(line -> line.split(",")[1])
                    .collect(Collectors.toSet());
            try (Stream<String> lines = Files.lines(Bench.cohort(people))) {
                Files.write(
                        file,
                        lines.map(line -> sampled.contains(line.substring(0, line.indexOf(',')))
                                        ? line
                                        : line.replaceFirst("^((?:[^,]*,){5})[01]", "$1"))
                                .toList());
            }
        }
        return file;
    }

    /** The cohort's variance, over that plus a draw's mean squared distance from the cohort's estimate. */
    @Test
    void precisionOnWilms() throws IOException {
        Study whole = StudyFiles.read(Source.of("study", """
                columns: {id: seqno, exit: edrel, event: rel}
                variables: {instit: {type: category}, histol: {type: category, measured: true}, stage: {type: category}, age: {type: number}}
                design: {type: fullCohort, ties: breslow}
                models: {main: {formula: histol + stage + age, predict: {histol: instit + stage + age}}}
                """.getBytes(UTF_8)), "wilms")
                .withSeed(1);
        Extract extract = new Extract();
        extract.add(Intake.SUBJECTS, whole, Source.of(Stack.shared("reference/wilms-identity/cohort.csv")));
        List<Coefficient> truth = Fitter.fitCohort(
                        whole, whole.models().get("main"), extract.people(), Horizon.COMPLETE, 0)
                .coefficients();
        for (int perStratum : List.of(1, 2)) {
            for (String estimator : ESTIMATORS) {
                Study design = whole.with(
                                Map.of(
                                        "type",
                                        "counterMatching",
                                        "by",
                                        "instit",
                                        "perStratum",
                                        perStratum,
                                        "ties",
                                        "breslow"),
                                "design")
                        .with(estimator, "models", "main", "estimator");
                List<Estimate> draws = IntStream.rangeClosed(1, SEEDS)
                        .parallel()
                        .mapToObj(design::withSeed)
                        .map(study -> Fitter.fit(
                                new SampledCohort(
                                                study,
                                                extract.people(),
                                                Horizon.COMPLETE,
                                                Sampler.draw(study, extract.people(), Horizon.COMPLETE)
                                                        .sets())
                                        .measuredInSetsOnly(),
                                study.models().get("main"),
                                0))
                        .filter(estimate -> estimate.status() == Estimate.Status.CONVERGED)
                        .toList();
                assertThat(draws).hasSizeGreaterThan(SEEDS * 9 / 10);
                System.out.println(truth.stream()
                        .map(own -> String.format(
                                Locale.ROOT,
                                " %.2f |",
                                own.se()
                                        * own.se()
                                        / (own.se() * own.se()
                                                + draws.stream()
                                                        .mapToDouble(each -> Math.pow(
                                                                each.coefficient(own.name())
                                                                                .estimate()
                                                                        - own.estimate(),
                                                                2))
                                                        .average()
                                                        .orElseThrow())))
                        .collect(Collectors.joining(
                                "",
                                "| " + perStratum + "+" + perStratum + " | " + estimator + " |",
                                " " + draws.size() + " draws")));
            }
        }
    }
}
