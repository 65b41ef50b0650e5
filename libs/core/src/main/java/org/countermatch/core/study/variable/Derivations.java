package org.countermatch.core.study.variable;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.countermatch.core.Words;
import org.countermatch.core.document.Section;
import org.countermatch.core.formula.Cursor;
import org.countermatch.core.formula.Expression;
import org.countermatch.core.formula.Recipe;
import org.jspecify.annotations.Nullable;

/** Reads the formulas of derived variables, and the conditions of subsets. */
public final class Derivations {
    private static final String FORMULA = "formula";
    private static final int MOST_READS = 2000;

    private Derivations() {}

    /** @param named has to refuse a name that is no variable */
    static Derived variable(String name, Section section, Function<String, Variable> named) {
        Recipe recipe = recipe(section, FORMULA, named);
        List<Variable> inputs = recipe.expression().names().stream().map(named).toList();
        Derived derived = Derived.of(
                name, recipe, inputs, recipe.category() == null ? null : category(name, section, recipe, inputs));
        if (derived.reads() > MOST_READS) {
            throw section.error(
                    FORMULA,
                    "reads variables more than " + MOST_READS + " times, once the derived ones are written out");
        }
        return derived;
    }

    /** A yes or a no for each person and time, as a variable whose name no study can give. */
    public static Derived condition(Section section, String key, Function<String, Variable> named) {
        Recipe recipe = recipe(section, key, named);
        if (!recipe.expression().logical()) {
            throw section.error(key, "must be a condition, such as age >= 70 or smoker == 1");
        }
        return Derived.of(
                "(" + key + ")",
                recipe,
                recipe.expression().names().stream().map(named).toList(),
                null);
    }

    /** That a variable has a value, beside any other condition. */
    public static Derived narrowed(@Nullable Derived condition, Variable by, Object value) {
        Expression is = Expression.is(by.name(), value);
        return condition == null
                ? Derived.of("(level)", Recipe.of(is), List.of(by), null)
                : Derived.of(
                        "(level)", Recipe.of(is.and(Expression.of(condition.name()))), List.of(by, condition), null);
    }

    /** Refuses a comparison with a level that its category does not list. */
    public static void checkLevels(
            Expression expression, Section section, String key, Function<String, Variable> named) {
        for (Map.Entry<String, String> pair : expression.dependencies().compared()) {
            List<String> levels =
                    named.apply(pair.getKey()).asCategory().orElseThrow().levels();
            if (!levels.isEmpty() && !levels.contains(pair.getValue())) {
                throw section.error(
                        key,
                        "compares " + pair.getKey() + " with " + Words.quote(pair.getValue()) + "; its levels are "
                                + Words.list(levels));
            }
        }
    }

    private static Recipe recipe(Section section, String key, Function<String, Variable> named) {
        Recipe recipe = Recipe.read(
                new Cursor(section.text(key), message -> section.error(key, message)),
                name -> named.apply(name)
                        .asCategory()
                        .map(category -> category.levels().stream()
                                .sorted(category.order())
                                .toList())
                        .orElse(null));
        checkLevels(recipe.expression(), section, key, named);
        for (String name : recipe.expression().names()) {
            if (named.apply(name) instanceof Panel panel) {
                throw Variables.wholePanel(section, key, panel);
            }
        }
        return recipe;
    }

    /** Where it passes on the levels of another category, it takes that one's reference. */
    private static Variable.Category category(String name, Section section, Recipe recipe, List<Variable> inputs) {
        List<String> listed = section.distinctTexts("levels");
        if (!listed.isEmpty() && !listed.containsAll(recipe.levels())) {
            throw section.error("levels", "must list all that the formula can give: " + Words.list(recipe.levels()));
        }
        List<String> levels = listed.isEmpty() ? recipe.levels() : listed;
        String reference = section.optionalText("reference");
        if (reference != null && !levels.isEmpty() && !levels.contains(reference)) {
            throw section.error("reference", "must be one of the levels: " + Words.list(levels));
        }
        String usual = !levels.isEmpty()
                ? levels.get(0)
                : inputs.stream()
                        .filter(input ->
                                recipe.expression().text().matches(".*, " + Pattern.quote(input.name()) + "[,)].*"))
                        .flatMap(input -> input.asCategory().map(Variable.Category::reference).stream())
                        .findFirst()
                        .orElse(null);
        return new Variable.Category(
                name,
                inputs.stream().anyMatch(Variable::measured),
                name,
                reference != null ? reference : usual,
                levels);
    }
}
