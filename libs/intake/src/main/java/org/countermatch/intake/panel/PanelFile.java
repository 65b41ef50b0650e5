package org.countermatch.intake.panel;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.formats.Grids;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** Tells the layout of a panel's table, and reads it. */
public final class PanelFile {
    /** The usual names of each column, the likeliest first. */
    private static final Map<Panel.Role, List<String>> USUAL = Map.of(
            Panel.Role.ID,
                    List.of(
                            "id",
                            "code",
                            "SampleID",
                            "Sample ID",
                            "Sample_ID",
                            "CLIENT_SAMPLE_ID",
                            "CLIENT_IDENTIFIER",
                            "PARENT_SAMPLE_NAME"),
            Panel.Role.ANALYTE, List.of("analyte", "Assay"),
            Panel.Role.VALUE, List.of("value", "NPX"),
            Panel.Role.PLATE, List.of("batch", "plate", "PlateID", "Plate ID", "Plate_ID"),
            Panel.Role.LIMIT, List.of("limit", "LOD", "PlateLOD", "Plate LOD", "MaxLOD", "Max LOD"));

    final Study study;
    final Panel panel;
    final Source source;
    private final PanelData stored;
    private final LongConsumer progress;

    /**
     * @param stored its list of analytes gains the new ones, and its values count towards the limit
     * @param progress hears how many values have been read
     */
    public PanelFile(Study study, Panel panel, Source source, PanelData stored, LongConsumer progress) {
        this.study = study;
        this.panel = panel;
        this.source = source;
        this.stored = stored;
        this.progress = progress;
    }

    /** The study's panel of that name. */
    public static Optional<Panel> named(Study study, String name) {
        return Panel.among(study.variables()).stream()
                .filter(panel -> panel.name().equals(name))
                .findFirst();
    }

    public static String noSuchPanel(Study study, String name) {
        List<String> names =
                Panel.among(study.variables()).stream().map(Panel::name).toList();
        return "the study has no panel " + Words.quote(name)
                + (names.isEmpty()
                        ? "; declare it under variables, with type: panel"
                        : "; it has " + Words.list(names));
    }

    /** Throws {@link InvalidInputException} with all of the file's errors. */
    public SentPanel read() {
        if (source.isExported()) {
            return ExportedPanel.read(this, stored.analytes());
        }
        List<String> sheets = Grids.sheetNames(source);
        if (MetabolonTables.isWorkbook(sheets)) {
            return new MetabolonTables(this, sheets).readWorkbook();
        }
        String sheet = panel.sheet() != null
                ? panel.sheet()
                : sheets.stream()
                        .filter(MetabolonTables::isOriginalScale)
                        .findFirst()
                        .orElse(study.format().sheet());
        if (panel.sheet() != null && !sheets.isEmpty() && sheets.stream().noneMatch(panel.sheet()::equalsIgnoreCase)) {
            throw source.error(null, "has no sheet " + Words.quote(panel.sheet()) + "; it has " + Words.list(sheets));
        }
        Table table = table(
                sheet,
                Stream.of(
                                names(Panel.Role.ID),
                                names(Panel.Role.ANALYTE),
                                names(Panel.Role.VALUE),
                                List.of(OlinkSheet.FIRST_CELL),
                                MetabolonTables.MARKS)
                        .flatMap(List::stream)
                        .toList());
        if (table.has(MetabolonTables.MARKS.get(0)) && !has(table, Panel.Role.VALUE)) {
            return new MetabolonTables(this, sheets).readByRows(sheet);
        }
        if (!has(table, Panel.Role.ID) && table.names().get(0).equalsIgnoreCase(OlinkSheet.FIRST_CELL)) {
            return new OlinkSheet(this, table).read();
        }
        boolean isLong = panel.columns().containsKey(Panel.Role.ANALYTE)
                && table.has(names(Panel.Role.ANALYTE).get(0));
        return isLong || (has(table, Panel.Role.ANALYTE) && has(table, Panel.Role.VALUE))
                ? new LongPanel(this, table).read()
                : new WidePanel(this, table)
                        .read(required(table, Panel.Role.ID, Column.Kind.TEXT), name -> name, name -> name);
    }

    Table table(@Nullable String sheet, List<String> wanted) {
        return new Table(source, study.format().withSheet(sheet), wanted);
    }

    PanelCells cells(Table table) {
        return new PanelCells(this, table, stored, progress);
    }

    /** Absent if the table has none. */
    Column column(Table table, Panel.Role role, Column.Kind kind) {
        List<String> names = names(role);
        return table.optional(names.stream().filter(table::has).findFirst().orElse(names.get(0)), kind);
    }

    Column required(Table table, Panel.Role role, Column.Kind kind) {
        String name = column(table, role, kind).name();
        return table.required(
                name,
                kind,
                ". Name it as variables." + panel.name() + ".columns." + Words.camelCase(role) + " in the study");
    }

    private boolean has(Table table, Panel.Role role) {
        return names(role).stream().anyMatch(table::has);
    }

    /** Results by code go by that column, whatever the study calls the ids. */
    private List<String> names(Panel.Role role) {
        String stated = panel.columns().get(role);
        boolean ids = role == Panel.Role.ID;
        return stated != null
                ? (ids ? List.of(stated, "code") : List.of(stated))
                : Stream.concat(
                                ids ? Stream.of(study.column(SubjectColumn.ID)) : Stream.empty(),
                                requireNonNull(USUAL.get(role)).stream())
                        .distinct()
                        .toList();
    }
}
