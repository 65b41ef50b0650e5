package org.countermatch.formats.parquet;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.column.values.delta.DeltaBinaryPackingValuesReader;
import org.apache.parquet.format.Encoding;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.formats.binary.RefusedException;

/**
 * Checks the counts within one page, and takes from the budget what decoding it will need. The library allocates whatever a count says, so a few
 * damaged bytes would otherwise end a service. {@code PageClaimsTest} has such pages.
 */
final class PageClaims {
    private final int count;
    private final MemoryBudget budget;
    private long held;

    /** The count is of the page's values, with its nulls. */
    PageClaims(int count, MemoryBudget budget) {
        this.count = count;
        this.budget = budget;
    }

    long held() {
        return held;
    }

    void checkLevels(ByteBuffer levels, int highest) throws IOException {
        if (highest > 0) {
            runs(levels, 0, BytesUtils.getWidthFromMaxInt(highest));
        }
    }

    void checkValues(ByteBuffer values, Encoding encoding) throws IOException {
        ByteBufferInputStream in = ByteBufferInputStream.wrap(values);
        switch (encoding) {
            case PLAIN -> {}
            case PLAIN_DICTIONARY, RLE_DICTIONARY -> runs(values, 1, values.get(0));
            case RLE -> runs(values, Integer.BYTES, 1);
            case BYTE_STREAM_SPLIT -> held += budget.take(values.remaining());
            case DELTA_BINARY_PACKED, DELTA_LENGTH_BYTE_ARRAY -> deltas(in);
            case DELTA_BYTE_ARRAY -> prefixedTexts(in);
            default ->
                throw new RefusedException("uses the Parquet encoding " + encoding
                        + ", which is not read; write it again with the default encodings");
        }
    }

    /** A run either repeats one number or packs groups of eight, which the library unpacks all at once. */
    private void runs(ByteBuffer buffer, int start, int width) throws IOException {
        BinaryInput.check(width >= 0 && width <= Integer.SIZE);
        ByteBufferInputStream in = ByteBufferInputStream.wrap(buffer);
        in.skipFully(start);
        long mostGroups = 0;
        for (long seen = 0; seen < count && in.available() > 0; ) {
            int at = (int) in.position();
            int header = BytesUtils.readUnsignedVarInt(in);
            long length = Integer.toUnsignedLong(header) >>> 1;
            if (length == 0) {
                // Some programs pad a page with zeros. The library would take them for a run with no end.
                buffer.limit(at);
                break;
            }
            if ((header & 1) == 0) {
                seen += length;
                in.skipFully((width + 7) / 8);
            } else {
                // Only the last group may be cut short, where the library makes up zeros for any number of them.
                BinaryInput.check((length - 1) * width <= in.available());
                seen += 8 * length;
                mostGroups = Math.max(mostGroups, length);
                in.skipFully(Math.min(length * width, in.available()));
            }
        }
        held += budget.take(mostGroups * (8 * Integer.BYTES + width));
    }

    /** The library decodes all of a page's differences at once. Returns their number, and leaves the stream where it was. */
    private int deltas(ByteBufferInputStream in) throws IOException {
        in.mark(in.available());
        int perBlock = BytesUtils.readUnsignedVarInt(in);
        int parts = BytesUtils.readUnsignedVarInt(in);
        int total = BytesUtils.readUnsignedVarInt(in);
        in.reset();
        BinaryInput.check(parts > 0 && perBlock >= parts && total >= 0 && total <= count);
        held += budget.take(Long.BYTES * ((long) total + perBlock + parts));
        return total;
    }

    /** How much each text shares with the one before comes first, and then the lengths of the rest. No text is longer than its page. */
    private void prefixedTexts(ByteBufferInputStream in) throws IOException {
        int total = deltas(in);
        ValuesReader prefixes = new DeltaBinaryPackingValuesReader();
        prefixes.initFromPage(count, in);
        for (int i = 0; i < total; i++) {
            BinaryInput.check(prefixes.readInteger() <= in.available());
        }
        deltas(in);
    }
}
