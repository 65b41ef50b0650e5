package org.countermatch.core.study.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.design.Scheme;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/**
 * A relative risk: exp(formula) × a combination of excess terms, each linear in its parameters.
 *
 * @param fixed coefficients that are given, not estimated
 * @param priorVariance the variance that tunes the interval over all refits, by coefficient; 1 for the others
 * @param baselineTimes when to report the cumulative baseline hazard; empty for round times across the study
 * @param marginal whether to use the marginal likelihood in place of the conditional one
 * @param commonBaseline whether all bases share one baseline odds, which is then estimated
 */
public record Model(
        String name,
        List<Term> formula,
        List<List<Term>> excess,
        Combine combine,
        Map<String, Double> fixed,
        Map<String, Double> priorVariance,
        List<Moment> baselineTimes,
        Map<String, RiskQuestion> absoluteRisks,
        boolean marginal,
        boolean commonBaseline,
        Estimation estimation) {
    /** The name of the coefficient of a common baseline. */
    public static final String BASELINE = "log(baselineOdds)";

    /** In a risk's profile: a year of the calendar block whose rates apply; or the year of birth or entry, from which the blocks are passed through. */
    public static final String PERIOD = "(period)";

    public static final String ORIGIN = "(origin)";

    public static final int MOST_COEFFICIENTS = 150;

    private static final int MOST_ENTRIES = MOST_COEFFICIENTS;

    /** A log-linear model that asks for nothing more. */
    public static Model plain(String name, List<Term> formula, Estimation estimation) {
        return new Model(
                name,
                formula,
                List.of(),
                Combine.MULTIPLICATIVE,
                Map.of(),
                Map.of(),
                List.of(),
                Map.of(),
                false,
                false,
                estimation);
    }

    /** How the excess terms make one relative risk. */
    public enum Combine {
        MULTIPLICATIVE,
        ADDITIVE,
        LAND,
        MIXTURE
    }

    private enum Kind {
        CONDITIONAL,
        MARGINAL
    }

    private enum Baseline {
        PER_BASE,
        COMMON
    }

    /** Asks for the risk over (from, to] of someone with these values, who is free of the disease at {@code from}. */
    public record RiskQuestion(Moment from, Moment to, Map<String, Object> profile) {}

    public List<Term> terms() {
        return Stream.concat(formula.stream(), excess.stream().flatMap(List::stream))
                .toList();
    }

    public List<Variable> variables() {
        return terms().stream()
                .flatMap(term -> term.inputs().stream())
                .filter(variable -> !variable.equals(Term.TIME))
                .distinct()
                .toList();
    }

    /** Whether some term reads the time of the set. */
    public boolean usesTime() {
        return terms().stream().anyMatch(term -> term.inputs().contains(Term.TIME));
    }

    /** This model with other terms, or fitted in another way. */
    public Model with(
            List<Term> newFormula, List<List<Term>> newExcess, Map<String, Double> newFixed, Estimation newEstimation) {
        return new Model(
                name,
                newFormula,
                newExcess,
                combine,
                newFixed,
                priorVariance,
                baselineTimes,
                absoluteRisks,
                marginal,
                commonBaseline,
                newEstimation);
    }

    /** With those of the competing event's model. */
    public List<Variable> allVariables() {
        return Stream.concat(
                        variables().stream(),
                        Stream.ofNullable(estimation.competing()).flatMap(other -> other.variables().stream()))
                .distinct()
                .toList();
    }

    public static Model read(
            String name,
            Section section,
            Map<String, Variable> variables,
            @Nullable Design design,
            List<String> eventValues,
            Consumer<String> warn) {
        Scheme scheme = design == null ? null : design.scheme();
        String text = section.optionalText("formula");
        List<Term> formula = text == null ? List.of() : FormulaParser.parse(section, "formula", text, variables, warn);
        List<List<Term>> excess = section.texts("excess").stream()
                .map(each -> FormulaParser.parse(section, "excess", each, variables, warn))
                .toList();
        Model model = new Model(
                name,
                formula,
                excess,
                section.choice("combine", Combine.MULTIPLICATIVE),
                section.named("fixed", MOST_ENTRIES, Section::number),
                section.named("priorVariance", MOST_ENTRIES, Model::positive),
                section.moments("baselineTimes"),
                section.named(
                        "absoluteRisks",
                        MOST_ENTRIES,
                        (risks, key) -> risks.section(key, question -> question(question, variables))),
                section.choice(
                                "likelihood",
                                scheme != null && scheme.marginal() == Scheme.Use.DEFAULT
                                        ? Kind.MARGINAL
                                        : Kind.CONDITIONAL)
                        == Kind.MARGINAL,
                section.choice(
                                "baseline",
                                scheme != null && scheme.setSizeTellsBaseline() ? Baseline.COMMON : Baseline.PER_BASE)
                        == Baseline.COMMON,
                Estimation.read(section, variables, design, eventValues, warn));
        section.finish();
        model.checkLikelihood(section, design);
        model.estimation.check(model, section, design, warn);
        model.check(section, design == null ? List.of() : design.match());
        return model;
    }

    private void checkLikelihood(Section section, @Nullable Design design) {
        if (usesTime() && design != null && design.base() != null) {
            throw section.error("formula", "uses time, which a study base does not have");
        }
        if (usesTime() && !absoluteRisks.isEmpty()) {
            throw section.error("absoluteRisks", "cannot be given for a formula that uses time");
        }
        if (marginal
                && (design == null || design.base() == null || design.scheme().marginal() == Scheme.Use.NEVER)) {
            throw section.error(
                    "likelihood",
                    "can be marginal only with a base, and not for caseBase, quota or a firstStage; use the conditional one");
        }
        if (commonBaseline
                && !marginal
                && (design == null || !(design.independent() || design.scheme().setSizeTellsBaseline()))) {
            throw section.error(
                    "baseline", "is conditioned out in this design; with a base, likelihood: marginal can estimate it");
        }
        if (design != null
                && (design.grouped() || design.twoStage())
                && !(absoluteRisks.isEmpty() && baselineTimes.isEmpty())) {
            throw section.error(
                    absoluteRisks.isEmpty() ? "baselineTimes" : "absoluteRisks",
                    "needs sets with one case each, drawn in one stage");
        }
    }

    private void check(Section section, List<Variable> match) {
        if (terms().isEmpty() && !commonBaseline) {
            throw section.error("formula", "is required, unless there are excess terms");
        }
        if (combine == Combine.LAND && excess.size() != 2) {
            throw section.error("excess", "must list two terms for Land's model");
        }
        if (combine == Combine.MIXTURE && excess.size() < 2) {
            throw section.error("excess", "must list at least two terms for a mixture");
        }
        List<String> excessNames =
                excess.stream().flatMap(List::stream).map(Term::name).toList();
        if (new HashSet<>(excessNames).size() < excessNames.size()) {
            throw section.error("excess", "has the same term twice");
        }
        checkNames(section, "fixed", fixed.keySet());
        checkNames(section, "priorVariance", priorVariance.keySet());
        absoluteRisks.forEach((key, question) -> Stream.concat(allVariables().stream(), match.stream())
                .filter(variable -> !question.profile().containsKey(variable.name()))
                .findFirst()
                .ifPresent(variable -> {
                    throw section.error("absoluteRisks." + key + ".profile", "needs a value for " + variable.name());
                }));
    }

    /** Only the data can tell a category's levels, so those are checked at the fit. */
    private void checkNames(Section section, String key, Set<String> coefficients) {
        List<String> names = new ArrayList<>();
        formula.forEach(term -> names.add(term.name()));
        excess.forEach(terms -> terms.forEach(term -> names.add("err(" + term.name() + ")")));
        if (combine == Combine.MIXTURE || combine == Combine.LAND) {
            names.add(combine == Combine.MIXTURE ? "tau" : "theta");
        }
        if (commonBaseline) {
            names.add(BASELINE);
        }
        for (String coefficient : coefficients) {
            if (!names.contains(coefficient.replaceAll("\\[[^]]*]+", ""))) {
                throw section.error(key, "names " + Words.quote(coefficient) + "; the model has " + Words.list(names));
            }
        }
    }

    private static double positive(Section section, String key) {
        double value = section.number(key);
        if (value <= 0) {
            throw section.error(key, "must be positive");
        }
        return value;
    }

    private static RiskQuestion question(Section section, Map<String, Variable> variables) {
        Moment from = section.moment("from");
        Moment to = section.moment("to");
        if (from.date() != to.date() || to.value() <= from.value()) {
            throw section.error("to", "must be later than \"from\", and both numbers or both dates");
        }
        Map<String, Object> values = new LinkedHashMap<>(section.<Object>named(
                "profile",
                variables.size(),
                (profile, key) -> Variables.declared(variables, profile, key, key)
                                .asCategory()
                                .isPresent()
                        ? profile.text(key)
                        : profile.number(key)));
        if (section.has("period") && section.has("origin")) {
            throw section.error("origin", "stands in place of period; keep one or the other");
        }
        Map.of("period", PERIOD, "origin", ORIGIN).forEach((key, name) -> {
            if (section.has(key)) {
                values.put(name, section.number(key));
            }
        });
        return new RiskQuestion(from, to, Collections.unmodifiableMap(values));
    }
}
