package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;

/** Blind batches and their results, live as offline. */
class LabIT {
    private static final Simulated COHORT = Simulated.of(1000);

    @TempDir
    Path folder;

    /** Each plate reads 0.1 higher than the one before. Duplicates are left out. */
    private static String drifting(String key, int fromBatch) {
        Map<String, Double> doses = COHORT.lab()
                .lines()
                .skip(1)
                .collect(Collectors.toMap(line -> line.split(",")[0], line -> Double.valueOf(line.split(",")[1])));
        return key.lines()
                .skip(1)
                .map(line -> line.split(","))
                .filter(place -> Integer.parseInt(place[0]) >= fromBatch)
                .map(place -> place[2] + "," + (doses.get(place[3]) + 0.1 * Integer.parseInt(place[0])) + "\n")
                .collect(Collectors.joining("", "code,dose\n", ""));
    }

    @Test
    @Execution(CONCURRENT)
    void aTopUpIsBridgedSoThatDriftCancelsAndABridgesResultCanBeTakenBack() throws IOException {
        String definition =
                "{id: lab-bridged, seed: 1, variables: {dose: {type: number, measured: true}}, design: {type: simple, controls: %d},"
                        + " batches: {size: 500}, models: {main: {formula: dose}}}";
        Api study = Api.create("lab-bridged", definition.formatted(1));
        study.upload("subjects", COHORT.subjects());
        assertThat(study.upload("batches?last=true", "").get("batches")).hasSize(1);
        String first = drifting(study.csv("/batches/key"), 1);
        study.upload("results", first);
        study.fitted();
        JsonNode pairs = study.get("/estimates/main").at("/coefficients/0/estimate");

        study.upload("reopen?confirm=true", definition.formatted(2));
        study.upload("batches?last=true", "");
        String key = study.csv("/batches/key");
        study.upload("results", drifting(key, 2));
        study.upload("results", first);
        study.fitted();
        assertThat(study.get("/batches/quality").get("setsSpanningBatches").asInt(-1))
                .isZero();
        JsonNode live = study.get("/estimates/main");
        assertThat(live.at("/coefficients/0/estimate").asDouble())
                .isCloseTo(
                        Offline.estimate(definition.formatted(2), COHORT.subjects(), "--measurements", COHORT.lab())
                                .at("/coefficients/0/estimate")
                                .asDouble(),
                        within(1e-7));
        String decoded = Offline.command(
                "batches",
                Files.writeString(folder.resolve("study.yaml"), definition.formatted(2)),
                Files.writeString(folder.resolve("sets.csv"), study.csv("/sets")),
                "--key",
                Files.writeString(folder.resolve("key.csv"), key),
                "--results",
                Files.writeString(folder.resolve("results.csv"), drifting(key, 1)));
        Offline.assertSame(
                live, Offline.estimate(definition.formatted(2), COHORT.subjects(), "--measurements", decoded));

        study.upload("results/withdraw?confirm=true", drifting(key, 2));
        study.upload("reopen?confirm=true", definition.formatted(1));
        study.fitted();
        assertThat(study.get("/estimates/main").at("/coefficients/0/estimate")).isEqualTo(pairs);
    }

    @Test
    @Execution(CONCURRENT)
    void batchesAndResultsByCodeGiveWhatTheOfflineCommandsDo() throws IOException {
        String definition = Simulated.STUDY.replace("measured: true", "measured: true, belowDetection: half")
                + "id: coded-results\nbatches: {size: 30, duplicates: 2, minimumSets: 5}\n";

        Api study = Api.create("coded-results", definition);
        study.upload("subjects", COHORT.subjects());
        assertThat(study.upload("batches", "{last: true}").get("batches"))
                .hasSizeGreaterThan(5)
                .allMatch(batch -> batch.get("codes").size() <= 30);

        Map<String, Double> doses = COHORT.lab()
                .lines()
                .skip(1)
                .collect(Collectors.toMap(line -> line.split(",")[0], line -> Double.valueOf(line.split(",")[1])));
        String key = study.csv("/batches/key");
        String results = key.lines()
                .skip(1)
                .map(line -> line.split(","))
                .map(cells -> cells[2].toLowerCase(Locale.ROOT) + ","
                        + (doses.get(cells[3]) < 0.05
                                ? "<0.05"
                                : doses.get(cells[3]) * (cells[4].equals("1") ? 1.5 : 1))
                        + "\n")
                .collect(Collectors.joining("", "code,dose\n", ""));

        assertThat(study.upload("results", results).get("warnings").toString()).contains("below a detection limit");
        assertThat(study.fitted().at("/counts/toMeasure").asInt()).isZero();
        assertThat(study.get("/batches/quality")
                        .at("/variation/dose/coefficient")
                        .asDouble())
                .isCloseTo(Math.sqrt(2) / 5, within(1e-9));

        Path file = Files.writeString(folder.resolve("study.yaml"), definition);
        Path sets = Files.writeString(folder.resolve("sets.csv"), Offline.run("sample", definition, COHORT.subjects()));
        String measurements = Offline.command(
                "batches",
                file,
                sets,
                "--key",
                Files.writeString(folder.resolve("key.csv"), key),
                "--results",
                Files.writeString(folder.resolve("results.csv"), results));
        Offline.assertSame(
                study.get("/estimates/main"),
                Offline.estimate(definition, COHORT.subjects(), "--measurements", measurements));
        Offline.command(
                "report",
                file,
                Files.writeString(folder.resolve("cohort.csv"), COHORT.subjects()),
                "--measurements",
                Files.writeString(folder.resolve("measured.csv"), measurements),
                "--key",
                folder.resolve("key.csv"),
                "-o",
                folder.resolve("report.html"));
        String methods = Files.readString(folder.resolve("report.html"))
                .lines()
                .filter(line -> line.contains("The specimens of"))
                .findFirst()
                .orElseThrow();
        long duplicates = key.lines().filter(line -> line.endsWith(",1")).count();
        assertThat(methods)
                .contains(
                        "The specimens of " + (key.lines().count() - 1 - duplicates) + " people",
                        duplicates + " blind duplicates",
                        measurements.lines().filter(line -> line.contains("<")).count()
                                + " were below the limit of detection, and taken as half the limit");
        assertThat(study.request().get("/report").asString()).contains(methods);
        Offline.command("batches", file, sets, "--key", folder.resolve("own.csv"), "--last");
        assertThat(Offline.command("batches", file, sets, "--key", folder.resolve("own.csv"), "--last"))
                .isEqualTo("batch,position,code\n");
        assertThat(Files.readAllLines(folder.resolve("own.csv")).stream()
                        .map(line -> line.split(",")[3])
                        .collect(Collectors.toSet()))
                .isEqualTo(key.lines().map(line -> line.split(",")[3]).collect(Collectors.toSet()));
    }
}
