package org.countermatch.core.study;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;

/**
 * Expands a formula into its terms, in the order written.
 *
 * <pre>
 * sum     = cross {"+" cross}
 * cross   = product {"*" product}
 * product = atom {":" atom}
 * atom    = name | "log(" name ")" | "(" sum ")"
 * </pre>
 */
final class FormulaParser {
    private static final int MOST_TERMS = 150;
    private static final int DEEPEST = 10;

    private final Section section;
    private final String key;
    private final String text;
    private final Map<String, Variable> variables;
    private final Consumer<String> warn;
    private int position;
    private int depth;

    private FormulaParser(
            Section section, String key, String text, Map<String, Variable> variables, Consumer<String> warn) {
        this.warn = warn;
        this.section = section;
        this.key = key;
        this.text = text;
        this.variables = variables;
    }

    static List<Term> parse(
            Section section, String key, String text, Map<String, Variable> variables, Consumer<String> warn) {
        FormulaParser parser = new FormulaParser(section, key, text, variables, warn);
        parser.take('~');
        List<Term> terms = parser.sum();
        if (parser.position < text.length()) {
            throw parser.expected("+, * or :");
        }
        return terms;
    }

    private List<Term> sum() {
        List<Term> terms = cross();
        while (take('+')) {
            terms = distinct(Stream.concat(terms.stream(), cross().stream()));
        }
        return terms;
    }

    private List<Term> cross() {
        List<Term> terms = product();
        while (take('*')) {
            List<Term> right = product();
            terms = distinct(Stream.of(terms, right, times(terms, right)).flatMap(List::stream));
        }
        return terms;
    }

    private List<Term> product() {
        List<Term> terms = atom();
        while (take(':')) {
            terms = times(terms, atom());
        }
        return terms;
    }

    private List<Term> atom() {
        if (take('(')) {
            if (++depth > DEEPEST) {
                throw section.error(key, "nests parentheses more than " + DEEPEST + " deep");
            }
            List<Term> terms = sum();
            close();
            depth--;
            return terms;
        }
        String name = name();
        boolean log = take('(');
        if (log) {
            if (!name.equals("log")) {
                throw section.error(key, "calls " + name + "(); the only function is log()");
            }
            name = name();
            close();
        }
        Variable variable = Variables.declared(variables, section, key, name);
        if (log && variable.asCategory().isPresent()) {
            throw section.error(key, "takes the log of the category " + name);
        }
        return List.of(new Term(List.of(new Term.Factor(variable, log))));
    }

    private List<Term> times(List<Term> left, List<Term> right) {
        left.stream()
                .flatMap(term -> term.factors().stream())
                .filter(factor -> right.stream().anyMatch(term -> term.factors().contains(factor)))
                .map(Term.Factor::name)
                .forEach(name -> warn.accept("As in R, " + name + ":" + name + " means " + name
                        + " alone, and not its square. For a square, add a column that holds it."));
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

    private String name() {
        skipSpace();
        Matcher matcher = Variables.NAME.matcher(text).region(position, text.length());
        if (!matcher.lookingAt()) {
            throw expected("a variable");
        }
        position = matcher.end();
        return matcher.group();
    }

    private void close() {
        if (!take(')')) {
            throw expected(")");
        }
    }

    private boolean take(char symbol) {
        skipSpace();
        boolean found = position < text.length() && text.charAt(position) == symbol;
        if (found) {
            position++;
        }
        return found;
    }

    private void skipSpace() {
        while (position < text.length() && Character.isWhitespace(text.charAt(position))) {
            position++;
        }
    }

    private InvalidInputException expected(String what) {
        return section.error(key, "needs " + what + " at character " + (position + 1) + " of " + Words.quote(text));
    }
}
