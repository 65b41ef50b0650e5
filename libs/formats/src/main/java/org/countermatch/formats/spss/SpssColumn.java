package org.countermatch.formats.spss;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.NumberCells;
import org.countermatch.formats.binary.TimeCells;

/** An SPSS variable, as the records of the dictionary build it up. Its text stays bytes until the encoding is known. */
final class SpssColumn {
    /** 14 October 1582, from which SPSS counts seconds. */
    private static final long EPOCH = -141_428;

    /** The code is a double's eight bytes, or text. */
    record Label(ByteBuffer code, ByteBuffer text) {
        Label(ByteBuffer code, byte[] text) {
            this(code, ByteBuffer.wrap(text));
        }
    }

    final byte[] shortName;
    final int offset;
    final List<ByteBuffer> missingCodes = new ArrayList<>();
    final List<Label> labels = new ArrayList<>();
    /** Of a text in bytes, and 0 for a number. */
    int width;

    double missingFrom = Double.NaN;
    double missingTo = Double.NaN;

    private final int format;
    private final Set<Object> missing = new HashSet<>();

    SpssColumn(byte[] shortName, int offset, int width, int format) {
        this.shortName = shortName;
        this.offset = offset;
        this.width = width;
        this.format = format;
    }

    /** Ends the building. The labels of missing values are left out, since those are no levels. */
    DataFile.Field finish(String name, Decoder decoder) {
        missingCodes.forEach(code -> missing.add(width == 0 ? code.getDouble(0) + 0.0 : decoder.padded(bytes(code))));
        Map<String, String> byCode = new LinkedHashMap<>();
        for (Label label : labels) {
            Object code = width == 0 ? number(label.code().getDouble(0)) : text(decoder.padded(bytes(label.code())));
            String spelt =
                    code instanceof DataFile.Numeral numeral ? numeral.text() : code instanceof String text ? text : "";
            if (!spelt.isEmpty()) {
                byCode.put(spelt, decoder.padded(bytes(label.text())));
            }
        }
        return new DataFile.Field(name, Collections.unmodifiableMap(byCode), null);
    }

    Object cell(ByteBuffer row, Decoder decoder) {
        if (width == 0) {
            return number(row.getDouble(offset));
        }
        // A text of more than 255 bytes lies in pieces of that length, each with one byte of padding.
        byte[] joined = new byte[width];
        for (int piece = 0; piece * 255 < width; piece++) {
            row.get(offset + piece * 256, joined, piece * 255, Math.min(255, width - piece * 255));
        }
        return text(decoder.padded(joined));
    }

    private Object text(String text) {
        return missing.contains(text) ? DataFile.Missing.DECLARED : text;
    }

    private Object number(double value) {
        if (value == -Double.MAX_VALUE || Double.isNaN(value)) {
            return "";
        }
        if ((value >= missingFrom && value <= missingTo) || missing.contains(value + 0.0)) {
            return DataFile.Missing.DECLARED;
        }
        return switch (format) {
            // DATE, ADATE, JDATE, MOYR, QYR, WKYR, EDATE and SDATE
            case 20, 23, 24, 28, 29, 30, 38, 39 -> TimeCells.date(EPOCH + value / TimeCells.DAY);
            // DATETIME and YMDHMS
            case 22, 41 -> TimeCells.dateTime(EPOCH, value);
            // TIME, DTIME and MTIME
            case 21, 25, 40 -> TimeCells.clock(value);
            default -> NumberCells.cell(value);
        };
    }

    private static byte[] bytes(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.limit()];
        buffer.get(0, bytes);
        return bytes;
    }
}
