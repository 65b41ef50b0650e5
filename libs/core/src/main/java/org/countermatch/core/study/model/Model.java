package org.countermatch.core.study.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Variable;

/**
 * A relative risk: exp(formula) × a combination of excess terms.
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
        List<Excess> excess,
        Combine combine,
        Map<String, Double> fixed,
        Map<String, Double> priorVariance,
        List<Moment> baselineTimes,
        Map<String, RiskQuestion> absoluteRisks,
        boolean marginal,
        boolean commonBaseline,
        Estimation estimation,
        Summaries summaries,
        Family family) {
    /** The name of the coefficient of a common baseline. */
    public static final String BASELINE = "log(baselineOdds)";

    /** In a risk's profile: a year of the calendar block whose rates apply; or the year of birth or entry, from which the blocks are passed through. */
    public static final String PERIOD = "(period)";

    public static final String ORIGIN = "(origin)";

    public static final int MOST_COEFFICIENTS = 150;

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
                estimation,
                Summaries.NONE,
                Family.NONE);
    }

    /** How the excess terms make one relative risk. */
    public enum Combine {
        MULTIPLICATIVE,
        ADDITIVE,
        LAND,
        MIXTURE
    }

    /** Asks for the risk over (from, to] of someone with these values, who is free of the disease at {@code from}. */
    public record RiskQuestion(Moment from, Moment to, Map<String, Object> profile) {}

    /** Of all its parts. */
    public List<Term> terms() {
        return Stream.of(ModelPart.values())
                .flatMap(part -> terms(part).stream())
                .toList();
    }

    public List<Term> terms(ModelPart part) {
        return part == ModelPart.FORMULA
                ? formula
                : excess.stream()
                        .flatMap(each -> (part == ModelPart.EXCESS ? each.terms() : each.modifiers()).stream())
                        .toList();
    }

    /** The variables that its terms name, derived ones too. */
    public List<Variable> named() {
        return withoutTime(terms().stream().flatMap(term -> term.inputs().stream()));
    }

    /** The variables whose data it reads, for its terms or its subset. */
    public List<Variable> variables() {
        return withoutTime(sources());
    }

    /** Those of its variables without which someone is left out. */
    public List<Variable> needed() {
        return withoutTime(Stream.concat(
                terms().stream().flatMap(term -> term.factors().stream()).flatMap(factor -> factor.needs().stream()),
                Stream.ofNullable(estimation.subset()).flatMap(subset -> subset.needs().stream())));
    }

    /** The panel for each of whose analytes it is fitted, if it names a whole one. */
    public Optional<Panel> panel() {
        return named().stream()
                .filter(Panel.class::isInstance)
                .map(Panel.class::cast)
                .findFirst();
    }

    /** The term that the rows of a whole panel's fit are of: the first that reads the panel. */
    public Optional<Term> scanned() {
        return formula.stream()
                .filter(term -> term.inputs().stream().anyMatch(Panel.class::isInstance))
                .findFirst();
    }

    /** Whether the bounds of a term, by its name, are ever shown. Those of a whole panel's covariates are not. */
    public boolean shows(String term) {
        return scanned().map(own -> own.name().equals(term)).orElse(true);
    }

    /** Whether some term reads the time of the set. */
    public boolean usesTime() {
        return terms().stream().anyMatch(term -> term.sources().contains(Clock.TIME));
    }

    /** Whether a term or its subset reads a clock. */
    public boolean reads(Clock clock) {
        return sources().anyMatch(clock::equals);
    }

    private Stream<Variable> sources() {
        return Stream.concat(
                terms().stream().flatMap(term -> term.sources().stream()),
                Stream.ofNullable(estimation.subset()).flatMap(subset -> subset.sources().stream()));
    }

    private static List<Variable> withoutTime(Stream<Variable> variables) {
        return variables
                .filter(variable -> !variable.equals(Clock.TIME))
                .distinct()
                .toList();
    }

    /** This model with other terms, or fitted in another way. */
    public Model with(
            List<Term> newFormula, List<Excess> newExcess, Map<String, Double> newFixed, Estimation newEstimation) {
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
                newEstimation,
                summaries,
                family);
    }

    /** This model for some of its people or cases. It gives no absolute risks, whose profiles may lie outside those. */
    public Model narrowed(String newName, Estimation newEstimation) {
        return new Model(
                newName,
                formula,
                excess,
                combine,
                fixed,
                priorVariance,
                List.of(),
                Map.of(),
                marginal,
                commonBaseline,
                newEstimation,
                summaries,
                Family.NONE);
    }

    public Model asking(Summaries newSummaries, Family newFamily) {
        return new Model(
                name,
                formula,
                excess,
                combine,
                fixed,
                priorVariance,
                baselineTimes,
                absoluteRisks,
                marginal,
                commonBaseline,
                estimation,
                newSummaries,
                newFamily);
    }

    /** With those of the competing event's model, and of its subgroups. */
    public List<Variable> allVariables() {
        return withoutTime(Stream.of(
                        variables().stream(),
                        Stream.ofNullable(estimation.competing()).flatMap(other -> other.variables().stream()),
                        Stream.ofNullable(family.by()).flatMap(by -> by.sources().stream()))
                .flatMap(each -> each));
    }
}
