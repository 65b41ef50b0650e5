package org.countermatch.formats.spss;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.MemoryBudget;
import org.jspecify.annotations.Nullable;

/** The records between a .sav file's header and its rows. A row is a run of slots of eight bytes, each with a record. */
final class SpssDictionary {
    private static final int MACHINE = 3;
    private static final int LONG_NAMES = 13;
    private static final int LONG_WIDTHS = 14;
    private static final int ENCODING = 20;
    private static final int TEXT_LABELS = 21;
    private static final int TEXT_MISSING = 22;
    private static final Set<Integer> USED =
            Set.of(MACHINE, LONG_NAMES, LONG_WIDTHS, ENCODING, TEXT_LABELS, TEXT_MISSING);

    final List<SpssColumn> columns = new ArrayList<>();
    final List<DataFile.Field> fields = new ArrayList<>();

    private final BinaryInput in;
    private final Decoder decoder;
    private final MemoryBudget budget = new MemoryBudget();
    /** Null where a text goes on from the slot before. */
    private final List<@Nullable SpssColumn> slots = new ArrayList<>();

    private final Map<Integer, ByteBuffer> extensions = new HashMap<>();
    private int continuations;

    SpssDictionary(BinaryInput in, Decoder decoder) throws IOException {
        this.in = in;
        this.decoder = decoder;
        for (int type = in.int32(); type != 999; type = in.int32()) {
            switch (type) {
                case 2 -> readVariable();
                case 3 -> readLabels();
                case 6 -> in.skip(80L * in.int32());
                case 7 -> readExtension();
                default -> BinaryInput.check(false);
            }
        }
        in.skip(4);
        BinaryInput.check(continuations == 0);
        declareEncoding();
        joinLongTexts();
        Map<String, String> longNames = pairs(LONG_NAMES);
        List<String> names = columns.stream()
                .map(column -> longNames.getOrDefault(key(column), new String(column.shortName, ISO_8859_1)))
                .map(name -> decoder.padded(name.getBytes(ISO_8859_1)))
                .toList();
        readLongTextCodes(names);
        for (int i = 0; i < columns.size(); i++) {
            fields.add(columns.get(i).finish(names.get(i), decoder));
        }
    }

    int rowWidth() {
        return 8 * slots.size();
    }

    /** Slots count from 1. For one that starts no column it is −1: such a weight is none, as PSPP has it. */
    int columnInSlot(int slot) {
        return slot < 1 || slot > slots.size() ? -1 : columns.indexOf(slots.get(slot - 1));
    }

    private void readVariable() throws IOException {
        int width = in.int32();
        int labelled = in.int32();
        int missing = in.int32();
        int format = in.int32() >> 16 & 0xff;
        in.skip(4);
        SpssColumn column = new SpssColumn(in.bytes(8), rowWidth(), width, format);
        BinaryInput.check(width >= -1 && width <= 255 && (width == -1) == (continuations > 0));
        BinaryInput.check(labelled >> 1 == 0 && missing >= -3 && missing <= 3 && missing != -1);
        if (labelled == 1) {
            in.skip((in.unsigned(4) + 3) / 4 * 4);
        }
        if (missing < 0) {
            column.missingFrom = in.buffer(8).getDouble();
            column.missingTo = in.buffer(8).getDouble();
        }
        for (int i = missing < 0 ? -missing - 2 : missing; i > 0; i--) {
            column.missingCodes.add(in.buffer(8));
        }
        continuations = width == -1 ? continuations - 1 : Math.max(0, width - 1) / 8;
        budget.take(width == -1 ? 16 : 4 * MemoryBudget.ENTRY);
        slots.add(width == -1 ? null : column);
    }

    private void readLabels() throws IOException {
        List<SpssColumn.Label> labels = new ArrayList<>();
        long size = 0;
        for (long i = in.unsigned(4); i > 0; i--) {
            ByteBuffer code = in.buffer(8);
            int length = (int) in.unsigned(1);
            size += budget.take(length + MemoryBudget.ENTRY);
            labels.add(new SpssColumn.Label(code, in.bytes(length)));
            in.skip(7 - length % 8);
        }
        BinaryInput.check(in.int32() == 4);
        for (long i = in.unsigned(4); i > 0; i--) {
            SpssColumn column = slots.get(in.int32() - 1);
            if (column == null) {
                throw new IOException("labels for the middle of a text");
            }
            budget.take(size);
            column.labels.addAll(labels);
        }
    }

    private void readExtension() throws IOException {
        int kind = in.int32();
        long length = in.unsigned(4) * in.unsigned(4);
        if (USED.contains(kind)) {
            budget.take(8 * length);
            extensions.put(kind, in.buffer(length));
        } else {
            in.skip(length);
        }
    }

    /** The name, where there is one, overrides the code page. Old files state ASCII, whatever they hold. */
    private void declareEncoding() {
        ByteBuffer machine = extension(MACHINE);
        int page = machine.limit() >= 32 ? machine.getInt(28) : 0;
        if (page > 4) {
            decoder.declare("cp" + page);
            decoder.declare(
                    page == 65_001
                            ? "UTF-8"
                            : page / 100 == 285 || page == 28_605 ? "ISO-8859-" + (page - 28_590) : "windows-" + page);
        }
        decoder.declare(new String(extension(ENCODING).array(), ISO_8859_1).trim());
    }

    /** A text of more than 255 bytes is stored as several variables, one for each 252 bytes. */
    private void joinLongTexts() throws IOException {
        Map<String, String> widths = pairs(LONG_WIDTHS);
        int pieces = 0;
        for (SpssColumn column : slots) {
            if (column == null || --pieces > 0) {
                continue;
            }
            String width = widths.get(key(column));
            if (width != null) {
                BinaryInput.check(column.width == 255);
                column.width = Integer.parseInt(width);
                BinaryInput.check(column.width >= 255 && column.width <= 32_767);
                BinaryInput.check(column.offset + column.width + (column.width - 1) / 255 <= rowWidth());
            }
            pieces = width == null ? 1 : (column.width + 251) / 252;
            columns.add(column);
        }
    }

    /** The labels and missing values of texts of more than eight bytes. */
    private void readLongTextCodes(List<String> names) throws IOException {
        Map<String, SpssColumn> byName = new HashMap<>();
        for (int i = 0; i < names.size(); i++) {
            byName.putIfAbsent(decoder.padded(columns.get(i).shortName).toUpperCase(Locale.ROOT), columns.get(i));
            byName.put(names.get(i).toUpperCase(Locale.ROOT), columns.get(i));
        }
        for (ByteBuffer record = extension(TEXT_LABELS); record.hasRemaining(); ) {
            SpssColumn column = named(byName, record);
            record.getInt();
            for (int i = record.getInt(); i > 0; i--) {
                budget.take(2 * MemoryBudget.ENTRY);
                column.labels.add(new SpssColumn.Label(
                        ByteBuffer.wrap(take(record, record.getInt())), take(record, record.getInt())));
            }
        }
        for (ByteBuffer record = extension(TEXT_MISSING); record.hasRemaining(); ) {
            SpssColumn column = named(byName, record);
            int count = record.get();
            int length = record.getInt();
            BinaryInput.check(count <= 3);
            for (int i = 0; i < count; i++) {
                // Some writers repeat the length before each value.
                if (i > 0 && record.getInt(record.position()) == length) {
                    record.getInt();
                }
                column.missingCodes.add(ByteBuffer.wrap(take(record, length)));
            }
        }
    }

    private SpssColumn named(Map<String, SpssColumn> byName, ByteBuffer record) throws IOException {
        SpssColumn column =
                byName.get(decoder.padded(take(record, record.getInt())).toUpperCase(Locale.ROOT));
        if (column == null) {
            throw new IOException("codes for an unknown variable");
        }
        return column;
    }

    private static byte[] take(ByteBuffer record, int length) throws IOException {
        BinaryInput.check(length >= 0 && length <= record.remaining());
        byte[] bytes = new byte[length];
        record.get(bytes);
        return bytes;
    }

    /** Entries such as SHORT=value, between tabs, with a character for each byte. */
    private Map<String, String> pairs(int kind) throws IOException {
        Map<String, String> pairs = new HashMap<>();
        String text = new String(extension(kind).array(), ISO_8859_1);
        budget.take(MemoryBudget.ENTRY * text.chars().filter(c -> c == '\t').count());
        for (String pair : text.split("\t", -1)) {
            int equals = pair.indexOf('=');
            if (equals > 0) {
                pairs.put(
                        pair.substring(0, equals).trim(),
                        pair.substring(equals + 1).trim());
            }
        }
        return pairs;
    }

    private static String key(SpssColumn column) {
        return new String(column.shortName, ISO_8859_1).trim();
    }

    private ByteBuffer extension(int kind) {
        return extensions.getOrDefault(kind, ByteBuffer.allocate(0));
    }
}
