package org.countermatch.core.formula;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** A function in a formula, which makes one or more columns from an expression. {@link Calls} lists each under its name. */
public interface Transform {
    /** As it is written, which is also the term's name. */
    String text();

    Expression argument();

    /** Whether it sorts people into levels, of which the first is the reference. */
    default boolean grouped() {
        return false;
    }

    /** The levels that occur in these rows, in order; or if it is not grouped, the names of its columns. A lone column has none. */
    default List<String> labels(Inputs rows) {
        return List.of("");
    }

    /** How many columns its arguments ask for, besides that of a reference. */
    default int statedColumns() {
        return 1;
    }

    /** NaN where it cannot be computed. */
    double[] column(Inputs rows, String label);

    /** If it is grouped, a number for each row that is the same where the level is; NaN where it has none. */
    default double[] codes(Inputs rows) {
        return argument().on(rows);
    }

    /** A level in words. */
    default String describe(String label) {
        return label;
    }

    /** How much of the argument its one coefficient is for; empty unless it is a multiple of the argument. */
    default OptionalDouble unit() {
        return OptionalDouble.empty();
    }

    /** Whether it has to be {@link #settled} before it makes columns. */
    default boolean needsData() {
        return false;
    }

    /** This function with its numbers taken from the data.
     *
     * @throws IllegalArgumentException with a sentence for the user, if the data cannot settle it */
    default Transform settled(Participants data, Consumer<String> warn) {
        return this;
    }

    default Optional<FromData> fromData() {
        return Optional.empty();
    }

    /** For ordered groups, one column of scores to test a trend with. */
    default Optional<Transform> trend(Participants data) {
        return Optional.empty();
    }
}
