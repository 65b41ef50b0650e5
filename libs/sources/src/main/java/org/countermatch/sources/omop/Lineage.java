package org.countermatch.sources.omop;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.jspecify.annotations.Nullable;

/** Which of the concepts that a study names each concept descends from. */
final class Lineage {
    static final String TABLE = "concept_ancestor";
    static final String ANCESTOR = "ancestor_concept_id";
    static final String DESCENDANT = "descendant_concept_id";

    private final Map<String, Set<String>> ancestors = new HashMap<>();

    Lineage(CdmTables tables, DeliveryWriter out) {
        Set<Long> concepts = out.request().filter().concepts();
        if (concepts.isEmpty()) {
            return;
        }
        Set<String> named = concepts.stream().map(String::valueOf).collect(Collectors.toSet());
        if (tables.has(TABLE)) {
            tables.scanAncestry(concepts, row -> {
                String ancestor = row.id(ANCESTOR);
                if (named.contains(ancestor)) {
                    ancestors
                            .computeIfAbsent(String.valueOf(row.id(DESCENDANT)), absent -> new TreeSet<>())
                            .add(ancestor);
                }
            });
        }
        if (ancestors.isEmpty()) {
            out.warn((tables.has(TABLE) ? TABLE + " has none of the study's concepts" : "there is no table " + TABLE)
                    + ", so a concept matches only itself, and none of its descendants.");
        }
    }

    /** A record's standard concept, then its source concept and the named ancestors of both. The concept 0 is none. */
    String of(@Nullable String standard, @Nullable String source) {
        Set<String> all = new LinkedHashSet<>();
        for (String concept : Arrays.asList(standard, source)) {
            if (concept != null && !concept.equals("0")) {
                all.add(concept);
                all.addAll(ancestors.getOrDefault(concept, Set.of()));
            }
        }
        return String.join(" ", all);
    }
}
