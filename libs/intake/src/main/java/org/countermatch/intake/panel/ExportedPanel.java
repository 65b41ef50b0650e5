package org.countermatch.intake.panel;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.fit.Coefficient;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.Readout;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Reading;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.countermatch.io.csv.CsvOutput;
import org.countermatch.io.csv.SpreadsheetText;
import org.jspecify.annotations.Nullable;

/**
 * A panel in an export: a row for each readout, with its values as they were stored. A value that lay below the limit of detection has a {@code <}
 * before it. The first row says which columns are logarithms.
 */
public final class ExportedPanel {
    private static final List<String> COLUMNS = List.of("(id)", "(plate)", "(batch)", "(duplicate)");
    private static final String LOGGED = "log2";

    private ExportedPanel() {}

    /** A panel's readouts at one revision. */
    public interface Stored {
        AnalyteList analytes();

        /** It can be asked several times. */
        void forEach(BiConsumer<String, Readout> action);
    }

    /** Of those who are wanted, by id. */
    public static void write(Writer out, Stored panel, Predicate<String> wanted) throws IOException {
        BitSet used = new BitSet();
        panel.forEach((id, readout) -> readout.mark(used));
        AnalyteList analytes = panel.analytes();
        Map<String, Integer> labels = analytes.labels(used);
        CsvOutput.writeCells(
                out,
                Stream.concat(COLUMNS.stream(), labels.keySet().stream().map(SpreadsheetText::guard))
                        .toList(),
                write -> {
                    List<@Nullable Object> scales = new ArrayList<>(Collections.nCopies(COLUMNS.size(), ""));
                    labels.values()
                            .forEach(place ->
                                    scales.add(analytes.assays().get(place).logged() ? LOGGED : "linear"));
                    write.accept(scales);
                    panel.forEach((id, readout) -> {
                        if (wanted.test(id)) {
                            List<@Nullable Object> cells = new ArrayList<>(
                                    List.of(id, readout.plate(), readout.batch(), readout.duplicate() ? 1 : 0));
                            labels.values()
                                    .forEach(place -> cells.add(
                                            readout.isBelow(place)
                                                    ? "<" + Decimals.format(readout.value(place))
                                                    : Coefficient.finite(readout.value(place))));
                            write.accept(cells);
                        }
                    });
                });
    }

    static SentPanel read(PanelFile file, AnalyteList analytes) {
        Table table = file.table(null, COLUMNS);
        List<Column> own = COLUMNS.stream()
                .map(name -> table.required(name, Column.Kind.TEXT))
                .toList();
        List<Column> columns = IntStream.range(COLUMNS.size(), table.names().size())
                .mapToObj(i -> table.at(i, Column.Kind.NUMBER))
                .toList();
        int[] places = new int[columns.size()];
        Map<String, SentPanel.Sample> samples = new LinkedHashMap<>();
        table.forEach(row -> {
            String id = row.text(own.get(0));
            if (id == null) {
                Arrays.setAll(
                        places,
                        i -> analytes.place(new AnalyteList.Assay(
                                SpreadsheetText.unguard(columns.get(i).name()),
                                "",
                                row.peek(columns.get(i)).equals(LOGGED))));
                return;
            }
            double[] values = new double[analytes.size()];
            Arrays.fill(values, Double.NaN);
            BitSet below = new BitSet();
            for (int i = 0; i < places.length; i++) {
                Row.Bound bound = row.bound(columns.get(i));
                values[places[i]] = bound == null ? row.numberOrNaN(columns.get(i)) : bound.limit();
                below.set(places[i], bound != null);
            }
            samples.computeIfAbsent(id, absent -> new SentPanel.Sample(row.number(), new ArrayList<>(1)))
                    .readouts()
                    .add(Readout.trimmed(
                            row.peek(own.get(1)),
                            (int) row.numberOrNaN(own.get(2)),
                            row.numberOrNaN(own.get(3)) == 1,
                            0,
                            values,
                            below));
        });
        table.check();
        return new SentPanel(new Reading(table.rows(), List.of(), List.of()), samples);
    }
}
