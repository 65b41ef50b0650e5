package org.countermatch.intake;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.countermatch.core.Words;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.panel.PanelFile;
import org.countermatch.intake.panel.SentPanel;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.Source;

/** A study's panels, put together from files for offline work. */
public final class PanelTables {
    private final Map<String, PanelData> byName = new HashMap<>();

    /**
     * What one file gave.
     *
     * @param people by id, the first row of each
     */
    public record Added(Reading reading, Map<String, Long> people) {}

    /** Reads a table by id; or by code, if any of its samples has one of the key's. */
    public Added add(Study study, Panel panel, Source source, List<BatchTables.Place> key, LongConsumer progress) {
        PanelData data = byName.computeIfAbsent(panel.name(), absent -> new PanelData(new AnalyteList(List.of())));
        SentPanel sent = new PanelFile(study, panel, source, data, progress).read();
        Map<String, BatchTables.Place> places = key.stream()
                .collect(Collectors.toMap(place -> place.specimen().code(), place -> place, (first, second) -> first));
        boolean byCode =
                sent.samples().keySet().stream().anyMatch(name -> places.containsKey(name.toUpperCase(Locale.ROOT)));
        Map<String, Long> people = new HashMap<>();
        sent.samples().forEach((name, sample) -> {
            BatchTables.Place place = places.get(name.toUpperCase(Locale.ROOT));
            if (byCode && place == null) {
                throw source.error(
                        sample.row(),
                        Words.quote(name)
                                + " is no code of the key. If it is one of the lab's own samples, name it as variables."
                                + panel.name() + ".controls");
            }
            String id = place == null ? name : place.specimen().id();
            data.add(
                    id,
                    place == null
                            ? sample.readouts()
                            : sample.issued(place.batch(), place.specimen().duplicate()));
            people.putIfAbsent(id, sample.row());
        });
        return new Added(sent.reading(), people);
    }

    public Panels values() {
        return new Panels(byName);
    }
}
