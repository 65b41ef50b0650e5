package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.fit.analysis.Members;
import org.countermatch.core.formula.FromData;
import org.countermatch.core.formula.Spline;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Family;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.report.text.Bibliography;
import org.countermatch.report.text.Citation;
import org.countermatch.report.text.Counts;
import org.countermatch.report.text.NumberText;
import org.jspecify.annotations.Nullable;

/** The paragraphs of Methods on each model and how it was fitted. They say only what was done. */
final class ModelMethods {
    private final Study study;
    private final Design design;
    private final Labels labels;
    private final Members members;
    private final Bibliography works;
    /** By how a model was fitted, the first that was. */
    private final Map<String, String> fittings = new HashMap<>();

    ModelMethods(Study study, Members members, Bibliography works) {
        this.study = study;
        this.members = members;
        this.works = works;
        design = study.design();
        labels = new Labels(study);
    }

    String paragraph(FittedModel fitted) {
        Model model = fitted.model();
        Estimate estimate = fitted.estimate();
        if (!estimate.hasNumbers()) {
            return "The model “" + model.name() + "” could not be fitted.";
        }
        List<String> text = new ArrayList<>();
        List<String> parts = new ArrayList<>();
        if (!model.formula().isEmpty()) {
            parts.add("log-linear terms for " + terms(model.formula()));
        }
        if (!model.excess().isEmpty()) {
            parts.add("linear excess relative risks for "
                    + terms(model.terms(ModelPart.EXCESS))
                    + (model.excess().size() == 1
                            ? ""
                            : switch (model.combine()) {
                                        case MULTIPLICATIVE -> ", which multiplied";
                                        case ADDITIVE -> ", which added";
                                        case LAND -> ", combined as in Land's model";
                                        case MIXTURE ->
                                            ", combined in a mixture of the additive and the multiplicative model";
                                    }
                                    + works.cite(Citation.EXCESS)));
        }
        text.add("The model “" + model.name() + "” had "
                + (parts.isEmpty() ? "only a baseline" : String.join(", and ", parts)) + ".");
        model.excess().stream()
                .filter(each -> !each.modifiers().isEmpty())
                .forEach(each -> text.add("The excess for " + terms(each.terms())
                        + " was multiplied by a log-linear function of " + terms(each.modifiers()) + "."));
        Derived subset = model.estimation().subset();
        if (subset != null) {
            text.add("It was restricted to those with " + labels.formula(subset)
                    + (ModelSection.bySets(study, estimate)
                            ? " at the time of the set; a set whose case was not among them was dropped."
                            : "."));
        }
        if (!model.estimation().outcome().isEmpty()) {
            text.add("Its cases were those with the event "
                    + String.join(" or ", model.estimation().outcome()) + "; other events censored.");
        }
        Optional.ofNullable(estimate.details().scan()).ifPresent(scan -> text.add(scan(scan)));
        model.terms().stream()
                .flatMap(term -> term.factors().stream())
                .distinct()
                .filter(factor -> factor.inputs().stream().noneMatch(Panel.class::isInstance))
                .forEach(factor -> Optional.ofNullable(factor.transform())
                        .ifPresent(transform -> shape(factor, transform).ifPresent(text::add)));
        String fitting = fitting(fitted);
        String earlier = fittings.putIfAbsent(fitting, model.name());
        text.add(earlier == null ? fitting : "It was fitted in the same way as the model “" + earlier + "”.");
        text.addAll(family(fitted));
        if (!estimate.details().attributable().isEmpty()) {
            text.add("Attributable fractions come from the model's ratios among the cases"
                    + works.cite(Citation.ATTRIBUTABLE) + ", with intervals by the delta method.");
        }
        if (estimate.details().contrasts().stream().anyMatch(each -> each.kind() != Details.Contrast.Kind.STATED)) {
            text.add("Ratios within levels have Wald intervals"
                    + (estimate.details().contrasts().stream()
                                    .anyMatch(each -> each.kind() == Details.Contrast.Kind.RERI)
                            ? ", and that of the relative excess risk due to interaction is recovered from them"
                                    + works.cite(Citation.RERI)
                            : "")
                    + ".");
        }
        if (!estimate.baselines().absoluteRisks().isEmpty()) {
            text.add("Absolute risks come from the estimated baseline hazard"
                    + (ModelSection.bySets(study, estimate) ? works.cite(Citation.ABSOLUTE_RISK) : "") + ".");
        }
        return String.join(" ", text);
    }

    private String scan(Details.Scan scan) {
        Panel panel = (Panel) requireNonNull(study.variables().get(scan.panel()));
        return "It was fitted once for each of the " + Words.count(scan.analytes(), "analyte", "analytes") + ", as "
                + scan.term() + ", to those who had a value of that analyte."
                + " Any cut or unit of an analyte came from its own values. Values that the laboratory had flagged "
                + (panel.keepsFlagged() ? "as failed" : "with a warning or as failed")
                + " were left out, and any below a limit of detection "
                + (panel.belowDetection() == null
                        ? "were used as reported"
                        : "were taken as " + VariableMethods.taken(panel.belowDetection()))
                + ". The false discovery rate was controlled by Benjamini and Hochberg's procedure"
                + works.cite(Citation.FALSE_DISCOVERY) + ".";
    }

    private List<String> family(FittedModel fitted) {
        Family family = fitted.model().family();
        List<String> text = new ArrayList<>();
        if (family.by() != null || !family.outcomes().isEmpty()) {
            text.add("It was also fitted "
                    + (family.by() == null
                            ? "to the cases of each outcome"
                            : "within each level of " + labels.of(family.by()).label())
                    + (fitted.estimate().details().fromData().isEmpty()
                            ? ""
                            : ", with the cuts, knots and units of the whole")
                    + (fitted.estimate().details().heterogeneity() == null
                            ? "."
                            : "; heterogeneity was tested by Cochran's Q" + works.cite(Citation.HETEROGENEITY) + "."));
        }
        family.variations().stream()
                .collect(Collectors.groupingBy(
                        Family.Variation::key,
                        LinkedHashMap::new,
                        Collectors.mapping(Family.Variation::value, Collectors.toList())))
                .forEach((key, values) ->
                        text.add("As a sensitivity analysis it was fitted again, to the same sample, with the "
                                + labels.key(Details.Membership.Kind.VARY, key) + " at " + Labels.and(values) + "."));
        return text;
    }

    private String imputation(Details.Imputed imputed) {
        Counts counts = new Counts(study.smallestCount());
        return "Among " + counts.of(imputed.people(), "person", "people") + ", "
                + Labels.and(imputed.missing().entrySet().stream()
                        .map(each -> counts.of(each.getValue()) + " lacked "
                                + labels.of(requireNonNull(study.variables().get(each.getKey())))
                                        .label())
                        .toList())
                + ". Those values were imputed " + imputed.imputations()
                + " times by chained equations, from the model's other variables, those of the design, the event and the cumulative hazard"
                + works.cite(Citation.IMPUTATION) + ", in a way compatible with the model"
                + works.cite(Citation.COMPATIBLE_IMPUTATION) + ", and the fits were pooled by Rubin's rules.";
    }

    private String fitting(FittedModel fitted) {
        Model model = fitted.model();
        Estimate estimate = fitted.estimate();
        List<String> text = new ArrayList<>();
        text.add("It was fitted by " + likelihood(fitted)
                + (model.estimation().penalised() ? ", with Firth's penalty" + works.cite(Citation.PENALTY) : "")
                + ".");
        if (!model.fixed().isEmpty()) {
            text.add("Coefficients marked as fixed were given, and their uncertainty is not in the intervals.");
        }
        Details.Pairs pairs = estimate.details().pairs();
        if (pairs != null && pairs.response()) {
            text.add(
                    "Since missing values were not equally common in those who became cases and the others, each pair was also weighted by the inverse of the chance that both had every value.");
        }
        Details.Imputed imputed = estimate.details().imputed();
        if (imputed != null) {
            text.add(imputation(imputed));
        }
        if (!members.allHave(model.needed().stream()
                .filter(variable -> imputed == null || !imputed.missing().containsKey(variable.name()))
                .toList())) {
            text.add(missing(fitted));
        }
        text.add("Confidence intervals "
                + switch (estimate.method().boundsKind()) {
                    case "wald" -> imputed != null ? "come from Student's t" : "are Wald's";
                    case "scaledProfile" ->
                        "come from the profile likelihood, scaled to the "
                                + (pairs != null ? "sandwich variance over sets" : "variance under the design");
                    case "penalisedProfile" -> "come from the penalised profile likelihood";
                    default -> "come from the profile likelihood";
                }
                + (estimate.inference().tests().isEmpty() ? "" : ", and terms have " + Labels.test(estimate) + " tests")
                + ".");
        return String.join(" ", text);
    }

    private String missing(FittedModel fitted) {
        Model model = fitted.model();
        if (!model.estimation().needsCohort()
                || fitted.onWholeCohort()
                || members.allHave(
                        model.variables().stream().filter(Variable::measured).toList())) {
            return "People with a missing value were left out"
                    + (design.scheme().by() == null ? "." : ", and the others kept their weights.");
        }
        return model.estimation().estimator() == Estimator.FULL_LIKELIHOOD
                ? "Sampled people who had not been measured counted like those who were not sampled."
                : "Sampled people who had not been measured were left out, and the others of their stratum and case status were weighted up for them.";
    }

    private Optional<String> shape(Term.Factor factor, Transform transform) {
        String name = labels.factor(factor);
        if (transform instanceof Spline spline) {
            return Optional.of("For " + name + " it had a natural cubic spline"
                    + (spline.inner().isEmpty() ? "" : " with inner knots at " + cuts(spline.inner()))
                    + ", straight beyond "
                    + (hidesExtremes() && transform.fromData().isPresent()
                            ? "its boundary knots"
                            : cuts(spline.boundary()))
                    + ".");
        }
        if (transform.grouped()
                && !transform.argument().logical()
                && transform.fromData().isEmpty()) {
            return Optional.of("It took " + name + " in groups.");
        }
        if (hidesExtremes() && transform.text().startsWith("cut(")) {
            return Optional.of("It took " + name + " in groups of equal width.");
        }
        return transform
                .fromData()
                .filter(found -> found.kind() == FromData.Kind.CUTS)
                .map(found -> "The groups of " + name + " were cut at " + cuts(found.values())
                        + (transform.text().startsWith("cut")
                                ? "."
                                : ", the quantiles among the "
                                        + (transform.text().endsWith("\"cases\")")
                                                ? "cases."
                                                : ModelSection.hasSets(study) ? "controls." : "non-cases.")));
    }

    /** The least and the greatest value are each one person's. */
    private boolean hidesExtremes() {
        return study.smallestCount() > 1;
    }

    private String likelihood(FittedModel fitted) {
        Model model = fitted.model();
        Estimator estimator = model.estimation().estimator();
        String strata = design.match().isEmpty() && design.periodYears() == 0 ? "" : "stratified ";
        String ties = model.estimation().needsCohort() ? " (with Breslow's method for ties)" : "";
        if (fitted.onWholeCohort()) {
            return strata + "Cox regression on the whole cohort" + works.cite(Citation.COX) + ties;
        }
        List<Variable> measured =
                model.variables().stream().filter(Variable::measured).toList();
        String predicted = terms(measured.stream()
                .flatMap(variable -> model.estimation().predict().getOrDefault(variable.name(), List.of()).stream())
                .toList());
        String weighted = strata + "Cox regression" + ties + " on the " + (measured.isEmpty() ? "sampled" : "measured")
                + " people, each weighted by the inverse of their chance of being sampled";
        return switch (estimator) {
            case WEIGHTED -> weighted + (design.scheme().drawsSets() ? works.cite(Citation.WEIGHTED) : "");
            case CALIBRATED ->
                weighted + ", with the weights calibrated to the whole cohort" + works.cite(Citation.CALIBRATED)
                        + " by a prediction from " + predicted;
            case FULL_LIKELIHOOD ->
                "the full likelihood of the cohort" + works.cite(Citation.FULL_LIKELIHOOD)
                        + ", with what was not measured predicted from " + predicted;
            case CONDITIONAL ->
                model.marginal()
                        ? "logistic regression with offsets for the sampling, and a variance corrected for it"
                                + works.cite(Citation.TWO_STAGE)
                        : model.commonBaseline() && design.independent()
                                ? "logistic regression with offsets for the sampling"
                                        + works.cite(Citation.COMPLEX_SAMPLING)
                                : design.grouped()
                                        ? "the conditional likelihood of the design"
                                                + works.cite(Citation.COMPLEX_SAMPLING)
                                        : conditional(
                                                fitted.estimate().details().pairs());
        };
    }

    private String conditional(Details.@Nullable Pairs pairs) {
        String method = "conditional logistic regression" + works.cite(Citation.SAMPLED_RISK_SETS)
                + (pairs == null ? "" : " on each pair of a case and one of its controls");
        if (!design.calipers().isEmpty()) {
            return method
                    + ", in which a control's risk was multiplied by the chance that the case would have been drawn for it, over its own chance of being drawn, since the calipers were centred on the case";
        }
        return method
                + (design.scheme().by() == null
                        ? ""
                        : ", in which each member's risk was multiplied by the number at risk in their stratum over the number sampled from it");
    }

    private String terms(List<Term> terms) {
        return Labels.and(terms.stream().map(labels::bracketed).distinct().toList());
    }

    private static String cuts(List<Double> fromData) {
        return Labels.and(fromData.stream().map(NumberText::cut).toList());
    }
}
