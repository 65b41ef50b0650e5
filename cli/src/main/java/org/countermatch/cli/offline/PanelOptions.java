package org.countermatch.cli.offline;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.countermatch.cli.text.Steps;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.panel.PanelFile;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The files of a study's panels. */
final class PanelOptions {
    @Option(
            names = "--panel",
            paramLabel = "NAME=F",
            description = "A table of a panel's values. May be repeated, also for one panel.")
    List<String> given = new ArrayList<>();

    @Option(
            names = "--key",
            paramLabel = "F",
            description =
                    "The key that `batches` wrote: it decodes a panel that came by code, and tells a report of the plates.")
    @Nullable
    Path key;

    /** One table. */
    record Named(Panel panel, Path file) {}

    /** The name may be left out where the study has one panel. */
    List<Named> tables(Study study) {
        List<Panel> panels = Panel.among(study.variables());
        return given.stream()
                .map(text -> {
                    int sign = text.indexOf('=');
                    if (sign < 0 && panels.size() == 1) {
                        return new Named(panels.get(0), Path.of(text));
                    }
                    String name = text.substring(0, Math.max(0, sign));
                    return new Named(
                            PanelFile.named(study, name)
                                    .orElseThrow(() -> new InvalidInputException(
                                            "--panel takes NAME=FILE, and " + PanelFile.noSuchPanel(study, name))),
                            Path.of(text.substring(sign + 1)));
                })
                .toList();
    }

    /** For a check that no output takes the place of one. */
    Stream<Path> files() {
        return Stream.concat(
                given.stream().map(text -> Path.of(text.substring(text.indexOf('=') + 1))), Stream.ofNullable(key));
    }

    List<BatchTables.Place> places() {
        return key == null ? List.of() : BatchTables.readKey(Source.of(key));
    }

    static LongConsumer progress(Source source, Steps steps) {
        return values -> steps.accept(source.name() + ": read " + Words.count(values, "value", "values"));
    }
}
