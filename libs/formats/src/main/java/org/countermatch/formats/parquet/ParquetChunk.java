package org.countermatch.formats.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.formats.binary.RefusedException;
import org.jspecify.annotations.Nullable;

/** One column of one row group. It holds the dictionary and a single page. */
final class ParquetChunk {
    private static final int LONGEST_HEADER = 1 << 22;

    private final SeekableByteChannel file;
    private final ColumnMetaData chunk;
    private final ParquetColumn column;
    private final MemoryBudget budget;
    private final long end;
    private final List<Object> dictionary = new ArrayList<>();
    private long position;
    private long unread;
    private int leftInPage;
    private long heldByPage;
    private long heldByDictionary;
    private long expanded;

    private ParquetValues.@Nullable Runs repetitions;
    private ParquetValues.@Nullable Runs definitions;
    private ParquetValues values = () -> 0L;
    private boolean withinList;

    ParquetChunk(SeekableByteChannel file, ColumnMetaData chunk, ParquetColumn column, MemoryBudget budget)
            throws IOException {
        this.file = file;
        this.chunk = chunk;
        this.column = column;
        this.budget = budget;
        long first = chunk.dictionary_page_offset;
        position = first > 0 && first < chunk.data_page_offset ? first : chunk.data_page_offset;
        end = position + chunk.total_compressed_size;
        unread = chunk.num_values;
        BinaryInput.check(chunk.type == column.leaf().type && position >= 4 && end >= position && end <= file.size());
        advance();
    }

    /** The next row's value, as {@link ParquetColumn#cell} takes it. */
    @Nullable
    Object next() throws IOException {
        BinaryInput.check(leftInPage > 0 && !withinList);
        int level = level();
        if (column.listLevel() == 0 || level < column.listLevel()) {
            Object value = value(level);
            return level == column.listLevel() - 1 ? List.of() : value;
        }
        List<@Nullable Object> items = new ArrayList<>();
        long held = 0;
        do {
            Object item = value(items.isEmpty() ? level : level());
            held += budget.take(MemoryBudget.ENTRY + (item instanceof byte[] bytes ? 4L * bytes.length : 0));
            items.add(item);
        } while (withinList);
        budget.release(held);
        return items;
    }

    /** Roughly the size as text of what was read since the last call. */
    long takeExpanded() {
        long size = expanded;
        expanded = 0;
        return size;
    }

    /** After the group's last row. */
    void finish() throws IOException {
        BinaryInput.check(leftInPage == 0);
        budget.release(heldByPage + heldByDictionary);
    }

    private int level() throws IOException {
        int level = definitions == null ? 0 : definitions.next();
        BinaryInput.check(level <= column.definition());
        return level;
    }

    private @Nullable Object value(int level) throws IOException {
        Object value = level == column.definition() ? values.next() : null;
        expanded += value instanceof byte[] bytes ? bytes.length + 1 : 2;
        leftInPage--;
        advance();
        return value;
    }

    /** Moves on to a page that has a value, if there is one, and looks whether that value goes on with a list. */
    private void advance() throws IOException {
        while (leftInPage == 0 && unread > 0) {
            readPage();
        }
        withinList = leftInPage > 0 && repetitions != null && repetitions.next() > 0;
    }

    private void readPage() throws IOException {
        BinaryInput.check(position < end);
        long room = end - position;
        Counted in = new Counted(Channels.newInputStream(file.position(position)));
        PageHeader header = Thrift.read(new PageHeader(), in, Math.min(room, LONGEST_HEADER));
        position = in.consumed(file) + header.compressed_page_size;
        BinaryInput.check(header.compressed_page_size >= 0 && header.uncompressed_page_size >= 0 && position <= end);
        budget.release(heldByPage);
        values = () -> 0L;
        repetitions = null;
        definitions = null;
        heldByPage = budget.take(header.uncompressed_page_size);
        byte[] stored = new byte[budget.take(header.compressed_page_size)];
        BinaryInput.check(in.readNBytes(stored, 0, stored.length) == stored.length);
        if (header.isSetCrc()) {
            CRC32 sum = new CRC32();
            sum.update(stored);
            BinaryInput.check((int) sum.getValue() == header.crc);
        }
        switch (header.type) {
            case DICTIONARY_PAGE -> readDictionary(header, expand(stored, 0, header, chunk.codec));
            case DATA_PAGE -> {
                ByteBuffer page = expand(stored, 0, header, chunk.codec);
                var data = header.data_page_header;
                repetitions = column.listLevel() == 0 ? null : levels(page, data.repetition_level_encoding, 1);
                definitions = column.definition() == 0
                        ? null
                        : levels(page, data.definition_level_encoding, column.definition());
                start(data.num_values, data.encoding, page);
            }
            case DATA_PAGE_V2 -> {
                DataPageHeaderV2 data = header.data_page_header_v2;
                int plain = data.repetition_levels_byte_length + data.definition_levels_byte_length;
                ByteBuffer page =
                        expand(stored, plain, header, data.is_compressed ? chunk.codec : CompressionCodec.UNCOMPRESSED);
                ByteBuffer repeated = ParquetValues.take(page, data.repetition_levels_byte_length);
                ByteBuffer defined = ParquetValues.take(page, data.definition_levels_byte_length);
                repetitions = column.listLevel() == 0 ? null : runs(repeated, 1);
                definitions = column.definition() == 0 ? null : runs(defined, column.definition());
                start(data.num_values, data.encoding, page);
            }
            default -> {}
        }
        budget.release(stored.length);
    }

    private void readDictionary(PageHeader header, ByteBuffer page) throws IOException {
        int count = header.dictionary_page_header.num_values;
        BinaryInput.check(heldByDictionary == 0 && count >= 0);
        heldByDictionary = budget.take(page.limit() + 32L * count);
        ParquetValues entries = ParquetValues.of(Encoding.PLAIN, page, column, dictionary);
        for (int i = 0; i < count; i++) {
            dictionary.add(entries.next());
        }
    }

    private void start(int count, Encoding encoding, ByteBuffer page) throws IOException {
        BinaryInput.check(count >= 0 && count <= unread);
        leftInPage = count;
        unread -= count;
        values = ParquetValues.of(encoding, ParquetValues.take(page, page.remaining()), column, dictionary);
    }

    private static ParquetValues.Runs levels(ByteBuffer page, Encoding encoding, int highest) throws IOException {
        BinaryInput.check(encoding == Encoding.RLE);
        return runs(ParquetValues.take(page, page.getInt()), highest);
    }

    private static ParquetValues.Runs runs(ByteBuffer bytes, int highest) throws IOException {
        return new ParquetValues.Runs(bytes, Integer.SIZE - Integer.numberOfLeadingZeros(highest));
    }

    /** The first so many bytes were not compressed. */
    private static ByteBuffer expand(byte[] stored, int plain, PageHeader header, CompressionCodec codec)
            throws IOException {
        int size = header.uncompressed_page_size;
        if (codec == CompressionCodec.UNCOMPRESSED || plain == size) {
            BinaryInput.check(stored.length == size || (plain == size && plain < stored.length));
            return ByteBuffer.wrap(stored, 0, size).order(ByteOrder.LITTLE_ENDIAN);
        }
        byte[] page = new byte[size];
        System.arraycopy(stored, 0, page, 0, plain);
        if (codec == CompressionCodec.GZIP) {
            try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(stored, plain, stored.length - plain))) {
                BinaryInput.check(in.readNBytes(page, plain, size - plain) == size - plain && in.read() < 0);
            }
        } else {
            Decompressor decompressor = switch (codec) {
                case SNAPPY -> new SnappyDecompressor();
                case ZSTD -> new ZstdDecompressor();
                case LZ4_RAW -> new Lz4Decompressor();
                default ->
                    throw new RefusedException("is Parquet compressed with " + codec
                            + ", which is not read; write it again with snappy, zstd or gzip");
            };
            BinaryInput.check(decompressor.decompress(stored, plain, stored.length - plain, page, plain, size - plain)
                    == size - plain);
        }
        return ByteBuffer.wrap(page).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** A header does not state its length, so the buffer is asked how far it has read ahead. */
    private static final class Counted extends BufferedInputStream {
        Counted(InputStream in) {
            super(in, 512);
        }

        long consumed(SeekableByteChannel file) throws IOException {
            return file.position() - (count - pos);
        }
    }
}
