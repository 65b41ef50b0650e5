package org.countermatch.core.document;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A file's nested maps and lists in their standard spelling, for writing it back, comparing it as written and deriving another. */
public record Document(Map<String, Object> asMap) {

    /** The value of one key, if it is there. */
    public Optional<Object> find(String... path) {
        Object found = asMap;
        for (String key : path) {
            found = found instanceof Map<?, ?> map ? map.get(key) : null;
        }
        return Optional.ofNullable(found);
    }

    /** Whether another has the same under one key, or lacks it too. */
    public boolean agreesOn(String key, Document other) {
        return find(key).equals(other.find(key));
    }

    /** With one key set, such as {@code with(3, "design", "controls")}. */
    public Document with(Object value, String... path) {
        return new Document(put(asMap, List.of(path), value));
    }

    /** With some top-level keys left out. */
    public Document without(String... keys) {
        Map<String, Object> rest = new LinkedHashMap<>(asMap);
        Stream.of(keys).forEach(rest::remove);
        return new Document(rest);
    }

    private static Map<String, Object> put(@Nullable Object section, List<String> path, Object value) {
        Map<String, Object> copy = new LinkedHashMap<>();
        if (section instanceof Map<?, ?> map) {
            map.forEach((key, kept) -> copy.put(key.toString(), kept));
        }
        String key = path.get(0);
        copy.put(key, path.size() == 1 ? value : put(copy.get(key), path.subList(1, path.size()), value));
        return copy;
    }
}
