package org.countermatch.core.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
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
                left = left.or(conjunction());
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
            left = left.and(negation());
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
                Expression right = sum();
                Expression whole = left.with(" " + comparison.getKey() + " ", right, true, comparison.getValue());
                double cut = right.asConstant();
                return left.isVariable() && !Double.isNaN(cut)
                        ? whole.depending(Dependencies.on(left.text(), x -> Math.signum(x - cut)))
                        : whole;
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
            left = cursor.take("*") ? left.with(" * ", membership(), false, (a, b) -> a * b) : quotient(left);
        }
        return left;
    }

    private Expression quotient(Expression left) {
        cursor.need("/");
        Expression divisor = membership();
        Expression whole = left.with("/", divisor, false, (a, b) -> a / b);
        return Math.abs(divisor.asConstant()) > 0 ? whole : whole.partial();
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
        if (!cursor.take("^")) {
            return base;
        }
        Expression exponent = cursor.nested(this::signed);
        Expression power = base.with("^", exponent, false, Math::pow);
        return exponent.text().matches("[0-9]") ? power : power.partial();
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
        if (name.equals("is.na")) {
            return absence();
        }
        if (name.equals("ifelse")) {
            return choice();
        }
        DoubleUnaryOperator function = FUNCTIONS.get(name);
        DoubleBinaryOperator pairwise = PAIRWISE.get(name);
        if (function == null && pairwise == null) {
            throw cursor.error("calls " + name + "(); the functions are " + Words.list(FUNCTIONS.keySet())
                    + ", pmin, pmax, ifelse and is.na, and around a whole term " + Calls.AROUND_A_TERM);
        }
        Expression inner = read();
        if (pairwise != null) {
            cursor.need(",");
            inner = inner.with(", ", read(), false, pairwise);
        }
        cursor.need(")");
        Expression result = inner.map(name + "(" + inner.text() + ")", false, function == null ? x -> x : function);
        return function == null || name.equals("abs") ? result : result.partial();
    }

    private Expression absence() {
        String name = cursor.name();
        boolean category = isCategory.test(name);
        cursor.need(")");
        return new Expression(
                "is.na(" + name + ")",
                true,
                new Dependencies(List.of(), Set.of(name), List.of(), false)
                        .and(Dependencies.on(name, x -> truth(Double.isNaN(x)))),
                rows -> category
                        ? Arrays.stream(rows.levels(name))
                                .mapToDouble(level -> truth(level == null))
                                .toArray()
                        : DoubleStream.of(rows.numbers(name))
                                .map(x -> truth(Double.isNaN(x)))
                                .toArray());
    }

    private Expression choice() {
        Expression test = read();
        cursor.need(",");
        Expression yes = read();
        cursor.need(",");
        Expression no = read();
        cursor.need(")");
        return new Expression(
                "ifelse(" + test.text() + ", " + yes.text() + ", " + no.text() + ")",
                yes.logical() && no.logical(),
                test.dependencies().and(yes.dependencies()).and(no.dependencies()),
                rows -> {
                    double[] values = test.on(rows);
                    double[] ifTrue = yes.on(rows);
                    double[] ifFalse = no.on(rows);
                    Arrays.setAll(
                            values, i -> Double.isNaN(values[i]) ? values[i] : values[i] != 0 ? ifTrue[i] : ifFalse[i]);
                    return values;
                });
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
        Expression among =
                Expression.among(name + " " + symbol + " " + (several ? "c(" + listed + ")" : listed), name, levels);
        return symbol.equals("!=") ? among.map(among.text(), true, x -> 1 - x) : among;
    }

    private static double truth(boolean holds) {
        return holds ? 1 : 0;
    }
}
