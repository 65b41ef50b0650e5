package org.countermatch.tables;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.countermatch.core.InvalidInputException;

/** CSV and its kin. The separator is the one under which the header has the most of the wanted names. */
record DelimitedGrid(Source source, Text text, char separator) implements Grid {
    private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

    /**
     * Put after the file's last line. The parser lets an unclosed quote swallow the rest of a file without a word; then
     * it swallows this too.
     */
    private static final String END = "\u0000end";

    private static final int HEAD = 1 << 16;

    static Located locate(Source source, Text text, Set<String> wanted) throws IOException {
        Located best = null;
        InvalidInputException failure = null;
        String head = text.head(HEAD);
        for (char separator : SEPARATORS) {
            if (best != null && best.header().matches() > 1 && head.indexOf(separator) < 0) {
                continue;
            }
            Grid grid = new DelimitedGrid(source, text, separator);
            try {
                Header header = Header.find(grid, wanted);
                if (best == null
                        || header.matches() > best.header().matches()
                        || (header.matches() == 0
                                && best.header().matches() == 0
                                && header.names().size() > best.header().names().size())) {
                    best = new Located(grid, header);
                }
            } catch (InvalidInputException e) {
                failure = failure == null ? e : failure;
            }
        }
        if (failure != null && (best == null || best.header().matches() <= 0)) {
            throw failure;
        }
        return requireNonNull(best);
    }

    @Override
    public void scan(Visitor visitor) throws IOException {
        long line = 0;
        // The parser that takes spaces around quotes is slower, so only a file that has them gets it.
        String head = text.head(HEAD);
        boolean padded = separator != '\t'
                && head.indexOf('"') >= 0
                && Pattern.compile("(?m)(?:^|[" + separator + "]) +\"[^\"" + separator + "]|[^\"" + separator
                                + "\\n]\" +(?:[" + separator + "]|$)")
                        .matcher(head)
                        .find();
        try (CsvReader<CsvRecord> csv = CsvReader.builder()
                .fieldSeparator(separator)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .allowExtraCharsAfterClosingQuote(!padded)
                .trimWhitespacesAroundQuotes(padded)
                .maxBufferSize(2 * Limits.ROW_CHARACTERS)
                .build(
                        CsvRecordHandler.of(limits -> limits.maxFields(Limits.COLUMNS)
                                .maxFieldSize(Limits.ROW_CHARACTERS)
                                .maxRecordSize(Limits.ROW_CHARACTERS)),
                        withEnd(text.open()))) {
            for (CsvRecord row : csv) {
                line = row.getStartingLineNumber();
                List<String> cells = row.getFields();
                if (cells.get(cells.size() - 1).endsWith(END)) {
                    if (!cells.equals(List.of(END))) {
                        throw source.error(line, "a quotation mark opens a cell and is never closed");
                    }
                } else if (!visitor.visit(line, cells)) {
                    return;
                }
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } catch (CsvParseException e) {
            if (padded
                    && String.valueOf(e.getCause() == null ? e : e.getCause()).contains("after closing quote")) {
                throw source.error(line + 1, "a cell goes on after its closing quotation mark");
            }
            throw source.error(
                    line + 1,
                    "the row has more than " + Limits.ROW_CHARACTERS + " characters or " + Limits.COLUMNS
                            + " cells; look for a quotation mark that is never closed");
        }
    }

    private static Reader withEnd(Reader file) {
        Reader end = new StringReader("\n" + END);
        return new FilterReader(file) {
            @Override
            public int read(char[] buffer, int offset, int length) throws IOException {
                int read = in.read(buffer, offset, length);
                return read < 0 ? end.read(buffer, offset, length) : read;
            }
        };
    }
}
