package org.countermatch.service.database;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Rows in the binary format of PostgreSQL's COPY, in which the server need not look at each character for an escape. */
public final class CopyRows {
    /** The signature, no flags, and no extension. */
    private static final byte[] HEADER = Arrays.copyOf("PGCOPY\n\377\r\n\0".getBytes(ISO_8859_1), 19);

    private ByteBuffer out = ByteBuffer.allocate(1 << 12).put(HEADER);

    private CopyRows() {}

    /** Each cell has exactly the type of its column: an Integer for integer, a Long for bigint. */
    public static <T> CopyRows of(List<T> items, Function<T, List<? extends @Nullable Object>> row) {
        CopyRows rows = new CopyRows();
        for (T item : items) {
            List<? extends @Nullable Object> cells = row.apply(item);
            rows.room(Short.BYTES).putShort((short) cells.size());
            cells.forEach(rows::add);
        }
        rows.room(Short.BYTES).putShort((short) -1);
        return rows;
    }

    InputStream bytes() {
        return new ByteArrayInputStream(out.array(), 0, out.position());
    }

    private void add(@Nullable Object cell) {
        if (cell == null) {
            room(Integer.BYTES).putInt(-1);
        } else if (cell instanceof Boolean flag) {
            field(1).put((byte) (flag ? 1 : 0));
        } else if (cell instanceof Integer number) {
            field(Integer.BYTES).putInt(number);
        } else if (cell instanceof Long number) {
            field(Long.BYTES).putLong(number);
        } else if (cell instanceof Double number) {
            field(Double.BYTES).putDouble(number);
        } else {
            byte[] text = ((String) cell).getBytes(UTF_8);
            field(text.length).put(text);
        }
    }

    private ByteBuffer field(int bytes) {
        return room(Integer.BYTES + bytes).putInt(bytes);
    }

    private ByteBuffer room(int bytes) {
        if (out.remaining() < bytes) {
            out = ByteBuffer.allocate(2 * out.capacity() + bytes).put(out.flip());
        }
        return out;
    }
}
