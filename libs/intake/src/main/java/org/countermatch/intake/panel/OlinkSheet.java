package org.countermatch.intake.panel;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Text;

/**
 * Olink's wide export. Its first rows give each column's panel, assay and code. Each panel has a column of plates and one of flags, and the limits of
 * detection stand in a row below the samples.
 */
final class OlinkSheet {
    static final String FIRST_CELL = "Panel";

    private static final Pattern NO_SAMPLE = Pattern.compile(
            "(?i)assay|uniprot( id)?|olink ?id|unit|(max |plate )?lod|missing data freq\\.?|normalization|lloq|uloq|assay warning|lowest quantifiable level|");

    private final Table table;
    private final PanelCells cells;
    private final Map<String, List<String>> notes = new HashMap<>();
    private final Column first;

    /** The column of one analyte, with those of its panel. */
    private record Assay(Column values, int place, Column plate, Column flag) {}

    OlinkSheet(PanelFile file, Table table) {
        this.table = table;
        cells = file.cells(table);
        first = table.at(0, Column.Kind.TEXT);
    }

    SentPanel read() {
        table.lookAhead(row -> {
            if (NO_SAMPLE.matcher(row.peek(first)).matches()) {
                notes.putIfAbsent(
                        Text.fold(row.peek(first)),
                        IntStream.range(0, table.names().size())
                                .mapToObj(i -> row.peek(new Column("", i)))
                                .toList());
            }
            return true;
        });
        if (!notes.containsKey("assay") || !notes.containsKey("olinkid")) {
            table.error(
                    table.headerRow(),
                    null,
                    "it starts as Olink's wide export does, but lacks the row Assay or OlinkID");
            table.check();
        }
        List<Assay> assays = IntStream.range(1, table.names().size())
                .filter(i -> !note("olinkid", i).isEmpty() && !LabMarks.isControlAssay(note("assay", i)))
                .mapToObj(i -> new Assay(
                        new Column(
                                note("assay", i),
                                table.at(i, Column.Kind.NUMBER).index()),
                        cells.ownAnalyte(
                                note("assay", i), note("olinkid", i), !notes.containsKey("unit"), table.headerRow()),
                        ofPanel(i, "Plate ID"),
                        ofPanel(i, "QC Warning")))
                .toList();
        double[] limits = limits(assays);
        table.forEach(row -> {
            String name = NO_SAMPLE.matcher(row.peek(first)).matches() ? null : row.text(first);
            for (int i = 0; name != null && i < limits.length; i++) {
                Assay assay = assays.get(i);
                PanelCells.Well well =
                        cells.sample(name, Objects.requireNonNullElse(row.text(assay.plate), ""), false, row.number());
                if (well != null && !cells.leavesOut(row.peek(assay.flag))) {
                    cells.put(row, assay.values, well, assay.place, limits[i]);
                }
            }
        });
        return cells.finish();
    }

    private double[] limits(List<Assay> assays) {
        double[] limits = new double[assays.size()];
        Arrays.fill(limits, Double.NaN);
        table.lookAhead(row -> {
            boolean found = row.peek(first).matches("(?i)(max )?lod");
            for (int i = 0; found && i < limits.length; i++) {
                limits[i] = row.numberOrNaN(assays.get(i).values);
            }
            return !found;
        });
        return limits;
    }

    private String note(String kind, int column) {
        return requireNonNull(notes.get(kind)).get(column);
    }

    private Column ofPanel(int column, String title) {
        return IntStream.range(1, table.names().size())
                .filter(i -> note("assay", i).equalsIgnoreCase(title)
                        && table.names().get(i).equals(table.names().get(column)))
                .mapToObj(i -> table.at(i, Column.Kind.TEXT))
                .findFirst()
                .orElse(new Column(title, -1));
    }
}
