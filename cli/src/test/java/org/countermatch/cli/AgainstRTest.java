package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.countermatch.cli.Rscript.ours;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the R of docs/reference/models.md on an exported sample, and R's survival package on the whole cohort. */
@Tag("long")
class AgainstRTest {
    private static final String STUDY = """
            seed: 1
            variables: {proxy: {type: category}, dose: {type: number}, smoker: {type: number}}
            design: {type: counterMatching, by: proxy, perStratum: 2}
            models:
              main:
                formula: dose + smoker
                baselineTimes: [20]
                absoluteRisks: {smokers: {from: 0, to: 20, profile: {dose: 1, smoker: 1}}}
              excess: {excess: [dose, smoker], combine: additive}
            """;

    @TempDir
    Path folder;

    @BeforeEach
    void cohort() throws IOException, InterruptedException {
        Rscript.needs("survival");
        Random random = new Random(1);
        StringBuilder table = new StringBuilder("id,entry,exit,event,proxy,dose,smoker\n");
        for (int i = 0; i < 1500; i++) {
            double dose = random.nextExponential();
            int smoker = random.nextInt(2);
            int entry = random.nextInt(10);
            double onset = entry + Math.ceil(random.nextExponential() / (0.003 * (1 + dose + smoker)));
            table.append(String.join(
                    ",",
                    "p" + i,
                    "" + entry,
                    "" + Math.min(onset, 30),
                    onset <= 30 ? "1" : "0",
                    "" + (dose + random.nextGaussian() > 1.5),
                    "" + dose,
                    "" + smoker + "\n"));
        }
        Files.writeString(folder.resolve("cohort.csv"), table);
    }

    @Test
    void startStopRowsWithGapsAndNoisyTimesGiveCoxphsEstimate() throws IOException, InterruptedException {
        double[] expected = r("""
                library(survival)
                d <- read.csv("cohort.csv")
                d <- survSplit(Surv(entry, exit, event) ~ ., d, cut = c(12, 17, 23), episode = "k")
                n <- as.integer(sub("p", "", d$id))
                d$dose <- d$dose * d$k
                d[c("entry", "exit")] <- d[c("entry", "exit")] / 365.25 + n - n
                write.csv(d[d$k != 2 | n %% 3 > 0, ], "cohort.csv")
                fit <- coxph(Surv(entry, exit, event) ~ dose + smoker, read.csv("cohort.csv"), eps = 1e-11)
                """, "coef(fit), sqrt(diag(vcov(fit)))");
        JsonNode estimates = analyse("""
                seed: 1
                rows: intervals
                variables: {dose: {type: number}, smoker: {type: number}}
                design: {type: fullCohort, ties: efron}
                models: {main: {formula: dose + smoker}}
                """);
        assertThat(ours(
                        estimates,
                        "/0/coefficients/0/estimate",
                        "/0/coefficients/1/estimate",
                        "/0/coefficients/0/se",
                        "/0/coefficients/1/se"))
                .containsExactly(expected, within(1e-8));
    }

    private JsonNode analyse(String study, String... options) throws IOException {
        return Run.of(Stream.concat(
                                Stream.of(
                                        "analyse",
                                        Files.writeString(folder.resolve("study.yaml"), study),
                                        folder.resolve("cohort.csv"),
                                        "-o",
                                        folder.resolve("sets.csv"),
                                        "--json"),
                                Stream.of(options))
                        .toArray())
                .json()
                .get("estimates");
    }

    private double[] r(String script, String values) throws IOException, InterruptedException {
        return new Rscript(folder).values(script, values);
    }

    private static String documented(int block) throws IOException {
        return Pattern.compile("(?s)```r\n(.*?)```")
                .matcher(Files.readString(Path.of("../docs/reference/models.md")))
                .results()
                .toList()
                .get(block)
                .group(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"simple, controls: 3", "counterMatching, by: proxy, perStratum: 2"})
    void theDocumentedCallsAndFitReproduceAFitWithinCalipers(String scheme) throws IOException, InterruptedException {
        String[] values = {
            "/0/coefficients/0/estimate",
            "/0/coefficients/1/estimate",
            "/0/coefficients/0/se",
            "/0/coefficients/1/se",
            "/0/covariance/0/1"
        };
        double[] analysed = ours(analyse("""
                seed: 1
                variables: {proxy: {type: category}, dose: {type: number}, smoker: {type: number}}
                design: {type: %s, match: [{variable: dose, within: 1}]}
                models: {main: {formula: dose + smoker}}
                """.formatted(scheme)), values);
        assertThat(r(documented(2), "coef(paired), sqrt(diag(covariance)), covariance[1, 2]"))
                .containsExactly(analysed, within(1e-6));
        JsonNode fitted = Run.of("fit", folder.resolve("study.yaml"), folder.resolve("sets.csv"), "--json")
                .json()
                .get("estimates");
        assertThat(ours(fitted, values)).containsExactly(analysed, within(1e-9));
    }

    @Test
    void theTestOfTheStrataIsRsScoreTestAndWarnsOnlyWhereTheyAdd() throws IOException, InterruptedException {
        new Rscript(folder)
                .run("write.csv(transform(survival::nwtco, id = seqno, exit = edrel, event = rel), 'cohort.csv')");
        JsonNode estimates = analyse("""
                seed: 1
                variables: {instit: {type: category}, histol: {type: number}, stage: {type: number}}
                design: {type: counterMatching, by: instit}
                models: {crude: {formula: stage}, adjusted: {formula: stage + instit}, right: {formula: stage + histol}}
                """);
        double[] expected = r("""
                library(survival)
                sets <- read.csv("sets.csv")
                score <- function(terms) {
                  smaller <- reformulate(c(terms, "offset(logWeight)", "strata(set)"), "case")
                  start <- c(coef(clogit(smaller, sets, eps = 1e-11)), 0)
                  clogit(update(smaller, . ~ . + stratum), sets, init = start, iter.max = 0)$score
                }
                """, "score('stage'), score(c('stage', 'histol'))");
        assertThat(ours(estimates, "/0/details/checks/0/chiSquare", "/2/details/checks/0/chiSquare"))
                .containsExactly(expected, within(1e-5));
        assertThat(estimates.at("/0/warnings").toString()).contains("(instit) add to this model");
        assertThat(estimates.at("/1/details/checks")).isEmpty();
        assertThat(estimates.at("/2/warnings").isEmpty()).isEqualTo(expected[1] < 3.841);
    }

    @Test
    void theDocumentedCallsReproduceTheFitsOfAnExportedSample() throws IOException, InterruptedException {
        JsonNode estimates = analyse(STUDY);
        String documented = documented(0) + documented(1);
        String atBound = "clogit(case ~ smoker + offset(logWeight + dose * " + estimates.at("/0/coefficients/0/upper")
                + ") + strata(set), sets)$loglik[2]";
        assertThat(r(
                        documented,
                        "coef(fit), vcov(fit)[1, 2], fit$loglik[2], 2 * diff(fit$loglik), " + atBound
                                + " + qchisq(0.95, 1) / 2"))
                .containsExactly(
                        ours(
                                estimates,
                                "/0/coefficients/0/estimate",
                                "/0/coefficients/1/estimate",
                                "/0/covariance/0/1",
                                "/0/logLikelihood",
                                "/0/tests/0/chiSquare",
                                "/0/logLikelihood"),
                        within(1e-6));
        // optim differentiates numerically, so it has fewer digits.
        assertThat(r(documented, "excess$par, sqrt(diag(solve(excess$hessian)))"))
                .containsExactly(
                        ours(
                                estimates,
                                "/1/coefficients/0/estimate",
                                "/1/coefficients/1/estimate",
                                "/1/coefficients/0/se",
                                "/1/coefficients/1/se"),
                        within(1e-4));
    }

    @Test
    void theDocumentedCallsReproduceAWeightedFit() throws IOException, InterruptedException {
        JsonNode estimates = analyse(
                STUDY.replace("    baselineTimes:", "    estimator: weighted\n    baselineTimes:"), "--inclusion");
        String documented =
                Files.readString(Path.of("../docs/reference/estimators.md")).replaceAll("(?s).*```r\n(.*?)```.*", "$1");
        assertThat(
                        r(
                                documented,
                                "coef(fit), fit$naive.var[1, 2], -log(summary(survfit(fit, data.frame(dose = 0, smoker = 0)), times = 20)$surv)"))
                .containsExactly(
                        ours(
                                estimates,
                                "/0/coefficients/0/estimate",
                                "/0/coefficients/1/estimate",
                                "/0/uncorrectedCovariance/0/1",
                                "/0/baselineHazard/0/cumulativeHazard"),
                        within(1e-6));
    }

    /** A standard deviation from 300 resamples is itself uncertain by 4%. */
    @Test
    void aRiskWithACompetingEventIsThatOfTwoCoxFitsAndVariesAsItsBootstrapDoes()
            throws IOException, InterruptedException {
        double[] expected = r("""
                library(survival)
                d <- transform(read.csv("cohort.csv"), entry = 0, event = ifelse(event == 0 & dose > 1.5 & exit == 30, 2, event))
                d$exit[d$event == 2] <- 1 + seq_len(sum(d$event == 2)) %% 29
                write.csv(d, "cohort.csv")
                risk <- function(d) {
                  jumps <- sapply(1:2, function(k) {
                    fit <- coxph(Surv(exit, event == k) ~ smoker, d, ties = "breslow")
                    diff(c(0, summary(survfit(fit, data.frame(smoker = 1)), times = 1:25)$cumhaz))
                  })
                  both <- rowSums(jumps)
                  sum(exp(both - cumsum(both)) * (1 - exp(-both)) * jumps[, 1] / both)
                }
                set.seed(1)
                """, "risk(d), sd(replicate(300, risk(d[sample(nrow(d), replace = TRUE), ])))");
        double[] ours = ours(analyse("""
                eventValues: [1, 2]
                variables: {smoker: {type: number}}
                design: {type: fullCohort, ties: breslow}
                models:
                  main:
                    formula: smoker
                    outcome: [1]
                    competing: {outcome: [2], formula: smoker}
                    absoluteRisks: {q: {from: 0, to: 25, profile: {smoker: 1}}}
                """), "/0/absoluteRisks/0/risk", "/0/absoluteRisks/0/se");
        assertThat(ours[0]).isCloseTo(expected[0], within(1e-7));
        assertThat(ours[1]).isCloseTo(expected[1], withinPercentage(15));
    }

    @Test
    void groupedTiesAreTheExactLikelihoodAndAFullBaseWithOneBaselineIsLogisticRegression()
            throws IOException, InterruptedException {
        String models = STUDY.replaceAll(
                "(?s)design:.*",
                "models: {main: {formula: dose + smoker, baseline: %s}}\ndesign: {type: fullCohort, %s}");
        String[] values = {"/0/coefficients/0/estimate", "/0/coefficients/1/se", "/0/logLikelihood"};
        double[] exact = ours(analyse(models.formatted("perBase", "ties: grouped")), values);
        assertThat(r(
                        "library(survival); fit <- clogit(case ~ dose + smoker + strata(set), read.csv('sets.csv'))",
                        "coef(fit)[1], sqrt(vcov(fit)[2, 2]), fit$loglik[2]"))
                .containsExactly(exact, within(1e-6));
        assertThat(r(
                        "fit <- glm(event ~ dose + smoker, binomial, read.csv('cohort.csv'), epsilon = 1e-14)",
                        "coef(fit)[2], sqrt(vcov(fit)[3, 3]), logLik(fit)"))
                .containsExactly(ours(analyse(models.formatted("common", "base: entry")), values), within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"breslow", "efron"})
    void theCohortsFitAndHazardsAreThoseOfCoxphAndSurvfit(String ties) throws IOException, InterruptedException {
        JsonNode estimates =
                analyse(STUDY.replace("counterMatching, by: proxy, perStratum: 2", "fullCohort, ties: " + ties));
        String script = """
                library(survival)
                fit <- coxph(Surv(entry, exit, event) ~ dose + smoker, read.csv("cohort.csv"), ties = "%s")
                at <- summary(survfit(fit, data.frame(dose = 0:1, smoker = 0:1)), times = 20)
                """.formatted(ties);
        assertThat(
                        r(
                                script,
                                "coef(fit)[1], sqrt(vcov(fit)[1, 1]), fit$loglik[2], -log(at$surv[1]), at$std.err[1] / at$surv[1], 1 - at$surv[2], at$std.err[2]"))
                .containsExactly(
                        ours(
                                estimates,
                                "/0/coefficients/0/estimate",
                                "/0/coefficients/0/se",
                                "/0/logLikelihood",
                                "/0/baselineHazard/0/cumulativeHazard",
                                "/0/baselineHazard/0/se",
                                "/0/absoluteRisks/0/risk",
                                "/0/absoluteRisks/0/se"),
                        within(1e-6));
    }
}
