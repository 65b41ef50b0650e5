package org.countermatch.formats.binary;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** A stream of binary fields. It throws where the stream ends early or passes its limit. */
public final class BinaryInput implements Closeable {
    private static final int LONGEST_FIELD = 1 << 22;

    private final InputStream in;
    private final long limit;
    private ByteOrder order;
    private long position;

    public BinaryInput(InputStream in, ByteOrder order, long limit) {
        this.in = new BufferedInputStream(in, 1 << 16);
        this.order = order;
        this.limit = limit;
    }

    /** The content from a position on. */
    public static BinaryInput at(DataFile.Content content, long position, ByteOrder order) throws IOException {
        BinaryInput input = new BinaryInput(content.stream(), order, content.limit());
        try {
            input.skip(position);
            return input;
        } catch (IOException e) {
            input.close();
            throw e;
        }
    }

    /** For what holds in every file that is whole. */
    public static void check(boolean holds) throws IOException {
        if (!holds) {
            throw new IOException("damaged");
        }
    }

    public ByteOrder order() {
        return order;
    }

    public void order(ByteOrder order) {
        this.order = order;
    }

    public long position() {
        return position;
    }

    public byte[] bytes(long length) throws IOException {
        check(length >= 0 && length <= LONGEST_FIELD);
        byte[] bytes = new byte[(int) length];
        fill(bytes, 0, bytes.length);
        return bytes;
    }

    public void fill(byte[] bytes, int start, int length) throws IOException {
        if (in.readNBytes(bytes, start, length) < length) {
            throw new EOFException();
        }
        advance(length);
    }

    public ByteBuffer buffer(long length) throws IOException {
        return ByteBuffer.wrap(bytes(length)).order(order);
    }

    public int int32() throws IOException {
        return buffer(4).getInt();
    }

    public long unsigned(int length) throws IOException {
        return unsigned(buffer(length), 0, length);
    }

    /** A whole number of up to eight bytes, in the buffer's order. */
    public static long unsigned(ByteBuffer buffer, int start, int length) {
        long value = 0;
        for (int i = 0; i < length; i++) {
            value = value << 8
                    | (buffer.get(start + (buffer.order() == ByteOrder.BIG_ENDIAN ? i : length - 1 - i)) & 0xff);
        }
        return value;
    }

    public String ascii(int length) throws IOException {
        return new String(bytes(length), ISO_8859_1);
    }

    public void expect(String text) throws IOException {
        check(ascii(text.length()).equals(text));
    }

    public void skip(long length) throws IOException {
        check(length >= 0);
        in.skipNBytes(Math.min(length, limit));
        advance(length);
    }

    public boolean atEnd() throws IOException {
        in.mark(1);
        boolean end = in.read() < 0;
        in.reset();
        return end;
    }

    /** Reads on to the end, where a compressed stream has its checksum. */
    public void drain() throws IOException {
        while (!atEnd()) {
            advance(in.readNBytes(1 << 13).length);
        }
    }

    private void advance(long length) throws IOException {
        if (length > limit - position) {
            throw RefusedException.tooLarge(limit);
        }
        position += length;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
