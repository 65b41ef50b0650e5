package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.PublicEstimate;
import org.countermatch.core.study.Study;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;
import org.jspecify.annotations.Nullable;

/** What a report shows of the fit of a whole panel. */
final class ScanSection {
    private final Study study;
    private final Estimate estimate;
    private final Counts counts;
    private final List<AnalyteFit> rows;

    /** A column that some studies have no use for. Its cell is null where a row has nothing. */
    private record Extra(String title, Function<AnalyteFit, @Nullable String> cell, String note) {}

    ScanSection(Study study, Estimate estimate, Counts counts) {
        this.study = study;
        this.estimate = estimate;
        this.counts = counts;
        rows = PublicEstimate.of(estimate, counts.smallest()).analytes().stream()
                .sorted(AnalyteFit.BY_EVIDENCE)
                .toList();
    }

    void addTo(Page page) {
        String name = estimate.key().model();
        page.add("h2", "Model: " + name);
        StudyReport.warn(page, estimate.remarks(), counts);
        Details.Scan scan = estimate.details().scan();
        if (scan == null) {
            return;
        }
        page.add(
                "p",
                "Of " + Words.count(scan.analytes(), "analyte", "analytes") + ", "
                        + Words.count(scan.tested(), "was", "were") + " tested, and "
                        + NumberText.fixed(scan.found(), 0) + " had a q of at most 0.05."
                        + (scan.betweenPlates() == null
                                ? ""
                                : " For the median analyte, " + NumberText.percent(scan.betweenPlates())
                                        + " of the variance lay between plates."));
        String ratio = new Labels(study).ratio();
        ScanPlots.volcano(rows, ratio)
                .ifPresent(svg -> page.figure(
                        svg,
                        "Each analyte's " + ratio.toLowerCase(Locale.ROOT) + " and p in the model " + name
                                + ". Those in blue have a q of at most 0.05."));
        ScanPlots.quantiles(rows)
                .ifPresent(svg -> page.figure(
                        svg,
                        "The p-values of the model " + name + " against those that chance would give."
                                + (scan.inflation() == null
                                        ? ""
                                        : " The median chi-square is " + NumberText.fixed(scan.inflation(), 2)
                                                + " times that of chance.")));
        page.searchable(table(scan, ratio));
    }

    private ReportTable table(Details.Scan scan, String ratio) {
        List<Extra> extras = Stream.of(
                        new Extra(
                                "p for heterogeneity",
                                row -> shown(row.evidence().heterogeneityP(), ScanSection::chance),
                                "Heterogeneity is by Cochran's Q."),
                        new Extra(
                                "Missing",
                                row -> share(row.quality().missing()),
                                "Shares are of the sampled people who have the panel."),
                        new Extra(
                                "Below detection",
                                row -> share(row.quality().belowDetection()),
                                "Shares are of the sampled people who have the panel."),
                        new Extra(
                                "CV",
                                row -> shown(row.quality().variation(), NumberText::percent),
                                "CV: the coefficient of variation of blind duplicates."),
                        new Extra(
                                "Between plates",
                                row -> shown(row.quality().betweenPlates(), NumberText::percent),
                                "Between plates: that share of the analyte's variance."),
                        new Extra("Note", AnalyteFit::note, ""))
                .filter(extra -> rows.stream().anyMatch(row -> extra.cell.apply(row) != null))
                .toList();
        ReportTable table = new ReportTable(
                ratio + "s for " + scan.term() + " in the model "
                        + estimate.key().model() + ", with the smallest p first.",
                Stream.concat(
                                Stream.of(
                                        "Analyte",
                                        ModelSection.bySets(study, estimate) ? "Sets" : "Cases",
                                        ratio + " (95% CI)",
                                        "p",
                                        "q"),
                                extras.stream().map(Extra::title))
                        .toList());
        table.notes.add("CI: confidence interval. q: the false discovery rate at which the analyte is found.");
        rows.stream()
                .filter(row -> !row.columns().isEmpty())
                .findFirst()
                .ifPresent(row -> table.notes.add("p is of all the term's columns"
                        + (row.effect().term() == null
                                ? ", which have no one ratio."
                                : ", and the ratio is of the highest group against the lowest.")));
        extras.stream().map(Extra::note).filter(note -> !note.isEmpty()).forEach(table.notes::add);
        Map<String, Integer> used =
                estimate.analytes().stream().collect(Collectors.toMap(AnalyteFit::name, AnalyteFit::setsUsed));
        for (AnalyteFit row : rows) {
            AnalyteFit.Effect effect = row.effect();
            table.add(
                    ReportTable.Kind.PLAIN,
                    row.name(),
                    Stream.<@Nullable String>concat(
                                    Stream.<@Nullable String>of(
                                            counts.of(requireNonNull(used.get(row.name()))),
                                            shown(
                                                    effect.ratio(),
                                                    value -> NumberText.interval(
                                                            value, effect.ratioLower(), effect.ratioUpper())),
                                            shown(row.evidence().p(), ScanSection::chance),
                                            shown(row.evidence().q(), ScanSection::chance)),
                                    extras.stream().map(extra -> extra.cell.apply(row)))
                            .map(cell -> Objects.requireNonNullElse(cell, NumberText.NONE))
                            .toList());
        }
        return table;
    }

    private static @Nullable String share(double share) {
        return share == 0 ? null : NumberText.percent(share);
    }

    private static @Nullable String shown(@Nullable Double value, DoubleFunction<String> spelling) {
        return value == null ? null : spelling.apply(value);
    }

    /** Among thousands of tests it matters how far below 0.001 a p lies. */
    private static String chance(double p) {
        return p < 0.001 ? String.format(Locale.ROOT, "%.1e", p) : NumberText.p(p);
    }
}
