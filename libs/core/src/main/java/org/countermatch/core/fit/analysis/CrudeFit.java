package org.countermatch.core.fit.analysis;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.fit.estimator.EstimatorResult;
import org.countermatch.core.study.design.Design;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Estimator;
import org.countermatch.core.study.model.Excess;
import org.countermatch.core.study.model.Family;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Summaries;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Variable;

/**
 * The fit of one variable alone. Where controls were drawn by stratum, the sets' own likelihood holds only for a model that has all that the strata go with, and the
 * full likelihood holds only for a model that is right. So a crude ratio then comes from the whole cohort, or else from a weighted fit.
 */
public record CrudeFit(Source source, Estimate estimate) {
    /** The last two keep exact matching as strata, and have a linear term for each caliper's variable. */
    public enum Source {
        /** The model's own people and likelihood. */
        SAME,
        COHORT,
        WEIGHTED
    }

    /** Of the terms that read just these variables. Empty where no fit can be trusted with it. */
    static Optional<CrudeFit> of(Analysis analysis, FittedModel fitted, List<Variable> inputs) {
        Design design = analysis.study().design();
        if (analysis.everyone()
                || (design.scheme().by() == null && !fitted.model().estimation().needsCohort())) {
            return attempt(Source.SAME, analysis, othersAtZero(fitted, inputs), fitted);
        }
        if (design.grouped()) {
            return Optional.empty();
        }
        return ofCohort(analysis, fitted, inputs)
                .or(() -> design.lacksInclusion().isPresent()
                        ? Optional.empty()
                        : attempt(
                                Source.WEIGHTED, analysis, alone(fitted, inputs, design, Estimator.WEIGHTED), fitted));
    }

    private static Optional<CrudeFit> ofCohort(Analysis analysis, FittedModel fitted, List<Variable> inputs) {
        SampledCohort data = analysis.cohort();
        if (data == null
                || data.study.cohortSize() != null
                || inputs.stream().anyMatch(Variable::measured)
                || Stream.ofNullable(fitted.model().estimation().subset()).anyMatch(Variable::measured)) {
            return Optional.empty();
        }
        Analysis everyone =
                new Analysis(data.study, List.of(), data, true, analysis.revision(), null, analysis.panels());
        Model model = alone(fitted, inputs, data.study.design(), Estimator.CONDITIONAL);
        try {
            // A warning tells of people who lack a value, as when it was collected for the sample only.
            return everyone.observe(model).warnings().isEmpty()
                    ? attempt(Source.COHORT, everyone, model, fitted)
                    : Optional.empty();
        } catch (UnfitModelException tooManyRows) {
            return Optional.empty();
        }
    }

    /** Other people can have a level that comes before the model's reference, and their ratios would be against that. */
    private static Optional<CrudeFit> attempt(Source source, Analysis analysis, Model model, FittedModel adjusted) {
        try {
            EstimatorResult fit = analysis.fit(model, true);
            boolean sameReferences = fit.levels().entrySet().stream()
                    .allMatch(each -> each.getValue()
                            .get(0)
                            .equals(adjusted.levels(each.getKey()).get(0)));
            return sameReferences && !fit.estimate().coefficients().isEmpty()
                    ? Optional.of(new CrudeFit(source, fit.estimate()))
                    : Optional.empty();
        } catch (UnfitModelException cannotBeFitted) {
            return Optional.empty();
        }
    }

    /** The terms stay in the model, so that it uses the same people. */
    private static Model othersAtZero(FittedModel fitted, List<Variable> inputs) {
        Model model = fitted.model();
        Set<String> own = coefficients(fitted, inputs);
        Map<String, Double> fixed = new HashMap<>(model.fixed());
        fitted.estimate().coefficients().stream()
                .map(Coefficient::name)
                .filter(name -> !own.contains(name) && !name.equals(Model.BASELINE))
                .forEach(name -> fixed.put(name, 0.0));
        return model.with(model.formula(), model.excess(), fixed, model.estimation())
                .asking(Summaries.NONE, Family.NONE);
    }

    private static Model alone(FittedModel fitted, List<Variable> inputs, Design design, Estimator estimator) {
        Model model = fitted.model();
        Map<String, Double> fixed = new HashMap<>(model.fixed());
        fixed.keySet().retainAll(coefficients(fitted, inputs));
        Stream<Term> calipers = design.calipers().stream()
                .flatMap(caliper -> Stream.<Variable>ofNullable(caliper.variable()))
                .filter(variable -> !inputs.equals(List.of(variable)))
                .map(variable -> new Term(List.of(new Term.Factor(variable, false))));
        List<Term> excess =
                reading(model.terms(ModelPart.EXCESS).stream(), inputs).toList();
        Estimation how = model.estimation().plainly(estimator);
        return Model.plain(model.name(), List.of(), how)
                .with(
                        Stream.concat(reading(model.formula().stream(), inputs), calipers)
                                .toList(),
                        excess.isEmpty() ? List.of() : List.of(new Excess(excess, List.of())),
                        fixed,
                        how);
    }

    private static Set<String> coefficients(FittedModel fitted, List<Variable> inputs) {
        Model model = fitted.model();
        return Stream.concat(
                        reading(model.formula().stream(), inputs)
                                .flatMap(term -> fitted.columns(term, ModelPart.FORMULA).stream()),
                        reading(model.terms(ModelPart.EXCESS).stream(), inputs)
                                .flatMap(term -> fitted.columns(term, ModelPart.EXCESS).stream()))
                .map(FittedModel.Column::coefficient)
                .collect(Collectors.toSet());
    }

    private static Stream<Term> reading(Stream<Term> terms, List<Variable> inputs) {
        return terms.filter(term -> term.inputs().equals(inputs));
    }
}
