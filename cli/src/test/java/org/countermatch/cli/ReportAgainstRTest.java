package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Wilms cohort, sampled by stratum. R writes each row as the report should have it. */
@Tag("long")
class ReportAgainstRTest {
    private static final String SETS = """
        library(survival)
        d <- read.csv("cohort.csv")
        s <- read.csv("sets.csv")
        n <- function(x) format(sum(x), big.mark = ",")
        say <- function(...) cat(sprintf(...), "\\n", sep = "")
        """;

    @TempDir
    Path folder;

    @BeforeEach
    void cohort() throws IOException, InterruptedException {
        Rscript.needs("survival");
        new Rscript(folder).run("""
            d <- with(survival::nwtco, data.frame(id = seqno, exit = edrel, event = rel, instit, histol, stage, age, study, sub = in.subcohort + 0))
            write.csv(d, "cohort.csv", row.names = FALSE)
            """);
    }

    private String report(String design, String models) throws IOException {
        Path study = Files.writeString(folder.resolve("study.yaml"), """
            seed: 1
            variables: {instit: {type: category}, histol: {type: category, measured: true}, stage: {type: category}, study: {type: category}, age: {type: number}, sub: {type: number}}
            design: {%s}
            models: {%s}
            """.formatted(design, models));
        for (List<String> command : List.of(List.of("analyse", "sets.csv"), List.of("report", "report.html"))) {
            Run run = Run.of(command.get(0), study, folder.resolve("cohort.csv"), "-o", folder.resolve(command.get(1)));
            assertThat(run.status()).as(run.err()).isZero();
        }
        return ReportTest.text(Files.readString(folder.resolve("report.html")));
    }

    private String[] inR(String script) throws IOException, InterruptedException {
        return new Rscript(folder).run(SETS + script).lines().toArray(String[]::new);
    }

    @Test
    void crudeRatiosComeFromTheCohortOrAWeightedFitAndThatCountsPeople() throws Exception {
        String report = report(
                "type: counterMatching, by: instit, ties: breslow, match: [study]",
                "a: {formula: histol + stage}, b: {formula: histol + stage, estimator: weighted}");
        assertThat(report)
                .contains(inR("""
                    cox <- function(f, data, ...) exp(coef(coxph(f, data, ties = "breslow", ...)))
                    stage4 <- cox(Surv(exit, event) ~ factor(stage) + strata(study), d)[3]
                    missed <- rep(1, nrow(d))
                    for (i in which(s$case == 0)) {
                      open <- d$exit >= s$time[i] & d$instit == s$instit[i] & d$study == s$study[i]
                      missed[open] <- missed[open] * (1 - 1 / sum(open))
                    }
                    w <- transform(d, w = ifelse(event == 1, 1, 1 / (1 - missed)))[d$id %in% s$id, ]
                    histol <- exp(coef(coxph(Surv(exit, event) ~ histol + strata(study), w, weights = w, ties = "breslow")))
                    say(" 4 %s %s %.2f (", n(s$stage == 4 & s$case), n(s$stage == 4 & !s$case), stage4)
                    say(" 2 %s %s %.2f (", n(s$histol == 2 & s$case), n(s$histol == 2 & !s$case), histol)
                    say(" 4 %s %s %.2f (", n(w$stage == 4 & w$event), n(w$stage == 4 & !w$event), stage4)
                    say(" 1 %s %s 1 (reference)", n(w$histol == 1 & w$event), n(w$histol == 1 & !w$event))
                    """))
                .contains("for stage by Cox regression on the whole cohort; for histol by", "(stratified by study)");
    }

    @Test
    void crudeRatiosAllowForACaliper() throws Exception {
        assertThat(report(
                        "type: counterMatching, by: instit, ties: breslow, match: [{variable: age, within: 12}]",
                        "a: {formula: instit + stage}"))
                .contains(inR("""
                    u <- s[ave(s$case, s$set, FUN = length) > 1, ]
   m <- coxph(Surv(exit, event) ~ factor(stage) + age, d, ties = "breslow")
                    for (k in 2:4) say(" %d %s %s %.2f (", k, n(u$stage == k & u$case), n(u$stage == k & !u$case), exp(coef(m))[k - 1])
                    """))
                .contains("on the whole cohort (with a linear term for age)", "calipers were centred on the case");
    }

    @Test
    void aCrudeRatioThatNothingGivesIsLeftOut() throws Exception {
        assertThat(report("type: counterMatching, by: age, cuts: {riskSetQuantiles: 2}", "a: {formula: histol + age}"))
                .contains("There is no crude estimate for histol: controls that were drawn by stratum would bias it")
                .containsPattern("2 \\d+ \\d+ – \\d");
    }

    @Test
    void tableOneStandsForThoseWhoMatchedEachCase() throws Exception {
        assertThat(report("type: counterMatching, by: instit, perStratum: 2, match: [study]", "a: {formula: instit}"))
                .contains(inR("""
                    k <- s[s$case == 0, ]
                    cases <- s[s$case == 1, ]
                    k$w <- (k$atRisk - (k$stratum == cases$stratum[match(k$set, cases$set)])) / ave(k$case, k$set, k$stratum, FUN = length)
                    k$w <- k$w / ave(k$w, k$set, FUN = sum)
                    for (v in list(c("study", 3), c("stage", 1), c("stage", 3), c("instit", 1), c("histol", 1))) {
                      say(" %s %s (%.0f%%) %s (%.0f%%) ", v[2], n(cases[[v[1]]] == v[2]), 100 * mean(cases[[v[1]]] == v[2]), n(k[[v[1]]] == v[2]), 100 * weighted.mean(k[[v[1]]] == v[2], k$w))
                    }
                    k <- k[order(k$age), ]
                    q <- sapply(c(2, 1, 3) / 4, function(p) k$age[which(cumsum(k$w) >= p * sum(k$w))[1]])
                    say(") %g (%g, %g) ", q[1], q[2], q[3])
                    """));
    }

    @Test
    void aFileOfThoseSampledIsNotTakenForTheCohort() throws Exception {
        new Rscript(folder)
                .run("write.csv(subset(read.csv('cohort.csv'), event | sub), 'cohort.csv', row.names = FALSE)");
        assertThat(report("type: caseCohort, subcohort: sub, cohortSize: 4028", "a: {formula: histol + stage}"))
                .contains(inR("""
                    w <- ifelse(d$event == 1, 1, (4028 - sum(d$event)) / sum(1 - d$event))
                    m <- coxph(Surv(exit, event) ~ factor(stage), d, weights = w, ties = "breslow")
                    say(" 4 %s %s %.2f (", n(d$stage == 4 & d$event), n(d$stage == 4 & !d$event), exp(coef(m))[3])
                    say("The data held only the %s people", n(nrow(d)))
                    say("not in the data: %s", n(4028 - nrow(d)))
                    """))
                .contains("The cohort had 4,028 people", "Cohort: 4,028 people")
                .doesNotContain("Cohort (n", "on the whole cohort");
    }
}
