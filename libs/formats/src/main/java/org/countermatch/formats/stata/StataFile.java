package org.countermatch.formats.stata;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.MemoryBudget;
import org.countermatch.formats.binary.RefusedException;
import org.countermatch.io.Limits;
import org.jspecify.annotations.Nullable;

/** A .dta file of formats 114 to 119. From 117 on, its sections stand between tags. */
public final class StataFile implements DataFile {
    private static final int FIRST_MISSING_LABEL = 2_147_483_621;
    private static final Opaque NOT_KEPT = new Opaque("binary data, or more long text than there is memory for", "");

    /** Where a long text was first used, which is how cells refer to it. */
    private record Place(long column, long row) {}

    private final Content content;
    private final Decoder decoder;
    private final MemoryBudget budget = new MemoryBudget();
    private final List<StataColumn> columns = new ArrayList<>();
    private final Map<Place, byte[]> longTexts = new HashMap<>();
    private final Map<String, Map<String, String>> labelSets = new HashMap<>();
    private final ByteOrder order;
    private final long start;
    private int release;
    private long rows;
    private int width;
    private int weights = -1;
    private boolean textsLeftOut;
    /** How many bytes of a reference to a long text are its column's; 0 until that is known. */
    private int split;

    public StataFile(Content content, Decoder decoder) throws IOException {
        this.content = content;
        this.decoder = decoder;
        try (BinaryInput in = BinaryInput.at(content, 0, ByteOrder.LITTLE_ENDIAN)) {
            release = (int) in.unsigned(1);
            long count = release == '<' ? readTaggedHeader(in) : readOldHeader(in);
            RefusedException.checkSize(rows, count, content.limit());
            order = in.order();
            split = release == 117 ? 4 : release == 118 ? 2 : 0;
            readColumns(in, (int) count);
            readCharacteristics(in);
            tag(in, "<data>");
            start = in.position();
            in.skip(rows * width);
            tag(in, "</data><strls>");
            if (tagged()) {
                readLongTexts(in);
            }
            tag(in, "<value_labels>");
            while (tagged() ? another(in, "<lbl>", "</value_labels>") : !in.atEnd()) {
                readLabels(in);
                tag(in, "</lbl>");
            }
            tag(in, "</stata_dta>");
            in.drain();
        }
    }

    @Override
    public List<Field> fields() {
        return columns.stream().map(column -> column.field(labelSets)).toList();
    }

    @Override
    public int weights() {
        return weights;
    }

    @Override
    public Rows open() throws IOException {
        BinaryInput in = BinaryInput.at(content, start, order);
        return new Rows() {
            private long read;

            @Override
            public @Nullable IntFunction<Object> next() throws IOException {
                if (read++ >= rows) {
                    return null;
                }
                ByteBuffer row = in.buffer(width);
                if (split == 0 && !longTexts.isEmpty()) {
                    findSplit(row, read);
                }
                return index -> cell(columns.get(index), row);
            }

            @Override
            public void close() throws IOException {
                in.close();
            }
        };
    }

    private Object cell(StataColumn column, ByteBuffer row) {
        return switch (column.type()) {
            case TEXT -> decoder.padded(row.array(), row.arrayOffset() + column.offset(), column.width());
            case LONG_TEXT -> longText(row, column.offset());
            default -> column.number(row);
        };
    }

    /** In format 119 Stata gives the column three bytes, but haven two. The first long text refers to its own row. */
    private void findSplit(ByteBuffer row, long number) {
        for (StataColumn column : columns) {
            if (split == 0 && column.type() == StataColumn.Type.LONG_TEXT && row.getLong(column.offset()) != 0) {
                split = BinaryInput.unsigned(row, column.offset() + 2, 6) == number ? 2 : 3;
            }
        }
    }

    private Object longText(ByteBuffer row, int offset) {
        Place place = new Place(
                BinaryInput.unsigned(row, offset, split), BinaryInput.unsigned(row, offset + split, 8 - split));
        byte[] text = longTexts.get(place);
        if (text != null || (place.column() == 0 && place.row() == 0)) {
            return text == null ? "" : decoder.padded(text);
        }
        return textsLeftOut ? NOT_KEPT : new Opaque("a long text that the file has lost", "");
    }

    private long readOldHeader(BinaryInput in) throws IOException {
        in.order(in.unsigned(1) == 1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        in.skip(2);
        long count = in.unsigned(2);
        rows = in.unsigned(4);
        in.skip(81 + 18);
        return count;
    }

    private long readTaggedHeader(BinaryInput in) throws IOException {
        in.expect("stata_dta><header><release>");
        release = Integer.parseInt(in.ascii(3));
        BinaryInput.check(release >= 117 && release <= 119);
        if (release > 117) {
            decoder.declare("UTF-8");
        }
        in.expect("</release><byteorder>");
        String first = in.ascii(3);
        BinaryInput.check(first.equals("MSF") || first.equals("LSF"));
        in.order(first.equals("MSF") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        in.expect("</byteorder><K>");
        long count = in.unsigned(release == 119 ? 4 : 2);
        in.expect("</K><N>");
        rows = in.unsigned(release == 117 ? 4 : 8);
        in.expect("</N><label>");
        in.skip(in.unsigned(release == 117 ? 1 : 2));
        in.expect("</label><timestamp>");
        in.skip(in.unsigned(1));
        in.expect("</timestamp></header><map>");
        in.skip(14 * 8);
        in.expect("</map>");
        return count;
    }

    private void readColumns(BinaryInput in, int count) throws IOException {
        tag(in, "<variable_types>");
        int[] types = new int[count];
        for (int i = 0; i < count; i++) {
            types[i] = (int) in.unsigned(tagged() ? 2 : 1);
        }
        tag(in, "</variable_types><varnames>");
        List<String> names = texts(in, count, nameWidth());
        tag(in, "</varnames><sortlist>");
        in.skip((count + 1L) * (release == 119 ? 4 : 2));
        tag(in, "</sortlist><formats>");
        List<String> formats = texts(in, count, release > 117 ? 57 : 49);
        tag(in, "</formats><value_label_names>");
        List<String> sets = texts(in, count, nameWidth());
        tag(in, "</value_label_names><variable_labels>");
        in.skip(count * (release > 117 ? 321L : 81L));
        tag(in, "</variable_labels>");
        for (int i = 0; i < count; i++) {
            columns.add(StataColumn.of(names.get(i), types[i], !tagged(), width, formats.get(i), sets.get(i)));
            width += columns.get(i).width();
        }
    }

    /** Among the notes on the whole table are the weights that stset and svyset have declared. */
    private void readCharacteristics(BinaryInput in) throws IOException {
        tag(in, "<characteristics>");
        while (tagged() ? another(in, "<ch>", "</characteristics>") : in.unsigned(1) != 0) {
            long length = in.int32();
            if (length >= 2L * nameWidth() && length <= 4L * nameWidth()) {
                String[] parts = {name(in, nameWidth()), name(in, nameWidth()), name(in, length - 2L * nameWidth())};
                if (parts[0].equals("_dta")
                        && (parts[1].equals("st_wv") || (parts[1].equals("_svy_wvar") && weights < 0))) {
                    weights = columns.stream().map(StataColumn::name).toList().indexOf(parts[2]);
                }
            } else {
                in.skip(length);
            }
            tag(in, "</ch>");
        }
        BinaryInput.check(tagged() || in.int32() == 0);
    }

    /** Not through the decoder, which would warn of the encoding of a note that nobody reads. */
    private String name(BinaryInput in, long width) throws IOException {
        return new String(in.bytes(width), release > 117 ? UTF_8 : ISO_8859_1).split("\0", -1)[0].strip();
    }

    /** They follow the rows, so they are held. Those that do not fit are an error only for a study that uses them. */
    private void readLongTexts(BinaryInput in) throws IOException {
        MemoryBudget room = new MemoryBudget();
        while (another(in, "GSO", "</strls>")) {
            Place place = new Place(in.unsigned(4), in.unsigned(release == 117 ? 4 : 8));
            boolean text = in.unsigned(1) == 130;
            long length = in.unsigned(4);
            if (text && length <= Limits.ROW_CHARACTERS && room.tryTake(length + MemoryBudget.ENTRY)) {
                longTexts.put(place, in.bytes(length));
            } else {
                textsLeftOut = true;
                in.skip(length);
            }
        }
    }

    private void readLabels(BinaryInput in) throws IOException {
        long length = in.unsigned(4);
        String name = decoder.padded(in.bytes(nameWidth()));
        in.skip(3);
        long count = in.unsigned(4);
        long textLength = in.unsigned(4);
        BinaryInput.check(!name.isEmpty() && length == 8 + 8 * count + textLength);
        budget.take(length + MemoryBudget.ENTRY);
        ByteBuffer offsets = in.buffer(4 * count);
        ByteBuffer codes = in.buffer(4 * count);
        byte[] text = new byte[(int) textLength];
        in.fill(text, 0, text.length);
        Map<String, String> labels = new LinkedHashMap<>();
        while (codes.hasRemaining()) {
            int code = codes.getInt();
            int offset = offsets.getInt();
            BinaryInput.check(offset >= 0 && offset < text.length);
            String label = decoder.padded(text, offset, text.length - offset);
            budget.take(2L * label.length() + MemoryBudget.ENTRY);
            if (code < FIRST_MISSING_LABEL) {
                labels.put(Integer.toString(code), label);
            }
        }
        labelSets.put(name, Collections.unmodifiableMap(labels));
    }

    private List<String> texts(BinaryInput in, int count, int each) throws IOException {
        List<String> texts = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            texts.add(decoder.padded(in.bytes(each)));
        }
        return texts;
    }

    /** Whether an item starts here, and not the end of its section. Reads past either. */
    private static boolean another(BinaryInput in, String item, String end) throws IOException {
        String found = in.ascii(item.length());
        BinaryInput.check(found.equals(item) || (found + in.ascii(end.length() - item.length())).equals(end));
        return found.equals(item);
    }

    private void tag(BinaryInput in, String tags) throws IOException {
        if (tagged()) {
            in.expect(tags);
        }
    }

    private boolean tagged() {
        return release >= 117;
    }

    private int nameWidth() {
        return release > 117 ? 129 : 33;
    }
}
