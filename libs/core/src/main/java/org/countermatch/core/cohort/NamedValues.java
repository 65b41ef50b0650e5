package org.countermatch.core.cohort;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** One person's values, as an immutable map that shares its keys with everyone else's. It is far cheaper to make than another. */
public final class NamedValues extends AbstractMap<String, Object> {
    private final Names names;
    private final @Nullable Object[] values;

    /** The keys, each with its position. */
    public static final class Names {
        private final List<String> order;
        private final Map<String, Integer> positions = new HashMap<>();

        public Names(List<String> order) {
            this.order = List.copyOf(order);
            order.forEach(name -> positions.put(name, positions.size()));
        }

        /** Asks for the value at each position, of which null is none. */
        public Map<String, Object> map(IntFunction<@Nullable Object> valueAt) {
            @Nullable Object[] values = new Object[order.size()];
            boolean any = false;
            for (int i = 0; i < values.length; i++) {
                values[i] = valueAt.apply(i);
                any |= values[i] != null;
            }
            return any ? new NamedValues(this, values) : Map.of();
        }
    }

    private NamedValues(Names names, @Nullable Object[] values) {
        this.names = names;
        this.values = values;
    }

    static Map<String, Object> immutable(Map<String, Object> values) {
        return values instanceof NamedValues ? values : Map.copyOf(values);
    }

    @Override
    public @Nullable Object get(Object name) {
        Integer position = names.positions.get(name);
        return position == null ? null : values[position];
    }

    @Override
    public boolean containsKey(Object name) {
        return get(name) != null;
    }

    @Override
    public int size() {
        int size = 0;
        for (Object value : values) {
            size += value == null ? 0 : 1;
        }
        return size;
    }

    @Override
    public void forEach(BiConsumer<? super String, ? super Object> action) {
        for (int i = 0; i < values.length; i++) {
            if (values[i] != null) {
                action.accept(names.order.get(i), values[i]);
            }
        }
    }

    @Override
    public Set<Entry<String, Object>> entrySet() {
        List<Entry<String, Object>> entries = new ArrayList<>(values.length);
        for (int i = 0; i < values.length; i++) {
            Object value = values[i];
            if (value != null) {
                entries.add(Map.entry(names.order.get(i), value));
            }
        }
        return new AbstractSet<>() {
            @Override
            public Iterator<Entry<String, Object>> iterator() {
                return Collections.unmodifiableList(entries).iterator();
            }

            @Override
            public int size() {
                return entries.size();
            }
        };
    }
}
