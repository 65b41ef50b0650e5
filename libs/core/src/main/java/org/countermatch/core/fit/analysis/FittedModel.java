package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.SetObservations;
import org.countermatch.core.fit.likelihood.CaseScore;
import org.countermatch.core.fit.likelihood.RiskModel;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.matrix.Regressor;
import org.countermatch.core.fit.matrix.Rows;
import org.countermatch.core.fit.matrix.TermColumns;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.model.Excess;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** An estimate with the model and the data behind it, for the tables and figures of a report. It holds person-level data. */
public final class FittedModel {
    private final Analysis analysis;
    private final Model model;
    private final Estimate estimate;
    private final Map<Term.Factor, List<String>> levels;
    private @Nullable Members members;
    private @Nullable Members used;

    /** How far a coefficient would move without one set, to first order, in standard errors. */
    public record Influence(String set, String coefficient, double change) {}

    /**
     * One column of a term.
     *
     * @param labels by factor, its level or the name of its column; empty text for a plain number
     */
    public record Column(String coefficient, List<String> labels) {}

    FittedModel(Analysis analysis, Model model, Estimate estimate, Map<Term.Factor, List<String>> levels) {
        this.analysis = analysis;
        this.model = model;
        this.estimate = estimate;
        this.levels = levels;
    }

    /** With the cuts and knots that the data gave it. */
    public Model model() {
        return model;
    }

    public Estimate estimate() {
        return estimate;
    }

    FittedModel with(Estimate other) {
        return new FittedModel(analysis, model, other, levels);
    }

    /** Whether each factor that it shares with another fit has the same reference, so that their coefficients can be compared by name. */
    public boolean hasReferencesOf(FittedModel other) {
        return levels.entrySet().stream()
                .allMatch(own -> other.levels.entrySet().stream()
                        .filter(theirs ->
                                theirs.getKey().name().equals(own.getKey().name()))
                        .allMatch(theirs ->
                                theirs.getValue().get(0).equals(own.getValue().get(0))));
    }

    /** Those from whom the model's cuts and knots come. */
    public Members members() {
        members = members == null ? analysis.members(model) : members;
        return members;
    }

    /** Those whom the fit used. An estimator that uses the cohort counts each person once, and not their places in sets. */
    public Members used() {
        SampledCohort cohort = analysis.cohort();
        if (used == null) {
            used = cohort == null || !model.estimation().needsCohort()
                    ? members()
                    : Members.ofPeople(cohort, model, onWholeCohort()).having(analysis.needed(model));
        }
        return used;
    }

    /** Whether it is Cox regression on everyone, as it is where an estimator that predicts has nothing to predict. */
    public boolean onWholeCohort() {
        return analysis.everyone()
                || (model.estimation().estimator().predicts()
                        && model.variables().stream().noneMatch(Variable::measured));
    }

    /** A factor's levels with the reference first, or the names of its columns. */
    public List<String> levels(Term.Factor factor) {
        return levels.getOrDefault(factor, List.of(""));
    }

    /** Whether it is a number that is 0 or 1 for every member. */
    public boolean isIndicator(Term.Factor factor) {
        return !factor.grouped()
                && !factor.inputs().contains(Clock.TIME)
                && levels(factor).equals(List.of(""))
                && DoubleStream.of(values(factor, "", used().all())).allMatch(x -> x == 0 || x == 1 || Double.isNaN(x));
    }

    /** The part that has the term whose effect a family of fits compares: the first excess term, or else the first of the formula. */
    public ModelPart firstPart() {
        return model.excess().isEmpty() ? ModelPart.FORMULA : ModelPart.EXCESS;
    }

    public Term firstTerm() {
        return model.terms(firstPart()).get(0);
    }

    /** Whether the first term's ratios are against the same levels as another fit's. */
    public boolean hasFirstReferencesOf(FittedModel other) {
        Function<FittedModel, List<String>> references = fit -> fit.firstTerm().factors().stream()
                .map(factor -> fit.levels(factor).get(0))
                .toList();
        return references.apply(this).equals(references.apply(other));
    }

    /** Whether a term has one factor, whose variables are in no other term. */
    public boolean standsAlone(Term term) {
        return term.factors().size() == 1
                && model.terms().stream()
                                .filter(other -> !Collections.disjoint(other.inputs(), term.inputs()))
                                .count()
                        == 1;
    }

    /** Those that the fit had. */
    public List<Column> columns(Term term, ModelPart part) {
        Set<String> names =
                estimate.coefficients().stream().map(Coefficient::name).collect(Collectors.toSet());
        List<Term> formula = part == ModelPart.FORMULA
                ? model.formula()
                : model.excess().stream()
                        .map(part == ModelPart.EXCESS ? Excess::terms : Excess::modifiers)
                        .filter(terms -> terms.contains(term))
                        .findFirst()
                        .orElse(List.of());
        return new TermColumns(model, levels)
                .of(formula, part).stream()
                        .filter(each -> each.term().equals(term) && names.contains(each.name(part)))
                        .map(each -> new Column(each.name(part), each.levels()))
                        .toList();
    }

    /** A factor's column for some people. That of a level is 1 for those at it. */
    public double[] values(Term.Factor factor, String label, List<Map<String, Object>> people) {
        return new Regressor(new Term(List.of(factor)), List.of(label)).on(Rows.of(people));
    }

    /** The fit of the terms that read just these variables; empty where none can be trusted. */
    public Optional<CrudeFit> crude(List<Variable> inputs) {
        return CrudeFit.of(analysis, this, inputs);
    }

    /** Of a weighted sum of coefficients, by name, in a fit that has converged. */
    public double value(Map<String, Double> sum) {
        return sum.entrySet().stream()
                .mapToDouble(each -> each.getValue()
                        * requireNonNull(estimate.coefficient(each.getKey()).estimate()))
                .sum();
    }

    /** Of two such sums. */
    public double covariance(Map<String, Double> first, Map<String, Double> second) {
        List<String> names =
                estimate.coefficients().stream().map(Coefficient::name).toList();
        double total = 0;
        for (Map.Entry<String, Double> a : first.entrySet()) {
            for (Map.Entry<String, Double> b : second.entrySet()) {
                total += a.getValue()
                        * b.getValue()
                        * estimate.inference()
                                .covariance()
                                .get(names.indexOf(a.getKey()))
                                .get(names.indexOf(b.getKey()));
            }
        }
        return total;
    }

    /** The sets that move some coefficient most. Empty unless a conditional fit to sets of one case has converged, with no penalty. */
    public List<Influence> influence(int most) {
        if (estimate.status() != Estimate.Status.CONVERGED
                || model.estimation().needsCohort()
                || model.estimation().penalised()
                || !analysis.hasSets()
                || analysis.imputes()
                || !(analysis.observe(model) instanceof SetObservations data)) {
            return List.of();
        }
        ModelMatrix matrix = data.matrix(model);
        RiskModel.Risks risks = requireNonNull(matrix.risks(matrix.cells()).risks(matrix.scaled(estimate)));
        List<CaseScore> cases = data.cases(data.likelihood(), risks);
        List<Influence> all = new ArrayList<>();
        int place = 0;
        double[][] covariance = Matrices.of(estimate.inference().covariance());
        double[][] inverseInformation =
                estimate.inference().uncorrectedCovariance().isEmpty()
                        ? covariance
                        : Matrices.of(estimate.inference().uncorrectedCovariance());
        for (SampledSet set : data.used()) {
            double[] score = cases.get(place++).score();
            Arrays.setAll(score, j -> score[j] * matrix.parameters.get(j).scale());
            double[] move = Matrices.times(inverseInformation, score);
            IntStream.range(0, move.length)
                    .filter(j -> covariance[j][j] > 0)
                    .mapToObj(j -> new Influence(
                            set.id(), matrix.parameters.get(j).name(), -move[j] / Math.sqrt(covariance[j][j])))
                    .max(Comparator.comparingDouble(each -> Math.abs(each.change())))
                    .ifPresent(all::add);
        }
        return all.stream()
                .sorted(Comparator.comparingDouble(each -> -Math.abs(each.change())))
                .limit(most)
                .toList();
    }

    static boolean belongs(String coefficient, ModelPart part, Term term) {
        return Term.of(coefficient).equals(part.named(term.name()));
    }
}
