package org.countermatch.core.fit.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.fit.Details;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.study.model.Estimation;
import org.countermatch.core.study.model.Excess;
import org.countermatch.core.study.model.Family;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;
import org.countermatch.core.study.variable.Derivations;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** Fits a model with its further fits: those of {@code by}, and then those of {@code vary}. */
public final class Families {
    private static final int MOST_LEVELS = 30;

    private final Analysis analysis;
    private final Model written;
    private final FittedModel whole;
    private final List<FittedModel> further = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    private Families(Analysis analysis, Model written) {
        this.analysis = analysis;
        this.written = written;
        whole = analysis.of(written, true);
    }

    /** The model itself comes first. */
    public static List<FittedModel> of(Analysis analysis, Model model) {
        return new Families(analysis.with(model), model).all();
    }

    private List<FittedModel> all() {
        Family family = written.family();
        Details.Heterogeneity heterogeneity = null;
        // The levels take their cuts from the whole, so they need it to have been fitted.
        Estimate own = whole.estimate();
        if (!(own.coefficients().isEmpty() && own.analytes().isEmpty())
                && (family.by() != null || !family.outcomes().isEmpty())) {
            try {
                addLevels(family);
                checkIndependence(family.by());
                if (own.analytes().isEmpty()) {
                    heterogeneity = CochransQ.of(further, warnings::add);
                } else {
                    own = CochransQ.ofAnalytes(own, further);
                }
            } catch (UnfitModelException e) {
                warnings.add(String.valueOf(e.getMessage()));
            }
        }
        for (Family.Variation variation : family.variations()) {
            Model model = variation.model();
            add(
                    model.with(
                            model.formula(),
                            model.excess(),
                            model.fixed(),
                            model.estimation().withChecks(Set.of())),
                    Details.Membership.Kind.VARY,
                    variation.key(),
                    variation.value());
        }
        return Stream.concat(
                        Stream.of(whole.with(own.with(own.details().withFamily(heterogeneity, null))
                                .warning(warnings))),
                        further.stream())
                .toList();
    }

    private void addLevels(Family family) {
        Model model = whole.model();
        Estimation how = model.estimation().withChecks(Set.of());
        for (String code : family.outcomes()) {
            add(
                    model.narrowed(
                            Family.name(model.name(), Family.OUTCOME, code), how.of(List.of(code), how.subset())),
                    Details.Membership.Kind.BY,
                    Family.OUTCOME,
                    code);
        }
        Variable by = family.by();
        for (Object level : by == null ? List.of() : levels(by)) {
            String value = level instanceof Double number ? Decimals.format(number) : level.toString();
            add(
                    without(model, requireNonNull(by))
                            .narrowed(
                                    Family.name(model.name(), by.name(), value),
                                    how.of(how.outcome(), Derivations.narrowed(how.subset(), by, level))),
                    Details.Membership.Kind.BY,
                    by.name(),
                    value);
        }
    }

    private void add(Model model, Details.Membership.Kind kind, String key, String value) {
        FittedModel fitted = analysis.of(model, kind == Details.Membership.Kind.BY ? whole.model() : model, true);
        Estimate estimate = fitted.estimate();
        List<String> own = new ArrayList<>();
        if (!fitted.hasReferencesOf(whole)) {
            own.add("Nobody here is at a reference level of the model " + written.name()
                    + ", so some ratios are against another level.");
        }
        if (kind == Details.Membership.Kind.VARY
                && estimate.inference().aic() != null
                && whole.estimate().inference().aic() != null
                && fitted.used().all().size() != whole.used().all().size()) {
            own.add("It rests on other people than the model " + written.name()
                    + ", so their AICs cannot be compared.");
        }
        further.add(fitted.with(estimate.with(estimate.details()
                        .withFamily(null, new Details.Membership(written.name(), kind, key, value, further.size() + 1)))
                .warning(own)));
    }

    /** Those that some case has. */
    private List<Object> levels(Variable by) {
        Members members = whole.members();
        List<Object> levels = values(by, members.cases())
                .distinct()
                .sorted(by.asCategory()
                        .<Comparator<Object>>map(category -> Comparator.comparing(Object::toString, category.order()))
                        .orElse(Comparator.comparingDouble(value -> (Double) value)))
                .toList();
        if (levels.size() > MOST_LEVELS) {
            throw new UnfitModelException("There is no fit by " + by.name() + ", which has more than " + MOST_LEVELS
                    + " values. Derive groups from it with cut(), and name those.");
        }

        if (!levels.isEmpty() && onlyOfCases(by, levels)) {
            throw new UnfitModelException(
                    "There is no fit by " + by.name()
                            + ", since only cases have its levels. For kinds of disease, give each a code in eventValues, and use by: outcome.");
        }
        return levels;
    }

    /** Such a variable says what befell someone. Its subgroups would have only future cases as their controls. */
    private boolean onlyOfCases(Variable by, List<Object> levels) {
        List<Map<String, Object>> others = whole.members().controls();
        if (analysis.hasSets()) {
            Set<String> everCases = analysis.sets().stream()
                    .flatMap(set -> set.members().stream())
                    .filter(Member::isCase)
                    .map(Member::id)
                    .collect(Collectors.toSet());
            others = analysis.sets().stream()
                    .flatMap(set -> set.members().stream())
                    .filter(member -> !everCases.contains(member.id()))
                    .map(Member::values)
                    .toList();
        }
        return !others.isEmpty() && values(by, others).noneMatch(levels::contains);
    }

    private static Stream<Object> values(Variable by, List<Map<String, Object>> people) {
        return people.stream().flatMap(values -> Stream.ofNullable(values.get(by.name())));
    }

    /** Within a level the variable is constant, so its factors go. */
    private static Model without(Model model, Variable by) {
        UnaryOperator<List<Term>> rest = terms -> terms.stream()
                .map(term -> new Term(term.factors().stream()
                        .filter(factor -> !factor.inputs().equals(List.of(by)))
                        .toList()))
                .filter(term -> !term.factors().isEmpty())
                .distinct()
                .toList();
        List<Excess> excess = model.excess().stream()
                .map(each -> each.map(rest))
                .filter(each -> !each.terms().isEmpty())
                .toList();
        if (excess.size() < model.excess().size()
                && (model.combine() == Model.Combine.LAND || model.combine() == Model.Combine.MIXTURE)) {
            throw new UnfitModelException(
                    "There is no fit by " + by.name() + ", since it is one of the terms that the model combines.");
        }
        Model smaller = model.with(rest.apply(model.formula()), excess, model.fixed(), model.estimation());
        Map<String, Double> fixed = new HashMap<>(model.fixed());
        fixed.keySet().removeIf(name -> hasTerm(model, name) && !hasTerm(smaller, name));
        return smaller.with(smaller.formula(), excess, fixed, model.estimation());
    }

    private static boolean hasTerm(Model model, String coefficient) {
        ModelPart part = ModelPart.of(coefficient);
        return model.terms(part).stream().anyMatch(term -> FittedModel.belongs(coefficient, part, term));
    }

    private void checkIndependence(@Nullable Variable by) {
        if (written.estimation().needsCohort() && !whole.onWholeCohort() && (by == null || by.changes())) {
            throw new UnfitModelException(
                    "There is no test of heterogeneity, since with this estimator the fits share their controls. The conditional estimator gives one.");
        }
    }
}
