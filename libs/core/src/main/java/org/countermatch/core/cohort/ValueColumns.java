package org.countermatch.core.cohort;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One part of people's records, such as their measurements, with a column for each name that anyone has. */
public final class ValueColumns {
    private final Map<String, ValueColumn> byName = new HashMap<>();
    private String[] names = {};
    private ValueColumn[] columns = {};

    /** Made when a row is first asked for. Readers that race make equal ones. */
    private NamedValues.@Nullable Names keys;

    /** Null if nobody has had the name. */
    public @Nullable ValueColumn find(String name) {
        return byName.get(name);
    }

    /** The column to write to, which is made if need be. */
    public ValueColumn column(String name) {
        ValueColumn column = byName.get(name);
        if (column == null) {
            column = new ValueColumn();
            byName.put(name, column);
            names = Arrays.copyOf(names, names.length + 1);
            columns = Arrays.copyOf(columns, names.length);
            names[names.length - 1] = name;
            columns[names.length - 1] = column;
            keys = null;
        }
        return column;
    }

    public @Nullable Object get(int row, String name) {
        ValueColumn column = byName.get(name);
        return column == null ? null : column.get(row);
    }

    public boolean hasAny(int row) {
        for (ValueColumn column : columns) {
            if (column.has(row)) {
                return true;
            }
        }
        return false;
    }

    Map<String, Object> get(int row) {
        if (columns.length == 0) {
            return Map.of();
        }
        NamedValues.Names known = keys;
        if (known == null) {
            known = new NamedValues.Names(List.of(names));
            keys = known;
        }
        return known.map(i -> columns[i].get(row));
    }

    boolean equalAt(int row, ValueColumns other, int otherRow) {
        return isWithin(row, other, otherRow) && other.isWithin(otherRow, this, row);
    }

    private boolean isWithin(int row, ValueColumns other, int otherRow) {
        for (int i = 0; i < columns.length; i++) {
            Object value = columns[i].get(row);
            if (value != null && !value.equals(other.get(otherRow, names[i]))) {
                return false;
            }
        }
        return true;
    }

    <T> Map<String, T> get(int row, Function<Object, T> shown) {
        if (!hasAny(row)) {
            return Map.of();
        }
        Map<String, T> values = new HashMap<>();
        for (int i = 0; i < columns.length; i++) {
            Object value = columns[i].get(row);
            if (value != null) {
                values.put(names[i], shown.apply(value));
            }
        }
        return values;
    }

    <T> void set(int row, Map<String, T> values, Function<T, Object> stored) {
        clear(row);
        if (!values.isEmpty()) {
            values.forEach((name, value) -> column(name).set(row, stored.apply(value)));
        }
    }

    void clear(int row) {
        for (ValueColumn column : columns) {
            column.setNumber(row, Double.NaN);
        }
    }

    /** Takes the values that another's row has, and keeps the rest. */
    void merge(int row, ValueColumns from, int fromRow) {
        for (int i = 0; i < from.columns.length; i++) {
            if (from.columns[i].has(fromRow)) {
                (i < names.length && names[i].equals(from.names[i]) ? columns[i] : column(from.names[i]))
                        .copy(row, from.columns[i], fromRow);
            }
        }
    }
}
