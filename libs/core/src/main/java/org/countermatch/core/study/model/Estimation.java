package org.countermatch.core.study.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.design.CaseCohort;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.table.EventCodes;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Derivations;
import org.countermatch.core.study.variable.Derived;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;
import org.jspecify.annotations.Nullable;

/**
 * What a model says beside its relative risk: how it is fitted, and to which cases.
 *
 * @param predict by measured variable, the terms that predict it
 * @param outcome the event codes that are its cases; empty for all
 * @param competing the model of the event that competes with those, for absolute risks
 * @param assumedAway the events that absolute risks may ignore; null if the model says nothing of competing events
 * @param penalised whether the likelihood has Firth's penalty
 * @param checks the assumptions to test at each fit
 * @param subset the condition that people have to meet; null for none
 * @param imputations how many times missing covariates are imputed; 0 to leave out those who lack one
 */
public record Estimation(
        Estimator estimator,
        Map<String, List<Term>> predict,
        List<String> outcome,
        @Nullable Model competing,
        @Nullable List<String> assumedAway,
        boolean penalised,
        Set<Assumption> checks,
        @Nullable Derived subset,
        int imputations) {
    private static final String COMPETING = "competing";
    private static final String IGNORE = "ignore";
    private static final String NO_COMPETITION = "none";

    public static final Estimation DEFAULT =
            new Estimation(Estimator.CONDITIONAL, Map.of(), List.of(), null, null, false, Set.of(), null, 0);

    private static final int MOST_PREDICTED = 200;
    private static final int USUAL_IMPUTATIONS = 50;
    private static final int MOST_IMPUTATIONS = 500;

    /** What can be tested of a model. */
    public enum Assumption {
        PROPORTIONAL_HAZARDS,
        LINEARITY
    }

    private enum Penalty {
        NONE,
        FIRTH
    }

    private enum Missing {
        LEAVE_OUT,
        IMPUTE
    }

    public Estimation withChecks(Set<Assumption> others) {
        return new Estimation(
                estimator, predict, outcome, competing, assumedAway, penalised, others, subset, imputations);
    }

    public Estimation withPredict(Map<String, List<Term>> other) {
        return new Estimation(
                estimator, other, outcome, competing, assumedAway, penalised, checks, subset, imputations);
    }

    /** For other cases or people. */
    public Estimation of(List<String> otherOutcome, @Nullable Derived otherSubset) {
        return new Estimation(
                estimator, predict, otherOutcome, competing, assumedAway, penalised, checks, otherSubset, imputations);
    }

    /** For the same cases and people, by an estimator that predicts nothing, and with nothing more asked. */
    public Estimation plainly(Estimator other) {
        return new Estimation(other, Map.of(), outcome, null, null, false, Set.of(), subset, 0);
    }

    public boolean needsCohort() {
        return estimator != Estimator.CONDITIONAL;
    }

    /** Whether a case with this event code is one of the model's. */
    public boolean takes(String code) {
        return outcome.isEmpty() || outcome.stream().anyMatch(pattern -> EventCodes.covers(pattern, code));
    }

    static Estimation read(
            Section section,
            Map<String, Variable> variables,
            @Nullable Design design,
            List<String> eventValues,
            Consumer<String> warn) {
        boolean sets = design == null || design.scheme().drawsSets();
        Estimator estimator = section.choice("estimator", sets ? Estimator.CONDITIONAL : Estimator.WEIGHTED);
        if (!sets && estimator == Estimator.CONDITIONAL) {
            throw section.error("estimator", "cannot be conditional, since this design has no sets");
        }
        if (estimator != Estimator.CONDITIONAL) {
            (design == null ? Optional.of("the study has none") : design.lacksInclusion()).ifPresent(why -> {
                throw section.error(
                        "estimator",
                        "needs a design that gives each person a known chance of being sampled, but " + why);
            });
        }
        if (estimator.predicts()
                && design != null
                && design.scheme() instanceof CaseCohort own
                && own.cohortSize() != null) {
            throw section.error(
                    "estimator",
                    Words.camelCase(estimator)
                            + " needs the whole cohort, but with design.cohortSize the data has only those sampled; use weighted");
        }
        Map<String, List<Term>> predict =
                section.named("predict", MOST_PREDICTED, (all, name) -> predictors(all, name, variables, warn));
        List<String> outcome = outcome(section, design, eventValues);
        Derived subset = section.has("subset")
                ? Derivations.condition(
                        section, "subset", name -> Variables.inFormula(variables, section, "subset", name))
                : null;
        List<String> ignored = new ArrayList<>();
        Model competing = !section.has(COMPETING) || assumesNoCompetition(section)
                ? null
                : section.section(COMPETING, inner -> {
                    List<String> others = outcome(inner, design, eventValues);
                    ignored.addAll(inner.distinctTexts(IGNORE));
                    if (!eventValues.containsAll(ignored)) {
                        throw inner.error(IGNORE, "can list only eventValues (" + Words.list(eventValues) + ")");
                    }
                    if (outcome.isEmpty()
                            || others.isEmpty()
                            || others.stream()
                                    .anyMatch(other -> outcome.stream()
                                            .anyMatch(own ->
                                                    coversAsWritten(own, other) || coversAsWritten(other, own)))) {
                        throw inner.error(
                                "outcome",
                                "and the model's own outcome must each list some of the eventValues, and share none");
                    }
                    Model model = Model.plain(
                            "competing",
                            FormulaParser.parse(inner, "formula", inner.text("formula"), variables, warn),
                            new Estimation(estimator, predict, others, null, null, false, Set.of(), subset, 0));
                    model.estimation().check(model, section, design);
                    return model;
                });
        return new Estimation(
                estimator,
                predict,
                outcome,
                competing,
                !section.has(COMPETING) ? null : competing == null ? eventValues : List.copyOf(ignored),
                section.choice("penalty", Penalty.NONE) == Penalty.FIRTH,
                checks(section),
                subset,
                imputations(section));
    }

    private static int imputations(Section section) {
        boolean imputes = section.choice("missing", Missing.LEAVE_OUT) == Missing.IMPUTE;
        if (section.has("imputations") && !imputes) {
            throw section.error("imputations", "needs missing: impute");
        }
        return section.has("imputations")
                ? section.integer("imputations", 5, MOST_IMPUTATIONS)
                : imputes ? USUAL_IMPUTATIONS : 0;
    }

    private static boolean assumesNoCompetition(Section section) {
        if (section.isSection(COMPETING)) {
            return false;
        }
        if (section.isList(COMPETING) || !section.text(COMPETING).equalsIgnoreCase(NO_COMPETITION)) {
            throw section.error(COMPETING, "must be {outcome: [CODE], formula: ...}, or none");
        }
        section.keep(COMPETING, NO_COMPETITION);
        return true;
    }

    private static Set<Assumption> checks(Section section) {
        return section.distinctTexts("checks").stream()
                .map(name -> Stream.of(Assumption.values())
                        .filter(each -> Words.camelCase(each).equals(name))
                        .findFirst()
                        .orElseThrow(() -> section.error(
                                "checks", "can list proportionalHazards and linearity, not " + Words.quote(name))))
                .collect(Collectors.toUnmodifiableSet());
    }

    /** Refuses what the estimator cannot do. */
    void check(Model model, Section section, @Nullable Design design) {
        ModelRefusals.check(model, section, design);
        if (subset != null) {
            checkNarrowing(subset, section, "subset");
        }
        if (penalised && (needsCohort() || model.marginal() || !model.excess().isEmpty())) {
            throw section.error(
                    "penalty", "needs a formula with no excess terms, and the conditional estimator and likelihood");
        }
        List<Variable> measured =
                model.variables().stream().filter(Variable::measured).toList();
        if (!estimator.predicts()) {
            return;
        }
        String obstacle = !model.excess().isEmpty()
                ? "excess terms"
                : measured.size() > 1
                        ? "more than one measured variable"
                        : model.usesTime() || model.named().stream().anyMatch(Variable::changes)
                                ? "variables that change with time"
                                : null;
        if (obstacle != null) {
            throw section.error(
                    "estimator", Words.camelCase(estimator) + " does not take " + obstacle + "; weighted does");
        }
        for (Variable variable : measured) {
            if (!predict.containsKey(variable.name())) {
                throw section.error(
                        "predict",
                        "needs a formula for " + variable.name() + ", from what is known for everyone, as in predict: {"
                                + variable.name() + ": proxy + age}");
            }
        }
    }

    /** Refuses to pick people by a variable where the estimator needs to know of everyone whether they are picked. */
    void checkNarrowing(Variable by, Section section, String key) {
        if (estimator.predicts() && by.measured()) {
            throw section.error(
                    key,
                    "reads a measured variable, but " + Words.camelCase(estimator)
                            + " needs it for everyone; weighted does not");
        }
        if (estimator == Estimator.FULL_LIKELIHOOD
                && by.sources().stream().anyMatch(source -> source.changes() && !(source instanceof Clock))) {
            throw section.error(
                    key,
                    "reads a variable that changes with time, which fullLikelihood does not take; calibrated does");
        }
    }

    private static List<Term> predictors(
            Section section, String name, Map<String, Variable> variables, Consumer<String> warn) {
        Variable predicted = Variables.declared(variables, section, name, name);
        if (predicted instanceof Derived) {
            throw section.error(name, "is derived; predict the measured variable that it comes from");
        }
        if (!predicted.measured()) {
            throw section.error(name, "is not a measured variable, so it needs no prediction");
        }
        List<Term> terms = FormulaParser.parse(section, name, section.text(name), variables, warn);
        terms.stream()
                .flatMap(term -> term.inputs().stream())
                .filter(variable -> variable.measured() || variable.changes())
                .findFirst()
                .ifPresent(variable -> {
                    throw section.error(
                            name,
                            "uses " + variable.name()
                                    + ", but can use only numbers and categories that are known for everyone");
                });
        return terms;
    }

    private static List<String> outcome(Section section, @Nullable Design design, List<String> eventValues) {
        List<String> codes = section.distinctTexts("outcome");
        for (String code : codes) {
            if (eventValues.stream().noneMatch(value -> EventCodes.covers(value, code))) {
                throw section.error(
                        "outcome",
                        "has " + Words.quote(code) + ", which is not among the study's eventValues ("
                                + Words.list(eventValues) + ")");
            }
        }
        if (!codes.isEmpty() && design != null && design.grouped()) {
            throw section.error("outcome", "needs sets with one case each");
        }
        return codes.containsAll(eventValues) ? List.of() : codes;
    }

    /** An overlap by subdivisions alone is left to {@code CompetingEvents}, so that a stored study with one loads. */
    private static boolean coversAsWritten(String pattern, String code) {
        return pattern.equals(code)
                || (pattern.endsWith("*") && code.regionMatches(true, 0, pattern, 0, pattern.length() - 1));
    }
}
