package org.countermatch.core;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The ids that belong to each key. */
public final class Index<K> {
    private final Map<K, Set<String>> entries;

    public Index(Map<K, Set<String>> entries) {
        this.entries = entries;
    }

    public void link(K key, String id) {
        entries.computeIfAbsent(key, absent -> new HashSet<>(2)).add(id);
    }

    public void unlink(K key, String id) {
        Set<String> linked = entries.get(key);
        if (linked != null && linked.remove(id) && linked.isEmpty()) {
            entries.remove(key);
        }
    }

    public Set<String> get(K key) {
        return entries.getOrDefault(key, Set.of());
    }

    public Set<K> keys() {
        return entries.keySet();
    }
}
