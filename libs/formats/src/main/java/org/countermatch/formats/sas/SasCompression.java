package org.countermatch.formats.sas;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.countermatch.formats.binary.BinaryInput;

/** The two ways in which SAS packs a row. Each throws unless the row comes out at exactly its width. */
final class SasCompression {
    private static final byte[] FILLERS = {'@', ' ', 0};

    private SasCompression() {}

    /** COMPRESS=CHAR. A command's high four bits say whether to copy or to repeat, and its low four add to the length. */
    static byte[] runLengths(ByteBuffer in, int width) throws IOException {
        ByteBuffer out = ByteBuffer.allocate(width);
        while (in.hasRemaining()) {
            int command = next(in);
            int kind = command >> 4;
            int low = command & 15;
            switch (kind) {
                case 0, 1 -> copy(in, out, 64 + 4096 * kind + 256 * low + next(in));
                case 2 -> copy(in, out, 96 + low);
                case 4 -> repeat(out, 18 + 256 * low + next(in), in.get());
                case 5, 6, 7 -> repeat(out, 17 + 256 * low + next(in), FILLERS[kind - 5]);
                case 8, 9, 10, 11 -> copy(in, out, 1 + 16 * (kind - 8) + low);
                case 12 -> repeat(out, 3 + low, in.get());
                case 13, 14, 15 -> repeat(out, 2 + low, FILLERS[kind - 13]);
                default -> BinaryInput.check(false);
            }
        }
        BinaryInput.check(!out.hasRemaining());
        return out.array();
    }

    /** COMPRESS=BINARY, which is Ross data compression. Sixteen flags say which of the next items are commands. */
    static byte[] ross(ByteBuffer in, int width) throws IOException {
        ByteBuffer out = ByteBuffer.allocate(width);
        while (in.hasRemaining()) {
            int flags = next(in) << 8 | next(in);
            for (int bit = 15; bit >= 0 && in.hasRemaining(); bit--) {
                int item = next(in);
                int low = item & 15;
                if ((flags >> bit & 1) == 0) {
                    out.put((byte) item);
                    continue;
                }
                switch (item >> 4) {
                    case 0 -> repeat(out, 3 + low, in.get());
                    case 1 -> repeat(out, 19 + low + 16 * next(in), in.get());
                    case 2 -> echo(out, 3 + low + 16 * next(in), 16 + next(in));
                    default -> echo(out, 3 + low + 16 * next(in), item >> 4);
                }
            }
        }
        BinaryInput.check(!out.hasRemaining());
        return out.array();
    }

    private static int next(ByteBuffer in) {
        return in.get() & 0xff;
    }

    private static void copy(ByteBuffer in, ByteBuffer out, int length) {
        out.put(in.slice(in.position(), length));
        in.position(in.position() + length);
    }

    private static void repeat(ByteBuffer out, int length, byte value) {
        for (int i = 0; i < length; i++) {
            out.put(value);
        }
    }

    private static void echo(ByteBuffer out, int distance, int length) {
        for (int i = 0; i < length; i++) {
            out.put(out.get(out.position() - distance));
        }
    }
}
