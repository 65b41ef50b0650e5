package org.countermatch.core.study.variable;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.countermatch.core.formula.Dependencies;
import org.countermatch.core.formula.Inputs;
import org.countermatch.core.formula.Recipe;
import org.jspecify.annotations.Nullable;

/** A number or a category that is worked out from other variables. Nothing of it is sent or stored. */
public sealed interface Derived extends Variable {
    Recipe recipe();

    /** The variables that its formula names. */
    List<Variable> inputs();

    /** Null for a number. */
    @Nullable
    Category kind();

    /** One whose inputs are all columns serves wherever a column does. */
    static Derived of(String name, Recipe recipe, List<Variable> inputs, @Nullable Category kind) {
        return inputs.stream().anyMatch(Variable::changes)
                ? new Changing(name, recipe, inputs, kind)
                : new Steady(name, recipe, inputs, kind);
    }

    /** Of columns alone. */
    record Steady(
            String name,
            Recipe recipe,
            List<Variable> inputs,
            @Nullable Category kind) implements Derived, Fixed {
        @Override
        public String column() {
            return name;
        }

        @Override
        public Source source() {
            return Source.COMPUTED;
        }

        @Override
        public boolean changes() {
            return false;
        }

        @Override
        public String series() {
            return name;
        }

        @Override
        public @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
            return Derived.super.valueAt(person, calendarTime, merging);
        }

        @Override
        public int phaseAt(PersonData person, double calendarTime, boolean merging) {
            return 0;
        }

        @Override
        public boolean collected(PersonData person) {
            return Derived.super.collected(person);
        }

        @Override
        public @Nullable Object dataOf(PersonData person) {
            return Derived.super.dataOf(person);
        }
    }

    /** With an input that changes with time. */
    record Changing(
            String name,
            Recipe recipe,
            List<Variable> inputs,
            @Nullable Category kind) implements Derived {}

    /** Null where it is missing or cannot be computed. The function gives the values of variables that are not derived. */
    default @Nullable Object valueOf(Function<Variable, @Nullable Object> values) {
        Inputs row = Inputs.ofOne(name -> {
            Variable input = input(name);
            return input instanceof Derived derived ? derived.valueOf(values) : values.apply(input);
        });
        return kind() != null ? levels(row)[0] : finite(numbers(row)[0]);
    }

    default double[] numbers(Inputs rows) {
        return recipe().expression().on(rows);
    }

    /** A level that the study does not list is none. */
    default @Nullable String[] levels(Inputs rows) {
        @Nullable
        String[] levels = requireNonNull(recipe().category()).apply(rows).clone();
        List<String> listed = requireNonNull(kind()).levels();
        for (int i = 0; i < levels.length && !listed.isEmpty(); i++) {
            levels[i] = levels[i] != null && listed.contains(levels[i]) ? levels[i] : null;
        }
        return levels;
    }

    /**
     * Adds what settles its value, of the variables that change. A formula can come back to an earlier value within a {@linkplain #phaseAt phase}, but
     * these marks cannot.
     */
    default void addMarks(Function<Variable, @Nullable Object> values, List<Double> marks) {
        for (Dependencies.Watch watch : recipe().expression().dependencies().watches()) {
            Variable input = input(watch.name());
            if (input instanceof Derived derived) {
                derived.addMarks(values, marks);
            } else if (input.changes()) {
                marks.add(
                        watch.mark().applyAsDouble(values.apply(input) instanceof Double number ? number : Double.NaN));
            }
        }
    }

    /** Whether it is sure to have a value wherever its inputs have. */
    default boolean total() {
        Category kind = kind();
        return recipe().expression().dependencies().total()
                && (kind == null
                        || kind.levels().isEmpty()
                        || !recipe().levels().isEmpty())
                && inputs().stream().allMatch(input -> !(input instanceof Derived derived) || derived.total());
    }

    /** How many times its formula reads a variable, with the formulas of derived ones written out. */
    default long reads() {
        return recipe().expression().dependencies().watches().stream()
                .mapToLong(watch -> input(watch.name()) instanceof Derived derived ? derived.reads() : 1)
                .sum();
    }

    @Override
    default List<Variable> sources() {
        return inputs().stream()
                .flatMap(input -> input.sources().stream())
                .distinct()
                .toList();
    }

    @Override
    default List<Variable> needs() {
        return Variables.neededBy(recipe().expression(), inputs());
    }

    @Override
    default boolean measured() {
        return inputs().stream().anyMatch(Variable::measured);
    }

    @Override
    default Source source() {
        return Source.COMPUTED;
    }

    @Override
    default String series() {
        return name();
    }

    @Override
    default @Nullable Object valueAt(PersonData person, double calendarTime, boolean merging) {
        return valueOf(input -> input.valueAt(person, calendarTime, merging));
    }

    @Override
    default int phaseAt(PersonData person, double calendarTime, boolean merging) {
        int sum = 0;
        for (Variable input : inputs()) {
            sum += input.phaseAt(person, calendarTime, merging);
        }
        return sum;
    }

    @Override
    default boolean collected(PersonData person) {
        return needs().stream().allMatch(input -> input.collected(person));
    }

    @Override
    default @Nullable Object dataOf(PersonData person) {
        return inputs().stream()
                .map(input -> Optional.ofNullable(input.dataOf(person)))
                .toList();
    }

    @Override
    default Optional<Category> asCategory() {
        return Optional.ofNullable(kind());
    }

    private Variable input(String name) {
        for (Variable input : inputs()) {
            if (input.name().equals(name)) {
                return input;
            }
        }
        throw new IllegalArgumentException(name + " is not among the inputs");
    }

    private static @Nullable Double finite(double value) {
        // Adding zero turns -0 into 0, so that equal values match.
        return Double.isFinite(value) ? value + 0.0 : null;
    }
}
