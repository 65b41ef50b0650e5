package org.countermatch.core.panel;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.countermatch.core.study.variable.Panel;

/**
 * The values of a study's panels.
 *
 * @param progress hears from time to time how far a fit to a whole panel has come, on any thread
 */
public record Panels(Map<String, PanelData> byName, Consumer<String> progress) {
    public static final Panels NONE = new Panels(Map.of());

    public Panels(Map<String, PanelData> byName) {
        this(byName, step -> {});
    }

    /** Empty for one of which nothing has come. */
    public PanelData of(Panel panel) {
        return Objects.requireNonNullElseGet(byName.get(panel.name()), () -> new PanelData(new AnalyteList(List.of())));
    }
}
