package org.countermatch.report;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.FittedModel;
import org.countermatch.core.study.Model;
import org.countermatch.core.study.Term;

/**
 * One row of a model's table and of its forest plot.
 *
 * @param people its cases and controls, as shown; empty for none
 * @param coefficient empty for a heading or a reference
 * @param isRatio false for an excess risk per unit, or the like, which is shown as it is
 * @param test the term whose test belongs in it; empty for none
 */
record Line(
        Table.Kind kind,
        String label,
        List<String> people,
        Term term,
        String coefficient,
        boolean isReference,
        boolean isRatio,
        String test) {
    static List<Line> of(FittedModel fitted, Labels labels, Counts counts) {
        Model model = fitted.model();
        return Stream.concat(
                        model.formula().stream().map(term -> of(fitted, term, false, labels, counts)),
                        model.excess().stream()
                                .flatMap(List::stream)
                                .map(term -> of(fitted, term, true, labels, counts)))
                .flatMap(List::stream)
                .toList();
    }

    private static List<Line> of(FittedModel fitted, Term term, boolean excess, Labels labels, Counts counts) {
        Term.Factor factor = term.factors().get(0);
        List<FittedModel.Column> columns = fitted.columns(term, excess);
        String test = excess ? "err(" + term.name() + ")" : term.name();
        String amount = excess ? ", excess relative risk" : "";
        List<Line> lines = new ArrayList<>();
        boolean alone = term.factors().size() == 1;
        boolean indicator = alone && fitted.isIndicator(factor);
        if (alone && (factor.grouped() || indicator)) {
            lines.add(new Line(Table.Kind.HEAD, labels.factor(factor), List.of(), term, "", false, true, test));
            for (String level : indicator ? List.of("0", "1") : fitted.levels(factor)) {
                String label = indicator ? "" : level;
                double mark = indicator ? Double.parseDouble(level) : 1;
                List<String> people = factor.inputs().contains(Term.TIME)
                        ? List.of()
                        : Stream.of(fitted.members().cases(), fitted.members().controls())
                                .map(group -> counts.of(DoubleStream.of(fitted.values(factor, label, group))
                                        .filter(value -> value == mark)
                                        .count()))
                                .toList();
                String coefficient = columns.stream()
                        .filter(column -> mark == 1 && column.labels().contains(label))
                        .map(FittedModel.Column::coefficient)
                        .findFirst()
                        .orElse("");
                lines.add(new Line(
                        Table.Kind.LEVEL,
                        labels.level(factor, level),
                        people,
                        term,
                        coefficient,
                        coefficient.isEmpty(),
                        true,
                        ""));
            }
        } else if (alone) {
            boolean curve = columns.size() > 1;
            lines.add(new Line(
                    Table.Kind.HEAD,
                    labels.factor(factor)
                            + (curve ? ", as a spline" : amount + " " + labels.per(factor)).replaceFirst("^ ", ", "),
                    List.of(
                            counts.of(fitted.members().cases().size()),
                            counts.of(fitted.members().controls().size())),
                    term,
                    curve ? "" : columns.get(0).coefficient(),
                    false,
                    !excess,
                    test));
        } else {
            lines.add(new Line(Table.Kind.HEAD, labels.term(term) + amount, List.of(), term, "", false, true, test));
            columns.forEach(column -> lines.add(new Line(
                    Table.Kind.LEVEL,
                    labels.product(term, column),
                    List.of(),
                    term,
                    column.coefficient(),
                    false,
                    !excess,
                    "")));
        }
        return lines;
    }

    Optional<Coefficient> in(Estimate estimate) {
        return estimate.coefficients().stream()
                .filter(each -> each.name().equals(coefficient))
                .findFirst();
    }

    String shown(Estimate estimate) {
        return isReference
                ? "1 (reference)"
                : coefficient.isEmpty()
                        ? ""
                        : in(estimate).map(each -> Numbers.of(each, isRatio)).orElse(Numbers.NONE);
    }
}
