package org.countermatch.core.study;

import java.util.Comparator;
import java.util.List;
import org.countermatch.core.Decimals;
import org.jspecify.annotations.Nullable;

/** Something known about people. Its values are Doubles, except a category's, which are Strings. */
public sealed interface Variable {
    String name();

    /** Whether it is of the costly kind, collected for sampled people only. */
    boolean measured();

    /** A variable with one value per person, read from a column. */
    sealed interface Fixed extends Variable {
        String column();
    }

    /** A number. */
    record Numeric(String name, boolean measured, String column) implements Fixed {}

    /**
     * One of several levels.
     *
     * @param reference null: the first level
     * @param levels empty: whatever the data holds
     */
    record Category(
            String name,
            boolean measured,
            String column,
            @Nullable String reference,
            List<String> levels) implements Fixed {

        /** The order of coefficients: the reference first, then as declared, or numbers by size before other text. */
        public Comparator<String> order() {
            Comparator<String> referenceFirst = Comparator.comparing(level -> !level.equals(reference));
            return referenceFirst
                    .thenComparingInt(levels::indexOf)
                    .thenComparing(Decimals::parse, Comparator.nullsLast(Comparator.naturalOrder()))
                    .thenComparing(Comparator.naturalOrder());
        }
    }

    /** A number that changes: at t, the last value dated strictly before t − lag, or else the initial one. */
    record History(String name, boolean measured, @Nullable Double initial, double lag) implements Variable {}

    /** Σ intensity × time spent in an exposure's periods before t − lag. A duration takes every intensity as 1. */
    record Accrued(String name, boolean measured, String exposure, double lag, boolean duration) implements Variable {}
}
