package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.cli.Rscript.ours;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Functions, checks, contrasts and the penalty, each by R on the same sets. */
@Tag("long")
class FormulasAgainstRTest {
    private static final String SAMPLED = "{type: counterMatching, by: proxy, perStratum: 2}";
    private static final String SETS = """
   library(survival); library(splines)
   s <- read.csv("sets.csv")
   fit <- function(f, ...) coxph(as.formula(paste("Surv(rep(1, nrow(s)), case) ~ offset(logWeight) + strata(set) +", f)), s, eps = 1e-11, ...)
   score <- function(small, added, df) fit(paste(small, "+", added), init = c(coef(fit(small)), rep(0, df)), iter.max = 0)$score
   controls <- s[s$case == 0, ]
   """;

    @TempDir
    Path folder;

    @BeforeEach
    void cohort() throws IOException, InterruptedException {
        Rscript.needs("survival");
        Random random = new Random(1);
        StringBuilder table = new StringBuilder("id,entry,exit,event,proxy,dose,smoker,rare\n");
        for (int i = 0; i < 900; i++) {
            double dose = random.nextExponential();
            int smoker = random.nextInt(2);
            int entry = random.nextInt(10);
            double onset = entry + random.nextExponential() / (0.003 * (1 + dose * dose + smoker));
            table.append("p" + i + "," + entry + "," + Math.min(onset, 30) + "," + (onset <= 30 ? 1 : 0) + ","
                    + (dose + random.nextGaussian() > 1.5 ? "high" : "low") + "," + dose + "," + smoker + ","
                    + (onset < 2 + entry && entry < 3 && dose > 1 ? 1 : 0) + "\n");
        }
        Files.writeString(folder.resolve("cohort.csv"), table);
    }

    private Path study(String design, String models) throws IOException {
        return Files.writeString(
                folder.resolve("study.yaml"),
                "seed: 1\nvariables: {proxy: {type: category}, dose: {type: number}, smoker: {type: number}, rare: {type: number}}\ndesign: "
                        + design + "\nmodels:\n" + models.indent(2));
    }

    private JsonNode analyse(String design, String models) throws IOException {
        return Run.of(
                        "analyse",
                        study(design, models),
                        folder.resolve("cohort.csv"),
                        "-o",
                        folder.resolve("sets.csv"),
                        "--json")
                .json()
                .get("estimates");
    }

    @Test
    void functionsThatTakeNumbersFromTheDataAndTheTestsOfTheirTerms() throws Exception {
        JsonNode estimates = analyse(SAMPLED, """
   a: {formula: "ns(dose, df = 3) * smoker"}
   b: {formula: "quantiles(dose, 4) + smoker"}
   c: {formula: "perSd(dose) + smoker", checks: [proportionalHazards, linearity]}
   d: {formula: "cut(dose, 3) + I(proxy != 'low' | -dose^2 < -4) + cut(smoker, c(0, 1, 2), right = FALSE)"}
   """);
        assertThat(ours(
                        estimates,
                        "/0/logLikelihood",
                        "/0/details/fromData/0/values/1",
                        "/1/coefficients/2/estimate",
                        "/1/details/fromData/0/values/0",
                        "/1/details/checks/0/chiSquare",
                        "/2/coefficients/0/estimate",
                        "/2/details/checks/0/chiSquare",
                        "/2/details/checks/1/chiSquare",
                        "/2/details/checks/2/chiSquare",
                        "/3/logLikelihood"))
                .containsExactly(new Rscript(folder).values(SETS + """
   s$group <- cut(s$dose, c(-Inf, quantile(controls$dose, 1:3 / 4), Inf))
   s$median <- tapply(controls$dose, s$group[s$case == 0], median)[s$group]
   w <- with(controls, (atRisk - (stratum == s$stratum[s$case == 1][match(set, s$set[s$case == 1])])) / ave(case, set, stratum, FUN = length))
   w <- w / ave(w, controls$set, FUN = sum)
   w <- as.vector(w / mean(w))
   sd <- sqrt(sum(w * (controls$dose - weighted.mean(controls$dose, w))^2) / (length(w) - 1))
   k <- quantile(s$dose, c(0.05, 0.35, 0.65, 0.95))
   s$curve <- ns(s$dose, knots = k[2:3], Boundary.knots = k[c(1, 4)])[, 1:2]
   """, """
   fit("ns(dose, df = 3) * smoker")$loglik[2], attr(ns(s$dose, df = 3), "knots")[1], coef(fit("group + smoker"))[3], quantile(controls$dose, 0.25),
   score("smoker", "median", 1), coef(fit("dose + smoker"))[1] * sd, score("dose + smoker", "I(dose * time)", 1), score("dose + smoker", "I(smoker * time)", 1),
   score("dose + smoker", "curve", 2), fit("cut(dose, 3) + I(proxy != 'low' | -dose^2 < -4) + smoker")$loglik[2]"""), within(1e-6));
    }

    @Test
    void timeInAWholeCohortIsCoxphsTtAndItsCheckIsCoxZphs() throws Exception {
        JsonNode estimates = analyse("{type: fullCohort, ties: breslow}", """
   a: {formula: "dose + dose:log(time)"}
   b: {formula: "dose + smoker", checks: proportionalHazards}
   """);
        assertThat(ours(
                        estimates,
                        "/0/coefficients/1/estimate",
                        "/0/coefficients/1/se",
                        "/1/details/checks/0/chiSquare",
                        "/1/details/checks/1/chiSquare"))
                .containsExactly(
                        new Rscript(folder).values("""
   library(survival)
   d <- read.csv("cohort.csv")
   a <- coxph(Surv(entry, exit, event) ~ dose + tt(dose), d, tt = function(x, t, ...) x * log(t), ties = "breslow", eps = 1e-11)
   b <- cox.zph(coxph(Surv(entry, exit, event) ~ dose + smoker, d, ties = "breslow", eps = 1e-11), transform = "identity")
   """, "coef(a)[2], sqrt(vcov(a)[2, 2]), b$table[1:2, 1]"),
                        within(1e-6));
    }

    @Test
    void ratiosWithinLevelsTheExcessRiskAndInfluence() throws Exception {
        String models = "a: {formula: I(dose > 1) * smoker}";
        JsonNode found = analyse(SAMPLED, models).at("/0/details/contrasts");
        assertThat(found)
                .extracting(each ->
                        each.get("kind").asText() + " " + each.get("level").asText())
                .containsExactly("ratio 0", "ratio 1", "ratio FALSE", "ratio TRUE", "reri 1");
        double[] expected = new Rscript(folder)
                .values(
                        SETS + """
   within <- fit("I((dose > 1) * smoker) + I((dose > 1) * (1 - smoker)) + smoker")
   cells <- fit("I(dose > 1 & smoker == 1) + I(dose > 1 & smoker == 0) + I(dose <= 1 & smoker == 1)")
   r <- exp(coef(cells)); l <- exp(confint(cells))[, 1]; u <- exp(confint(cells))[, 2]; k <- cov2cor(vcov(cells))
   reri <- r[1] - r[2] - r[3] + 1
   reach <- function(a, b, c) sqrt(a^2 + b^2 + c^2 - 2 * k[1, 2] * a * b - 2 * k[1, 3] * a * c + 2 * k[2, 3] * b * c)
   whole <- fit("I(dose > 1) * smoker")
   moves <- abs(t(residuals(whole, "dfbeta", collapse = s$set)) / sqrt(diag(vcov(whole))))
   """,
                        "exp(coef(within))[1], exp(confint(within))[1, ], reri, reri - reach(r[1] - l[1], u[2] - r[2], u[3] - r[3]), reri + reach(u[1] - r[1], r[2] - l[2], r[3] - l[3]), max(moves)");
        assertThat(ours(found, "/1/value", "/1/lower", "/1/upper", "/4/value", "/4/lower", "/4/upper"))
                .containsExactly(Arrays.copyOf(expected, 6), within(1e-6));
        Run.of("report", study(SAMPLED, models), folder.resolve("cohort.csv"), "-o", folder.resolve("r.html"));
        assertThat(folder.resolve("r.html"))
                .content()
                .contains(String.format(Locale.ROOT, "by more than about %.2f standard errors", expected[6]));
    }

    /** optim differentiates numerically, so it has fewer digits. */
    @Test
    void thePenalisedFitItsBoundAndItsTest() throws Exception {
        JsonNode estimates = analyse(
                "{type: simple, controls: 1}", "a: {formula: rare + dose, penalty: firth}\nb: {formula: rare + dose}");
        assertThat(estimates.at("/1/status").asText()).isEqualTo("infinite");
        assertThat(estimates.at("/1/details/advice/0").asText()).contains("penalty: firth");
        assertThat(ours(
                        estimates,
                        "/0/coefficients/0/estimate",
                        "/0/coefficients/1/estimate",
                        "/0/coefficients/0/lower",
                        "/0/coefficients/0/upper",
                        "/0/tests/1/chiSquare"))
                .containsExactly(
                        new Rscript(folder).values(SETS + """
   x <- as.matrix(s[s$case == 1, c("rare", "dose")] - controls[c("rare", "dose")])
   l <- function(b) { p <- as.vector(plogis(x %*% b)); sum(log(p)) + log(det(crossprod(x * sqrt(p * (1 - p))))) / 2 }
   top <- optim(c(0, 0), l, method = "BFGS", control = list(fnscale = -1, reltol = 1e-15, ndeps = c(1e-5, 1e-5)))
   fall <- function(a) 2 * (top$value - optimize(function(b) l(c(a, b)), c(-1, 3), maximum = TRUE, tol = 1e-9)$objective)
   bound <- function(to) uniroot(function(a) fall(a) - qchisq(0.95, 1), sort(top$par[1] + c(0, to)), tol = 1e-9)$root
   """, "top$par, bound(-8), bound(8), fall(0)"), within(1e-4));
    }
}
