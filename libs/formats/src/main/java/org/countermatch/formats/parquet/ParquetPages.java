package org.countermatch.formats.parquet;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.zip.CRC32;
import java.util.zip.GZIPInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.DataPageHeaderV2;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.formats.binary.RefusedException;
import org.jspecify.annotations.Nullable;

/** Fetches and decompresses the pages of one column of one row group. It holds the dictionary and a single page. */
final class ParquetPages implements PageReader {
    private static final int LONGEST_HEADER = 1 << 22;
    /** What the library keeps for a dictionary's entry, beside its bytes. */
    private static final long DICTIONARY_ENTRY = 48;

    private final SeekableByteChannel file;
    private final ColumnMetaData chunk;
    private final ParquetColumn column;
    private final MemoryBudget budget;
    private final long end;
    private long position;
    private long unread;
    private long heldByPage;
    private long heldByDictionary;
    private @Nullable DictionaryPage dictionary;
    private @Nullable DataPage waiting;

    ParquetPages(SeekableByteChannel file, ColumnMetaData chunk, ParquetColumn column, MemoryBudget budget)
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
        // The dictionary, if there is one, lies before the first values.
        waiting = nextValues();
    }

    @Override
    public @Nullable DictionaryPage readDictionaryPage() {
        return dictionary;
    }

    @Override
    public long getTotalValueCount() {
        return chunk.num_values;
    }

    @Override
    public DataPage readPage() {
        try {
            DataPage page = waiting == null ? nextValues() : waiting;
            waiting = null;
            return page;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Gives its memory back to the budget. */
    void release() {
        budget.release(heldByPage + heldByDictionary);
    }

    private DataPage nextValues() throws IOException {
        DataPage page = null;
        while (page == null || page.getValueCount() == 0) {
            page = nextPage();
        }
        return page;
    }

    /** Null for a page of another kind than values. */
    private @Nullable DataPage nextPage() throws IOException {
        BinaryInput.check(position < end);
        Counted in = new Counted(Channels.newInputStream(file.position(position)));
        PageHeader header = Thrift.read(new PageHeader(), in, Math.min(end - position, LONGEST_HEADER));
        position = in.consumed(file) + header.compressed_page_size;
        BinaryInput.check(header.compressed_page_size >= 0 && position <= end);
        budget.release(heldByPage);
        heldByPage = budget.take(header.uncompressed_page_size);
        byte[] stored = new byte[budget.take(header.compressed_page_size)];
        BinaryInput.check(in.readNBytes(stored, 0, stored.length) == stored.length);
        if (header.isSetCrc()) {
            CRC32 sum = new CRC32();
            sum.update(stored);
            BinaryInput.check((int) sum.getValue() == header.crc);
        }
        DataPage page = null;
        switch (header.type) {
            case DICTIONARY_PAGE -> keepDictionary(header, stored);
            case DATA_PAGE -> page = version1(header, stored);
            case DATA_PAGE_V2 -> page = version2(header, stored);
            default -> {}
        }
        budget.release(stored.length);
        return page;
    }

    private void keepDictionary(PageHeader header, byte[] stored) throws IOException {
        int count = header.dictionary_page_header.num_values;
        BinaryInput.check(dictionary == null && count >= 0);
        heldByDictionary = budget.take(header.uncompressed_page_size + DICTIONARY_ENTRY * count);
        dictionary = new DictionaryPage(
                BytesInput.from(expand(stored, 0, header, chunk.codec)), count, inLibrary(Encoding.PLAIN));
    }

    private DataPage version1(PageHeader header, byte[] stored) throws IOException {
        DataPageHeader data = header.data_page_header;
        ByteBuffer page = expand(stored, 0, header, chunk.codec);
        ByteBuffer repetitions = levels(page, data.repetition_level_encoding, column.repetition());
        ByteBuffer definitions = levels(page, data.definition_level_encoding, column.definition());
        return checked(data.num_values, repetitions, definitions, data.encoding, page.slice());
    }

    private DataPage version2(PageHeader header, byte[] stored) throws IOException {
        DataPageHeaderV2 data = header.data_page_header_v2;
        int plain = data.repetition_levels_byte_length + data.definition_levels_byte_length;
        ByteBuffer page =
                expand(stored, plain, header, data.is_compressed ? chunk.codec : CompressionCodec.UNCOMPRESSED);
        ByteBuffer repetitions = take(page, data.repetition_levels_byte_length);
        ByteBuffer definitions = take(page, data.definition_levels_byte_length);
        return checked(data.num_values, repetitions, definitions, data.encoding, page.slice());
    }

    /** Either version is handed on as the second, which has its three parts apart. */
    private DataPage checked(
            int count, ByteBuffer repetitions, ByteBuffer definitions, Encoding stated, ByteBuffer values)
            throws IOException {
        BinaryInput.check(count >= 0 && count <= unread);
        unread -= count;
        // A page of nulls may have nothing at all, which only the plain encoding allows.
        Encoding encoding = values.hasRemaining() ? stated : Encoding.PLAIN;
        PageClaims claims = new PageClaims(count, budget);
        claims.checkLevels(repetitions, column.repetition());
        claims.checkLevels(definitions, column.definition());
        claims.checkValues(values, encoding);
        heldByPage += claims.held();
        return DataPageV2.uncompressed(
                count,
                0,
                count,
                BytesInput.from(repetitions),
                BytesInput.from(definitions),
                inLibrary(encoding),
                BytesInput.from(values),
                null);
    }

    private static org.apache.parquet.column.Encoding inLibrary(Encoding encoding) {
        return org.apache.parquet.column.Encoding.valueOf(encoding.name());
    }

    private static ByteBuffer levels(ByteBuffer page, Encoding encoding, int highest) throws IOException {
        BinaryInput.check(highest == 0 || encoding == Encoding.RLE);
        return take(page, highest == 0 ? 0 : page.getInt());
    }

    /** The next so many bytes, as a buffer of their own. */
    private static ByteBuffer take(ByteBuffer buffer, int length) {
        ByteBuffer part = buffer.slice(buffer.position(), length);
        buffer.position(buffer.position() + length);
        return part;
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
