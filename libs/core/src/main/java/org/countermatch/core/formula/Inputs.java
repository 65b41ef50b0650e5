package org.countermatch.core.formula;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Rows of values, by the variable's name. */
public interface Inputs {
    int size();

    /** A new array, with NaN for a missing value. */
    double[] numbers(String name);

    @Nullable
    String[] levels(String name);

    /** One row. */
    static Inputs ofOne(Function<String, @Nullable Object> values) {
        return new Inputs() {
            @Override
            public int size() {
                return 1;
            }

            @Override
            public double[] numbers(String name) {
                return new double[] {values.apply(name) instanceof Double number ? number : Double.NaN};
            }

            @Override
            public @Nullable String[] levels(String name) {
                @Nullable String[] levels = new String[1];
                levels[0] = (String) values.apply(name);
                return levels;
            }
        };
    }
}
