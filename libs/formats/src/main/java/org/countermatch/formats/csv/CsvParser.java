package org.countermatch.formats.csv;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.Reader;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** One pass of FastCSV over a file. Beyond the top rows, a second thread parses the next block while this one's are visited. */
final class CsvParser extends AbstractBaseCsvCallbackHandler<Boolean> {
    private static final int FIRST_CELLS = 1 << 10;
    private static final int BLOCK_CELLS = 1 << 15;
    private static final int BLOCK_BYTES = 1 << 18;

    /** Put after the file's last line. FastCSV lets an unclosed quote swallow the rest of a file without a word; then it swallows this too. */
    private static final String END = "\u0000end";

    private final Source source;
    private final boolean aligned;
    private CsvBlock filling = new CsvBlock();
    private int characters;
    private boolean sawEnd;
    private long line;

    /** What stopped the parser. It is thrown once the rows before it have been visited. */
    private @Nullable RuntimeException failure;

    /** With {@code aligned}, empty cells are dropped. */
    CsvParser(Source source, boolean aligned) {
        this.source = source;
        this.aligned = aligned;
    }

    /** The cells are valid only during a visit. */
    void read(CsvReader.CsvReaderBuilder dialect, Reader file, Grid.Visitor visitor) throws IOException {
        ExecutorService ahead = Executors.newSingleThreadExecutor(task -> {
            Thread thread = new Thread(task, "read-ahead");
            thread.setDaemon(true);
            return thread;
        });
        try (CsvReader<Boolean> csv = dialect.build(this, withEnd(file))) {
            Iterator<Boolean> rows = csv.iterator();
            CsvCells cells = new CsvCells();
            CsvBlock block = fill(rows, filling, FIRST_CELLS);
            if (!visit(block, cells, visitor)) {
                return;
            }
            for (block = fill(rows, new CsvBlock(), BLOCK_CELLS); block.rows > 0; ) {
                CsvBlock spare = cells.block();
                Future<CsvBlock> next = ahead.submit(() -> fill(rows, spare, BLOCK_CELLS));
                boolean goesOn;
                try {
                    goesOn = visit(block, cells, visitor);
                } finally {
                    block = await(next);
                }
                if (!goesOn) {
                    return;
                }
            }
            if (failure != null) {
                throw failure;
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } finally {
            ahead.shutdownNow();
        }
    }

    @Override
    protected void handleBegin(long startingLine) {
        filling.beginRow();
        characters = 0;
        sawEnd = false;
    }

    @Override
    protected void handleField(int index, char[] chars, int from, int length, boolean quoted) {
        characters += length;
        if (index >= Limits.COLUMNS || characters > Limits.ROW_CHARACTERS) {
            throw new CsvParseException("the row is too long");
        }
        int end = from + length - END.length();
        sawEnd = end >= from && chars[end] == 0 && new String(chars, end, END.length()).equals(END);
        if (!aligned || length > 0) {
            filling.add(chars, from, length, quoted);
        }
    }

    @Override
    protected Boolean buildRecord() {
        return true;
    }

    /** Leaves the block empty once the file has ended, or has failed. */
    private CsvBlock fill(Iterator<Boolean> rows, CsvBlock block, int mostCells) {
        filling = block;
        block.clear();
        try {
            while (failure == null
                    && block.cells < mostCells
                    && block.starts[block.cells] < BLOCK_BYTES
                    && rows.hasNext()) {
                rows.next();
                line = getStartingLineNumber();
                if (sawEnd && (getFieldCount() > 1 || characters > END.length())) {
                    failure = source.error(line, "a quotation mark opens a cell and is never closed");
                } else if (!sawEnd && block.cells > block.firstCells[block.rows]) {
                    block.endRow(line);
                }
            }
        } catch (UncheckedIOException e) {
            failure = e;
        } catch (CsvParseException e) {
            failure = source.error(
                    line + 1,
                    String.valueOf(e.getCause() == null ? e : e.getCause()).contains("after closing quote")
                            ? "a cell goes on after its closing quotation mark"
                            : "the row has more than " + Limits.ROW_CHARACTERS + " characters or " + Limits.COLUMNS
                                    + " cells; look for a quotation mark that is never closed");
        }
        return block;
    }

    private static boolean visit(CsvBlock block, CsvCells cells, Grid.Visitor visitor) {
        for (int row = 0; row < block.rows; row++) {
            cells.moveTo(block, row);
            if (!visitor.visit(block.lines[row], cells)) {
                return false;
            }
        }
        return true;
    }

    private static CsvBlock await(Future<CsvBlock> block) throws IOException {
        try {
            return block.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        } catch (ExecutionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw new IOException(e.getCause());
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
