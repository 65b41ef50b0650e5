package org.countermatch.intake.panel;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;

/** A row for each sample and analyte, as Olink's exports have it. */
final class LongPanel {
    static final List<String> SAMPLE_FLAG = List.of("SampleQC", "QC_Warning", "QC Warning");

    private final PanelFile file;
    private final Table table;
    private final PanelCells cells;

    /** By name and code, an analyte's place; −1 for one of the lab's own controls. */
    private final Map<List<String>, Integer> places = new HashMap<>();

    LongPanel(PanelFile file, Table table) {
        this.file = file;
        this.table = table;
        cells = file.cells(table);
    }

    SentPanel read() {
        Column id = file.required(table, Panel.Role.ID, Column.Kind.TEXT);
        Column analyte = file.required(table, Panel.Role.ANALYTE, Column.Kind.TEXT);
        Column value = file.required(table, Panel.Role.VALUE, Column.Kind.NUMBER);
        Column plate = file.column(table, Panel.Role.PLATE, Column.Kind.TEXT);
        Column limit = file.column(table, Panel.Role.LIMIT, Column.Kind.NUMBER);
        Column code = LabMarks.column(table, List.of("OlinkID", "Olink ID", "Panel"));
        Column sampleType = LabMarks.column(table, LabMarks.SAMPLE_TYPE);
        Column assayType = LabMarks.column(table, List.of("AssayType"));
        Column sampleFlag = LabMarks.column(table, SAMPLE_FLAG);
        Column assayFlag = LabMarks.column(table, List.of("AssayQC", "Assay_Warning"));
        boolean npx = value.name().toUpperCase(Locale.ROOT).endsWith("NPX");
        Map<String, Boolean> controlTypes = new HashMap<>();
        table.forEach(row -> {
            String name = row.requiredText(id);
            String assay = row.requiredText(analyte);
            if (name == null || assay == null) {
                return;
            }
            // Olink's older exports call their pooled samples just so.
            boolean control = controlTypes.computeIfAbsent(
                    row.peek(sampleType), type -> LabMarks.isControlSample(type) || (npx && type.equals("CONTROL")));
            PanelCells.Well well =
                    cells.sample(name, Objects.requireNonNullElse(row.text(plate), ""), control, row.number());
            int place = places.computeIfAbsent(
                    List.of(assay, Objects.requireNonNullElse(row.text(code), "")),
                    key -> LabMarks.isControlAssay(assay) || LabMarks.isControlAssay(row.peek(assayType))
                            ? -1
                            : cells.analyte(assay, key.get(1), npx));
            // An assay's warning is of the lab's negative controls, and says nothing against this sample's value.
            String flag = LabMarks.isFailure(row.peek(assayFlag)) ? row.peek(assayFlag) : row.peek(sampleFlag);
            if (well != null && place >= 0 && !cells.leavesOut(flag)) {
                cells.put(row, value, well, place, row.numberOrNaN(limit));
            }
        });
        return cells.finish();
    }
}
