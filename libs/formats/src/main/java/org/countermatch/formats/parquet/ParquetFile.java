package org.countermatch.formats.parquet;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.formats.binary.RefusedException;
import org.countermatch.io.Limits;
import org.jspecify.annotations.Nullable;

/** A Parquet file. A pass holds one page of each column, however large the file and its row groups are. */
public final class ParquetFile implements DataFile {
    private static final Opaque NESTED = new Opaque("a nested value", "");

    private final Content content;
    private final Decoder decoder;
    private final FileMetaData footer;
    private final List<Field> fields = new ArrayList<>();
    /** By the field's position. A structure, a map or a list of lists has none. */
    private final Map<Integer, ParquetColumn> columns = new HashMap<>();

    private int leaves;

    public ParquetFile(Content content, Decoder decoder) throws IOException {
        this.content = content;
        this.decoder = decoder;
        footer = readFooter(content);
        Iterator<SchemaElement> schema = footer.schema.iterator();
        int count = schema.next().num_children;
        RefusedException.checkSize(footer.num_rows, count, content.limit());
        for (int i = 0; i < count; i++) {
            SchemaElement top = schema.next();
            fields.add(new Field(top.name, Map.of(), null));
            ParquetColumn column = descend(top, schema, 0, 0, 0);
            if (column != null && (column.listLevel() > 0 || top.num_children == 0)) {
                columns.put(i, column);
            }
        }
        long rows = 0;
        for (RowGroup group : footer.row_groups) {
            BinaryInput.check(group.num_rows >= 0 && group.columns.size() == leaves);
            rows = Math.addExact(rows, group.num_rows);
        }
        BinaryInput.check(rows == footer.num_rows && !schema.hasNext());
        for (Map.Entry<Integer, ParquetColumn> column : columns.entrySet()) {
            if (column.getValue().holdsInstants() && holdsLocalMidnights(column.getValue())) {
                column.setValue(column.getValue().asLocalDates());
                String name = fields.get(column.getKey()).name();
                fields.set(
                        column.getKey(),
                        new Field(
                                name,
                                Map.of(),
                                "every instant of " + name
                                        + " is midnight in one zone east of Greenwich, and was read as the day that starts there."));
            }
        }
    }

    private boolean holdsLocalMidnights(ParquetColumn column) throws IOException {
        LocalMidnights seen = new LocalMidnights();
        try (SeekableByteChannel file = content.channel()) {
            for (RowGroup group :
                    footer.row_groups.stream().filter(each -> each.num_rows > 0).toList()) {
                ParquetChunk chunk =
                        new ParquetChunk(file, group.columns.get(column.chunk()).meta_data, column, new MemoryBudget());
                for (long row = 0; row < group.num_rows; row++) {
                    Object stored = chunk.next();
                    long[] instant = stored == null ? null : column.instant(stored);
                    if (instant != null && !seen.add(instant[0], instant[1] == 0)) {
                        return false;
                    }
                }
            }
        }
        return seen.areEastOfGreenwich();
    }

    @Override
    public List<Field> fields() {
        return fields;
    }

    @Override
    public Rows open() throws IOException {
        return new Groups(content.channel());
    }

    /** Passes over an element and all below it. Gives the column if it has a single leaf, in at most one list. */
    private @Nullable ParquetColumn descend(
            SchemaElement element, Iterator<SchemaElement> schema, int depth, int above, int listAbove)
            throws IOException {
        BinaryInput.check(depth < Limits.NESTING && element.isSetRepetition_type());
        int definition = above + (element.repetition_type == FieldRepetitionType.REQUIRED ? 0 : 1);
        int listLevel = element.repetition_type == FieldRepetitionType.REPEATED ? definition : listAbove;
        ParquetColumn column = null;
        if (element.num_children == 0 && element.isSetType()) {
            column = ParquetColumn.of(leaves++, element, definition, listLevel, decoder);
        }
        for (int i = 0; i < element.num_children; i++) {
            column = descend(schema.next(), schema, depth + 1, definition, listLevel);
        }
        return element.num_children > 1 || (listAbove > 0 && listLevel != listAbove) ? null : column;
    }

    private static FileMetaData readFooter(Content content) throws IOException {
        try (SeekableByteChannel file = content.channel()) {
            long end = file.size() - 8;
            if (end < 4) {
                throw new EOFException();
            }
            BinaryInput tail = new BinaryInput(Channels.newInputStream(file.position(end)), ByteOrder.LITTLE_ENDIAN, 8);
            long length = tail.unsigned(4);
            tail.expect("PAR1");
            BinaryInput.check(length <= end - 4);
            new MemoryBudget().take(2 * length);
            FileMetaData footer = Thrift.read(
                    new FileMetaData(),
                    new BufferedInputStream(Channels.newInputStream(file.position(end - length))),
                    length);
            if (footer.isSetEncryption_algorithm()) {
                throw new RefusedException("is encrypted Parquet; write it again without encryption");
            }
            return footer;
        }
    }

    private final class Groups implements Rows {
        private final SeekableByteChannel file;
        private final MemoryBudget budget = new MemoryBudget();
        private final Iterator<RowGroup> groups = footer.row_groups.iterator();
        private final @Nullable ParquetChunk[] chunks = new ParquetChunk[fields.size()];
        private long leftInGroup;
        private long expanded;

        Groups(SeekableByteChannel file) {
            this.file = file;
        }

        @Override
        public @Nullable IntFunction<Object> next() throws IOException {
            while (leftInGroup == 0) {
                if (!groups.hasNext()) {
                    return null;
                }
                start(groups.next());
            }
            leftInGroup--;
            @Nullable Object[] row = new Object[chunks.length];
            for (int i = 0; i < chunks.length; i++) {
                ParquetChunk chunk = chunks[i];
                if (chunk != null) {
                    row[i] = chunk.next();
                    expanded += chunk.takeExpanded();
                    if (leftInGroup == 0) {
                        chunk.finish();
                        chunks[i] = null;
                    }
                }
            }
            if (expanded > content.limit()) {
                throw RefusedException.tooLarge(content.limit());
            }
            return index -> {
                ParquetColumn column = columns.get(index);
                return column == null ? NESTED : column.cell(row[index]);
            };
        }

        private void start(RowGroup group) throws IOException {
            leftInGroup = group.num_rows;
            for (int i = 0; i < chunks.length && leftInGroup > 0; i++) {
                ParquetColumn column = columns.get(i);
                if (column != null) {
                    chunks[i] = new ParquetChunk(file, group.columns.get(column.chunk()).meta_data, column, budget);
                }
            }
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
