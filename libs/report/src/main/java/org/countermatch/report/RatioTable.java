package org.countermatch.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.analysis.CrudeFit;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Caliper;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.report.text.NumberText;

/** A model's ratios, or its excess relative risks, crude and adjusted. The two never share a table, since 0.57 is protective as one and harmful as the other. */
final class RatioTable {
    private final Study study;
    private final FittedModel fitted;
    private final Estimate estimate;
    private final Labels labels;
    private final List<Line> lines;
    private final boolean excess;
    private final ModelPart part;
    private final boolean adjusted;
    private final Map<List<Variable>, Optional<CrudeFit>> crude = new LinkedHashMap<>();

    /** The lines have to be all of one kind. */
    private RatioTable(Study study, FittedModel fitted, List<Line> lines) {
        this.study = study;
        this.fitted = fitted;
        this.lines = lines;
        estimate = fitted.estimate();
        labels = new Labels(study);
        excess = lines.get(0).excess();
        part = lines.get(0).part();
        adjusted = fitted.model().terms().stream().map(Term::inputs).distinct().count() > 1;
        lines.stream()
                .filter(this::takesCrude)
                .forEach(line -> crude.computeIfAbsent(line.term().inputs(), fitted::crude));
    }

    static ReportTable of(Study study, FittedModel fitted, List<Line> lines) {
        return new RatioTable(study, fitted, lines).table();
    }

    /** Of the test of a whole term; empty if it has none. */
    static String p(Estimate estimate, String term) {
        return estimate.inference().tests().stream()
                .filter(test -> term.equals(test.term()))
                .map(test -> NumberText.p(test.p()))
                .findFirst()
                .orElse("");
    }

    private boolean takesCrude(Line line) {
        return adjusted
                && part != ModelPart.MODIFIER
                && line.term().factors().size() == 1
                && (line.isReference() || !line.coefficient().isEmpty());
    }

    private ReportTable table() {
        String measure = labels.measure(part);
        String kind = excess ? " excess" : "";
        boolean withCrude = crude.values().stream().anyMatch(Optional::isPresent);
        List<String> header =
                new ArrayList<>(List.of("", "Cases", ModelSection.bySets(study, estimate) ? "Controls" : "Non-cases"));
        header.addAll(
                withCrude
                        ? List.of("Crude" + kind + " (95% CI)", "Adjusted" + kind + " (95% CI)", "p")
                        : List.of(measure + " (95% CI)", "p"));
        ReportTable table =
                new ReportTable(measure + "s of the model " + estimate.key().model() + ".", header);
        for (Line line : lines) {
            List<String> cells = new ArrayList<>(line.people().isEmpty() ? List.of("", "") : line.people());
            if (withCrude) {
                cells.add(
                        !takesCrude(line)
                                ? ""
                                : crude.getOrDefault(line.term().inputs(), Optional.empty())
                                        .map(fit -> line.shown(fit.estimate()))
                                        .orElse(NumberText.NONE));
            }
            cells.add(line.shown(estimate));
            cells.add(p(estimate, line.test()));
            table.add(line.kind(), line.label(), cells);
        }
        table.notes.add("CI: confidence interval.");
        if (excess) {
            table.notes.add("An excess is a ratio less 1: 0 is no effect, and 0.5 is 50% more.");
        }
        if (excess && !fitted.model().terms(ModelPart.MODIFIER).isEmpty()) {
            table.notes.add("An excess that has modifiers is given where those are at their reference, or zero.");
        }
        if (part == ModelPart.MODIFIER) {
            table.notes.add("Each ratio multiplies the excess, and not the risk: 0.5 halves it.");
        }
        if (estimate.details().imputed() != null) {
            table.notes.add("Missing values were imputed. The counts by level are of those who have a value.");
        }
        explainCrude(table);
        explainCounts(table);
        explainTerms(table);
        if (table.rows.stream().flatMap(row -> row.cells().stream().skip(1)).anyMatch(cell -> cell.contains("?"))) {
            table.notes.add("?: no bound was found.");
        }
        return table;
    }

    private void explainCrude(ReportTable table) {
        List<String> sources = new ArrayList<>();
        boolean same = false;
        for (CrudeFit.Source source : CrudeFit.Source.values()) {
            List<String> names =
                    names(fit -> fit.filter(own -> own.source() == source).isPresent());
            if (!names.isEmpty()) {
                same = source == CrudeFit.Source.SAME;
                sources.add((same || names.size() == names(fit -> true).size() ? "" : "for " + Labels.and(names) + " ")
                        + switch (source) {
                            case SAME -> "in the same people and under the same design";
                            case COHORT -> "by Cox regression on the whole cohort";
                            case WEIGHTED -> "by Cox regression on the sample, weighted to stand for the cohort";
                        });
            }
        }
        if (!sources.isEmpty()) {
            table.notes.add(
                    "Crude: the variable alone, " + String.join("; ", sources) + (same ? "" : matching()) + ".");
        }
        List<String> lacking = names(Optional::isEmpty);
        if (!lacking.isEmpty()) {
            table.notes.add(
                    "There is no crude estimate for " + Labels.and(lacking)
                            + (study.design().scheme().by() == null
                                    ? ", since it could not be fitted."
                                    : ": controls that were drawn by stratum would bias it, and neither the whole cohort nor a weighted fit gives it."));
        }
        if (adjusted) {
            table.notes.add("The model's estimates are adjusted for all its other terms.");
        }
    }

    private List<String> names(Predicate<Optional<CrudeFit>> having) {
        return crude.entrySet().stream()
                .filter(each -> having.test(each.getValue()))
                .map(each -> String.join(
                        " with ",
                        each.getKey().stream()
                                .map(variable -> labels.of(variable).label())
                                .toList()))
                .toList();
    }

    /** What a fit without the sets keeps of their matching. */
    private String matching() {
        Design design = study.design();
        List<String> strata = new ArrayList<>(
                design.match().stream().map(each -> labels.of(each).label()).toList());
        if (design.periodYears() > 0) {
            strata.add("calendar period");
        }
        List<String> kept =
                new ArrayList<>(strata.isEmpty() ? List.of() : List.of("stratified by " + Labels.and(strata)));
        for (Caliper caliper : design.calipers()) {
            Variable variable = caliper.variable();
            kept.add(
                    variable == null
                            ? "with no regard to the time of " + caliper.name()
                            : "with a linear term for " + labels.of(variable).label());
        }
        return kept.isEmpty() ? "" : " (" + Labels.and(kept) + ")";
    }

    private void explainCounts(ReportTable table) {
        if (ModelSection.bySets(study, estimate)) {
            table.notes.add("A control counts once for each set.");
        } else if (!fitted.onWholeCohort()) {
            table.notes.add("The counts are of sampled people, each once"
                    + (fitted.model().estimation().estimator() == Estimator.WEIGHTED
                            ? "."
                            : "; the fit also uses what is known of the rest of the cohort."));
        }
        if (study.design().scheme().by() != null && !fitted.onWholeCohort()) {
            table.notes.add("The sample was drawn by stratum, so the estimates do not follow from the counts.");
        }
    }

    private void explainTerms(ReportTable table) {
        if (!estimate.inference().tests().isEmpty()) {
            table.notes.add("p is of the " + Labels.test(estimate) + " test of the whole term.");
        }
        if (lines.stream()
                .filter(line -> line.term().factors().size() == 1)
                .anyMatch(line -> fitted.model().terms().stream()
                        .anyMatch(term -> term.factors().size() > 1
                                && term.inputs().containsAll(line.term().inputs())))) {
            table.notes.add(
                    "A variable that is also in an interaction has its adjusted estimate where the other is at its reference, or zero.");
        }
        for (Line line : lines) {
            if (line.term().factors().size() == 1) {
                continue;
            }
            if (!Line.byLevel(fitted, line.term(), part).isEmpty()) {
                table.notes.add("The p of " + labels.term(line.term())
                        + " tests that none of its rows has an effect, and not that they differ.");
            } else if (!excess) {
                table.notes.add(
                        "A row with × multiplies the other ratios that apply, so beside a main effect it is a ratio of ratios.");
            }
        }
    }
}
