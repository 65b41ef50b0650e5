package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The two examples that go from raw tables to a paper's tables. */
class PapersTest {
    private static final Path NSAIDS = Path.of("../examples/nsaids");
    private static final Path MINERS = Path.of("../examples/miners");
    private static final List<Object> REGISTER = List.of(
            NSAIDS.resolve("study.yaml"),
            NSAIDS.resolve("people.csv"),
            "--records",
            NSAIDS.resolve("prescriptions.csv"),
            "--records",
            NSAIDS.resolve("diagnoses.csv"));
    private static final List<Object> OCCUPATIONAL = List.of(
            MINERS.resolve("study.yaml"), MINERS.resolve("miners.csv"), "--exposures", MINERS.resolve("jobs.csv"));

    @TempDir
    Path folder;

    private static Run run(String command, List<Object> files, Object... options) {
        Run run = Run.of(Stream.of(List.<Object>of(command), files, List.of(options))
                .flatMap(List::stream)
                .toArray());
        assertThat(run.status()).as(run.err()).isZero();
        return run;
    }

    /** By name, the files that a report writes beside itself. */
    private Map<String, String> report(List<Object> files) throws IOException {
        Path tables = Files.createDirectories(folder.resolve("tables"));
        Files.writeString(tables.resolve("table-99.csv"), "of an earlier report");
        Files.writeString(tables.resolve("notes.txt"), "the user's own");
        run("report", files, "-o", folder.resolve("report.html"), "--tables", tables);
        Map<String, String> written = new TreeMap<>();
        try (Stream<Path> all = Files.list(tables)) {
            for (Path file : all.toList()) {
                written.put(file.getFileName().toString(), Files.readString(file));
            }
        }
        assertThat(written).containsKey("notes.txt").doesNotContainKey("table-99.csv");
        assertThat(text()).doesNotContainPattern("null|NaN|sinceEntry|\\(subset\\)|\\(level\\)");
        return written;
    }

    private String text() throws IOException {
        return ReportTest.text(Files.readString(folder.resolve("report.html")));
    }

    private static String having(Map<String, String> files, String suffix, String caption) {
        List<String> found = files.keySet().stream()
                .filter(name -> name.endsWith(suffix))
                .map(files::get)
                .filter(content -> content.contains(caption))
                .toList();
        assertThat(found).as(caption).hasSize(1);
        return found.get(0);
    }

    private static String shown(JsonNode coefficient, String value, String lower, String upper) {
        return String.format(
                Locale.ROOT,
                "%.2f (%.2f–%.2f)",
                coefficient.get(value).asDouble(),
                coefficient.get(lower).asDouble(),
                coefficient.get(upper).asDouble());
    }

    @Test
    void aRegisterGivesAMainTableASubgroupPlotAndASensitivityTable() throws IOException {
        Map<String, String> files = report(REGISTER);
        JsonNode estimates = run("analyse", REGISTER, "--json").json().get("estimates");
        IntFunction<String> current =
                model -> shown(estimates.at("/" + model + "/coefficients/2"), "ratio", "ratioLower", "ratioUpper");
        assertThat(having(files, ".csv", "Rate ratios of the model main."))
                .contains("NSAID use", "1 (reference)", current.apply(0), "CI: confidence interval.");
        assertThat(having(files, ".svg", "in the model main, by sex"))
                .contains("Women", "Men", current.apply(1), current.apply(2));
        assertThat(having(files, ".csv", "in the model main, by sex")).contains("p for heterogeneity", "Cochran's Q");
        assertThat(having(files, ".csv", "by grace days of cover"))
                .contains(
                        "As in the model (30)",
                        current.apply(5),
                        String.format(
                                Locale.ROOT, "%.1f", estimates.at("/5/aic").asDouble()));
        assertThat(text())
                .contains(
                        "Comorbidity score was derived as diabetes + 2 * gastritis.",
                        "imputed 50 times",
                        "restricted to those with time since entry &gt; 2",
                        "current against past use");
    }

    @Test
    void anOccupationalCohortDoesToo() throws IOException {
        Map<String, String> files = report(OCCUPATIONAL);
        JsonNode estimates = run("analyse", OCCUPATIONAL, "--json").json().get("estimates");
        IntFunction<String> excess =
                model -> shown(estimates.at("/" + model + "/coefficients/1"), "estimate", "lower", "upper");
        assertThat(having(files, ".csv", "Excess relative risks of the model main."))
                .contains("per 100 WLM", excess.apply(0));
        assertThat(having(files, ".csv", "Modifying ratios of the model main.")).contains("Decades of age above 60");
        assertThat(having(files, ".svg", "in the model main, by mine")).contains("North", "South", excess.apply(2));
        assertThat(having(files, ".csv", "by lag of radon")).contains("AIC", excess.apply(3), excess.apply(5));
        assertThat(text())
                .contains(
                        "with a lag of 5 years, counting only what was received before age 35",
                        "Attributable fractions from the model main");
    }

    @Test
    void theSetsFileGivesTheSameFamilies() throws IOException {
        Path sets = folder.resolve("sets.csv");
        String drawn = run("analyse", OCCUPATIONAL, "--csv", "-o", sets).out();
        assertThat(Files.readAllLines(sets).get(0)).endsWith("decades,radon[lag=0],radon[lag=10],radon[lag=15]");
        assertThat(run("fit", List.of(MINERS.resolve("study.yaml"), sets), "--csv")
                        .out())
                .isEqualTo(drawn);
        JsonNode both = Json.read(
                Run.of("fit", MINERS.resolve("study.yaml"), sets, "--csv", "--json")
                        .out(),
                JsonNode.class);
        assertThat(both.at("/tidy/0/estimate")).isEqualTo(both.at("/estimates/0/coefficients/0/estimate"));
        assertThat(both.at("/tidy/0/z").asDouble())
                .isEqualTo(both.at("/tidy/0/estimate").asDouble()
                        / both.at("/tidy/0/se").asDouble());
    }

    @Test
    void aRowToWhichTheDesignsFormulaGivesNoValueIsRefused() throws IOException {
        Run run = Run.of(
                "analyse",
                Files.writeString(folder.resolve("study.yaml"), """
                        variables: {kg: {type: number}, m: {type: number}, build: {type: derived, formula: "cut(kg / m^2, c(10, 25, 60))"}}
                        design: {type: simple, controls: 1, match: [build]}
                        models: {main: {formula: kg}}
                        """),
                Files.writeString(folder.resolve("cohort.csv"), "id,exit,event,kg,m\na,1,1,70,1.8\nb,2,0,70,180\n"));
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains("row 3", "the formula of build");
    }

    @Test
    @Tag("long")
    void theTidyTableHasWhatRGivesForTheSets() throws Exception {
        Rscript.needs("survival");
        Files.writeString(
                folder.resolve("ours.csv"),
                run("analyse", REGISTER, "--csv", "-o", folder.resolve("sets.csv"))
                        .out());
        double[] gaps = new Rscript(folder).values("""
                library(survival)
                ours <- read.csv("ours.csv")
                sets <- read.csv("sets.csv", check.names = FALSE)
                fit <- function(rows, covered = rows$covered) {
                  rows$use <- factor(ifelse(covered == 1, "current", ifelse(rows$lastYear == 1, "recent", ifelse(rows$everUsed == 1, "past", "never"))),
                                     c("never", "past", "recent", "current"))
                  clogit(case ~ use + I(diabetes + 2 * gastritis) + strata(set), rows, eps = 1e-11)
                }
                gap <- function(name, theirs) with(subset(ours, model == name & kind == "coefficient"), c(estimate - coef(theirs), se - sqrt(diag(vcov(theirs)))))
                main <- fit(sets)
                f <- fit(subset(sets, sex == "F"))
                m <- fit(subset(sets, sex == "M"))
                d <- (coef(f) - coef(m))[1:3]
                k <- c(-1, 0, 1, 0)
                cases <- subset(sets, case == 1)
                fraction <- 1 - mean(exp(-c(never = 0, setNames(coef(main)[1:3], c("past", "recent", "current")))[cases$use]))
                of <- function(what) subset(ours, model == "main" & kind == what)
                gaps <- c(gap("main", main), gap("main[sex=M]", m), gap("later", fit(subset(sets, sinceEntry > 2))),
                          gap("main[covered.graceDays=120]", fit(sets, sets[["covered[graceDays=120]"]])),
                          of("heterogeneity")$chiSquare - d %*% solve((vcov(f) + vcov(m))[1:3, 1:3], d),
                          of("contrast")$estimate - k %*% coef(main), of("contrast")$se - sqrt(k %*% vcov(main) %*% k),
                          of("attributable")$estimate - fraction, of("attributable")$aic - AIC(main))
                """, "gaps");
        assertThat(gaps).containsExactly(new double[37], within(1e-6));
    }

    @Test
    @Tag("long")
    void theModifiedExcessHasTheBoundsOfItsLikelihoodWrittenOutInR() throws Exception {
        Rscript.needs("survival");
        Files.copy(MINERS.resolve("jobs.csv"), folder.resolve("jobs.csv"));
        Files.copy(MINERS.resolve("miners.csv"), folder.resolve("miners.csv"));
        Files.writeString(
                folder.resolve("ours.csv"),
                run("analyse", OCCUPATIONAL, "--csv", "-o", folder.resolve("sets.csv"))
                        .out());
        double[] gaps = new Rscript(folder).values("""
                ours <- subset(read.csv("ours.csv"), model == "main" & kind == "coefficient")
                sets <- read.csv("sets.csv")
                minusLog <- function(b) with(sets, {
                  r <- weight * exp(b[1] * (smoker == "yes")) * (1 + b[2] * radon / 100 * exp(b[3] * (time - 60) / 10))
                  sum(log(tapply(r, set, sum))) - sum(log(r[case == 1]))
                })
                best <- function(f, from) optim(from, f, method = "BFGS", hessian = TRUE, control = list(reltol = 1e-15, ndeps = rep(1e-4, length(from))))
                peak <- best(minusLog, c(1, 1, 0))
                fall <- function(j, value) best(function(b) minusLog(append(b, value, j - 1)), peak$par[-j])$value - peak$value
                jobs <- merge(merge(subset(sets, case == 1, c(id, time, young)), read.csv("jobs.csv")), read.csv("miners.csv"))
                age <- function(date) as.numeric(as.Date(date) - as.Date(jobs$birth)) / 365.25
                young <- tapply(jobs$intensity * pmax(0, pmin(age(jobs$end), 35, jobs$time - 5) - age(jobs$start)), jobs$id, sum)
                gaps <- c(ours$estimate - peak$par, ours$se - sqrt(diag(solve(peak$hessian))),
                          mapply(fall, c(1:3, 1:3), c(ours$lower, ours$upper)) - qchisq(0.95, 1) / 2, max(abs(young[jobs$id] - jobs$young)))
                """, "gaps");
        assertThat(gaps).containsExactly(new double[13], within(1e-4));
    }
}
