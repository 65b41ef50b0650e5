package org.countermatch.formats.parquet;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReaderImpl;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.io.api.PrimitiveConverter;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.MemoryBudget;
import org.jspecify.annotations.Nullable;

/** One column of one row group, a row at a time. */
final class ParquetChunk {
    private final ParquetColumn column;
    private final MemoryBudget budget;
    private final ParquetPages pages;
    private final ColumnReader reader;
    private long unread;
    private long expanded;

    ParquetChunk(SeekableByteChannel file, ColumnMetaData chunk, ParquetColumn column, MemoryBudget budget)
            throws IOException {
        this.column = column;
        this.budget = budget;
        unread = chunk.num_values;
        pages = new ParquetPages(file, chunk, column, budget);
        reader = new ColumnReaderImpl(column.descriptor(), pages, new PrimitiveConverter() {}, null);
    }

    /** The next row's value, as {@link ParquetColumn#cell} takes it. */
    @Nullable
    Object next() throws IOException {
        BinaryInput.check(unread > 0 && reader.getCurrentRepetitionLevel() == 0);
        int level = reader.getCurrentDefinitionLevel();
        if (column.listLevel() == 0 || level < column.listLevel()) {
            Object value = value();
            return level == column.listLevel() - 1 ? List.of() : value;
        }
        List<@Nullable Object> items = new ArrayList<>();
        long held = 0;
        do {
            Object item = value();
            held += budget.take(MemoryBudget.ENTRY + (item instanceof byte[] bytes ? 4L * bytes.length : 0));
            items.add(item);
        } while (reader.getCurrentRepetitionLevel() > 0);
        budget.release(held);
        return items;
    }

    /** Roughly the size as text of what was read since the last call. */
    long takeExpanded() {
        long size = expanded;
        expanded = 0;
        return size;
    }

    /** Follows the group's last row. */
    void finish() throws IOException {
        BinaryInput.check(unread == 0);
        pages.release();
    }

    private @Nullable Object value() throws IOException {
        int level = reader.getCurrentDefinitionLevel();
        BinaryInput.check(level <= column.definition());
        Object value = level == column.definition() ? present() : null;
        expanded += value instanceof byte[] bytes ? bytes.length + 1 : 2;
        unread--;
        try {
            reader.consume();
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        return value;
    }

    private Object present() throws IOException {
        return switch (column.leaf().type) {
            case BOOLEAN -> reader.getBoolean();
            case INT32 -> (long) reader.getInteger();
            case INT64 -> reader.getLong();
            case FLOAT -> reader.getFloat();
            case DOUBLE -> reader.getDouble();
            case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY, INT96 -> {
                // Unlike getBytes, a buffer checks the length against the page before anything is allocated.
                ByteBuffer stored = reader.getBinary().toByteBuffer();
                BinaryInput.check(column.width() == 0 || stored.remaining() == column.width());
                byte[] bytes = new byte[stored.remaining()];
                stored.get(bytes);
                yield bytes;
            }
        };
    }
}
