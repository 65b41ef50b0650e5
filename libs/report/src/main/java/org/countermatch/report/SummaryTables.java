package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Collectors;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.report.text.NumberText;

/** The tables of what a model asks to have worked out from its coefficients. */
final class SummaryTables {
    private SummaryTables() {}

    static ReportTable contrasts(FittedModel fitted, Labels labels) {
        ReportTable table = new ReportTable(
                "Contrasts in the model " + fitted.model().name() + ".",
                List.of("", labels.ratio() + " (95% CI)", "p"));
        for (Details.Contrast each : fitted.estimate().details().contrasts()) {
            if (each.kind() == Details.Contrast.Kind.STATED) {
                table.add(
                        ReportTable.Kind.PLAIN,
                        each.term(),
                        NumberText.interval(each.value(), each.lower(), each.upper()),
                        each.p() == null ? NumberText.NONE : NumberText.p(each.p()));
                table.notes.add(each.term() + ": " + each.of() + ".");
            }
        }
        table.notes.add("The intervals and tests are Wald's.");
        return table;
    }

    static ReportTable fractions(FittedModel fitted, Labels labels) {
        ReportTable table = new ReportTable(
                "Attributable fractions from the model " + fitted.model().name() + ".",
                List.of("", "Cases, % (95% CI)"));
        for (Details.Attributable each : fitted.estimate().details().attributable()) {
            table.add(
                    ReportTable.Kind.PLAIN,
                    each.name()
                            + requireNonNull(fitted.model()
                                            .summaries()
                                            .attributable()
                                            .get(each.name()))
                                    .entrySet()
                                    .stream()
                                    .map(value -> labels.value(value.getKey(), value.getValue()))
                                    .collect(Collectors.joining("; ", " (against ", ")")),
                    NumberText.interval(100 * each.fraction(), 100 * each.lower(), 100 * each.upper()));
        }
        table.notes.add(
                "The share of the cases that would not have occurred at those values, if the model's ratios are causal and those at risk stayed the same.");
        return table;
    }
}
