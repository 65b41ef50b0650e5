package org.countermatch.formats.sas;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.formats.binary.RefusedException;
import org.jspecify.annotations.Nullable;

/**
 * Walks the pages of a .sas7bdat. A page starts with pointers to its subheaders, which describe the table or, in a
 * compressed file, are its rows. Plain rows follow the pointers.
 */
final class SasPages implements Closeable {
    static final int ROW_SIZE = 0xf7f7f7f7;
    static final int COLUMN_COUNT = 0xf6f6f6f6;
    static final int TEXT = -3;
    static final int NAMES = -1;
    static final int ATTRIBUTES = -4;
    static final int FORMAT = 0xfffffbfe;
    /** Not signatures in the file, but what the other pieces are given as. */
    static final int ROW = 1;

    static final int DELETED_ROW = 2;

    private static final Set<Integer> SIGNATURES =
            Set.of(ROW_SIZE, COLUMN_COUNT, TEXT, NAMES, ATTRIBUTES, FORMAT, -2, 0xfffffc00);
    private static final int DATA_PAGE = 0x100;
    private static final int MIXED_PAGE = 0x200;
    private static final int AMENDMENT_PAGE = 0x400;
    private static final int HAS_DELETED = 0x80;
    private static final int INDEX_PAGE = 0x9000;

    /** The word is 4 or 8 bytes. SAS starts rows at a multiple of eight bytes, and other writers may not. */
    record Layout(ByteOrder order, int word, long start, int pageSize, long pages, boolean bySas) {}

    /** Its bytes hold until the next piece is asked for. */
    record Piece(int kind, ByteBuffer bytes) {}

    private final Layout layout;
    private final int word;
    private final ByteBuffer page;
    private final BinaryInput in;
    private final Deque<Piece> pieces = new ArrayDeque<>();
    private long pagesRead;
    private long rowWidth = -1;
    private long rows;
    private long rowsOnMixedPage;
    private long rowsSeen;

    SasPages(DataFile.Content content, Layout layout) throws IOException {
        this.layout = layout;
        word = layout.word();
        page = ByteBuffer.allocate(new MemoryBudget().take(layout.pageSize())).order(layout.order());
        in = BinaryInput.at(content, layout.start(), layout.order());
    }

    /** Null after the last, once it is certain that all the rows were there. */
    @Nullable
    Piece next() throws IOException {
        while (pieces.isEmpty() && pagesRead < layout.pages()) {
            in.fill(page.array(), 0, page.capacity());
            pagesRead++;
            readPage();
        }
        if (pieces.isEmpty()) {
            BinaryInput.check(rowWidth >= 0 && rowsSeen == rows);
            in.drain();
        }
        return pieces.poll();
    }

    long rowWidth() {
        return rowWidth;
    }

    private void readPage() throws IOException {
        int type = (int) BinaryInput.unsigned(page, 4 * word, 2);
        int blocks = (int) BinaryInput.unsigned(page, 4 * word + 2, 2);
        if ((type & INDEX_PAGE) != 0) {
            return;
        }
        int kind = type & 0xf00;
        int subheaders = kind == DATA_PAGE ? 0 : (int) BinaryInput.unsigned(page, 4 * word + 4, 2);
        int at = 4 * word + 8;
        long length = 0;
        for (int i = 0; i < subheaders; i++, at += 3 * word) {
            length += readSubheader(at, kind == AMENDMENT_PAGE);
            BinaryInput.check(length <= page.capacity());
        }
        if (kind == DATA_PAGE || kind == MIXED_PAGE) {
            if (at % 8 == 4 && (layout.bySas() || page.getInt(at) == 0 || page.getInt(at) == 0x20202020)) {
                at += 4;
            }
            long count = kind == DATA_PAGE ? blocks : Math.min(rowsOnMixedPage, rows - rowsSeen);
            readRows(at, count, blocks - subheaders, (type & HAS_DELETED) != 0);
        }
    }

    /** Deleted rows stay in place, and are marked in a bitmap some way after the last. */
    private void readRows(int start, long count, int stored, boolean someDeleted) throws IOException {
        BinaryInput.check(count == 0 || (rowWidth > 0 && count > 0 && count <= 0xffff));
        long bitmap = start + stored * rowWidth + BinaryInput.unsigned(page, 3 * word, 4);
        for (int i = 0; i < count; i++) {
            boolean deleted = someDeleted && (page.get(Math.toIntExact(bitmap + i / 8)) & (0x80 >> i % 8)) != 0;
            addRow(deleted ? DELETED_ROW : ROW, slice(start + i * rowWidth, rowWidth));
        }
    }

    /** Returns its length. */
    private long readSubheader(int pointer, boolean amendment) throws IOException {
        long length = BinaryInput.unsigned(page, pointer + word, word);
        int state = page.get(pointer + 2 * word);
        // State 1 is the start of a subheader that did not fit, and is whole on the next page.
        if (length == 0 || state == 1) {
            return 0;
        }
        ByteBuffer bytes = slice(BinaryInput.unsigned(page, pointer, word), length);
        if (state == 4 || state == 5) {
            addRow(state == 4 ? ROW : DELETED_ROW, bytes);
            return length;
        }
        if (state != 0) {
            throw new RefusedException("is damaged, or has rows that were moved when it was edited in place;"
                    + " write it anew in SAS, as with: data lib.copy; set lib.original; run;");
        }
        int signature = signature(bytes);
        // A row that did not shrink is stored as it is, and may by chance start like a subheader.
        boolean likeRow = page.get(pointer + 2 * word + 1) == 1 && length == rowWidth && !amendment;
        if (likeRow && (rowsSeen > 0 || !SIGNATURES.contains(signature))) {
            addRow(ROW, bytes);
        } else if (SIGNATURES.contains(signature)) {
            if (signature == ROW_SIZE) {
                BinaryInput.check(rowWidth < 0);
                rowWidth = BinaryInput.unsigned(bytes, 5 * word, word);
                rows = BinaryInput.unsigned(bytes, 6 * word, word);
                rowsOnMixedPage = BinaryInput.unsigned(bytes, 15 * word, word);
                BinaryInput.check(rowWidth >= 0 && rowWidth <= layout.pageSize());
            }
            pieces.add(new Piece(signature, bytes));
        }
        return length;
    }

    private void addRow(int kind, ByteBuffer bytes) throws IOException {
        BinaryInput.check(rowsSeen++ < rows);
        pieces.add(new Piece(kind, bytes));
    }

    private int signature(ByteBuffer bytes) {
        if (bytes.limit() < word) {
            return 0;
        }
        int first = bytes.getInt(0);
        return word == 8 && layout.order() == ByteOrder.BIG_ENDIAN && (first == 0 || first == -1)
                ? bytes.getInt(4)
                : first;
    }

    private ByteBuffer slice(long start, long length) {
        return page.slice(Math.toIntExact(start), Math.toIntExact(length)).order(layout.order());
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
