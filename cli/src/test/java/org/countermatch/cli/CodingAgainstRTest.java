package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.countermatch.cli.Rscript.ours;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which columns a term has, against model.matrix and coxph. */
@Tag("long")
class CodingAgainstRTest {
    private static final List<String> FACTORS = List.of("g", "h", "sex", "x", "z", "I(w > 0)");
    private static final String COHORT = """
        library(survival)
        d <- read.csv("cohort.csv")
        fit <- function(f, ...) coxph(as.formula(paste("Surv(exit, event) ~", f)), d, ties = "breslow", eps = 1e-11, ...)
        """;

    @TempDir
    Path folder;

    @BeforeEach
    void cohort() throws IOException, InterruptedException {
        Rscript.needs("survival");
        Random random = new Random(1);
        StringBuilder table = new StringBuilder("id,exit,event,g,h,sex,x,z,w,lab\n");
        for (int i = 0; i < 500; i++) {
            int g = random.nextInt(3);
            double x = random.nextExponential();
            double onset = random.nextExponential() / (1 + (1 + g) * x / 2);
            table.append(Stream.of(
                            i,
                            Math.min(onset, 0.5),
                            onset <= 0.5 ? 1 : 0,
                            "abc".charAt(g),
                            "uv".charAt(random.nextInt(2)),
                            "fm".charAt(random.nextInt(2)),
                            x,
                            random.nextGaussian(),
                            random.nextGaussian(),
                            x + random.nextGaussian())
                    .map(String::valueOf)
                    .collect(Collectors.joining(",", "", "\n")));
        }
        Files.writeString(folder.resolve("cohort.csv"), table);
    }

    private JsonNode analyse(String design, String models) throws IOException {
        Path study = Files.writeString(folder.resolve("study.yaml"), """
            seed: 1
            variables: {g: {type: category}, h: {type: category}, sex: {type: category}, x: {type: number}, z: {type: number}, w: {type: number}, lab: {type: number, measured: true}}
            design: {ties: breslow, %s}
            models:
            """.formatted(design) + models.indent(2));
        return Run.of("analyse", study, folder.resolve("cohort.csv"), "--json")
                .json()
                .get("estimates");
    }

    private static String formula(Random random, int depth) {
        if (depth == 0 || random.nextInt(5) == 0) {
            List<String> some = new ArrayList<>(FACTORS);
            Collections.shuffle(some, random);
            return String.join(":", some.subList(0, 1 + random.nextInt(random.nextInt(6) == 0 ? 3 : 2)));
        }
        String left = formula(random, depth - 1);
        return switch (random.nextInt(12)) {
            case 0 -> "(" + left + ") * " + FACTORS.get(random.nextInt(FACTORS.size()));
            case 1 -> "(" + left + "):" + FACTORS.get(random.nextInt(FACTORS.size()));
            case 2 -> "(g + x + h)^2 - " + FACTORS.get(random.nextInt(4));
            case 3 -> "h/(" + formula(random, 0) + ")";
            default -> left + " + " + formula(random, depth - 1);
        };
    }

    /** R puts a product's factors in the order in which the formula first names them. */
    private static String sorted(String column) {
        return Stream.of(column.replaceAll("[\\[\\]]", "").split(":")).sorted().collect(Collectors.joining(":"));
    }

    /** Where R's columns are dependent, those that we leave out are at a reference level, and the fit is the same. */
    @Test
    void randomFormulasHaveTheColumnsOfModelMatrixAndTheFitOfCoxph() throws Exception {
        Random random = new Random(1);
        List<String> formulas = Stream.generate(() -> formula(random, 2))
                .limit(Integer.getInteger("formulas", 60))
                .toList();
        Files.write(folder.resolve("formulas.txt"), formulas);
        List<String> inR = new Rscript(folder).run(COHORT + """
            for (f in readLines("formulas.txt")) {
              m <- fit(f)
              cat(f, colnames(model.matrix(as.formula(paste("~", f)), d))[-1], "\\n", sep = "\\t")
              cat(sprintf("%.12g", c(m$loglik[2], coef(m))), "\\n")
            }
            """).lines().toList();
        int dependent = 0;
        for (int k = 0; k < formulas.size(); k++) {
            JsonNode estimate = analyse("type: fullCohort", "m: {formula: '" + formulas.get(k) + "'}")
                    .get(0);
            String[] names = inR.get(2 * k).strip().split("\t");
            String[] values = inR.get(2 * k + 1).strip().split(" ");
            Map<String, String> theirs = new TreeMap<>();
            IntStream.range(1, names.length).forEach(j -> theirs.put(sorted(names[j]), values[j]));
            Map<String, Double> own = new TreeMap<>();
            estimate.get("coefficients")
                    .forEach(each -> own.put(
                            sorted(each.get("name").asText()),
                            each.get("estimate").asDouble()));
            String formula = formulas.get(k);
            assertThat(estimate.get("status").asText()).as(formula).isEqualTo("converged");
            assertThat(estimate.get("logLikelihood").asDouble())
                    .as(formula)
                    .isCloseTo(Double.parseDouble(values[0]), within(1e-6));
            assertThat(theirs.keySet()).as(formula).containsAll(own.keySet());
            assertThat(own).as(formula).hasSize(theirs.size() - Collections.frequency(theirs.values(), "NA"));
            if (own.size() == theirs.size()) {
                own.forEach((name, value) ->
                        assertThat(value).as(formula).isCloseTo(Double.parseDouble(theirs.get(name)), within(1e-5)));
            } else {
                dependent++;
                assertThat(theirs.keySet().stream().filter(name -> !own.containsKey(name)))
                        .as(formula)
                        .allMatch(name -> name.matches(".*(ga|hu|sexf|FALSE).*"));
            }
        }
        assertThat(dependent).isBetween(1, formulas.size() - 1);
    }

    /** The case's own value for histol*age - age is that of a model with no slope at the reference level, which is not R's. */
    @Test
    void theReferenceFormulasOnWilmsHaveRsLikelihoods() throws Exception {
        Path wilms = Path.of("../../shared/reference/wilms-formulas").toAbsolutePath();
        Run.needs(Files.isDirectory(wilms), "the reference data");
        JsonNode expected = Json.read(Files.readString(wilms.resolve("expected.json")), JsonNode.class);
        Files.copy(wilms.resolve("sets.csv"), folder.resolve("sets.csv"));
        double minus = new Rscript(folder)
                .values("""
            library(survival)
            s <- transform(read.csv("sets.csv"), histol = factor(histol))
            """, "clogit(case ~ histol*age - age + offset(log(weight)) + strata(set), s)$loglik[2]")[0];
        assertThat(Run.of("fit", wilms.resolve("study.json"), wilms.resolve("sets.csv"), "--json")
                        .json()
                        .get("estimates"))
                .hasSize(expected.get("values").size())
                .allSatisfy(estimate -> {
                    String model = estimate.get("model").asText();
                    assertThat(estimate.get("logLikelihood").asDouble())
                            .as(model)
                            .isCloseTo(
                                    model.equals("minus")
                                            ? minus
                                            : expected.requiredAt("/values/estimates~1" + model + "~1logLikelihood/0")
                                                    .asDouble(),
                                    within(1e-5));
                });
    }

    @Test
    void cellsAndProductsWithWhatWasMatchedAreAgainstTheReferenceLevels() throws Exception {
        JsonNode estimates = analyse("type: fullCohort, match: [sex]", """
            a: {formula: "g:h", absoluteRisks: {r: {from: 0, to: 0.3, profile: {g: a, h: v, sex: m}}}}
            b: {formula: "g + g:sex"}
            c: {formula: "g:sex"}
            d: {formula: "x:sex"}
            """);
        assertThat(estimates.findValuesAsText("status")).containsOnly("converged", "estimated");
        assertThat(estimates.at("/1/coefficients").findValuesAsText("name"))
                .containsExactly("g[b]", "g[c]", "g[b]:sex[m]", "g[c]:sex[m]");
        assertThat(estimates.at("/2/coefficients").findValuesAsText("name"))
                .containsExactly("g[b]:sex[f]", "g[b]:sex[m]", "g[c]:sex[f]", "g[c]:sex[m]");
        assertThat(ours(
                        estimates,
                        "/0/coefficients/4/estimate",
                        "/0/absoluteRisks/0/risk",
                        "/1/coefficients/2/estimate",
                        "/1/tests/2/chiSquare",
                        "/1/tests/2/df",
                        "/2/coefficients/0/estimate",
                        "/3/coefficients/0/estimate"))
                .containsExactly(new Rscript(folder).values(COHORT + """
                    d$cell <- paste(d$g, d$h)
                    a <- coxph(Surv(exit, event) ~ cell + strata(sex), d, ties = "breslow")
                    b <- fit("g * sex + strata(sex)")
                    """, """
                    coef(a)["cellc v"], 1 - summary(survfit(a, data.frame(cell = "a v", sex = "m")), 0.3)$surv,
                    coef(b)["gb:sexm"], 2 * (b$loglik[2] - fit("g + strata(sex)")$loglik[2]), 2, coef(b)["gb"],
                    coef(fit("x:sex + strata(sex)"))[1]"""), within(1e-6));
    }

    @Test
    void aTermIsTestedAsDrop1AndCoxZphTestIt() throws Exception {
        assertThat(ours(
                        analyse("type: fullCohort", """
                            a: {formula: "g + x:g", checks: proportionalHazards}
                            b: {formula: "g * x", checks: proportionalHazards}
                            c: {formula: "g * h", checks: proportionalHazards}
                            """),
                        "/0/tests/2/chiSquare",
                        "/0/tests/2/df",
                        "/0/details/checks/0/chiSquare",
                        "/0/details/checks/1/chiSquare",
                        "/1/details/checks/2/chiSquare",
                        "/2/details/checks/2/chiSquare"))
                .containsExactly(new Rscript(folder).values(COHORT + """
                    a <- coxph(Surv(exit, event) ~ g + x:g, d, ties = "breslow", eps = 1e-11)
                    dropped <- drop1(a, test = "Chisq")
                    zph <- function(f) cox.zph(fit(f, x = TRUE), transform = "identity")$table[, 1]
                    """, """
                    dropped$LRT[2], dropped$Df[2], zph("g + x:g")[1:2], zph("g * x")[3], zph("g * h")[3]"""), within(1e-5));
    }

    /** optim differentiates numerically, so it has fewer digits. */
    @Test
    void anExcessHasASlopeForEachLevelUnlessTheModelHasOneAlready() throws Exception {
        JsonNode estimates = analyse("type: fullCohort", """
            a: {excess: ["x:g"]}
            b: {excess: [x, "x:g"], combine: additive}
            c: {excess: [g]}
            d: {excess: ["g:h"]}
            """);
        assertThat(estimates.at("/1/coefficients").findValuesAsText("name"))
                .containsExactly("err(x)", "err(x:g[b])", "err(x:g[c])");
        assertThat(ours(
                        estimates,
                        "/0/coefficients/0/estimate",
                        "/0/coefficients/2/estimate",
                        "/1/coefficients/0/estimate",
                        "/2/coefficients/1/ratio",
                        "/3/coefficients/4/ratio"))
                .containsExactly(
                        new Rscript(folder)
                                .values(
                                        COHORT + """
                    d <- d[order(-d$exit), ]
                    l <- function(b) { r <- 1 + b[as.integer(factor(d$g))] * d$x; sum(log(r / cumsum(r))[d$event == 1]) }
                    b <- optim(c(1, 1, 1), l, method = "L-BFGS-B", lower = 0, control = list(fnscale = -1, factr = 1, ndeps = rep(1e-5, 3)))$par
                    """,
                                        "b[c(1, 3, 1)], exp(coef(fit('g'))[2]), exp(coef(fit('paste(g, h)'))[5])"),
                        within(1e-4));
    }

    @Test
    void everyEstimatorGivesOneFitHoweverItsTermsAreWritten() throws Exception {
        for (String how : List.of(
                "penalty: firth",
                "estimator: weighted",
                "estimator: calibrated, predict: {lab: 'x + g%sh'}",
                "estimator: fullLikelihood, predict: {lab: 'x + g%sh'}")) {
            JsonNode estimates = analyse(
                    "type: simple, controls: 1, match: [sex]",
                    "a: {formula: 'g:h + lab:sex', " + how.formatted(":") + "}\nb: {formula: 'g*h + lab + lab:sex', "
                            + how.formatted("*") + "}");
            assertThat(estimates.findValuesAsText("status")).as(how).containsOnly("converged", "estimated");
            assertThat(ours(
                            estimates,
                            "/0/coefficients/1/estimate",
                            "/0/coefficients/5/estimate",
                            "/0/coefficients/5/se"))
                    .as(how)
                    .containsExactly(
                            ours(
                                    estimates,
                                    "/1/coefficients/0/estimate",
                                    "/1/coefficients/5/estimate",
                                    "/1/coefficients/5/se"),
                            within(1e-4));
        }
    }
}
