package org.countermatch.core.panel;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A panel's analytes, each with a place that it keeps for good. */
public final class AnalyteList {
    public static final int MOST = 25_000;

    private final List<Assay> assays = new ArrayList<>();
    private final Map<String, List<Integer>> byName = new HashMap<>();

    /**
     * How one analyte is measured.
     *
     * @param code the lab's own, which tells two assays of one analyte apart; empty if there is none
     * @param logged whether its values are base 2 logarithms
     */
    public record Assay(String name, String code, boolean logged) {
        private String inFull() {
            return code.isEmpty() ? name : name + " (" + code + ")";
        }
    }

    public AnalyteList(List<Assay> known) {
        known.forEach(this::append);
    }

    public List<Assay> assays() {
        return Collections.unmodifiableList(assays);
    }

    public int size() {
        return assays.size();
    }

    /** Adds it if it is new. One with no code is the assay that has its name, with or without the code, if only one has. */
    public int place(Assay assay) {
        List<Integer> alike = byName.getOrDefault(assay.name, List.of());
        for (int place : alike) {
            if (assays.get(place).code.equals(assay.code) || (assay.code.isEmpty() && alike.size() == 1)) {
                return place;
            }
        }
        return append(assay);
    }

    /** By label, in natural order, the places of some analytes. A label has the code only where the name alone would not do. */
    public Map<String, Integer> labels(BitSet places) {
        Map<String, Long> uses = places.stream()
                .mapToObj(place -> assays.get(place).name)
                .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
        Map<String, Map.Entry<String, Integer>> sorted = new TreeMap<>();
        places.stream().forEach(place -> {
            Assay assay = assays.get(place);
            String label = uses.getOrDefault(assay.name, 0L) > 1 ? assay.inFull() : assay.name;
            sorted.put(NaturalOrder.key(label), Map.entry(label, place));
        });
        Map<String, Integer> labels = new LinkedHashMap<>();
        sorted.values().forEach(each -> labels.put(each.getKey(), each.getValue()));
        return labels;
    }

    private int append(Assay assay) {
        Stream.of(assay.name, assay.inFull())
                .distinct()
                .forEach(name -> byName.computeIfAbsent(name, absent -> new ArrayList<>(1))
                        .add(assays.size()));
        assays.add(assay);
        return assays.size() - 1;
    }
}
