package org.countermatch.core.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;

/** Reads what stands inside a function, with R's precedence: ^, a sign, %in%, * and /, + and -, comparisons, !, &amp;, |. */
final class ExpressionParser {
    static final Map<String, DoubleUnaryOperator> FUNCTIONS = new TreeMap<>(Map.of(
            "log",
            Math::log,
            "log2",
            x -> Math.log(x) / Math.log(2),
            "log10",
            Math::log10,
            "sqrt",
            Math::sqrt,
            "exp",
            Math::exp,
            "abs",
            Math::abs));
    private static final Map<String, DoubleBinaryOperator> PAIRWISE = Map.of("pmin", Math::min, "pmax", Math::max);
    /** The longer symbols come first. */
    private static final List<Map.Entry<String, DoubleBinaryOperator>> COMPARISONS = List.of(
            Map.entry("<=", (a, b) -> truth(a <= b)),
            Map.entry(">=", (a, b) -> truth(a >= b)),
            Map.entry("==", (a, b) -> truth(a == b)),
            Map.entry("!=", (a, b) -> truth(a != b)),
            Map.entry("<", (a, b) -> truth(a < b)),
            Map.entry(">", (a, b) -> truth(a > b)));

    private final Cursor cursor;
    private final Predicate<String> isCategory;

    /** The predicate has to refuse a name that is no variable. */
    ExpressionParser(Cursor cursor, Predicate<String> isCategory) {
        this.cursor = cursor;
        this.isCategory = isCategory;
    }

    Expression read() {
        return cursor.nested(() -> {
            Expression left = conjunction();
            while (cursor.take("|")) {
                left = left.with(" | ", conjunction(), true, (a, b) -> truth(a != 0 || b != 0));
            }
            return left;
        });
    }

    /** One value, or several in c(). Numbers come as text. */
    List<String> constants() {
        boolean several = cursor.take("c");
        if (several) {
            cursor.need("(");
        }
        List<String> items = new ArrayList<>();
        do {
            items.add(constant());
        } while (several && cursor.take(","));
        if (several) {
            cursor.need(")");
        }
        return items;
    }

    private String constant() {
        String quoted = cursor.quoted();
        if (quoted != null) {
            return quoted;
        }
        for (String word : List.of("TRUE", "FALSE", "T", "F")) {
            if (cursor.take(word)) {
                return word.startsWith("T") ? "TRUE" : "FALSE";
            }
        }
        String sign = cursor.take("-") ? "-" : "";
        Double number = cursor.number();
        if (number == null) {
            throw cursor.expected("a number, or a text in quotes");
        }
        return sign + Expression.constant(number).text();
    }

    private Expression conjunction() {
        Expression left = negation();
        while (cursor.take("&")) {
            left = left.with(" & ", negation(), true, (a, b) -> truth(a != 0 && b != 0));
        }
        return left;
    }

    private Expression negation() {
        if (!cursor.take("!")) {
            return comparison();
        }
        Expression inner = cursor.nested(this::negation);
        return inner.map("!" + inner.text(), true, x -> truth(x == 0));
    }

    private Expression comparison() {
        Expression left = sum();
        for (Map.Entry<String, DoubleBinaryOperator> comparison : COMPARISONS) {
            if (cursor.take(comparison.getKey())) {
                return left.with(" " + comparison.getKey() + " ", sum(), true, comparison.getValue());
            }
        }
        return left;
    }

    private Expression sum() {
        Expression left = product();
        while (cursor.sees("+") || cursor.sees("-")) {
            left = cursor.take("+")
                    ? left.with(" + ", product(), false, Double::sum)
                    : left.with(taken("-", " - "), product(), false, (a, b) -> a - b);
        }
        return left;
    }

    private Expression product() {
        Expression left = membership();
        while (cursor.sees("*") || cursor.sees("/")) {
            left = cursor.take("*")
                    ? left.with(" * ", membership(), false, (a, b) -> a * b)
                    : left.with(taken("/", "/"), membership(), false, (a, b) -> a / b);
        }
        return left;
    }

    private String taken(String symbol, String printed) {
        cursor.need(symbol);
        return printed;
    }

    private Expression membership() {
        Expression left = signed();
        if (!cursor.take("%in%")) {
            return left;
        }
        List<String> items = constants();
        if (items.stream().anyMatch(item -> Decimals.parse(item) == null)) {
            throw cursor.error("compares the number " + left.text() + " with a text");
        }
        Set<Double> numbers = items.stream().map(Double::valueOf).collect(Collectors.toSet());
        return left.map(
                left.text() + " %in% c(" + String.join(", ", items) + ")", true, x -> truth(numbers.contains(x + 0.0)));
    }

    private Expression signed() {
        if (cursor.take("-")) {
            Expression inner = cursor.nested(this::signed);
            return inner.map("-" + inner.text(), false, x -> -x);
        }
        Expression base = atom();
        return cursor.take("^") ? base.with("^", cursor.nested(this::signed), false, Math::pow) : base;
    }

    private Expression atom() {
        Double number = cursor.number();
        if (number != null) {
            return Expression.constant(number);
        }
        if (cursor.take("(")) {
            Expression inner = read();
            cursor.need(")");
            return inner.map("(" + inner.text() + ")", inner.logical(), x -> x);
        }
        String name = cursor.name();
        if (cursor.take("(")) {
            return call(name);
        }
        return isCategory.test(name) ? compare(name) : Expression.of(name);
    }

    /** Follows the opening parenthesis. */
    Expression call(String name) {
        DoubleUnaryOperator function = FUNCTIONS.get(name);
        DoubleBinaryOperator pairwise = PAIRWISE.get(name);
        if (function == null && pairwise == null) {
            throw cursor.error("calls " + name + "(); the functions are " + Words.list(FUNCTIONS.keySet())
                    + ", pmin and pmax, and around a whole term " + Calls.AROUND_A_TERM);
        }
        Expression inner = read();
        if (pairwise != null) {
            cursor.need(",");
            inner = inner.with(", ", read(), false, pairwise);
        }
        cursor.need(")");
        return inner.map(name + "(" + inner.text() + ")", false, function == null ? x -> x : function);
    }

    /** All that can be done with a category. */
    private Expression compare(String name) {
        String symbol = Stream.of("==", "!=", "%in%")
                .filter(cursor::take)
                .findFirst()
                .orElseThrow(() -> cursor.error("computes with the category " + name
                        + ", which can only be compared with its levels, by ==, != or %in%"));
        boolean several = symbol.equals("%in%");
        List<String> levels = several ? constants() : List.of(constant());
        String listed = levels.stream().map(level -> '"' + level + '"').collect(Collectors.joining(", "));
        return new Expression(
                name + " " + symbol + " " + (several ? "c(" + listed + ")" : listed),
                List.of(name),
                true,
                levels.stream().map(level -> Map.entry(name, level)).toList(),
                rows -> Stream.of(rows.levels(name))
                        .mapToDouble(level -> truth(levels.contains(level) != symbol.equals("!=")))
                        .toArray());
    }

    private static double truth(boolean holds) {
        return holds ? 1 : 0;
    }
}
