package org.countermatch.core.fit.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.Words;
import org.countermatch.core.fit.UnfitModelException;
import org.countermatch.core.panel.PanelColumns;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.study.model.Model;
import org.countermatch.core.study.variable.Analyte;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.core.study.variable.Plate;

/** Gives people the values of the analytes that a model names, so that it is fitted to them as to any measured number. */
final class NamedAnalytes {
    private NamedAnalytes() {}

    /** Unless the model is of a whole panel, its batch is the plate of the first of them. */
    static Analysis addTo(Analysis analysis, Model model) {
        List<Overlay.Values> values = new ArrayList<>();
        Map<Panel, PanelColumns> columns = new HashMap<>();
        for (Analyte analyte : of(model)) {
            PanelData data = analysis.panels().of(analyte.panel());
            PanelColumns people =
                    columns.computeIfAbsent(analyte.panel(), absent -> new PanelColumns(data, id -> true));
            int place = data.labels().getOrDefault(analyte.label(), -1);
            if (values.isEmpty()
                    && model.panel().isEmpty()
                    && model.allVariables().contains(Plate.BATCH)) {
                values.add(Overlay.Values.ofPlates(people, people.plates(place)));
            }
            values.add(Overlay.Values.ofNumbers(analyte, people, people.values(place)));
        }
        return values.isEmpty() ? analysis : new Overlay(analysis, true, true).with(values);
    }

    /** Refuses a name that a panel with values does not have, and a batch where no plate is known. */
    static void check(Panels panels, Model model) {
        for (Analyte analyte : of(model)) {
            Set<String> labels = panels.of(analyte.panel()).labels().keySet();
            if (!labels.isEmpty() && !labels.contains(analyte.label())) {
                List<String> alike = labels.stream()
                        .filter(label -> letters(label).startsWith(letters(analyte.label())))
                        .map(Words::quote)
                        .toList();
                throw new UnfitModelException(
                        "The panel " + analyte.panel().name() + " has no value of " + Words.quote(analyte.label()) + "."
                                + (alike.isEmpty() ? "" : " It has " + Words.list(alike) + "."));
            }
        }
        if (model.allVariables().contains(Plate.BATCH)) {
            Panel panel = model.panel().orElseGet(() -> of(model).get(0).panel());
            PanelData data = panels.of(panel);
            if (data.measured().stream()
                    .flatMap(id -> data.of(id).stream())
                    .anyMatch(readout -> readout.plate().isEmpty())) {
                throw new UnfitModelException("The model has batch, but some values of " + panel.name()
                        + " came with no plate. Send them with a column batch, or by their codes.");
            }
        }
    }

    private static List<Analyte> of(Model model) {
        return model.allVariables().stream()
                .filter(Analyte.class::isInstance)
                .map(Analyte.class::cast)
                .toList();
    }

    private static String letters(String label) {
        return label.toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    }
}
