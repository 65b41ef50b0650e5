package org.countermatch.core.study.table;

import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.document.Section;

/**
 * How a study's specimens went to the lab, in sum.
 *
 * @param people each once
 * @param duplicates the places of a second code on the same plate
 * @param bridges the places of people who had been on an earlier plate
 */
public record Plates(int plates, int people, int duplicates, int bridges) {
    public static Plates read(Section section) {
        return new Plates(
                section.integer("plates", 1, Integer.MAX_VALUE),
                section.integer("people", 0, Integer.MAX_VALUE),
                section.integer("duplicates", 0, Integer.MAX_VALUE),
                section.integer("bridges", 0, Integer.MAX_VALUE));
    }

    /** As {@link #read} takes it. */
    public Map<String, Object> toMap() {
        return new TreeMap<>(Map.of("plates", plates, "people", people, "duplicates", duplicates, "bridges", bridges));
    }
}
