package org.countermatch.tables;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.countermatch.core.Words;
import org.countermatch.core.cohort.Amendment;
import org.jspecify.annotations.Nullable;

/** Gathers the rows of each person's history or exposure, wherever in the file they stand. */
final class Series<T> {
    /** Whose series it is, and of what. */
    record Key(String id, String name) {}

    private final Map<Key, List<T>> entries = new LinkedHashMap<>();
    private final Map<Key, Long> firstRows = new HashMap<>();
    private final Set<Key> declaredEmpty = new HashSet<>();

    /** A null entry is a row that says that the series is complete and empty. */
    void add(Row row, Column name, Key key, @Nullable T entry) {
        Long first = firstRows.putIfAbsent(key, row.number());
        if (first != null && (entry == null || declaredEmpty.contains(key))) {
            row.error(
                    name,
                    key.name() + " of " + Words.quote(key.id()) + " is also in row " + first
                            + ", but a row with no times says that there is nothing to list");
        }
        List<T> list = entries.computeIfAbsent(key, absent -> new ArrayList<>());
        if (entry == null) {
            declaredEmpty.add(key);
        } else {
            list.add(entry);
        }
    }

    void report(PersonReader.Sink sink, BiFunction<Key, List<T>, Amendment> amendment) {
        entries.forEach((key, list) -> sink.accept(requireNonNull(firstRows.get(key)), amendment.apply(key, list)));
    }
}
