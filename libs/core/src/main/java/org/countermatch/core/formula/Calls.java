package org.countermatch.core.formula;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.jspecify.annotations.Nullable;

/** Reads a call of a function that stands as a term. */
public final class Calls {
    static final String AROUND_A_TERM = "I, factor, cut, quantiles, ns, per and perSd";

    private static final int MOST_GROUPS = 50;
    private static final int MOST_DF = 20;

    /** By function, the arguments after the first, in order. */
    private static final Map<String, List<String>> ARGUMENTS = Map.of(
            "I",
            List.of(),
            "factor",
            List.of(),
            "as.factor",
            List.of(),
            "perSd",
            List.of(),
            "per",
            List.of("unit"),
            "cut",
            List.of("breaks", "labels", "include.lowest", "right"),
            "quantiles",
            List.of("groups", "of"),
            "ns",
            List.of("df", "knots", "Boundary.knots"));

    private final Cursor cursor;
    private final String function;
    private final Expression argument;
    private final Map<String, List<String>> given = new HashMap<>();
    private final String text;

    private Calls(Cursor cursor, ExpressionParser parser, String function, List<String> keys) {
        this.cursor = cursor;
        this.function = function;
        argument = parser.read();
        StringBuilder written = new StringBuilder(function + "(" + argument.text());
        while (cursor.take(",")) {
            String named = cursor.argumentName();
            String key = named != null
                    ? named
                    : keys.stream()
                            .filter(each -> !given.containsKey(each))
                            .findFirst()
                            .orElse("");
            if (!keys.contains(key) || given.containsKey(key)) {
                throw refusal(
                        keys.isEmpty()
                                ? "takes one argument"
                                : "takes, after its variable, each of these once: " + Words.list(keys));
            }
            List<String> values = parser.constants();
            given.put(key, values);
            String listed = values.stream()
                    .map(value -> numberOf(value) != null || value.matches("TRUE|FALSE") ? value : '"' + value + '"')
                    .collect(Collectors.joining(", "));
            written.append(", ")
                    .append(named == null ? "" : named + " = ")
                    .append(values.size() == 1 ? listed : "c(" + listed + ")");
        }
        cursor.need(")");
        text = written + ")";
    }

    /**
     * Follows the opening parenthesis.
     *
     * @param isCategory has to refuse a name that is no variable
     */
    public static Transform read(Cursor cursor, String function, Predicate<String> isCategory) {
        ExpressionParser parser = new ExpressionParser(cursor, isCategory);
        List<String> keys = ARGUMENTS.get(function);
        Transform transform =
                keys == null ? plain(parser.call(function)) : new Calls(cursor, parser, function, keys).transform();
        if (transform.argument().names().isEmpty()) {
            throw cursor.error("has " + transform.text() + ", which names no variable");
        }
        return transform;
    }

    /** Takes the variable and the closing parenthesis, if that is all that the call has. */
    public static Optional<String> loneVariable(Cursor cursor) {
        int start = cursor.position();
        try {
            String name = cursor.name();
            cursor.need(")");
            return Optional.of(name);
        } catch (InvalidInputException more) {
            cursor.back(start);
            return Optional.empty();
        }
    }

    /** What factor() makes of a number. */
    public static Transform levelsOf(String function, String name) {
        return new Levels(function + "(" + name + ")", Expression.of(name));
    }

    private static Transform plain(Expression call) {
        return call.logical() ? new Levels(call.text(), call) : new Computed(call);
    }

    static boolean rising(List<Double> values) {
        return IntStream.range(1, values.size()).allMatch(i -> values.get(i - 1) < values.get(i));
    }

    private Transform transform() {
        return switch (function) {
            case "I" ->
                argument.logical() ? new Levels(text, argument) : new Computed(argument.map(text, false, x -> x));
            case "perSd" -> new PerUnit(text, argument, Double.NaN, false);
            case "per" -> per();
            case "cut" -> cut();
            case "quantiles" -> quantiles();
            case "ns" -> spline();
            default -> new Levels(text, argument);
        };
    }

    private Transform per() {
        List<Double> unit = numbers("unit");
        if (unit.size() != 1 || !(unit.get(0) > 0) || unit.get(0).isInfinite()) {
            throw refusal("needs a positive amount, as in per(dose, 10)");
        }
        return new PerUnit(text, argument, unit.get(0), true);
    }

    private Transform cut() {
        List<Double> breaks = numbers("breaks").stream().sorted().toList();
        if (breaks.isEmpty() || !rising(breaks)) {
            throw refusal("needs breaks that differ, as in cut(age, c(-Inf, 50, 60, Inf))");
        }
        int count = breaks.size() == 1 ? whole("breaks", 2, MOST_GROUPS) : breaks.size() - 1;
        List<String> names = given.getOrDefault("labels", List.of());
        if (!names.isEmpty() && (names.size() != count || Set.copyOf(names).size() != count)) {
            throw refusal("needs " + count + " labels that differ, or none");
        }
        return new Groups(
                text,
                argument,
                breaks.size() == 1 ? Groups.From.RANGE : Groups.From.FORMULA,
                count,
                breaks.size() == 1 ? List.of() : breaks,
                choice("right", "TRUE", "FALSE"),
                !choice("include.lowest", "FALSE", "TRUE"),
                names);
    }

    private Transform quantiles() {
        return new Groups(
                text,
                argument,
                choice("of", "controls", "cases") ? Groups.From.CONTROLS : Groups.From.CASES,
                whole("groups", 2, MOST_GROUPS),
                List.of(),
                true,
                false,
                List.of());
    }

    private Transform spline() {
        List<Double> knots = numbers("knots").stream().sorted().toList();
        List<Double> boundary = numbers("Boundary.knots").stream().sorted().toList();
        if (given.containsKey("df") == !knots.isEmpty()) {
            throw refusal("needs either df or knots, as in ns(dose, df = 3)");
        }
        Spline spline =
                new Spline(text, argument, knots.isEmpty() ? whole("df", 1, MOST_DF) : 0, knots, boundary, true, false);
        if (Stream.concat(knots.stream(), boundary.stream()).anyMatch(knot -> knot.isInfinite())
                || !rising(knots)
                || !(boundary.isEmpty() || (boundary.size() == 2 && rising(spline.knots())))) {
            throw refusal("needs knots that differ, strictly between its two Boundary.knots");
        }
        return spline;
    }

    /** Whether it is the usual one of the two. */
    private boolean choice(String key, String usual, String other) {
        List<String> value = given.getOrDefault(key, List.of(usual));
        if (!value.equals(List.of(usual)) && !value.equals(List.of(other))) {
            throw refusal("needs " + key + " to be " + usual + " or " + other);
        }
        return value.contains(usual);
    }

    private int whole(String key, int least, int most) {
        List<Double> values = numbers(key);
        double value = values.size() == 1 ? values.get(0) : Double.NaN;
        if (!(value == Math.rint(value) && least <= value && value <= most)) {
            throw refusal("needs " + key + " as a whole number from " + least + " to " + most);
        }
        return (int) value;
    }

    private List<Double> numbers(String key) {
        return given.getOrDefault(key, List.of()).stream()
                .map(value ->
                        Optional.ofNullable(numberOf(value)).orElseThrow(() -> refusal("needs numbers for " + key)))
                .toList();
    }

    private static @Nullable Double numberOf(String value) {
        return value.matches("-?Inf") ? Double.valueOf(value + "inity") : Decimals.parse(value);
    }

    private InvalidInputException refusal(String why) {
        return cursor.error("calls " + function + "(), which " + why);
    }
}
