package org.countermatch.intake.table;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import java.io.IOException;
import java.io.Writer;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Words;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.formats.BinaryGrid;
import org.countermatch.formats.Signature;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.grid.Grid;
import org.countermatch.formats.xlsx.SheetGrid;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.countermatch.io.csv.SpreadsheetText;
import org.jspecify.annotations.Nullable;

/** Any table as plain CSV. The whole file is read once beforehand, so that a fault in it leaves no part of a table behind. */
public final class Conversion {
    private final Source source;
    private final Writer out;
    private final Set<String> warnings = new LinkedHashSet<>();
    private final Set<Integer> emptied = new LinkedHashSet<>();

    private Conversion(Source source, Writer out) {
        this.source = source;
        this.out = out;
    }

    /** Returns the warnings. The writer is flushed, but left open. */
    public static List<String> toCsv(Source source, FileFormat format, Writer out) throws IOException {
        Conversion conversion = new Conversion(source, out);
        DataFile.Format binary;
        try {
            binary = Signature.of(source);
        } catch (IOException e) {
            throw source.unreadable(e);
        }
        if (binary != null) {
            conversion.typed(new BinaryGrid(source, binary, format.encoding(), conversion::warn));
        } else {
            conversion.written(format);
        }
        return List.copyOf(conversion.warnings);
    }

    /** A row in which every value is missing is kept, since these files count it. */
    private void typed(BinaryGrid grid) throws IOException {
        grid.scan((number, cells) -> true);
        List<String> names = grid.names();
        if (grid.weights() >= 0) {
            warn("it weights its rows by " + names.get(grid.weights()) + ", which CSV cannot say.");
        }
        CsvWriter csv = start(names);
        grid.scan(
                (number, cells) -> {
                    csv.writeRecord(IntStream.range(0, names.size())
                            .mapToObj(i -> shown(cells.get(i), i, names.get(i), number))
                            .toList());
                    return true;
                },
                true);
        csv.flush();
    }

    /** No study says what a column is here, so it is respelt only if all its cells are dates, or all are numbers. */
    private void written(FileFormat format) throws IOException {
        Table table = new Table(source, format, List.of("id"));
        checkSheet(format.sheet());
        List<String> names = table.names();
        List<String> folded = names.stream().map(Text::fold).toList();
        List<Spelling> spellings = new ArrayList<>();
        for (int i = 0; i < names.size(); i++) {
            if (folded.indexOf(folded.get(i)) == folded.lastIndexOf(folded.get(i))) {
                table.optional(names.get(i), Column.Kind.TIME);
            }
            spellings.add(new Spelling(table, new Column(names.get(i), i)));
        }
        table.forEach(row -> spellings.forEach(spelling -> spelling.note(row)));
        table.check();
        CsvWriter csv = start(names);
        table.forEach(row -> csv.writeRecord(
                spellings.stream().map(spelling -> spelling.cell(row)).toList()));
        csv.flush();
        warnings.addAll(table.warnings());
    }

    /** A study's sheet may be meant for another of its files, so the reader passes over one that is absent. */
    private void checkSheet(@Nullable String chosen) throws IOException {
        if (!Arrays.equals(source.head(4), new byte[] {'P', 'K', 3, 4})) {
            return;
        }
        List<String> sheets = SheetGrid.open(source).sheetNames();
        if (chosen != null && sheets.stream().noneMatch(chosen::equalsIgnoreCase)) {
            throw source.error(null, "has no sheet " + Words.quote(chosen) + ", only " + Words.list(sheets));
        }
        if (chosen == null && sheets.size() > 1) {
            warn("it has the sheets " + Words.list(sheets) + ", of which one was printed; choose with --sheet.");
        }
    }

    private CsvWriter start(List<String> names) {
        QuoteStrategy quotes = new QuoteStrategy() {
            /** A row of one empty cell would otherwise be a blank line. */
            @Override
            public boolean quoteEmpty(int line, int field) {
                return names.size() == 1;
            }

            @Override
            public boolean quoteValue(int line, int field, String value) {
                return value.indexOf(';') >= 0;
            }
        };
        return CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .quoteStrategy(quotes)
                .build(out)
                .writeRecord(names.stream().map(SpreadsheetText::guard).toList());
    }

    private String shown(Object cell, int column, String name, long row) {
        if (cell instanceof Grid.Unusable unusable) {
            if (emptied.add(column)) {
                warn(name + " holds " + unusable.what() + " in row " + row + "; such cells are left empty.");
            }
            return "";
        }
        if (cell instanceof Grid.TypedNumber number) {
            return number.text();
        }
        return Row.saysMissing(Text.clean((String) cell)) ? "" : SpreadsheetText.guard((String) cell);
    }

    private void warn(String warning) {
        warnings.add(source.name() + ": " + warning);
    }

    /** What all of a column's text has been so far. */
    private final class Spelling {
        private final Table table;
        private final Column column;
        private boolean dates = true;
        private boolean numbers = true;
        private @Nullable String doubt;

        Spelling(Table table, Column column) {
            this.table = table;
            this.column = column;
        }

        void note(Row row) {
            String text = text(row);
            if (text == null) {
                return;
            }
            try {
                dates = dates && !DateSpelling.isCompact(text) && table.dates.parse(text) != null;
                numbers = numbers && !dates && table.numbers.parse(text) != null;
            } catch (CellException e) {
                doubt = column.name() + " is left as it is written: " + Words.quote(text) + " " + e.getMessage() + ".";
                dates = false;
                numbers = false;
            }
        }

        /** What is already ISO, or a plain number, stays as it is, with its time of day or its leading zeros. */
        String cell(Row row) {
            if (doubt != null) {
                warn(doubt);
                doubt = null;
            }
            String text = text(row);
            if (text == null) {
                return shown(row.cell(column), column.index(), column.name(), row.number());
            }
            LocalDate date = dates ? table.dates.parse(text) : null;
            if (date != null && !text.startsWith(date.toString())) {
                return date.toString();
            }
            Double number = numbers ? table.numbers.parse(text) : null;
            return number != null && !number.equals(Decimals.parse(text))
                    ? Decimals.format(number)
                    : SpreadsheetText.guard(text);
        }

        /** Null unless the cell is text that is not missing. */
        private @Nullable String text(Row row) {
            String text = row.cell(column) instanceof String ? row.plain(column) : null;
            return text == null || Row.saysMissing(text) ? null : text;
        }
    }
}
