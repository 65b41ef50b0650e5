package org.countermatch.io.csv;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.sampling.WorkItem;
import org.jspecify.annotations.Nullable;

/** Writes a table as CSV that reads back unchanged, and whose text stays text in a spreadsheet. */
public final class CsvOutput {
    /** Where the semicolon is the separator, a spreadsheet would otherwise start a cell, and a formula, after one. */
    private static final QuoteStrategy SEMICOLONS = new QuoteStrategy() {
        @Override
        public boolean quoteValue(int line, int field, String value) {
            return value.indexOf(';') >= 0;
        }
    };

    private CsvOutput() {}

    /** Each row has a value by column name; an absent one is an empty cell. The writer is flushed, but left open. */
    public static void write(Writer out, List<String> columns, Stream<? extends Map<String, ?>> rows)
            throws IOException {
        writeCells(
                out,
                columns,
                each -> rows.forEachOrdered(row -> each.accept(
                        columns.stream().<@Nullable Object>map(row::get).toList())));
    }

    /** Writes rows that are handed over one by one, with their cells in order. A short one is filled up. */
    public static void writeCells(Writer out, List<String> columns, Consumer<Consumer<List<@Nullable Object>>> rows)
            throws IOException {
        CsvWriter csv = CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(SEMICOLONS)
                .build(out);
        csv.writeRecord(columns);
        rows.accept(row -> csv.writeRecord(IntStream.range(0, columns.size())
                .mapToObj(i -> cell(i < row.size() ? row.get(i) : null))
                .toList()));
        csv.flush();
    }

    public static void worklist(Writer out, List<WorkItem> items) throws IOException {
        write(
                out,
                List.of("id", "variable"),
                items.stream().map(item -> Map.of("id", item.id(), "variable", item.variable())));
    }

    private static String cell(@Nullable Object value) {
        return value instanceof Double number
                ? Decimals.format(number)
                : SpreadsheetText.guard(Objects.toString(value, ""));
    }
}
