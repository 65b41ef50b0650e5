package org.countermatch.formats.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.Type;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.RefusedException;

/** A page's values, decoded one at a time, so that no count in the page decides how much is allocated. */
interface ParquetValues {
    /** A Long or bytes. */
    Object next() throws IOException;

    static ParquetValues of(Encoding encoding, ByteBuffer page, ParquetColumn column, List<Object> dictionary)
            throws IOException {
        Type type = column.leaf().type;
        boolean bytes = type == Type.BYTE_ARRAY || type == Type.FIXED_LEN_BYTE_ARRAY;
        // A page of nulls may have nothing at all.
        if (!page.hasRemaining()) {
            return () -> {
                throw new IOException("a page has too few values");
            };
        }
        switch (encoding) {
            case PLAIN -> {
                long[] bit = {0};
                return type == Type.BOOLEAN ? () -> bits(page, bit[0]++, 1) : () -> plain(page, column);
            }
            case PLAIN_DICTIONARY, RLE_DICTIONARY -> {
                int width = page.get();
                Runs indices = new Runs(page, width);
                return () -> dictionary.get(indices.next());
            }
            case RLE -> {
                BinaryInput.check(type == Type.BOOLEAN);
                Runs flags = new Runs(take(page, page.getInt()), 1);
                return () -> (long) flags.next();
            }
            case DELTA_BINARY_PACKED -> {
                BinaryInput.check(type == Type.INT32 || type == Type.INT64);
                Deltas deltas = new Deltas(page);
                return type == Type.INT32 ? () -> (long) (int) deltas.next() : deltas::next;
            }
            case DELTA_LENGTH_BYTE_ARRAY, DELTA_BYTE_ARRAY -> {
                BinaryInput.check(bytes);
                return texts(page, encoding == Encoding.DELTA_BYTE_ARRAY, column.width());
            }
            case BYTE_STREAM_SPLIT -> {
                return split(page, column);
            }
            default ->
                throw new RefusedException("uses the Parquet encoding " + encoding
                        + ", which is not read; write it again with the default encodings");
        }
    }

    /** The next so many bytes, as a buffer of their own. */
    static ByteBuffer take(ByteBuffer buffer, int length) {
        ByteBuffer part = buffer.slice(buffer.position(), length).order(ByteOrder.LITTLE_ENDIAN);
        buffer.position(buffer.position() + length);
        return part;
    }

    private static Object plain(ByteBuffer page, ParquetColumn column) throws IOException {
        return switch (column.leaf().type) {
            case INT32, FLOAT -> Long.valueOf(page.getInt());
            case INT64, DOUBLE -> Long.valueOf(page.getLong());
            default -> append(new byte[0], 0, page, column.width() > 0 ? column.width() : page.getInt());
        };
    }

    private static byte[] append(byte[] earlier, int kept, ByteBuffer page, int length) throws IOException {
        BinaryInput.check(kept >= 0 && kept <= earlier.length && length >= 0 && length <= page.remaining());
        byte[] bytes = Arrays.copyOf(earlier, kept + length);
        page.get(bytes, kept, length);
        return bytes;
    }

    /** How much each text shares with the one before, if that is stored; then all the lengths; then all the bytes. */
    private static ParquetValues texts(ByteBuffer page, boolean prefixed, int width) throws IOException {
        Deltas prefixes = prefixed ? Deltas.passing(page) : null;
        Deltas lengths = Deltas.passing(page);
        byte[][] last = {{}};
        return () -> {
            last[0] = append(last[0], prefixes == null ? 0 : (int) prefixes.next(), page, (int) lengths.next());
            BinaryInput.check(width == 0 || last[0].length == width);
            return last[0];
        };
    }

    /** All the values' first bytes, then all their second bytes, and so on. */
    private static ParquetValues split(ByteBuffer page, ParquetColumn column) throws IOException {
        int width = column.width();
        BinaryInput.check(width > 0 && page.remaining() % width == 0);
        int count = page.remaining() / width;
        ByteBuffer value = ByteBuffer.allocate(width).order(ByteOrder.LITTLE_ENDIAN);
        return () -> {
            for (int i = 0; i < width; i++) {
                value.put(i, page.get(page.position() + i * count));
            }
            page.get();
            return plain(value.rewind(), column);
        };
    }

    /** So many bits from a bit's position on, lowest first. */
    private static long bits(ByteBuffer buffer, long position, int width) {
        long value = 0;
        for (int got = 0; got < width; ) {
            int skipped = (int) (position + got) & 7;
            value |= (long) ((buffer.get((int) ((position + got) >> 3)) & 0xff) >> skipped) << got;
            got += 8 - skipped;
        }
        return width == 64 ? value : value & ((1L << width) - 1);
    }

    private static long varint(ByteBuffer buffer) throws IOException {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            BinaryInput.check(shift < 64);
            byte next = buffer.get();
            value |= (next & 0x7fL) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    /** Small numbers, in runs of one value and in packed groups of eight. */
    final class Runs {
        private final ByteBuffer buffer;
        private final int width;
        private long left;
        private int repeated;
        /** Negative in a run. */
        private long bit;

        Runs(ByteBuffer buffer, int width) throws IOException {
            BinaryInput.check(width >= 0 && width <= 32);
            this.buffer = buffer;
            this.width = width;
        }

        int next() throws IOException {
            while (left == 0) {
                long header = varint(buffer);
                BinaryInput.check(header >>> 32 == 0);
                if ((header & 1) == 0) {
                    left = header >> 1;
                    bit = -1;
                    repeated = (int) bits(take(buffer, (width + 7) / 8), 0, width);
                } else {
                    left = 8 * (header >> 1);
                    bit = 8L * buffer.position();
                    take(buffer, (int) Math.min(buffer.remaining(), (header >> 1) * width));
                }
            }
            left--;
            if (bit < 0) {
                return repeated;
            }
            bit += width;
            return (int) bits(buffer, bit - width, width);
        }
    }

    /** Whole numbers as differences, in blocks that each have a least difference and parts packed at their own widths. */
    final class Deltas {
        private final ByteBuffer buffer;
        private final int parts;
        private final long perPart;
        private final long count;
        private ByteBuffer widths = ByteBuffer.allocate(0);
        private long given;
        private long value;
        private long least;
        private long leftInPart;
        private long bit;
        private int width;

        Deltas(ByteBuffer buffer) throws IOException {
            this.buffer = buffer;
            long perBlock = varint(buffer);
            parts = Math.toIntExact(varint(buffer));
            BinaryInput.check(parts > 0 && perBlock >= parts && perBlock <= 1 << 24 && perBlock % (8L * parts) == 0);
            perPart = perBlock / parts;
            count = varint(buffer);
            value = signed();
        }

        /** Also moves the buffer past them. */
        static Deltas passing(ByteBuffer buffer) throws IOException {
            Deltas deltas = new Deltas(buffer.duplicate());
            Deltas ahead = new Deltas(buffer);
            for (long passed = 1; passed < ahead.count; passed += ahead.perPart) {
                ahead.nextPart();
            }
            return deltas;
        }

        long next() throws IOException {
            BinaryInput.check(given < count);
            if (given++ > 0) {
                if (leftInPart == 0) {
                    nextPart();
                }
                value += least + bits(buffer, bit, width);
                bit += width;
                leftInPart--;
            }
            return value;
        }

        private void nextPart() throws IOException {
            if (!widths.hasRemaining()) {
                least = signed();
                widths = take(buffer, parts);
            }
            width = widths.get();
            BinaryInput.check(width >= 0 && width <= 64);
            leftInPart = perPart;
            bit = 8L * buffer.position();
            take(buffer, (int) Math.min(buffer.remaining(), perPart * width / 8));
        }

        private long signed() throws IOException {
            long zigzag = varint(buffer);
            return (zigzag >>> 1) ^ -(zigzag & 1);
        }
    }
}
