package org.countermatch.core.study.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.countermatch.core.document.Section;
import org.countermatch.core.formula.Calls;
import org.countermatch.core.formula.Cursor;
import org.countermatch.core.formula.Transform;
import org.countermatch.core.study.variable.Derivations;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.core.study.variable.Variables;

/**
 * Expands a formula into its terms, in the order written.
 *
 * <pre>
 * sum     = cross {("+" | "-") cross}
 * cross   = product {("*" | "/") product}
 * product = power {":" power}
 * power   = atom ["^" number]
 * atom    = name | function "(" arguments ")" | "(" sum ")"
 * </pre>
 */
final class FormulaParser {
    private static final int MOST_TERMS = 150;

    private final Section section;
    private final String key;
    private final Cursor cursor;
    private final Map<String, Variable> variables;
    private final Consumer<String> warn;

    private FormulaParser(
            Section section, String key, String text, Map<String, Variable> variables, Consumer<String> warn) {
        this.warn = warn;
        this.section = section;
        this.key = key;
        this.variables = variables;
        cursor = new Cursor(text, message -> section.error(key, message));
    }

    static List<Term> parse(
            Section section, String key, String text, Map<String, Variable> variables, Consumer<String> warn) {
        FormulaParser parser = new FormulaParser(section, key, text, variables, warn);
        parser.cursor.take("~");
        List<Term> terms = parser.sum();
        if (!parser.cursor.atEnd()) {
            throw parser.cursor.expected("+, -, * or :");
        }
        if (terms.isEmpty()) {
            throw section.error(key, "has no term left");
        }
        return terms;
    }

    private List<Term> sum() {
        List<Term> terms = cross();
        while (true) {
            if (cursor.take("+")) {
                terms = distinct(Stream.concat(terms.stream(), cross().stream()));
            } else if (!cursor.take("-")) {
                return terms;
            }
            // There is no intercept for "- 1" to take away.
            else if (!cursor.take("1")) {
                terms = less(terms, cross());
            }
        }
    }

    private List<Term> less(List<Term> terms, List<Term> removed) {
        List<Term> left = new ArrayList<>(terms);
        for (Term term : removed) {
            if (!left.removeIf(other -> Set.copyOf(other.factors()).equals(Set.copyOf(term.factors())))) {
                warn.accept("As in R, - " + term.name()
                        + " takes away a term, and the formula has no such term. For a difference, write I(a - b).");
            }
        }
        return List.copyOf(left);
    }

    private List<Term> cross() {
        List<Term> terms = product();
        while (true) {
            if (cursor.take("*")) {
                List<Term> right = product();
                terms = distinct(Stream.of(terms, right, times(terms, right)).flatMap(List::stream));
            } else if (cursor.take("/")) {
                terms = nest(terms, product());
            } else {
                return terms;
            }
        }
    }

    /** g/x is g + g:x. After a number it is more likely meant as a division. */
    private List<Term> nest(List<Term> outer, List<Term> inner) {
        Term all = outer.stream().reduce(new Term(List.of()), Term::times);
        if (!all.factors().stream().allMatch(Term.Factor::grouped)) {
            throw section.error(key, "has / after a number, outside a function; to divide, write I(a/b)");
        }
        return distinct(Stream.concat(outer.stream(), times(List.of(all), inner).stream()));
    }

    private List<Term> product() {
        List<Term> terms = power();
        while (cursor.take(":")) {
            terms = times(terms, power());
        }
        return terms;
    }

    private List<Term> power() {
        List<Term> base = atom();
        if (!cursor.take("^")) {
            return base;
        }
        Double order = cursor.number();
        if (base.size() == 1) {
            String name = base.get(0).name();
            throw cursor.error(
                    "has " + name + "^, which in R means " + name + " alone; for a power, write I(" + name + "^2)");
        }
        if (order == null || order != Math.rint(order) || order < 1) {
            throw cursor.expected("a whole number");
        }
        List<Term> terms = base;
        for (int k = 1; k < Math.min(order, base.size()); k++) {
            terms = distinct(Stream.concat(
                    terms.stream(), terms.stream().flatMap(a -> base.stream().map(a::times))));
        }
        return terms;
    }

    private List<Term> atom() {
        if (cursor.take("(")) {
            List<Term> terms = cursor.nested(this::sum);
            cursor.need(")");
            return terms;
        }
        String name = cursor.name();
        return List.of(new Term(List.of(cursor.take("(") ? call(name) : new Term.Factor(variable(name), false))));
    }

    private Term.Factor call(String function) {
        boolean log = function.equals("log");
        Variable lone = log || function.matches("(as\\.)?factor")
                ? Calls.loneVariable(cursor).map(this::variable).orElse(null)
                : null;
        if (lone == null) {
            Transform transform = Calls.read(
                    cursor, function, name -> variable(name).asCategory().isPresent());
            Derivations.checkLevels(transform.argument(), section, key, this::variable);
            List<Variable> inputs =
                    transform.argument().names().stream().map(this::variable).toList();
            return new Term.Factor(inputs.get(0), false, transform, inputs);
        }
        boolean category = lone.asCategory().isPresent();
        if (log && category) {
            throw section.error(key, "takes the log of the category " + lone.name());
        }
        Term.Factor plain = new Term.Factor(lone, log);
        return log || category ? plain : plain.as(Calls.levelsOf(function, lone.name()));
    }

    private Variable variable(String name) {
        return Variables.inFormula(variables, section, key, name);
    }

    private List<Term> times(List<Term> left, List<Term> right) {
        left.stream()
                .flatMap(term -> term.factors().stream())
                .filter(factor -> right.stream().anyMatch(term -> term.factors().contains(factor)))
                .map(Term.Factor::name)
                .forEach(name -> warn.accept("As in R, " + name + ":" + name + " means " + name
                        + " alone, and not its square. For a square, write I(" + name + "^2)."));
        return distinct(left.stream().flatMap(a -> right.stream().map(a::times)));
    }

    private List<Term> distinct(Stream<Term> terms) {
        Set<Set<Term.Factor>> seen = new HashSet<>();
        List<Term> kept =
                terms.filter(term -> seen.add(Set.copyOf(term.factors()))).toList();
        if (kept.size() > MOST_TERMS) {
            throw section.error(key, "expands to more than " + MOST_TERMS + " terms");
        }
        return kept;
    }
}
