package org.countermatch.core.study.model;

import java.util.ArrayList;
import java.util.Collections;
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
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/** Reads a model from its section of a study, and refuses one that contradicts itself or the design. */
public final class ModelKeys {
    private static final int MOST_ENTRIES = Model.MOST_COEFFICIENTS;

    private enum Kind {
        CONDITIONAL,
        MARGINAL
    }

    private enum Baseline {
        PER_BASE,
        COMMON
    }

    private final Model model;
    private final Section section;

    private ModelKeys(Model model, Section section) {
        this.model = model;
        this.section = section;
    }

    public static Model read(String name, Section section, ModelSetting setting, Consumer<String> warn) {
        Family.KEYS.forEach(section::has);
        Model model = alone(name, section, setting, warn);
        Map<String, Object> own = new LinkedHashMap<>(section.given());
        own.keySet().removeAll(Family.KEYS);
        return model.asking(
                model.summaries(),
                Family.read(
                        section,
                        model,
                        setting,
                        (other, variables) ->
                                alone(other, section.again(own), setting.with(variables), warning -> {})));
    }

    private static Model alone(String name, Section section, ModelSetting setting, Consumer<String> warn) {
        Map<String, Variable> variables = setting.variables();
        Design design = setting.design();
        Scheme scheme = design == null ? null : design.scheme();
        String text = section.optionalText("formula");
        List<Term> formula = text == null ? List.of() : FormulaParser.parse(section, "formula", text, variables, warn);
        List<Excess> excess = Excess.readAll(section, variables, warn);
        Model model = new Model(
                name,
                formula,
                excess,
                section.choice("combine", Model.Combine.MULTIPLICATIVE),
                section.named("fixed", MOST_ENTRIES, Section::number),
                section.named("priorVariance", MOST_ENTRIES, ModelKeys::positive),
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
                Estimation.read(section, variables, design, setting.eventValues(), warn),
                Summaries.NONE,
                Family.NONE);
        Summaries summaries = Summaries.read(section, model, setting);
        section.finish();
        ModelKeys keys = new ModelKeys(model, section);
        keys.checkLikelihood(design);
        model.estimation().check(model, section, design);
        keys.check(design == null ? List.of() : design.match());
        keys.warnOfAbsence(warn);
        return model.asking(summaries, Family.NONE);
    }

    private void checkLikelihood(@Nullable Design design) {
        if ((model.reads(Clock.TIME) || model.reads(Clock.SINCE_ENTRY)) && design != null && design.base() != null) {
            throw section.error(
                    model.estimation().subset() == null ? "formula" : "subset",
                    "uses time, which a study base does not have");
        }
        if ((model.reads(Clock.TIME) || model.reads(Clock.SINCE_ENTRY))
                && !model.absoluteRisks().isEmpty()) {
            throw section.error("absoluteRisks", "cannot be given for a formula that uses time");
        }
        if (model.marginal()
                && (design == null || design.base() == null || design.scheme().marginal() == Scheme.Use.NEVER)) {
            throw section.error(
                    "likelihood",
                    "can be marginal only with a base, and not for caseBase, quota or a firstStage; use the conditional one");
        }
        if (model.commonBaseline()
                && !model.marginal()
                && (design == null || !(design.independent() || design.scheme().setSizeTellsBaseline()))) {
            throw section.error(
                    "baseline", "is conditioned out in this design; with a base, likelihood: marginal can estimate it");
        }
        if (design != null
                && (design.grouped() || design.twoStage())
                && !(model.absoluteRisks().isEmpty() && model.baselineTimes().isEmpty())) {
            throw section.error(
                    model.absoluteRisks().isEmpty() ? "baselineTimes" : "absoluteRisks",
                    "needs sets with one case each, drawn in one stage");
        }
    }

    private void check(List<Variable> match) {
        if (model.terms().isEmpty() && !model.commonBaseline()) {
            throw section.error("formula", "is required, unless there are excess terms");
        }
        if (model.combine() == Model.Combine.LAND && model.excess().size() != 2) {
            throw section.error("excess", "must list two terms for Land's model");
        }
        if (model.combine() == Model.Combine.MIXTURE && model.excess().size() < 2) {
            throw section.error("excess", "must list at least two terms for a mixture");
        }
        for (ModelPart part : List.of(ModelPart.EXCESS, ModelPart.MODIFIER)) {
            if (model.terms(part).stream().map(Term::name).distinct().count()
                    < model.terms(part).size()) {
                throw section.error(
                        "excess",
                        part == ModelPart.EXCESS
                                ? "has the same term twice"
                                : "has the same modifier twice; give the second a name of its own, as a derived variable");
            }
        }
        checkNames("fixed", model.fixed().keySet());
        checkNames("priorVariance", model.priorVariance().keySet());
        model.absoluteRisks()
                .forEach((key, question) -> Stream.concat(
                                Stream.concat(
                                                model.named().stream(),
                                                Stream.ofNullable(model.estimation()
                                                                .competing())
                                                        .flatMap(other -> other.named().stream()))
                                        .filter(variable -> !follows(variable, question.profile())),
                                match.stream()
                                        .filter(variable -> !question.profile().containsKey(variable.name())))
                        .findFirst()
                        .ifPresent(variable -> {
                            throw section.error(
                                    "absoluteRisks." + key + ".profile", "needs a value for " + variable.name());
                        }));
    }

    /** Only the data can tell a category's levels, so those are checked at the fit. */
    private void checkNames(String key, Set<String> coefficients) {
        List<String> names = new ArrayList<>();
        for (ModelPart part : ModelPart.values()) {
            model.terms(part).forEach(term -> names.add(part.named(term.name())));
        }
        if (model.combine() == Model.Combine.MIXTURE || model.combine() == Model.Combine.LAND) {
            names.add(model.combine() == Model.Combine.MIXTURE ? "tau" : "theta");
        }
        if (model.commonBaseline()) {
            names.add(Model.BASELINE);
        }
        for (String coefficient : coefficients) {
            if (!names.contains(Term.of(coefficient))) {
                throw section.error(key, "names " + Words.quote(coefficient) + "; the model has " + Words.list(names));
            }
        }
    }

    /** Whether a profile gives a variable, or all that it is derived from. */
    private static boolean follows(Variable variable, Map<String, Object> profile) {
        return profile.containsKey(variable.name())
                || (variable instanceof Derived derived
                        && derived.inputs().stream().allMatch(input -> follows(input, profile)));
    }

    private void warnOfAbsence(Consumer<String> warn) {
        model.terms().stream()
                .flatMap(term -> term.factors().stream())
                .flatMap(factor ->
                        factor.inputs().stream().filter(input -> !factor.needs().containsAll(input.needs())))
                .filter(input -> model.needed().containsAll(input.needs()))
                .map(Variable::name)
                .distinct()
                .forEach(name -> warn.accept("As in R, the term " + name + " leaves out those who lack it, so is.na("
                        + name + ") is never true. To keep them, write ifelse(is.na(" + name + "), 0, " + name
                        + ") for a number, or derive a category with a level for them."));
    }

    private static double positive(Section section, String key) {
        double value = section.number(key);
        if (value <= 0) {
            throw section.error(key, "must be positive");
        }
        return value;
    }

    private static Model.RiskQuestion question(Section section, Map<String, Variable> variables) {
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
        Map.of("period", Model.PERIOD, "origin", Model.ORIGIN).forEach((key, name) -> {
            if (section.has(key)) {
                values.put(name, section.number(key));
            }
        });
        return new Model.RiskQuestion(from, to, Collections.unmodifiableMap(values));
    }
}
