package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.ModelParameter;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.algebra.ChiSquare;
import org.countermatch.core.fit.algebra.Curvature;
import org.countermatch.core.fit.algebra.Identification;
import org.countermatch.core.fit.algebra.Matrices;
import org.countermatch.core.fit.data.Observations;
import org.countermatch.core.fit.inference.WaldTests;
import org.countermatch.core.fit.likelihood.Objective;
import org.countermatch.core.fit.matrix.ModelMatrix;
import org.countermatch.core.fit.solve.Maximum;
import org.countermatch.core.fit.solve.Search;
import org.countermatch.core.formula.Expression;
import org.countermatch.core.formula.Spline;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Excess;
import org.countermatch.core.study.model.Family;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Summaries;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Clock;
import org.countermatch.core.study.variable.Variable;

/**
 * Tests of a model's terms, each of whether one more log-linear term has an effect. They are score tests in the conditional likelihood, whatever the
 * model's estimator; a design with no sets has none, so there they are Wald tests in the weighted fit. So they are under imputation.
 */
final class Checks {
    /** A member's stratum, as a variable. No study can have one of this name. */
    static final Variable.Category STRATUM = new Variable.Category("(stratum)", false, "stratum", null, List.of());

    private static final double SIGNIFICANT = 0.05;

    private final Analysis analysis;
    private final FittedModel fitted;
    private final Model model;
    private final Consumer<String> advise;
    private final List<Details.Check> checks = new ArrayList<>();

    Checks(Analysis analysis, FittedModel fitted, Consumer<String> advise) {
        this.analysis = analysis;
        this.fitted = fitted;
        this.advise = advise;
        Model own = fitted.model();
        model = own.with(
                        own.formula(),
                        own.excess(),
                        own.fixed(),
                        own.estimation()
                                .plainly(
                                        analysis.hasSets() || analysis.everyone()
                                                ? Estimator.CONDITIONAL
                                                : Estimator.WEIGHTED))
                .asking(Summaries.NONE, Family.NONE);
    }

    List<Details.Check> all() {
        Set<Estimation.Assumption> asked = fitted.model().estimation().checks();
        List<Term> terms = Stream.concat(model.formula().stream(), model.terms(ModelPart.EXCESS).stream())
                .distinct()
                .toList();
        terms.forEach(this::trend);
        if (asked.contains(Estimation.Assumption.PROPORTIONAL_HAZARDS)
                && !(analysis.study().hasDesign() && analysis.study().design().base() != null)) {
            terms.stream()
                    .filter(term -> terms.stream()
                            .noneMatch(other -> other.sources().contains(Clock.TIME)
                                    && other.factors().containsAll(term.factors())))
                    .forEach(term -> test(Details.Check.Kind.PROPORTIONAL_HAZARDS, term, model, term.drifting()));
        }
        if (asked.contains(Estimation.Assumption.LINEARITY)) {
            terms.forEach(this::linearity);
        }
        if (analysis.isStratified() && !fitted.model().estimation().needsCohort()) {
            strata();
        }
        return List.copyOf(checks);
    }

    /** What those of the checks that are made unasked mean for the estimate. */
    static List<String> warnings(List<Details.Check> checks) {
        return checks.stream()
                .filter(check -> check.kind() == Details.Check.Kind.STRATA && check.p() < SIGNIFICANT)
                .map(
                        check -> "The strata that the controls were drawn from (" + check.term()
                                + ") add to this model, so its ratios are not those that the cohort would give with the same formula."
                                + " Give the formula a term for those strata; or, for the cohort's ratios without one, use estimator: weighted.")
                .toList();
    }

    /**
     * A stratified sample gives the cohort's ratios only under a model that is right, since it weighs the strata otherwise than the cohort
     * does. Nothing is said where the model has the strata already, or has no regular maximum.
     */
    private void strata() {
        Variable by = analysis.study().hasDesign()
                ? analysis.study().design().scheme().by()
                : null;
        test(
                Details.Check.Kind.STRATA,
                by == null ? STRATUM.column() : by.name(),
                model,
                new Term(List.of(new Term.Factor(STRATUM, false))),
                unsaid -> {});
    }

    private void trend(Term term) {
        Term.Factor factor = term.factors().get(0);
        Transform transform = factor.transform();
        if (transform == null
                || !transform.grouped()
                || fitted.levels(factor).size() < 3
                || !fitted.standsAlone(term)) {
            return;
        }
        List<Excess> excess = model.excess().stream()
                .map(each -> new Excess(without(each.terms(), term), each.modifiers()))
                .filter(each -> !each.terms().isEmpty())
                .toList();
        if (excess.size() < model.excess().size()
                && (model.combine() == Model.Combine.LAND || model.combine() == Model.Combine.MIXTURE)) {
            return;
        }
        fitted.members()
                .participants(factor.inputs())
                .flatMap(transform::trend)
                .ifPresent(scores -> test(
                        Details.Check.Kind.TREND,
                        term,
                        model.with(without(model.formula(), term), excess, model.fixed(), model.estimation()),
                        new Term(List.of(factor.as(scores)))));
    }

    /** Only where the term is all that the model has of its variables, outside interactions. */
    private void linearity(Term term) {
        Term.Factor factor = term.factors().get(0);
        Transform transform = factor.transform();
        if (term.factors().size() > 1
                || factor.grouped()
                || fitted.levels(factor).size() > 1
                || factor.inputs().contains(Clock.TIME)
                || model.terms().stream()
                        .anyMatch(other -> !other.equals(term)
                                && other.factors().size() == 1
                                && !Collections.disjoint(other.inputs(), term.inputs()))) {
            return;
        }
        Expression number = Expression.of(factor.variable().name());
        Expression line = transform != null
                ? transform.argument()
                : factor.log() ? number.map(factor.name(), false, Math::log) : number;
        fitted.members()
                .participants(factor.inputs())
                .flatMap(data -> Spline.curvature(line, data))
                .ifPresent(
                        curve -> test(Details.Check.Kind.LINEARITY, term, model, new Term(List.of(factor.as(curve)))));
    }

    private static List<Term> without(List<Term> terms, Term term) {
        return terms.stream().filter(other -> !other.equals(term)).toList();
    }

    private void test(Details.Check.Kind kind, Term term, Model smaller, Term added) {
        test(kind, term.name(), smaller, added, advise);
    }

    private void test(Details.Check.Kind kind, String term, Model smaller, Term added, Consumer<String> otherwise) {
        Model larger = smaller.with(
                Stream.concat(smaller.formula().stream(), Stream.of(added)).toList(),
                smaller.excess(),
                smaller.fixed(),
                smaller.estimation());
        try {
            Observations data =
                    larger.estimation().needsCohort() || analysis.imputes() ? null : analysis.observe(larger);
            if (data != null && (data.trueLikelihood() || data.pairs() != null)) {
                checks.add(score(kind, term, larger, added, data));
            } else {
                Estimate.LikelihoodRatio wald = wald(larger, added);
                checks.add(new Details.Check(kind, term, Estimate.Method.WALD, wald.chiSquare(), wald.df(), wald.p()));
            }
        } catch (UnfitModelException e) {
            otherwise.accept("The test of " + Words.spaced(Words.camelCase(kind)) + " for " + term
                    + " cannot be given. " + e.getMessage());
        }
    }

    private Estimate.LikelihoodRatio wald(Model larger, Term added) {
        Estimate estimate = converged(larger);
        List<ModelParameter> parameters = estimate.coefficients().stream()
                .map(each -> new ModelParameter(
                        each.name(),
                        FittedModel.belongs(each.name(), ModelPart.FORMULA, added) ? added.name() : "",
                        ModelParameter.Kind.LOG_LINEAR,
                        1))
                .toList();
        return WaldTests.of(
                        parameters,
                        Set.of(),
                        estimate.coefficients().stream()
                                .mapToDouble(each -> requireNonNull(each.estimate()))
                                .toArray(),
                        Matrices.of(estimate.inference().covariance()))
                .stream()
                .filter(test -> added.name().equals(test.term()))
                .findFirst()
                .orElseThrow(() -> new UnfitModelException("The data cannot tell it."));
    }

    /** The smaller model is the larger with the new term at zero, so that both have the same members. */
    private Details.Check score(Details.Check.Kind kind, String term, Model larger, Term added, Observations data) {
        ModelMatrix matrix = data.matrix(larger);
        Objective objective = data.objective(matrix);
        Search search = new Search(objective, matrix.parameters, data.sets());
        Map<Integer, Double> fixed = matrix.scaled(larger.fixed());
        Map<Integer, Double> held = new HashMap<>(fixed);
        IntStream.range(0, matrix.parameters.size())
                .filter(j -> matrix.parameters.get(j).term().equals(added.name()))
                .forEach(j -> held.put(j, 0.0));
        Identification before = search.identify(held);
        Identification after = search.identify(fixed);
        int df = after.free().size() - before.free().size();
        if (df < 1) {
            throw new UnfitModelException("The data cannot tell it.");
        }
        Maximum peak = search.whole(search.holding(held, before));
        if (peak == null || !peak.regular()) {
            throw new UnfitModelException("The fit that it starts from has no regular maximum.");
        }
        Curvature curvature = new Curvature(peak.point().variance, Identification.indices(after.free()));
        if (!curvature.positiveDefinite) {
            throw new UnfitModelException("The data cannot tell it.");
        }
        double[] gradient = peak.point().gradient;
        double chiSquare = Matrices.dot(gradient, Matrices.times(curvature.inverse, gradient));
        if (!data.trueLikelihood()) {
            // The same statistic is the Wald test of the added term after one Newton step, so it can take another
            // covariance.
            double[] step = Matrices.times(curvature.inverse, gradient);
            double[][] covariance =
                    data.covariance(objective.model, new Maximum(peak.point(), curvature, peak.outcome(), Set.of()));
            int[] tested = after.free().stream()
                    .mapToInt(j -> j)
                    .filter(held::containsKey)
                    .toArray();
            chiSquare = Matrices.dot(step, Matrices.times(new Curvature(covariance, tested).inverse, step));
        }
        return new Details.Check(kind, term, "score", chiSquare, df, ChiSquare.p(chiSquare, df));
    }

    private Estimate converged(Model other) {
        Estimate estimate = analysis.fit(other, false).estimate();
        if (estimate.status() != Estimate.Status.CONVERGED) {
            throw new UnfitModelException(estimate.warnings().get(0));
        }
        return estimate;
    }
}
