package org.countermatch.core.fit;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import org.countermatch.core.study.Variable;
import org.jspecify.annotations.Nullable;

/** The values that a model is fitted to. Every row has all of its variables. */
record Rows(int size, Values values) {
    interface Values {
        @Nullable
        Object at(int row, Variable variable);
    }

    static Rows of(List<Map<String, Object>> rows) {
        return new Rows(rows.size(), (row, variable) -> rows.get(row).get(variable.name()));
    }

    Object value(int row, Variable variable) {
        return requireNonNull(values.at(row, variable));
    }
}
