package org.countermatch.core.fit.matrix;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.study.model.Excess;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.model.ModelPart;
import org.countermatch.core.study.model.Term;

/**
 * The columns of a model's terms, by the rule of R's model.matrix. A category in a term has no column for its reference level if the rest of the term, its margin,
 * is already in the model. Otherwise it has one for every level, so that {@code g + g:x} has a slope for each.
 *
 * <p>The margin of a lone category is always there: the baseline, or the 1 that an excess term is added to.
 *
 * @param levels by factor, its levels or the names of its columns
 */
public record TermColumns(Model model, Map<Term.Factor, List<String>> levels) {
    /** Of one of the model's formulas. */
    public List<Regressor> of(List<Term> formula, ModelPart part) {
        List<Term> others = part == ModelPart.MODIFIER
                ? formula
                : Stream.concat(model.formula().stream(), model.terms(ModelPart.EXCESS).stream())
                        .toList();
        List<Regressor> regressors = new ArrayList<>();
        for (Term term : formula) {
            Term own = without(term, Term.DRIFT);
            List<Term> home = formula.contains(own)
                    ? formula
                    : model.excess().stream()
                            .map(Excess::terms)
                            .filter(terms -> terms.contains(own))
                            .findFirst()
                            .orElse(formula);
            regressors.addAll(Regressor.of(term, levels, factor -> !hasMargin(home, others, own, factor)));
            Regressor.checkCount(regressors.size());
        }
        return regressors;
    }

    /**
     * R puts the terms in the order of their size, and looks for an earlier one that holds the margin. R has no excess terms; here a margin counts in any part of the
     * model, since {@code excess: [dose, dose:g]} gives the reference level its slope already.
     */
    private static boolean hasMargin(List<Term> formula, List<Term> others, Term term, Term.Factor factor) {
        Set<Term.Factor> margin = Set.copyOf(without(term, factor).factors());
        return margin.isEmpty()
                || formula.stream()
                        .sorted(Comparator.comparingInt(each -> each.factors().size()))
                        .takeWhile(each -> !each.equals(term))
                        .anyMatch(each -> each.factors().containsAll(margin))
                || others.stream().anyMatch(each -> Set.copyOf(each.factors()).equals(margin));
    }

    private static Term without(Term term, Term.Factor factor) {
        return new Term(
                term.factors().stream().filter(each -> !each.equals(factor)).toList());
    }
}
