package org.countermatch.core.formula;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The formula of a derived variable: a number, or a category that cut(), factor() or ifelse() with texts gives. Two are equal if they read the same.
 *
 * @param expression its text and what it reads; and for a number, its value
 * @param category null for a number
 * @param levels those that it can give, with the usual reference first; empty where only the data can tell
 */
public record Recipe(
        Expression expression, @Nullable Function<Inputs, @Nullable String[]> category, List<String> levels) {

    public static Recipe of(Expression number) {
        return new Recipe(number, null, List.of());
    }

    /**
     * Reads a whole formula.
     *
     * @param levelsOf a category's declared levels, or null for a number. It has to refuse a name that is no variable
     */
    public static Recipe read(Cursor cursor, Function<String, @Nullable List<String>> levelsOf) {
        Recipe recipe = category(cursor, levelsOf);
        if (recipe == null) {
            recipe = of(new ExpressionParser(cursor, name -> levelsOf.apply(name) != null).read());
        }
        if (!cursor.atEnd()) {
            throw cursor.expected("an operator, or the end");
        }
        if (recipe.expression.names().isEmpty()) {
            throw cursor.error("names no variable");
        }
        return recipe;
    }

    /** Null, with the cursor where it was, unless what follows gives a category. */
    private static @Nullable Recipe category(Cursor cursor, Function<String, @Nullable List<String>> levelsOf) {
        int start = cursor.position();
        String text = cursor.quoted();
        if (text != null) {
            return labelled(
                    '"' + text + '"',
                    Dependencies.NONE,
                    List.of(text),
                    rows -> Collections.nCopies(rows.size(), text).toArray(String[]::new));
        }
        String name = Objects.requireNonNullElse(cursor.optionalName(), "");
        Predicate<String> isCategory = each -> levelsOf.apply(each) != null;
        Recipe found = null;
        if (!cursor.take("(")) {
            List<String> levels =
                    !name.isEmpty() && !name.equals("Inf") && (cursor.sees(",") || cursor.sees(")") || cursor.atEnd())
                            ? levelsOf.apply(name)
                            : null;
            found = levels == null
                    ? null
                    : labelled(name, Dependencies.on(name, x -> x), levels, rows -> rows.levels(name));
        } else if (name.equals("ifelse")) {
            found = cursor.nested(() -> choice(cursor, levelsOf)).orElse(null);
        } else if (name.matches("cut|(as\\.)?factor|quantiles|ns|perSd")) {
            found = grouped(cursor, Calls.read(cursor, name, isCategory));
        }
        if (found == null) {
            cursor.back(start);
        }
        return found;
    }

    /** The level that is left when no test holds comes first, so that it is the reference. */
    private static Optional<Recipe> choice(Cursor cursor, Function<String, @Nullable List<String>> levelsOf) {
        Expression test = new ExpressionParser(cursor, name -> levelsOf.apply(name) != null).read();
        cursor.need(",");
        Recipe yes = category(cursor, levelsOf);
        if (yes == null) {
            return Optional.empty();
        }
        cursor.need(",");
        Recipe no = category(cursor, levelsOf);
        if (no == null) {
            throw cursor.expected("a text in quotes or a category, as in the other branch of ifelse(),");
        }
        cursor.need(")");
        return Optional.of(labelled(
                "ifelse(" + test.text() + ", " + yes.expression.text() + ", " + no.expression.text() + ")",
                test.dependencies().and(yes.expression.dependencies()).and(no.expression.dependencies()),
                yes.levels.isEmpty() || no.levels.isEmpty()
                        ? List.of()
                        : Stream.concat(no.levels.stream(), yes.levels.stream())
                                .distinct()
                                .toList(),
                rows -> {
                    double[] holds = test.on(rows);
                    @Nullable String[] ifTrue = requireNonNull(yes.category).apply(rows);
                    @Nullable
                    String[] levels = requireNonNull(no.category).apply(rows).clone();
                    for (int i = 0; i < holds.length; i++) {
                        levels[i] = Double.isNaN(holds[i]) ? null : holds[i] != 0 ? ifTrue[i] : levels[i];
                    }
                    return levels;
                }));
    }

    private static Recipe grouped(Cursor cursor, Transform transform) {
        if (transform.needsData() || !transform.grouped()) {
            throw cursor.error(
                    "has " + transform.text()
                            + ", which is more than a function of one person's values. State the cuts, or use it in a model's formula");
        }
        Expression argument = transform.argument();
        if (transform instanceof Groups groups) {
            List<Double> breaks = groups.breaks();
            List<String> levels = IntStream.range(0, breaks.size() - 1)
                    .mapToObj(groups::label)
                    .toList();
            boolean open =
                    breaks.get(0).isInfinite() && breaks.get(breaks.size() - 1).isInfinite();
            Dependencies reads = !open
                    ? argument.dependencies().partial()
                    : argument.isVariable()
                            ? Dependencies.on(argument.text(), groups::codeOf)
                            : argument.dependencies();
            return labelled(
                    transform.text(), reads, levels, rows -> named(groups.codes(rows), code -> levels.get((int) code)));
        }
        return labelled(
                transform.text(),
                argument.dependencies(),
                List.of(),
                rows -> named(argument.on(rows), ((Levels) transform)::label));
    }

    private static @Nullable String[] named(double[] codes, DoubleFunction<String> name) {
        @Nullable String[] levels = new String[codes.length];
        for (int i = 0; i < codes.length; i++) {
            levels[i] = Double.isFinite(codes[i]) ? name.apply(codes[i]) : null;
        }
        return levels;
    }

    private static Recipe labelled(
            String text, Dependencies reads, List<String> levels, Function<Inputs, @Nullable String[]> category) {
        return new Recipe(
                new Expression(text, false, reads, rows -> {
                    throw new IllegalStateException("a category is no number");
                }),
                category,
                levels);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Recipe recipe && expression.equals(recipe.expression);
    }

    @Override
    public int hashCode() {
        return expression.hashCode();
    }
}
