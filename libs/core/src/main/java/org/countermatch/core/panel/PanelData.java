package org.countermatch.core.panel;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.Words;

/** All that is known of one panel. Several threads may read it while none writes. */
public final class PanelData {
    public static final long MOST_VALUES = 200_000_000;

    /** Of a table that passes the limit. */
    public static final String TOO_MANY = "would give the panel more than "
            + Words.count(MOST_VALUES, "value", "values") + "; divide it into several panels";

    private final AnalyteList analytes;
    private final Map<String, List<Readout>> people = new HashMap<>();

    public PanelData(AnalyteList analytes) {
        this.analytes = analytes;
    }

    public AnalyteList analytes() {
        return analytes;
    }

    /** Adds what was sent for someone. */
    public void add(String id, List<Readout> sent) {
        people.put(id, Readout.merged(of(id), sent));
    }

    /** Adds a readout as it was stored, after those that stood before it. */
    public void restore(String id, Readout stored) {
        people.computeIfAbsent(id, absent -> new ArrayList<>(1)).add(stored);
    }

    /** In order: where several have a value, the last one's is in use. */
    public List<Readout> of(String id) {
        return people.getOrDefault(id, List.of());
    }

    /** Those who have a value that counts as their measurement. */
    public List<String> measured() {
        return people.keySet().stream()
                .filter(id -> Readout.measures(of(id)))
                .sorted()
                .toList();
    }

    /** How many values it has room for. */
    public long size() {
        return people.values().stream()
                .flatMap(List::stream)
                .mapToLong(readout -> readout.values().length)
                .sum();
    }

    /** By label, in natural order, the places of the analytes of which anyone has a value. */
    public Map<String, Integer> labels() {
        BitSet used = new BitSet();
        people.values().forEach(readouts -> readouts.forEach(readout -> readout.mark(used)));
        return analytes.labels(used);
    }
}
