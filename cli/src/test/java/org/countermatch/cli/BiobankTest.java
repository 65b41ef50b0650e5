package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.lab.Specimen;
import org.countermatch.intake.BatchTables;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The biobank example, from its old sets to its report. */
class BiobankTest {
    private static final Path EXAMPLE =
            Path.of("../examples/biobank").toAbsolutePath().normalize();

    @TempDir
    Path folder;

    private static Run run(String command, Object... more) {
        return Run.of(Stream.concat(
                        Stream.of(
                                command,
                                EXAMPLE.resolve("study.yaml"),
                                EXAMPLE.resolve("cohort.csv"),
                                "--sets",
                                EXAMPLE.resolve("old-sets.csv")),
                        Stream.of(more))
                .toArray());
    }

    private static JsonNode scan() {
        return run(
                        "analyse",
                        "--panel",
                        "proteins=" + EXAMPLE.resolve("npx.csv"),
                        "--key",
                        EXAMPLE.resolve("key.csv"),
                        "--json")
                .json()
                .at("/estimates/0");
    }

    /** By id, the code of each specimen that is no duplicate. */
    private static Map<String, String> codes(Path key) {
        return BatchTables.readKey(Source.of(key)).stream()
                .map(BatchTables.Place::specimen)
                .filter(specimen -> !specimen.duplicate())
                .collect(Collectors.toMap(Specimen::id, Specimen::code));
    }

    @Test
    void itAdoptsItsSetsIssuesPlatesTakesThePanelAndEndsInAReport() throws IOException {
        Path sets = folder.resolve("sets.csv");
        Path key = folder.resolve("key.csv");
        assertThat(run("sample", "-o", sets).err()).contains("adopted: 120 sets with 120 controls");
        assertThat(Run.of("batches", EXAMPLE.resolve("study.yaml"), sets, "--key", key, "--last")
                        .status())
                .isZero();

        // The lab answers the new codes as it answered the example's.
        Map<String, String> issued = codes(key);
        Map<String, String> renamed = codes(EXAMPLE.resolve("key.csv")).entrySet().stream()
                .collect(Collectors.toMap(Map.Entry::getValue, each -> issued.get(each.getKey())));
        Path npx = Files.write(
                folder.resolve("npx.csv"),
                Files.readAllLines(EXAMPLE.resolve("npx.csv")).stream()
                        .filter(line -> !line.matches("[A-Z]{12};.*") || renamed.containsKey(line.substring(0, 12)))
                        .map(line -> line.matches("[A-Z]{12};.*")
                                ? renamed.get(line.substring(0, 12)) + line.substring(12)
                                : line)
                        .toList());
        Path report = folder.resolve("report.html");
        assertThat(run("report", "--panel", npx, "--key", key, "-o", report, "--tables", folder.resolve("tables"))
                        .status())
                .isZero();
        assertThat(Files.readString(report))
                .contains(
                        "taken over from an earlier draw",
                        "Benjamini",
                        "4 had a q of at most 0.05",
                        "of the variance lay between plates",
                        "Model: scan[sex=F]",
                        "<script>");
        assertThat(Files.readAllLines(folder.resolve("tables/table-2.csv")).subList(1, 5))
                .map(line -> line.split("[ ,]")[0])
                .containsExactly("IL6", "IL6", "GDF15", "KLOTHO");

        Run fitted = Run.of("fit", EXAMPLE.resolve("study.yaml"), sets, "--panel", npx, "--key", key, "--csv");
        assertThat(fitted.out().lines().filter(line -> line.startsWith("scan,scan,,,analyte,")))
                .hasSize(48);
        assertThat(fitted.out())
                .isEqualTo(run("analyse", "--panel", npx, "--key", key, "--csv").out());
    }

    @Test
    void controlsWhoDoNotFitTheDesignLoseTheirPlaceOnlyOnceThatIsConfirmed() throws IOException {
        Path study = Files.writeString(
                folder.resolve("study.yaml"),
                Files.readString(EXAMPLE.resolve("study.yaml")).replace("[sex]", "[sex, {variable: age, within: 10}]"));
        Run refused = Run.of("sample", study, EXAMPLE.resolve("cohort.csv"), "--sets", EXAMPLE.resolve("old-sets.csv"));
        assertThat(refused.status()).isEqualTo(2);
        assertThat(refused.out()).isEmpty();
        assertThat(refused.err()).contains("controls do not match the case", "--confirm");
        assertThat(Run.of(
                                "sample",
                                study,
                                EXAMPLE.resolve("cohort.csv"),
                                "--sets",
                                EXAMPLE.resolve("old-sets.csv"),
                                "--confirm")
                        .status())
                .isZero();
    }

    @Test
    @Tag("long")
    void anAnalytesRowIsClogitsWithItsProfileBounds() throws Exception {
        Rscript.needs("survival");
        run("sample", "-o", folder.resolve("sets.csv"));
        JsonNode scan = scan();
        int place = IntStream.range(0, 48)
                .filter(i -> scan.at("/analytes/" + i + "/name").asText().equals("KLOTHO"))
                .findFirst()
                .orElseThrow();
        double[] expected = new Rscript(folder)
                .values(
                        """
            library(survival)
            npx <- read.table("%1$s/npx.csv", sep = ";", skip = 7, quote = "")
            key <- subset(read.csv("%1$s/key.csv"), duplicate == 0)
            own <- npx[match(key$code, npx$V1), ]
            key$x <- ifelse(own$V52 == "Pass", as.numeric(own$V4), NA)
            sets <- merge(read.csv("sets.csv"), key[c("id", "x")])
            sets <- sets[!is.na(sets$x), ]
            fit <- clogit(case ~ x + age + bmi + strata(set), sets)
            at <- function(b) {
              sets$held <- b * sets$x
              2 * (fit$loglik[2] - clogit(case ~ offset(held) + age + bmi + strata(set), sets)$loglik[2])
            }
            bound <- function(side) uniroot(function(b) at(b) - qchisq(0.95, 1), coef(fit)[[1]] + c(0, side), tol = 1e-10)$root
            se <- sqrt(vcov(fit)[1, 1])
            squares <- anova(lm(x ~ factor(batch), key))[["Mean Sq"]]
            n <- table(key$batch[!is.na(key$x)])
            size <- (sum(n) - sum(n^2) / sum(n)) / (length(n) - 1)
            """.formatted(EXAMPLE),
                        "c(coef(fit)[[1]], bound(-1), bound(1)) / se, at(0), (squares[1] - squares[2]) / (squares[1] + (size - 1) * squares[2]), mean(is.na(key$x))");
        double[] ours = Rscript.ours(
                scan.at("/analytes/" + place),
                "/estimate",
                "/lower",
                "/upper",
                "/chiSquare",
                "/betweenPlates",
                "/missing");
        // In standard errors, since ours are for one standard deviation.
        IntStream.range(0, 3)
                .forEach(i -> ours[i] /= scan.at("/analytes/" + place + "/se").asDouble());
        assertThat(ours).containsExactly(expected, within(1e-6));
    }
}
