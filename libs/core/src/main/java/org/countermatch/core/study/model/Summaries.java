package org.countermatch.core.study.model;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;

/**
 * What a model wants worked out from its coefficients, each under a name.
 *
 * @param attributable for each fraction, the values that some variables would have had without the exposure
 */
public record Summaries(Map<String, Sum> contrasts, Map<String, Map<Variable, Object>> attributable) {
    public static final Summaries NONE = new Summaries(Map.of(), Map.of());

    private static final int MOST = 50;
    private static final Pattern FACTOR =
            Pattern.compile("\\s*+([+-])?\\s*+(?:(\\d++\\.?\\d*+|\\.\\d++)\\s*+\\*\\s*+)?");

    /** A weighted sum of coefficients, by name. */
    public record Sum(String text, Map<String, Double> weights) {}

    static Summaries read(Section section, Model model, ModelSetting setting) {
        Summaries summaries = new Summaries(
                section.named("contrasts", MOST, (all, name) -> sum(all, name, model.formula())),
                section.named("attributable", MOST, (all, name) -> unexposed(all, name, model, setting.variables())));
        Design design = setting.design();
        if (!summaries.attributable.isEmpty()
                && ((design != null && design.grouped())
                        || model.estimation().penalised()
                        || model.estimation().estimator() == Estimator.FULL_LIKELIHOOD)) {
            throw section.error(
                    "attributable",
                    "needs sets with one case each or a cohort, no penalty, and an estimator other than fullLikelihood");
        }
        return summaries;
    }

    /** A coefficient's name can hold any sign, so the text is read by the model's own terms. */
    private static Sum sum(Section section, String key, List<Term> formula) {
        String text = section.text(key);
        Matcher name = Pattern.compile(formula.stream()
                        .sorted(Comparator.comparingInt(term -> -term.name().length()))
                        .map(term -> term.factors().stream()
                                .map(factor ->
                                        spaced(factor.name()) + (factor.grouped() ? "\\[[^]]*+]++" : "(?:\\[\\d++])?"))
                                .collect(Collectors.joining(":")))
                        .collect(Collectors.joining("|", "(?:", ")(?=\\s*+(?:[+-]|$))")))
                .matcher(text);
        Matcher factor = FACTOR.matcher(text);
        Map<String, Double> weights = new LinkedHashMap<>();
        for (int at = 0; at < text.length(); at = name.end()) {
            if (!factor.region(at, text.length()).lookingAt()
                    || formula.isEmpty()
                    || !name.region(factor.end(), text.length()).lookingAt()) {
                throw section.error(
                        key,
                        "must add or subtract coefficients of the formula, as in drug[a] - drug[b] or 10 * dose, but has "
                                + Words.quote(text.substring(at).strip()) + ". The terms are "
                                + Words.list(formula.stream().map(Term::name).toList()));
            }
            double size = factor.group(2) == null ? 1 : Double.parseDouble(factor.group(2));
            weights.merge(name.group(), "-".equals(factor.group(1)) ? -size : size, Double::sum);
        }
        return new Sum(text, weights);
    }

    /** A pattern for a term's name, whatever spaces it is written with. */
    private static String spaced(String name) {
        return name.replace(" ", "")
                .codePoints()
                .mapToObj(letter -> Pattern.quote(Character.toString(letter)))
                .collect(Collectors.joining(" *+"));
    }

    private static Map<Variable, Object> unexposed(
            Section section, String key, Model model, Map<String, Variable> variables) {
        Map<Variable, Object> values = new LinkedHashMap<>();
        section.named(key, MOST, (inner, name) -> {
            Variable variable = Variables.declared(variables, inner, name, name);
            if (model.terms().stream()
                    .noneMatch(term ->
                            term.inputs().contains(variable) || term.sources().contains(variable))) {
                throw inner.error(name, "is in no term of the model");
            }
            Object value = variable.asCategory().isPresent() ? inner.text(name) : inner.number(name);
            values.put(variable, value);
            return value;
        });
        if (values.isEmpty()) {
            throw section.error(
                    key, "must give the values that people would have without the exposure, such as {dose: 0}");
        }
        return Collections.unmodifiableMap(values);
    }
}
