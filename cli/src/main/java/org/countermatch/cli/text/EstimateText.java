package org.countermatch.cli.text;

import static org.countermatch.cli.text.TextTable.interval;
import static org.countermatch.cli.text.TextTable.number;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.jspecify.annotations.Nullable;

/** Prints an estimate as tables to read. */
public final class EstimateText {
    private EstimateText() {}

    public static void warn(Estimate estimate, PrintWriter err) {
        estimate.remarks()
                .forEach(warning -> err.println("warning: " + estimate.key().model() + ": " + warning));
    }

    public static void print(Estimate estimate, PrintWriter out) {
        String leftOut = estimate.counts().setsLeftOut().entrySet().stream()
                .map(entry -> entry.getValue() + " " + Words.spaced(entry.getKey()))
                .collect(Collectors.joining(", "));
        out.printf(
                Locale.ROOT,
                "%s: %s; %,d of %,d %s%s%n",
                estimate.key().model(),
                Words.spaced(Words.camelCase(estimate.status())),
                estimate.counts().setsUsed(),
                estimate.counts().sets(),
                estimate.method().estimator().equals("conditional")
                        ? "sets used"
                        : "cases used, by the " + Words.spaced(estimate.method().estimator()) + " estimator",
                leftOut.isEmpty() ? "" : " (" + leftOut + ")");
        if (estimate.inference().logLikelihood() != null) {
            out.printf(
                    Locale.ROOT,
                    "  log likelihood %.3f%s%n%n",
                    estimate.inference().logLikelihood(),
                    estimate.inference().aic() == null
                            ? ""
                            : String.format(
                                    Locale.ROOT,
                                    ", AIC %.2f",
                                    estimate.inference().aic()));
        }
        print(estimate.details().imputed(), out);
        ScanText.print(estimate, out);
        printCoefficients(estimate, out);
        if (!estimate.inference().tests().isEmpty()) {
            TextTable tests = new TextTable(kind(estimate.method().testKind()) + " test", "chi-square", "df", "p");
            for (Estimate.LikelihoodRatio test : estimate.inference().tests()) {
                String name = test.hypothesis() == Estimate.Hypothesis.NO_EFFECT
                        ? Objects.requireNonNullElse(test.term(), "(whole model)")
                        : "departure from " + Words.camelCase(test.hypothesis());
                tests.add(
                        name,
                        number(test.chiSquare()),
                        Integer.toString(test.df()),
                        test.p() < 1e-16 ? "<1e-16" : String.format(Locale.ROOT, "%.2g", test.p()));
            }
            out.println();
            tests.print(out);
        }
        print(estimate.details(), out);
        if (!estimate.baselines().baselineOdds().isEmpty()) {
            TextTable odds = new TextTable("base", "baseline odds", "95% bounds");
            estimate.baselines()
                    .baselineOdds()
                    .forEach(each -> odds.add(each.base(), number(each.odds()), interval(each.lower(), each.upper())));
            out.println();
            odds.print(out);
        }
        if (!estimate.baselines().absoluteRisks().isEmpty()) {
            TextTable risks = new TextTable(
                    estimate.baselines().absoluteRisks().get(0).competing()
                            ? "absolute risk, with the competing event"
                            : "absolute risk, with no competing risk",
                    "over",
                    "risk",
                    "95% bounds");
            estimate.baselines()
                    .absoluteRisks()
                    .forEach(risk -> risks.add(
                            risk.name(),
                            risk.from() + " to " + risk.to(),
                            number(risk.risk()),
                            interval(risk.lower(), risk.upper())));
            out.println();
            risks.print(out);
        }
        out.println();
    }

    private static void print(Details.@Nullable Imputed imputed, PrintWriter out) {
        if (imputed != null) {
            out.printf(
                    Locale.ROOT,
                    "  pooled over %d imputations; of %,d people, %s%n%n",
                    imputed.imputations(),
                    imputed.people(),
                    imputed.missing().entrySet().stream()
                            .map(each -> String.format(Locale.ROOT, "%,d lacked %s", each.getValue(), each.getKey()))
                            .collect(Collectors.joining(", ")));
        }
    }

    private static void print(Details details, PrintWriter out) {
        details.fromData()
                .forEach(each -> out.printf(
                        "%n  %s has the %s %s%n",
                        each.term(),
                        Words.spaced(Words.camelCase(each.kind())),
                        each.values().stream().map(value -> number(value)).collect(Collectors.joining(", "))));
        if (!details.checks().isEmpty()) {
            TextTable checks = new TextTable("check", "chi-square", "df", "p");
            details.checks()
                    .forEach(check -> checks.add(
                            Words.spaced(Words.camelCase(check.kind())) + " of " + check.term(),
                            number(check.chiSquare()),
                            Integer.toString(check.df()),
                            String.format(Locale.ROOT, "%.2g", check.p())));
            out.println();
            checks.print(out);
        }
        Details.Heterogeneity differing = details.heterogeneity();
        if (differing != null) {
            out.printf(
                    Locale.ROOT,
                    "%n  heterogeneity of %s: chi-square %s, df %d, p %.2g%n",
                    differing.term(),
                    number(differing.chiSquare()),
                    differing.df(),
                    differing.p());
        }
        if (!details.attributable().isEmpty()) {
            TextTable fractions = new TextTable("attributable to", "fraction", "95% bounds");
            details.attributable()
                    .forEach(each ->
                            fractions.add(each.name(), number(each.fraction()), interval(each.lower(), each.upper())));
            out.println();
            fractions.print(out);
        }
        if (!details.contrasts().isEmpty()) {
            TextTable contrasts = new TextTable(
                    details.contrasts().get(0).kind() == Details.Contrast.Kind.STATED ? "contrast" : "interaction",
                    "value",
                    "95% bounds");
            details.contrasts()
                    .forEach(each -> contrasts.add(
                            each.kind() == Details.Contrast.Kind.STATED
                                    ? "ratio of " + each.term()
                                    : (each.kind() == Details.Contrast.Kind.RERI
                                                    ? "RERI of " + each.of() + " and "
                                                    : "ratio of " + each.of() + " at ")
                                            + each.within() + " = " + each.level(),
                            number(each.value()),
                            interval(each.lower(), each.upper())));
            out.println();
            contrasts.print(out);
        }
    }

    private static String kind(String name) {
        return name.equals("wald") ? "Wald" : Words.spaced(name);
    }

    /** An excess relative risk is no log ratio, so it has a table of its own. */
    private static void printCoefficients(Estimate estimate, PrintWriter out) {
        String bounds = "95% " + kind(estimate.method().boundsKind()) + " bounds";
        TextTable ratios = new TextTable("coefficient", "estimate", "se", bounds, "ratio", "95% bounds");
        TextTable excess = new TextTable("coefficient", "excess relative risk", "se", bounds);
        for (Coefficient each : estimate.coefficients()) {
            String status = Words.spaced(Words.camelCase(each.status()));
            String value = each.estimate() == null ? status : number(each.estimate());
            String se = each.status() == Coefficient.Status.FIXED ? status : number(each.se());
            String limits = interval(each.lower(), each.upper());
            if (each.excess()) {
                excess.add(each.name(), value, se, limits);
            } else {
                ratios.add(
                        each.name(),
                        value,
                        se,
                        limits,
                        number(each.ratio()),
                        interval(each.ratioLower(), each.ratioUpper()));
            }
        }
        long excesses =
                estimate.coefficients().stream().filter(Coefficient::excess).count();
        boolean hasRatios = excesses < estimate.coefficients().size();
        if (hasRatios) {
            ratios.print(out);
        }
        if (hasRatios && excesses > 0) {
            out.println();
        }
        if (excesses > 0) {
            excess.print(out);
        }
    }
}
