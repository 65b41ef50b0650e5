package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.formula.Computed;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Wording;
import org.countermatch.report.text.NumberText;

/** A model's terms in the user's words. */
record Labels(Study study) {
    /** A name, and what it is compared with if it is a category's. */
    private static final Pattern PART = Pattern.compile(
            "([\\p{L}_][\\p{L}\\p{N}_.]*+)(?: (==|!=|%in%) (\"[^\"]*+\"|c\\(\"[^\"]*+\"(?:, \"[^\"]*+\")*+\\)))?");

    /** For the start of a row. A name such as mRNA or log(dose) stays as it is. */
    static String capital(String label) {
        return label.matches("(?s)\\p{Ll}++([ ,:].*)?")
                ? label.substring(0, 1).toUpperCase(Locale.ROOT) + label.substring(1)
                : label;
    }

    Wording of(Variable variable) {
        return study.wording(variable);
    }

    String ratio() {
        return study.design().base() == null ? "Rate ratio" : "Odds ratio";
    }

    /** What the terms of a part give. */
    String measure(ModelPart part) {
        return switch (part) {
            case FORMULA -> ratio();
            case EXCESS -> study.design().base() == null ? "Excess relative risk" : "Excess odds ratio";
            case MODIFIER -> "Modifying ratio";
        };
    }

    /** A derived variable's formula, or a subset's condition. */
    String formula(Derived derived) {
        return factor(new Term.Factor(
                derived.inputs().get(0), false, new Computed(derived.recipe().expression()), derived.inputs()));
    }

    /** "sex female", or "dose 0 Gy". */
    String value(Variable variable, Object value) {
        Wording wording = of(variable);
        return (wording.label() + " "
                        + wording.level(value instanceof Double number ? Decimals.format(number) : value.toString())
                        + " " + wording.unit())
                .strip();
    }

    /** What the model's {@code by} or {@code vary} names: "sex", or "lag of dose". */
    String key(Details.Membership.Kind kind, String key) {
        int dot = kind == Details.Membership.Kind.VARY ? key.lastIndexOf('.') : key.length();
        Variable variable = study.declared().get(key.substring(0, dot));
        return variable == null
                ? key
                : dot == key.length()
                        ? of(variable).label()
                        : Words.spaced(key.substring(dot + 1)) + " of "
                                + of(variable).label();
    }

    String term(Term term) {
        return term.factors().size() == 1 ? factor(term.factors().get(0)) : bracketed(term);
    }

    /** A term to stand among others. */
    String bracketed(Term term) {
        return term.factors().stream().map(this::operand).collect(Collectors.joining(" × "));
    }

    /** In brackets, if it has an operator outside any of its own. */
    private String operand(Term.Factor factor) {
        Transform transform = factor.transform();
        String outside = transform == null ? "" : expression(transform).replaceAll("\"[^\"]*\"", "");
        while (outside.contains("(")) {
            outside = outside.replaceAll("\\([^()]*\\)", "");
        }
        return outside.matches("[-!].*|.*[ /].*") ? "(" + factor(factor) + ")" : factor(factor);
    }

    private static String expression(Transform transform) {
        return transform instanceof Computed
                ? transform.text().replaceFirst("^I\\((.*)\\)$", "$1")
                : transform.argument().text();
    }

    /** A function of a lone variable goes by the variable, since its rows say the rest. */
    String factor(Term.Factor factor) {
        Transform transform = factor.transform();
        Wording wording = of(factor.variable());
        if (transform == null) {
            return factor.log() ? "log(" + wording.label() + ")" : wording.label();
        }
        if (isOfVariable(factor) && !(transform instanceof Computed)) {
            return transform.grouped() ? wording.withUnit() : wording.label();
        }
        Map<String, String> labels = factor.inputs().stream()
                .collect(Collectors.toMap(
                        Variable::name, variable -> of(variable).label()));
        return PART.matcher(expression(transform))
                .replaceAll(part -> Matcher.quoteReplacement(labels.getOrDefault(part.group(1), part.group(1))
                        + (part.group(2) == null ? "" : comparison(part))))
                .replaceAll("\\^2(?![\\d.^])", "²")
                .replaceAll("is\\.na\\(([^()]*)\\)", "$1 is missing")
                .replaceAll("(?<![^ (!])!(?!=)", "not ")
                .replace(" >= ", " ≥ ")
                .replace(" <= ", " ≤ ")
                .replace(" == ", " is ")
                .replace(" != ", " is not ")
                .replace(" %in% c", " is among ")
                .replace(" & ", " and ")
                .replace(" | ", " or ");
    }

    String level(Term.Factor factor, String level) {
        Transform transform = factor.transform();
        String own = !factor.grouped()
                ? (level.equals("1") ? "Yes" : "No")
                : transform == null ? level : transform.describe(level);
        return isOfVariable(factor) ? of(factor.variable()).levels().getOrDefault(level, own) : own;
    }

    /** What the ratio of a number is for: "per 10 mSv". */
    String per(Term.Factor factor) {
        Transform transform = factor.transform();
        String unit =
                isOfVariable(factor) && !factor.log() ? of(factor.variable()).unit() : "";
        if (transform != null && transform.text().startsWith("log2(")) {
            return "per doubling";
        }
        double amount = transform == null ? 1 : transform.unit().orElse(1);
        boolean deviation = transform != null
                && transform.unit().isPresent()
                && transform.fromData().isPresent();
        String number = deviation ? NumberText.plain(amount) : NumberText.stated(amount);
        String words = unit.isEmpty()
                ? (amount == 1 ? "unit" : number + " units")
                : amount == 1 ? "unit (" + unit + ")" : number + " " + unit;
        return deviation ? "per standard deviation (" + words + ")" : "per " + words;
    }

    /** One column of a factor, with the factor's name. */
    private String column(Term.Factor factor, String label) {
        return factor.grouped()
                ? factor(factor) + ": " + level(factor, label)
                : operand(factor)
                        + (label.isEmpty() ? "" : ", at knot " + (Integer.parseInt(label) + 1) + " against knot 1");
    }

    /** A coefficient, if it is of one of the model's terms. */
    String coefficient(FittedModel fitted, String name) {
        ModelPart part = ModelPart.of(name);
        for (Term term : fitted.model().terms()) {
            for (FittedModel.Column column : fitted.columns(term, part)) {
                if (column.coefficient().equals(name)) {
                    return product(fitted, term, column, List.of())
                            + (part == ModelPart.EXCESS
                                    ? ", as an excess"
                                    : part == ModelPart.MODIFIER ? ", as a modifier" : "");
                }
            }
        }
        return name;
    }

    /** "dose per 10 mSv × sex: male", or "dose per 10 mSv, within sex: male". */
    String product(FittedModel fitted, Term term, FittedModel.Column column, List<Term.Factor> within) {
        List<String> effects = new ArrayList<>();
        List<String> levels = new ArrayList<>();
        for (int i = 0; i < term.factors().size(); i++) {
            Term.Factor factor = term.factors().get(i);
            String label = column.labels().get(i);
            boolean hasAmount = !factor.grouped()
                    && label.isEmpty()
                    && !fitted.isIndicator(factor)
                    && !per(factor).equals("per unit");
            (within.contains(factor) ? levels : effects)
                    .add(column(factor, label) + (hasAmount ? " " + per(factor) : ""));
        }
        return String.join(" × ", effects) + (levels.isEmpty() ? "" : ", within " + and(levels));
    }

    /** Those at one level of each of a term's categories. */
    String cell(Term term, List<String> levels) {
        return and(IntStream.range(0, levels.size())
                .mapToObj(i -> column(term.factors().get(i), levels.get(i)))
                .toList());
    }

    /** The kind of an estimate's tests. */
    static String test(Estimate estimate) {
        return estimate.method().testKind().equals("wald")
                ? "Wald"
                : Words.spaced(estimate.method().testKind());
    }

    static String estimator(Estimator estimator) {
        return switch (estimator) {
            case CONDITIONAL -> "Conditional";
            case WEIGHTED -> "Weighted";
            case CALIBRATED -> "Calibrated";
            case FULL_LIKELIHOOD -> "Full likelihood";
        };
    }

    /** "a, b and c". */
    static String and(List<String> items) {
        int last = items.size() - 1;
        return last < 1
                ? String.join("", items)
                : String.join(", ", items.subList(0, last)) + " and " + items.get(last);
    }

    private String comparison(MatchResult part) {
        Wording wording = of(requireNonNull(study.declared().get(part.group(1))));
        return (part.group(2).equals("!=") ? " other than " : " ")
                + Pattern.compile("\"([^\"]*)\"")
                        .matcher(part.group(3))
                        .results()
                        .map(level -> wording.level(level.group(1)))
                        .collect(Collectors.joining(" or "));
    }

    private static boolean isOfVariable(Term.Factor factor) {
        Transform transform = factor.transform();
        return transform == null
                || transform.argument().text().equals(factor.variable().name());
    }
}
