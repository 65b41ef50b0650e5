package org.countermatch.core.cohort;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** People's values by variable, with a column for each name that anyone has. */
final class ValueColumns {
    private final Map<String, Cells> byName = new LinkedHashMap<>();
    private String[] names = {};
    private Cells[] columns = {};
    private Values.Names keys = new Values.Names(List.of());

    void set(int row, Map<String, Object> values) {
        int placed = 0;
        for (int i = 0; i < columns.length; i++) {
            Object value = values.get(names[i]);
            columns[i].set(row, value);
            placed += value == null ? 0 : 1;
        }
        if (placed < values.size()) {
            values.forEach((name, value) ->
                    byName.computeIfAbsent(name, absent -> new Cells()).set(row, value));
            names = byName.keySet().toArray(names);
            columns = byName.values().toArray(columns);
            keys = new Values.Names(List.of(names));
        }
    }

    Map<String, Object> get(int row) {
        return keys.map(i -> columns[i].get(row));
    }

    @Nullable
    Object get(int row, String name) {
        Cells cells = byName.get(name);
        return cells == null ? null : cells.get(row);
    }
}
