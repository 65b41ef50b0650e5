package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;

/** One table and one forest plot for each family of a model's further fits: its first term, in the model itself and in each of them. */
final class FamilySection {
    private final Study study;
    private final Labels labels;
    private final Counts counts;
    private final FittedModel whole;
    private final Details.Membership family;
    private final boolean subgroups;
    private final List<ForestPlot.PlotRow> plotted = new ArrayList<>();
    private final ReportTable table;

    private FamilySection(Study study, FittedModel whole, Details.Membership family, Counts counts) {
        this.study = study;
        this.whole = whole;
        this.family = family;
        this.counts = counts;
        labels = new Labels(study);
        subgroups = family.kind() == Details.Membership.Kind.BY;
        table = new ReportTable(
                caption() + ".",
                List.of(
                        Labels.capital(labels.key(family.kind(), family.key())),
                        "Cases",
                        ModelSection.bySets(study, whole.estimate()) ? "Controls" : "Non-cases",
                        labels.measure(whole.firstPart()) + " (95% CI)",
                        subgroups ? "p for heterogeneity" : "AIC"));
    }

    /** The model itself comes first among the fits. */
    static void addAll(Page page, Study study, List<FittedModel> fits, Counts counts) {
        fits.stream()
                .skip(1)
                .collect(Collectors.groupingBy(fit -> place(fit).key(), LinkedHashMap::new, Collectors.toList()))
                .values()
                .forEach(further ->
                        new FamilySection(study, fits.get(0), place(further.get(0)), counts).addTo(page, further));
    }

    private static Details.Membership place(FittedModel fit) {
        return requireNonNull(fit.estimate().details().family());
    }

    private void addTo(Page page, List<FittedModel> further) {
        Details.Heterogeneity test = whole.estimate().details().heterogeneity();
        add(
                whole,
                subgroups ? "All" : "As in the model" + stated(),
                !subgroups ? aic(whole) : test == null ? NumberText.NONE : NumberText.p(test.p()));
        Variable by = subgroups ? study.declared().get(family.key()) : null;
        for (FittedModel fit : further) {
            String value = place(fit).value();
            add(fit, by == null ? value : labels.of(by).level(value), subgroups ? "" : aic(fit));
        }
        table.notes.add("CI: confidence interval. Each estimate is adjusted for the model's other terms.");
        table.notes.add(
                !subgroups
                        ? "The sets are the same in every row. AIC: Akaike's information criterion, which is lower for a better fit."
                        : test == null
                                ? "There is no test of heterogeneity."
                                : "p is of Cochran's Q, " + NumberText.fixed(test.chiSquare(), 2) + " on "
                                        + Words.count(test.df(), "degree", "degrees") + " of freedom.");
        page.table(table);
        ForestPlot.of(plotted, labels.measure(whole.firstPart()), whole.firstPart() == ModelPart.EXCESS)
                .ifPresent(svg -> page.figure(svg, caption() + ", with 95% confidence intervals."));
        StudyReport.warn(
                page,
                further.stream()
                        .flatMap(fit -> fit.estimate().remarks().stream()
                                .filter(remark -> !whole.estimate().remarks().contains(remark))
                                .map(remark -> fit.model().name() + ": " + remark))
                        .toList(),
                counts);
    }

    /** A term with one column has one row for each fit. Otherwise the fit heads a row for each. */
    private void add(FittedModel fit, String label, String last) {
        Estimate estimate = fit.estimate();
        List<Line> own = estimate.coefficients().isEmpty()
                ? List.of()
                : Line.of(fit, fit.firstPart(), labels, counts).stream()
                        .filter(line -> line.term().equals(fit.firstTerm()))
                        .toList();
        List<String> people = own.isEmpty()
                ? List.of("", "")
                : Stream.of(fit.used().cases(), fit.used().controls())
                        .map(group -> counts.of(group.size()))
                        .toList();
        Line lone = own.size() == 1 ? own.get(0) : null;
        String shown = own.isEmpty() ? "no estimate" : lone == null ? "" : lone.shown(estimate);
        table.add(ReportTable.Kind.HEAD, label, people.get(0), people.get(1), shown, last);
        plotted.add(new ForestPlot.PlotRow(
                ReportTable.Kind.HEAD,
                label,
                shown,
                false,
                lone == null ? null : lone.in(estimate).orElse(null)));
        List<Line> levels = own.stream().skip(1).toList();
        levels.forEach(line -> table.add(
                ReportTable.Kind.LEVEL,
                line.label(),
                Stream.concat(
                                (line.people().isEmpty() ? List.of("", "") : line.people()).stream(),
                                Stream.of(line.shown(estimate)))
                        .toList()));
        plotted.addAll(ForestPlot.rows(levels, estimate));
        if (lone != null && lone.coefficient().isEmpty()) {
            table.notes.add("A spline has no one ratio; each fit's coefficients are in its estimate.");
        }
    }

    private String caption() {
        String term = whole.estimate().coefficients().isEmpty()
                ? labels.term(whole.firstTerm())
                : Line.of(whole, whole.firstPart(), labels, counts).get(0).label();
        return labels.measure(whole.firstPart()) + "s for " + term + " in the model "
                + whole.model().name() + ", by " + labels.key(family.kind(), family.key());
    }

    /** The value that the study itself gives the key. */
    private String stated() {
        int dot = family.key().lastIndexOf('.');
        return study.document()
                .find("variables", family.key().substring(0, dot), family.key().substring(dot + 1))
                .map(value -> " (" + (value instanceof Double number ? Decimals.format(number) : value) + ")")
                .orElse("");
    }

    private static String aic(FittedModel fit) {
        Double aic = fit.estimate().inference().aic();
        return aic == null ? NumberText.NONE : NumberText.fixed(aic, 1);
    }
}
