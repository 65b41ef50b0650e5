package org.countermatch.report;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.fit.FittedModel;
import org.countermatch.core.formula.Computed;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.Estimator;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.Term;
import org.countermatch.core.study.Variable;
import org.countermatch.core.study.Wording;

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
        return Wording.of(study, variable);
    }

    String ratio() {
        return study.design().base() == null ? "Rate ratio" : "Odds ratio";
    }

    String term(Term term) {
        return term.factors().stream().map(this::factor).collect(Collectors.joining(" × "));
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
        String text = transform instanceof Computed
                ? transform.text().replaceFirst("^I\\((.*)\\)$", "$1")
                : transform.argument().text();
        return PART.matcher(text)
                .replaceAll(part -> Matcher.quoteReplacement(labels.getOrDefault(part.group(1), part.group(1))
                        + (part.group(2) == null ? "" : comparison(part))))
                .replace("^2", "²")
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
        String words = unit.isEmpty()
                ? (amount == 1 ? "unit" : Numbers.plain(amount) + " units")
                : amount == 1 ? "unit (" + unit + ")" : Numbers.plain(amount) + " " + unit;
        return transform != null
                        && transform.unit().isPresent()
                        && transform.fromData().isPresent()
                ? "per standard deviation (" + words + ")"
                : "per " + words;
    }

    /** One column of a factor, with the factor's name. */
    String column(Term.Factor factor, String label) {
        return factor(factor)
                + (factor.grouped()
                        ? ": " + level(factor, label)
                        : label.isEmpty() ? "" : ", at knot " + (Integer.parseInt(label) + 1));
    }

    /** A coefficient, if it is of one of the model's terms. */
    String coefficient(FittedModel fitted, String name) {
        for (Term term : fitted.model().terms()) {
            for (FittedModel.Column column : fitted.columns(term, name.startsWith("err("))) {
                if (column.coefficient().equals(name)) {
                    return product(term, column);
                }
            }
        }
        return name;
    }

    String product(Term term, FittedModel.Column column) {
        return IntStream.range(0, term.factors().size())
                .mapToObj(i -> column(term.factors().get(i), column.labels().get(i)))
                .collect(Collectors.joining(" × "));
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
        Wording wording = of(requireNonNull(study.variables().get(part.group(1))));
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
