package org.countermatch.io.csv;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.study.model.Term;
import org.jspecify.annotations.Nullable;

/** Estimates as one tidy table, with a row for each model and term. */
public final class EstimatesTable {
    private static final List<String> COLUMNS = List.of(
            "model",
            "family",
            "key",
            "level",
            "kind",
            "term",
            "status",
            "estimate",
            "se",
            "lower",
            "upper",
            "ratio",
            "ratioLower",
            "ratioUpper",
            "chiSquare",
            "df",
            "p",
            "z",
            "waldP",
            "sets",
            "setsUsed",
            "aic",
            "estimator",
            "boundsKind",
            "modelStatus",
            "revision",
            "warnings");

    /** They follow the others where some model is of a whole panel. */
    private static final List<String> OF_ANALYTES = List.of(
            "analyte", "q", "heterogeneityP", "missing", "belowDetection", "variation", "betweenPlates", "note");

    private final Estimate estimate;
    private final List<Map<String, @Nullable Object>> rows = new ArrayList<>();

    private EstimatesTable(Estimate estimate) {
        this.estimate = estimate;
        estimate.coefficients().forEach(this::add);
        estimate.analytes().forEach(this::add);
        if (rows.isEmpty()) {
            row("model", "");
        }
        Details details = estimate.details();
        for (Details.Contrast each : details.contrasts()) {
            add(each);
        }
        details.attributable()
                .forEach(each ->
                        put(row("attributable", each.name()), each.fraction(), each.se(), each.lower(), each.upper()));
        estimate.baselines()
                .absoluteRisks()
                .forEach(each ->
                        put(row("absoluteRisk", each.name()), each.risk(), each.se(), each.lower(), each.upper()));
        details.checks()
                .forEach(each ->
                        test(row(Words.camelCase(each.kind()), each.term()), each.chiSquare(), each.df(), each.p()));
        Details.Heterogeneity differing = details.heterogeneity();
        if (differing != null) {
            test(row("heterogeneity", differing.term()), differing.chiSquare(), differing.df(), differing.p());
        }
    }

    public static void write(Writer out, List<Estimate> estimates) throws IOException {
        CsvOutput.write(
                out,
                estimates.stream().allMatch(estimate -> estimate.analytes().isEmpty())
                        ? COLUMNS
                        : Stream.concat(COLUMNS.stream(), OF_ANALYTES.stream()).toList(),
                rows(estimates));
    }

    /** Each row has its values by the columns' names. */
    public static Stream<Map<String, @Nullable Object>> rows(List<Estimate> estimates) {
        return estimates.stream().flatMap(estimate -> new EstimatesTable(estimate).rows.stream());
    }

    /** It has the test of its whole term, and Wald's of itself alone. */
    private void add(Coefficient each) {
        Map<String, @Nullable Object> row = row("coefficient", each.name());
        row.put("status", Words.camelCase(each.status()));
        put(row, each.estimate(), each.se(), each.lower(), each.upper());
        ratio(row, each.ratio(), each.ratioLower(), each.ratioUpper());
        estimate.inference().tests().stream()
                .filter(test -> test.hypothesis() == Estimate.Hypothesis.NO_EFFECT
                        && Term.of(each.name()).equals(test.term()))
                .forEach(test -> test(row, test.chiSquare(), test.df(), test.p()));
        Double value = each.estimate();
        Double se = each.se();
        if (value != null && se != null && se > 0) {
            double z = value / se;
            row.put("z", z);
            // After imputation z is not normal, and only a term's own test has the degrees of freedom.
            if (estimate.details().imputed() == null) {
                row.put("waldP", ChiSquare.p(z * z, 1));
            } else if (Objects.equals(row.get("df"), 1)) {
                row.put("waldP", row.get("p"));
            }
        }
    }

    /** A row for each column of its term, all with the test of the whole term. */
    private void add(AnalyteFit each) {
        for (AnalyteFit.Effect effect : each.columns().isEmpty() ? List.of(each.effect()) : each.columns()) {
            Map<String, @Nullable Object> row = row("analyte", Objects.requireNonNullElse(effect.term(), ""));
            row.put("analyte", each.name());
            row.put("status", Words.camelCase(each.status()));
            put(row, effect.estimate(), effect.se(), effect.lower(), effect.upper());
            ratio(row, effect.ratio(), effect.ratioLower(), effect.ratioUpper());
            row.put("chiSquare", each.evidence().chiSquare());
            row.put("df", each.evidence().df());
            row.put("p", each.evidence().p());
            row.put("q", each.evidence().q());
            row.put("heterogeneityP", each.evidence().heterogeneityP());
            row.put("setsUsed", each.setsUsed());
            row.put("boundsKind", estimate.method().boundsKind());
            row.put("missing", each.quality().missing());
            row.put("belowDetection", each.quality().belowDetection());
            row.put("variation", each.quality().variation());
            row.put("betweenPlates", each.quality().betweenPlates());
            row.put("note", each.note());
        }
    }

    private void add(Details.Contrast each) {
        boolean stated = each.kind() == Details.Contrast.Kind.STATED;
        boolean reri = each.kind() == Details.Contrast.Kind.RERI;
        Map<String, @Nullable Object> row = row(
                stated ? "contrast" : reri ? "reri" : "within",
                stated ? each.term() : each.of() + " | " + each.within() + "=" + each.level());
        if (reri) {
            put(row, each.value(), null, each.lower(), each.upper());
        } else {
            put(
                    row,
                    Math.log(each.value()),
                    Math.log(each.upper() / each.value()) / Coefficient.Z,
                    Math.log(each.lower()),
                    Math.log(each.upper()));
            ratio(row, each.value(), each.lower(), each.upper());
        }
        row.put("p", each.p());
    }

    private Map<String, @Nullable Object> row(String kind, String term) {
        Details.Membership family = estimate.details().family();
        Map<String, @Nullable Object> row = new LinkedHashMap<>();
        row.put("model", estimate.key().model());
        row.put("family", estimate.ofModel());
        row.put("key", family == null ? null : family.key());
        row.put("level", family == null ? null : family.value());
        row.put("kind", kind);
        row.put("term", term);
        row.put("sets", estimate.counts().sets());
        row.put("setsUsed", estimate.counts().setsUsed());
        row.put("aic", estimate.inference().aic());
        row.put("estimator", estimate.method().estimator());
        row.put("boundsKind", kind.equals("coefficient") ? estimate.method().boundsKind() : null);
        row.put("modelStatus", Words.camelCase(estimate.status()));
        row.put("revision", estimate.key().revision());
        row.put("warnings", estimate.remarks().size());
        rows.add(row);
        return row;
    }

    private static void put(
            Map<String, @Nullable Object> row,
            @Nullable Double value,
            @Nullable Double se,
            @Nullable Double lower,
            @Nullable Double upper) {
        row.put("estimate", value);
        row.put("se", se);
        row.put("lower", lower);
        row.put("upper", upper);
    }

    private static void ratio(
            Map<String, @Nullable Object> row, @Nullable Double value, @Nullable Double lower, @Nullable Double upper) {
        row.put("ratio", value);
        row.put("ratioLower", lower);
        row.put("ratioUpper", upper);
    }

    private static void test(Map<String, @Nullable Object> row, double chiSquare, int df, double p) {
        row.put("chiSquare", chiSquare);
        row.put("df", df);
        row.put("p", p);
    }
}
