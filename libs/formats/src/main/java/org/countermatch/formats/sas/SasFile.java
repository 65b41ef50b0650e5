package org.countermatch.formats.sas;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.formats.binary.RefusedException;
import org.jspecify.annotations.Nullable;

/** A .sas7bdat file. All its pages are walked on opening, since a renamed column is described after the rows. */
public final class SasFile implements DataFile {
    private static final int[] DOS_PAGES = {
        437, 850, 852, 857, 858, 862, 864, 865, 866, 869, 874, 921, 922, 1129, 720, 737, 775, 860, 863
    };

    /** How far rows may swell beyond the limit on a table: wide texts are mostly padding. */
    private static final int PADDING = 32;

    /** A stretch of one of the file's blocks of text. */
    private record Reference(int block, int start, int length) {
        Reference(ByteBuffer bytes, int at) {
            this(bytes.getChar(at), bytes.getChar(at + 2), bytes.getChar(at + 4));
        }
    }

    private record Storage(long offset, int width, boolean number) {}

    private final Content content;
    private final Decoder decoder;
    private final SasPages.Layout layout;
    private final MemoryBudget budget = new MemoryBudget();
    private final List<byte[]> texts = new ArrayList<>();
    private final List<Reference> names = new ArrayList<>();
    private final List<Reference> formats = new ArrayList<>();
    private final List<Storage> storage = new ArrayList<>();
    private final List<SasColumn> columns = new ArrayList<>();
    private final int rowWidth;
    private final boolean ross;
    private long columnCount;

    public SasFile(Content content, Decoder decoder) throws IOException {
        this.content = content;
        this.decoder = decoder;
        layout = readHeader(content, decoder);
        long rows = 0;
        try (SasPages pages = new SasPages(content, layout)) {
            for (SasPages.Piece piece = pages.next(); piece != null; piece = pages.next()) {
                rows += piece.kind() == SasPages.ROW ? 1 : 0;
                describe(piece.kind(), piece.bytes());
            }
            rowWidth = (int) pages.rowWidth();
        }
        RefusedException.checkSize(rows, columnCount, content.limit());
        if (rows * rowWidth / PADDING > content.limit()) {
            throw RefusedException.tooLarge(content.limit());
        }
        BinaryInput.check(
                names.size() == columnCount && storage.size() == columnCount && formats.size() == columnCount);
        ross = new String(texts.get(0), 0, Math.min(texts.get(0).length, 32), ISO_8859_1).contains("SASYZCR2");
        for (int i = 0; i < columnCount; i++) {
            Storage stored = storage.get(i);
            BinaryInput.check(
                    stored.offset() >= 0 && stored.width() >= 0 && stored.offset() <= rowWidth - stored.width());
            BinaryInput.check(!stored.number() || (stored.width() >= 2 && stored.width() <= 8));
            SasColumn.Kind kind = stored.number() ? SasColumn.Kind.ofNumber(text(formats.get(i))) : SasColumn.Kind.TEXT;
            columns.add(new SasColumn(text(names.get(i)), (int) stored.offset(), stored.width(), kind));
        }
    }

    @Override
    public List<Field> fields() {
        return columns.stream()
                .map(column -> new Field(column.name(), Map.of(), null))
                .toList();
    }

    @Override
    public Rows open() throws IOException {
        SasPages pages = new SasPages(content, layout);
        return new Rows() {
            @Override
            public @Nullable IntFunction<Object> next() throws IOException {
                for (SasPages.Piece piece = pages.next(); piece != null; piece = pages.next()) {
                    if (piece.kind() == SasPages.ROW) {
                        ByteBuffer row = ByteBuffer.wrap(unpack(piece.bytes())).order(layout.order());
                        return index -> columns.get(index).cell(row, decoder);
                    }
                }
                return null;
            }

            @Override
            public void close() throws IOException {
                pages.close();
            }
        };
    }

    private byte[] unpack(ByteBuffer stored) throws IOException {
        if (stored.limit() == rowWidth) {
            return ByteBuffer.allocate(rowWidth).put(stored).array();
        }
        return ross ? SasCompression.ross(stored, rowWidth) : SasCompression.runLengths(stored, rowWidth);
    }

    private static SasPages.Layout readHeader(Content content, Decoder decoder) throws IOException {
        try (BinaryInput in = BinaryInput.at(content, 0, ByteOrder.LITTLE_ENDIAN)) {
            ByteBuffer header = in.buffer(288);
            header.order(header.get(37) == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            int word = header.get(32) == '3' ? 8 : 4;
            int shift = header.get(35) == '3' ? 4 : 0;
            decoder.declare(encoding(header.get(70) & 0xff));
            byte[] release = new byte[8];
            header.get(212 + shift + word, release);
            SasPages.Layout layout = new SasPages.Layout(
                    header.order(),
                    word,
                    header.getInt(196 + shift),
                    header.getInt(200 + shift),
                    BinaryInput.unsigned(header, 204 + shift, word),
                    !new String(release, ISO_8859_1).endsWith(".0000M0"));
            BinaryInput.check(layout.start() >= 288 && layout.pageSize() >= 512 && layout.pageSize() <= 1 << 24);
            return layout;
        }
    }

    private void describe(int kind, ByteBuffer bytes) throws IOException {
        int word = layout.word();
        // A list of columns starts after the signature and eight bytes, and is followed by a word and four more.
        int end = bytes.limit() - word - 4;
        switch (kind) {
            case SasPages.COLUMN_COUNT -> columnCount = BinaryInput.unsigned(bytes, word, word);
            case SasPages.TEXT -> {
                budget.take(MemoryBudget.ENTRY);
                byte[] text = new byte[budget.take(bytes.limit() - word)];
                bytes.get(word, text);
                texts.add(text);
            }
            case SasPages.NAMES -> {
                for (int at = word + 8; at + 8 <= end; at += 8) {
                    budget.take(MemoryBudget.ENTRY);
                    names.add(new Reference(bytes, at));
                }
            }
            case SasPages.ATTRIBUTES -> {
                for (int at = word + 8; at + word + 8 <= end; at += word + 8) {
                    budget.take(MemoryBudget.ENTRY);
                    storage.add(new Storage(
                            BinaryInput.unsigned(bytes, at, word),
                            bytes.getInt(at + word),
                            bytes.get(at + word + 6) == 1));
                }
            }
            case SasPages.FORMAT -> {
                budget.take(MemoryBudget.ENTRY);
                formats.add(new Reference(bytes, 3 * word + 22));
            }
            default -> {}
        }
    }

    private String text(Reference reference) throws IOException {
        if (reference.length() == 0) {
            return "";
        }
        byte[] block = texts.get(reference.block());
        BinaryInput.check(reference.start() + reference.length() <= block.length);
        budget.take(2L * reference.length());
        return decoder.padded(block, reference.start(), reference.length());
    }

    /** Empty for ASCII, for "any", and for those that are not known here. */
    private static String encoding(int code) {
        return switch (code) {
            case 20 -> "UTF-8";
            case 29, 30, 31, 32, 33, 34, 35, 36, 37, 39 -> "ISO-8859-" + (code - 28);
            case 40 -> "ISO-8859-15";
            case 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59 ->
                "cp" + DOS_PAGES[code - 41];
            case 69, 70, 71, 72, 73 ->
                "x-Mac" + List.of("Roman", "Arabic", "Hebrew", "Greek", "Thai").get(code - 69);
            case 75, 76 -> code == 75 ? "x-MacTurkish" : "x-MacUkraine";
            case 163 -> "x-MacIceland";
            case 242 -> "ISO-8859-13";
            case 245, 246, 247 ->
                "x-Mac" + List.of("Croatian", "Cyrillic", "Romania").get(code - 245);
            case 60, 61, 62, 63, 64, 65, 66, 67, 68 -> "windows-" + (1190 + code);
            case 118 -> "windows-950";
            case 119 -> "EUC-TW";
            case 123 -> "Big5";
            case 125, 205 -> "GB18030";
            case 126 -> "GBK";
            case 134 -> "EUC-JP";
            case 138 -> "windows-31j";
            case 140 -> "EUC-KR";
            case 141 -> "windows-949";
            default -> "";
        };
    }
}
