package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Timescale;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;

/** What a report shows of one model. */
final class ModelSection {
    private static final int MOST_INFLUENTIAL = 5;

    private final Study study;
    private final FittedModel fitted;
    private final Estimate estimate;
    private final Labels labels;
    private final Counts counts;

    ModelSection(Study study, FittedModel fitted, Counts counts) {
        this.study = study;
        this.fitted = fitted;
        this.counts = counts;
        estimate = fitted.estimate();
        labels = new Labels(study);
    }

    static boolean hasSets(Study study) {
        return !study.design().wholeCohort() && study.design().scheme().drawsSets();
    }

    /** If not, what the estimate counts as sets are cases. */
    static boolean bySets(Study study, Estimate estimate) {
        return hasSets(study) && estimate.method().estimator().equals(Words.camelCase(Estimator.CONDITIONAL));
    }

    void addTo(Page page, boolean withIds) {
        page.add("h2", "Model: " + estimate.key().model());
        page.add("p", standing());
        StudyReport.warn(page, estimate.remarks(), counts);
        if (estimate.coefficients().isEmpty()) {
            return;
        }
        for (ModelPart part : ModelPart.values()) {
            List<Line> lines = Line.of(fitted, part, labels, counts);
            if (!lines.isEmpty()) {
                page.table(RatioTable.of(study, fitted, lines));
            }
            if (part == ModelPart.FORMULA) {
                ForestPlot.of(ForestPlot.rows(lines, estimate), labels.ratio(), false)
                        .ifPresent(svg -> page.figure(
                                svg,
                                labels.ratio() + "s of the model "
                                        + estimate.key().model() + ", with 95% confidence intervals."));
            }
        }
        otherParameters().forEach(text -> page.add("p", text));
        DoseResponse.of(study, fitted).forEach(curve -> curve.addTo(page, labels));
        page.table(contrasts());
        page.table(SummaryTables.contrasts(fitted, labels));
        page.table(SummaryTables.fractions(fitted, labels));
        page.table(risks());
        page.table(checks());
        estimate.details().checks().stream()
                .filter(check -> check.kind() == Details.Check.Kind.STRATA)
                .forEach(check -> page.add(
                        "p",
                        heading(check.kind()) + ": " + NumberText.pInText(check.p()) + ". " + meaning(check.kind())));
        influence(page, withIds);
    }

    /** Models that differ only in how they were fitted. */
    static void compare(Page page, Study study, List<FittedModel> all, Counts counts) {
        Labels labels = new Labels(study);
        all.stream()
                .filter(each -> !each.estimate().coefficients().isEmpty())
                .collect(Collectors.groupingBy(
                        each -> List.of(
                                each.model().formula(),
                                each.model().excess(),
                                each.model().combine(),
                                each.model().fixed(),
                                each.model().terms().stream()
                                        .flatMap(term -> term.factors().stream())
                                        .map(factor -> each.levels(factor).get(0))
                                        .toList(),
                                each.model().estimation().outcome(),
                                Optional.ofNullable(each.model().estimation().subset())),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .values()
                .stream()
                .filter(alike ->
                        alike.stream().map(ModelSection::how).distinct().count() > 1)
                .forEach(alike -> {
                    page.add("h2", "Estimators side by side");
                    Stream.of(ModelPart.values()).forEach(part -> page.table(sideBySide(alike, part, labels, counts)));
                });
    }

    private static ReportTable sideBySide(List<FittedModel> alike, ModelPart part, Labels labels, Counts counts) {
        ReportTable table = new ReportTable(
                labels.measure(part) + "s (95% CI) of the models "
                        + Labels.and(alike.stream()
                                .map(each -> each.estimate().key().model())
                                .toList()) + ", which have the same terms.",
                Stream.concat(
                                Stream.of(""),
                                alike.stream()
                                        .map(each -> how(each) + " ("
                                                + each.estimate().key().model() + ")"))
                        .toList());
        Line.of(alike.get(0), part, labels, counts)
                .forEach(line -> table.add(
                        line.kind(),
                        line.label(),
                        alike.stream().map(each -> line.shown(each.estimate())).toList()));
        return table;
    }

    private static String how(FittedModel fitted) {
        Estimation how = fitted.model().estimation();
        return how.penalised()
                ? "Penalised"
                : fitted.model().marginal()
                        ? "Marginal"
                        : Labels.estimator(how.estimator()) + (how.imputations() > 0 ? ", imputed" : "");
    }

    private String standing() {
        String unit = bySets(study, estimate) ? "sets" : "cases";
        List<String> left = estimate.counts().setsLeftOut().entrySet().stream()
                .map(each -> counts.of(each.getValue())
                        + switch (each.getKey()) {
                            case "caseNotMeasured" -> " because the case was not measured";
                            case "caseMissingCovariate" -> " because the case lacks a covariate";
                            case "controlsMissingCovariate" -> " because the controls lack a covariate";
                            case "noMeasuredControl" -> " for want of a measured control";
                            case "noControlInSubset" -> " for want of a control in the subset";
                            case "noPossibleControl" -> " for want of anyone to be a control";
                            default -> " (" + Words.spaced(each.getKey()) + ")";
                        })
                .toList();
        return (estimate.coefficients().isEmpty()
                        ? "This model has no estimate."
                        : "It used " + counts.of(estimate.counts().setsUsed()) + " of "
                                + counts.of(estimate.counts().sets()) + " " + unit + ".")
                + (left.isEmpty() ? "" : " Left out: " + Labels.and(left) + ".")
                + (estimate.coefficients().isEmpty() || estimate.status() == Estimate.Status.CONVERGED
                        ? ""
                        : " The fit is not regular, so read its numbers with the warnings.");
    }

    /** Those that are neither a ratio nor an excess, and the tests of the scale on which effects combine. */
    private List<String> otherParameters() {
        Map<String, String> names = Map.of(
                "tau",
                "The mixture's parameter, which is 0 where effects add and 1 where they multiply,",
                "theta",
                "Land's parameter, which is 1 where effects add and 0 where they multiply,",
                Model.BASELINE,
                "The baseline odds");
        return Stream.concat(
                        estimate.coefficients().stream()
                                .filter(each -> names.containsKey(each.name())
                                        && !fitted.model().formula().stream()
                                                .map(Term::name)
                                                .toList()
                                                .contains(each.name()))
                                .map(each -> names.get(each.name()) + " was "
                                        + NumberText.of(each, each.name().equals(Model.BASELINE)) + "."),
                        estimate.inference().tests().stream()
                                .filter(test -> test.hypothesis() != Estimate.Hypothesis.NO_EFFECT)
                                .map(test -> "For a departure from " + Words.camelCase(test.hypothesis()) + " effects, "
                                        + NumberText.pInText(test.p()) + "."))
                .toList();
    }

    private ReportTable contrasts() {
        ReportTable table = new ReportTable(
                "Interactions in the model " + estimate.key().model() + ".",
                List.of("", "Estimate (95% CI)", "p for interaction"));
        table.notes.add(
                "RERI: relative excess risk due to interaction, which is 0 where two effects add. p is of the test that they multiply.");
        for (Term term : fitted.model().formula()) {
            List<Details.Contrast> own = estimate.details().contrasts().stream()
                    .filter(each -> each.kind() != Details.Contrast.Kind.STATED
                            && each.term().equals(term.name()))
                    .toList();
            if (!own.isEmpty()) {
                table.add(ReportTable.Kind.HEAD, labels.term(term), "", RatioTable.p(estimate, term.name()));
            }
            for (Details.Contrast each : own) {
                int side = term.factors().get(0).name().equals(each.within()) ? 0 : 1;
                Term.Factor within = term.factors().get(side);
                String effect = labels.coefficient(fitted, each.of());
                String level = labels.factor(within) + ": " + labels.level(within, each.level());
                table.add(
                        ReportTable.Kind.LEVEL,
                        each.kind() == Details.Contrast.Kind.RERI
                                ? "RERI of " + effect + " with " + level
                                : labels.ratio() + " of " + effect + ", within " + level,
                        NumberText.interval(each.value(), each.lower(), each.upper()));
            }
        }
        return table;
    }

    private ReportTable risks() {
        ReportTable table = new ReportTable(
                "Absolute risks from the model " + estimate.key().model() + ".",
                List.of("", "From", "To", "Risk, % (95% CI)"));
        for (Estimate.AbsoluteRisk risk : estimate.baselines().absoluteRisks()) {
            if (counts.hidden(risk.cases())) {
                continue;
            }
            Map<String, Object> profile = requireNonNull(
                            fitted.model().absoluteRisks().get(risk.name()))
                    .profile();
            String who = study.declared().values().stream()
                    .filter(variable -> profile.containsKey(variable.name()))
                    .map(variable -> labels.value(variable, requireNonNull(profile.get(variable.name()))))
                    .collect(Collectors.joining("; "));
            Object period = profile.get(Model.PERIOD);
            Object origin = profile.get(Model.ORIGIN);
            table.add(
                    ReportTable.Kind.PLAIN,
                    risk.name() + " (" + who
                            + (period instanceof Double year ? "; at the rates of " + NumberText.stated(year) : "")
                            + (origin instanceof Double year
                                    ? (study.timescale() == Timescale.AGE ? "; born in " : "; entered in ")
                                            + NumberText.stated(year)
                                    : "")
                            + ")",
                    risk.from().toString(),
                    risk.to().toString(),
                    NumberText.interval(
                            100 * risk.risk(),
                            risk.lower() == null ? null : 100 * risk.lower(),
                            risk.upper() == null ? null : 100 * risk.upper()));
            table.notes.add(
                    risk.competing()
                            ? "The risks allow for the competing event " + competing()
                                    + ", and are as if there were no other."
                            : "The risks are as if there were no competing event, such as death from another cause.");
        }
        return table;
    }

    private String competing() {
        return String.join(
                " or ",
                requireNonNull(fitted.model().estimation().competing())
                        .estimation()
                        .outcome());
    }

    private ReportTable checks() {
        List<Details.Check> checks = estimate.details().checks().stream()
                .filter(check -> check.kind() != Details.Check.Kind.STRATA)
                .toList();
        List<Details.Check.Kind> kinds =
                checks.stream().map(Details.Check::kind).distinct().sorted().toList();
        ReportTable table = new ReportTable(
                "Further tests of the model " + estimate.key().model() + ".",
                Stream.concat(Stream.of(""), kinds.stream().map(ModelSection::heading))
                        .toList());
        fitted.model().terms().stream()
                .distinct()
                .filter(term -> checks.stream().anyMatch(check -> check.term().equals(term.name())))
                .forEach(term -> table.add(
                        ReportTable.Kind.PLAIN,
                        Labels.capital(labels.term(term)),
                        kinds.stream()
                                .map(kind -> checks.stream()
                                        .filter(check -> check.kind() == kind
                                                && check.term().equals(term.name()))
                                        .map(check -> NumberText.p(check.p()))
                                        .findFirst()
                                        .orElse(NumberText.NONE))
                                .toList()));
        checks.forEach(check -> table.notes.add(
                check.test().equals("wald")
                        ? "Wald tests."
                        : study.design().wholeCohort()
                                ? "Score tests."
                                : "Score tests, in the conditional likelihood."));
        kinds.forEach(kind -> table.notes.add(meaning(kind)));
        return table;
    }

    private static String heading(Details.Check.Kind kind) {
        return switch (kind) {
            case TREND -> "p for trend";
            case PROPORTIONAL_HAZARDS -> "p for a change with time";
            case LINEARITY -> "p for curvature";
            case STRATA -> "Test of whether the sampling strata add to the model";
        };
    }

    private static String meaning(Details.Check.Kind kind) {
        return switch (kind) {
            case TREND -> "For the trend, each group has the median of its controls as its score.";
            case PROPORTIONAL_HAZARDS ->
                "A change with time is tested as the term × time; a small p speaks against proportional hazards.";
            case LINEARITY ->
                "Curvature is tested with a natural cubic spline; a small p speaks against a straight line.";
            case STRATA ->
                "A small p says that the model leaves out something that the strata go with, and then its estimates are not those that the whole cohort would give.";
        };
    }

    private void influence(Page page, boolean withIds) {
        List<FittedModel.Influence> most = fitted.influence(MOST_INFLUENTIAL);
        if (!most.isEmpty()) {
            page.add(
                    "p",
                    "Leaving out any one set would move no coefficient by more than about "
                            + NumberText.fixed(Math.abs(most.get(0).change()), 2) + " standard errors.");
        }
        ReportTable table = new ReportTable(
                "The most influential sets of the model " + estimate.key().model() + ".",
                List.of("Set", "Coefficient", "Change without it, in standard errors"));
        table.notes.add("A set has the id of its case, so this table is not for publication.");
        most.stream()
                .filter(each -> withIds)
                .forEach(each -> table.add(
                        ReportTable.Kind.PLAIN,
                        each.set(),
                        labels.coefficient(fitted, each.coefficient()),
                        NumberText.fixed(each.change(), 2)));
        page.table(table);
    }
}
