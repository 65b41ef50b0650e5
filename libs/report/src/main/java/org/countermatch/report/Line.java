package org.countermatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.formula.Spline;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;

/**
 * One row of a model's table and of its forest plot.
 *
 * @param people its cases and controls, as shown; empty for none
 * @param coefficient empty for a heading or a reference
 * @param part an excess relative risk is shown as it is, and not as a ratio
 * @param test the term whose test belongs in it; empty for none
 */
record Line(
        ReportTable.Kind kind,
        String label,
        List<String> people,
        Term term,
        String coefficient,
        boolean isReference,
        ModelPart part,
        String test) {
    /** Of one part of a model. */
    static List<Line> of(FittedModel fitted, ModelPart part, Labels labels, Counts counts) {
        return fitted.model().terms(part).stream()
                .flatMap(term -> (term.factors().size() == 1
                                ? ofFactor(fitted, term, part, labels, counts)
                                : ofProduct(fitted, term, part, labels))
                        .stream())
                .toList();
    }

    /** The categories of a product that have a row for every level, the reference too. */
    static List<Term.Factor> byLevel(FittedModel fitted, Term term, ModelPart part) {
        List<FittedModel.Column> columns = fitted.columns(term, part);
        return term.factors().stream()
                .filter(factor -> factor.grouped()
                        && columns.stream()
                                .anyMatch(column -> column.labels()
                                        .get(term.factors().indexOf(factor))
                                        .equals(fitted.levels(factor).get(0))))
                .toList();
    }

    private static List<Line> ofFactor(FittedModel fitted, Term term, ModelPart part, Labels labels, Counts counts) {
        Term.Factor factor = term.factors().get(0);
        List<FittedModel.Column> columns = fitted.columns(term, part);
        List<List<Map<String, Object>>> groups =
                List.of(fitted.used().cases(), fitted.used().controls());
        boolean indicator = fitted.isIndicator(factor);
        if (!factor.grouped() && !indicator) {
            boolean curve = factor.transform() instanceof Spline;
            return List.of(new Line(
                    ReportTable.Kind.HEAD,
                    labels.factor(factor) + ", " + (curve ? "as a spline" : labels.per(factor)),
                    groups.stream().map(group -> counts.of(group.size())).toList(),
                    term,
                    curve ? "" : columns.get(0).coefficient(),
                    false,
                    part,
                    test(term, part)));
        }
        List<Line> lines = new ArrayList<>(List.of(heading(labels.factor(factor), term, part)));
        for (String level : indicator ? List.of("0", "1") : fitted.levels(factor)) {
            String label = indicator ? "" : level;
            double mark = indicator ? Double.parseDouble(level) : 1;
            List<String> people = term.sources().contains(Clock.TIME)
                    ? List.of()
                    : groups.stream()
                            .map(group -> counts.of(DoubleStream.of(fitted.values(factor, label, group))
                                    .filter(value -> value == mark)
                                    .count()))
                            .toList();
            String coefficient = columns.stream()
                    .filter(column -> mark == 1 && column.labels().contains(label))
                    .map(FittedModel.Column::coefficient)
                    .findFirst()
                    .orElse("");
            lines.add(level(labels.level(factor, level), people, term, coefficient, part));
        }
        return lines;
    }

    private static List<Line> ofProduct(FittedModel fitted, Term term, ModelPart part, Labels labels) {
        List<FittedModel.Column> columns = fitted.columns(term, part);
        List<Term.Factor> byLevel = byLevel(fitted, term, part);
        boolean cells = byLevel.size() == term.factors().size();
        List<String> reference =
                term.factors().stream().map(each -> fitted.levels(each).get(0)).toList();
        List<Line> lines = new ArrayList<>(List.of(heading(labels.term(term), term, part)));
        if (cells && columns.stream().noneMatch(column -> column.labels().equals(reference))) {
            lines.add(level(labels.cell(term, reference), List.of(), term, "", part));
        }
        columns.forEach(column -> lines.add(level(
                cells ? labels.cell(term, column.labels()) : labels.product(fitted, term, column, byLevel),
                List.of(),
                term,
                column.coefficient(),
                part)));
        return lines;
    }

    private static Line heading(String label, Term term, ModelPart part) {
        return new Line(ReportTable.Kind.HEAD, label, List.of(), term, "", false, part, test(term, part));
    }

    /** With no coefficient, it is the reference. */
    private static Line level(String label, List<String> people, Term term, String coefficient, ModelPart part) {
        return new Line(ReportTable.Kind.LEVEL, label, people, term, coefficient, coefficient.isEmpty(), part, "");
    }

    private static String test(Term term, ModelPart part) {
        return part.named(term.name());
    }

    boolean excess() {
        return part == ModelPart.EXCESS;
    }

    Optional<Coefficient> in(Estimate estimate) {
        return estimate.coefficients().stream()
                .filter(each -> each.name().equals(coefficient))
                .findFirst();
    }

    String shown(Estimate estimate) {
        return isReference
                ? (excess() ? 0 : 1) + " (reference)"
                : coefficient.isEmpty()
                        ? ""
                        : in(estimate)
                                .map(each -> NumberText.of(each, !excess()))
                                .orElse(NumberText.NONE);
    }
}
