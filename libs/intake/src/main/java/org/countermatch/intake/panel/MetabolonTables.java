package org.countermatch.intake.panel;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;
import org.jspecify.annotations.Nullable;

/**
 * Metabolon's two layouts. Its workbooks name samples and chemicals by the lab's own numbers, which two other sheets explain. Its older tables have a
 * row for each chemical, and the samples' names in a block above the header. In both, an empty cell is a chemical that was not detected.
 */
final class MetabolonTables {
    /** What the header of the older tables has. */
    static final List<String> MARKS = List.of("BIOCHEMICAL", "SUPER PATHWAY", "SUB PATHWAY", "COMP ID");

    private static final String PARENT = "PARENT_SAMPLE_NAME";
    private static final String SAMPLES = "Sample Meta Data";
    private static final String CHEMICALS = "Chemical Annotation";

    /** Scaled between the lab's runs, with nothing filled in. */
    private static final String VALUES = "Batch-normalized Data";

    private final PanelFile file;
    private final List<String> sheets;

    MetabolonTables(PanelFile file, List<String> sheets) {
        this.file = file;
        this.sheets = sheets;
    }

    static boolean isWorkbook(List<String> sheets) {
        return Stream.of(SAMPLES, CHEMICALS)
                .allMatch(start -> sheets.stream().anyMatch(name -> name.startsWith(start)));
    }

    static boolean isOriginalScale(String sheet) {
        return sheet.equalsIgnoreCase("OrigScale");
    }

    SentPanel readWorkbook() {
        Map<String, String> chemicals = new HashMap<>();
        for (String sheet :
                sheets.stream().filter(name -> name.startsWith(CHEMICALS)).toList()) {
            Table table = file.table(sheet, List.of("CHEM_ID", "CHEMICAL_NAME"));
            Column number = table.required("CHEM_ID", Column.Kind.TEXT);
            Column name = table.required("CHEMICAL_NAME", Column.Kind.TEXT);
            table.forEach(row -> chemicals.put(row.peek(number), row.peek(name)));
            table.check();
        }
        Map<String, Optional<String>> samples = samples();
        Table table = file.table(sheet(Objects.requireNonNullElse(file.panel.sheet(), VALUES)), List.of(PARENT));
        return new WidePanel(file, table)
                .read(
                        table.required(PARENT, Column.Kind.TEXT),
                        parent -> samples.getOrDefault(parent, Optional.of(parent))
                                .orElse(null),
                        number -> chemicals.getOrDefault(number, number));
    }

    SentPanel readByRows(@Nullable String sheet) {
        List<String> labels = Stream.concat(
                        Stream.ofNullable(file.panel.columns().get(Panel.Role.ID)),
                        Stream.of("CLIENT IDENTIFIER", "CLIENT_IDENTIFIER", "SAMPLE NAME", "SAMPLE_NAME"))
                .toList();
        for (String label : labels) {
            Table table = file.table(sheet, List.of(label));
            if (table.has(label)) {
                return readByRows(table, table.optional(label, Column.Kind.TEXT).index());
            }
        }
        throw file.source.error(
                null,
                "has a row for each chemical, but no row CLIENT IDENTIFIER that names the samples. Name that row as variables."
                        + file.panel.name() + ".columns.id in the study");
    }

    /** The table's header is the row of the samples' names, which follow their label. */
    private SentPanel readByRows(Table table, int label) {
        PanelCells cells = file.cells(table);
        Map<Column, PanelCells.Well> wells = new LinkedHashMap<>();
        for (int i = label + 1; i < table.names().size(); i++) {
            PanelCells.Well well = table.names().get(i).isEmpty()
                    ? null
                    : cells.sample(table.names().get(i), "", false, table.headerRow());
            if (well != null) {
                wells.put(table.at(i, Column.Kind.NUMBER), well);
            }
        }
        Map<String, Column> header = new HashMap<>();
        table.forEach(row -> {
            Column name = header.get(MARKS.get(0));
            if (name == null) {
                IntStream.rangeClosed(0, label)
                        .mapToObj(i -> new Column("", i))
                        .forEach(column -> header.put(
                                row.peek(column).toUpperCase(Locale.ROOT).replace('_', ' '), column));
            } else if (!row.isMissing(name)) {
                int place = cells.ownAnalyte(
                        row.peek(name),
                        row.peek(header.getOrDefault("COMP ID", new Column("", -1))),
                        false,
                        row.number());
                wells.forEach((column, well) -> cells.put(row, column, well, place, Double.NaN));
            }
        });
        return cells.finish();
    }

    /** By the lab's name for each sample, the client's; empty for one of the lab's own. */
    private Map<String, Optional<String>> samples() {
        Table table = file.table(sheet(SAMPLES), List.of(PARENT));
        Column parent = table.required(PARENT, Column.Kind.TEXT);
        Column own = file.required(table, Panel.Role.ID, Column.Kind.TEXT);
        Column type = LabMarks.column(table, LabMarks.SAMPLE_TYPE);
        Map<String, Optional<String>> samples = new HashMap<>();
        table.forEach(row -> samples.put(
                row.peek(parent),
                LabMarks.isControlSample(row.peek(type))
                        ? Optional.empty()
                        : Optional.ofNullable(row.requiredText(own))));
        table.check();
        return samples;
    }

    private String sheet(String start) {
        List<String> found = sheets.stream().filter(start::equalsIgnoreCase).toList();
        found = !found.isEmpty()
                ? found
                : sheets.stream().filter(name -> name.startsWith(start)).toList();
        if (found.size() != 1) {
            throw file.source.error(
                    null,
                    "has " + (found.isEmpty() ? "no sheet " : "several sheets ") + Words.quote(start)
                            + "; name the one with the values as variables." + file.panel.name()
                            + ".sheet in the study. It has " + Words.list(sheets));
        }
        return found.get(0);
    }
}
