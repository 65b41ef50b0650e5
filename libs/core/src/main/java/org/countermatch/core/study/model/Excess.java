package org.countermatch.core.study.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.countermatch.core.document.Section;
import org.countermatch.core.study.variable.Variable;

/**
 * One excess term: Σ β x over its terms, times exp(Σ γ z) over its modifiers.
 *
 * @param modifiers empty for one that is linear in its coefficients
 */
public record Excess(List<Term> terms, List<Term> modifiers) {
    static List<Excess> readAll(Section section, Map<String, Variable> variables, Consumer<String> warn) {
        List<Excess> all = new ArrayList<>();
        section.textsAndSections(
                "excess",
                text -> all.add(new Excess(FormulaParser.parse(section, "excess", text, variables, warn), List.of())),
                inner -> all.add(new Excess(
                        FormulaParser.parse(inner, "terms", inner.text("terms"), variables, warn),
                        inner.has("modifiers")
                                ? FormulaParser.parse(inner, "modifiers", inner.text("modifiers"), variables, warn)
                                : List.of())));
        return List.copyOf(all);
    }

    /** With something done to both of its formulas. */
    public Excess map(UnaryOperator<List<Term>> change) {
        return new Excess(change.apply(terms), change.apply(modifiers));
    }
}
