package org.countermatch.formats.spss;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.RefusedException;
import org.jspecify.annotations.Nullable;

/** A .sav or .zsav file. Its rows are plain, or packed with a code for each slot, or packed and then deflated in blocks. */
public final class SpssFile implements DataFile {
    private static final int PLAIN = 0;
    private static final int DEFLATED = 2;

    private static final int END = 252;
    private static final int LITERAL = 253;
    private static final int SPACES = 254;
    private static final int MISSING = 255;

    private final Content content;
    private final Decoder decoder;
    private final SpssDictionary dictionary;
    private final ByteOrder order;
    private final int compression;
    /** Negative where the writer did not know. */
    private final int rows;

    private final double bias;
    private final long start;
    private final int weights;

    public SpssFile(Content content, Decoder decoder, Consumer<String> warn) throws IOException {
        this.content = content;
        this.decoder = decoder;
        try (BinaryInput in = BinaryInput.at(content, 0, ByteOrder.LITTLE_ENDIAN)) {
            ByteBuffer header = in.buffer(176);
            order = header.get(64) == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
            in.order(order);
            compression = header.order(order).getInt(72);
            rows = header.getInt(80);
            bias = header.getDouble(84);
            BinaryInput.check(
                    header.getInt(64) >> 1 == 1 && compression >= PLAIN && compression <= DEFLATED && rows >= -1);
            dictionary = new SpssDictionary(in, decoder);
            start = in.position();
            RefusedException.checkSize(Math.max(rows, 0), dictionary.columns.size(), content.limit());
            weights = dictionary.columnInSlot(header.getInt(76));
            if (rows < 0) {
                warn.accept("it does not state its number of rows, so check that all have arrived.");
            }
        }
    }

    @Override
    public List<Field> fields() {
        return dictionary.fields;
    }

    @Override
    public int weights() {
        return weights;
    }

    @Override
    public Rows open() throws IOException {
        BinaryInput file = BinaryInput.at(content, start, order);
        return new Cases(compression == DEFLATED ? new BinaryInput(new Blocks(file), order, content.limit()) : file);
    }

    private final class Cases implements Rows {
        private final BinaryInput in;
        private final byte[] codes = new byte[8];
        private int used = codes.length;
        private long read;

        Cases(BinaryInput in) {
            this.in = in;
        }

        @Override
        public @Nullable IntFunction<Object> next() throws IOException {
            ByteBuffer row = compression != PLAIN ? unpack() : in.atEnd() ? null : in.buffer(dictionary.rowWidth());
            if (row == null) {
                BinaryInput.check(rows < 0 || read == rows);
                in.drain();
                return null;
            }
            read++;
            BinaryInput.check(rows < 0 || read <= rows);
            return index -> dictionary.columns.get(index).cell(row, decoder);
        }

        private @Nullable ByteBuffer unpack() throws IOException {
            ByteBuffer row = ByteBuffer.allocate(dictionary.rowWidth()).order(order);
            for (int at = 0; at < row.limit(); at += 8) {
                int code = nextCode();
                switch (code) {
                    case END -> {
                        BinaryInput.check(at == 0);
                        return null;
                    }
                    case LITERAL -> in.fill(row.array(), at, 8);
                    case SPACES -> row.putLong(at, 0x2020202020202020L);
                    case MISSING -> row.putDouble(at, -Double.MAX_VALUE);
                    default -> row.putDouble(at, code - bias);
                }
            }
            return row;
        }

        /** Codes come eight at a time, ahead of their literals. A zero is padding. */
        private int nextCode() throws IOException {
            int code = 0;
            while (code == 0) {
                if (used == codes.length) {
                    if (in.atEnd()) {
                        return END;
                    }
                    in.fill(codes, 0, codes.length);
                    used = 0;
                }
                code = codes[used++] & 0xff;
            }
            return code;
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }

    /** The zlib streams of a .zsav, one after another. They lie between a header that says where they end, and an index. */
    private static final class Blocks extends InputStream {
        private final BinaryInput file;
        private final Inflater inflater = new Inflater();
        private ByteBuffer pending = ByteBuffer.allocate(0);
        private long end = -1;
        private long indexLength;

        Blocks(BinaryInput file) {
            this.file = file;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] into, int start, int length) throws IOException {
            if (end < 0) {
                BinaryInput.check(file.position() == file.unsigned(8));
                end = file.unsigned(8);
                indexLength = file.unsigned(8);
                BinaryInput.check(end >= file.position());
            }
            int count = 0;
            while (count == 0 && length > 0) {
                if (inflater.getRemaining() == 0
                        && file.position() >= end
                        && (inflater.finished() || inflater.getBytesRead() == 0)) {
                    file.skip(indexLength);
                    indexLength = 0;
                    return -1;
                }
                count = inflate(into, start, length);
            }
            return count;
        }

        private int inflate(byte[] into, int start, int length) throws IOException {
            if (inflater.finished()) {
                inflater.reset();
                inflater.setInput(pending);
            }
            try {
                int count = inflater.inflate(into, start, length);
                if (count == 0 && !inflater.finished()) {
                    BinaryInput.check(inflater.needsInput() && file.position() < end);
                    pending = file.buffer(Math.min(1 << 16, end - file.position()));
                    inflater.setInput(pending);
                }
                return count;
            } catch (DataFormatException e) {
                throw new IOException(e);
            }
        }

        @Override
        public void close() throws IOException {
            inflater.end();
            file.close();
        }
    }
}
