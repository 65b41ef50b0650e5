package org.countermatch.formats.stata;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.NumberCells;
import org.countermatch.formats.binary.TimeCells;
import org.jspecify.annotations.Nullable;

/** A Stata variable. The unit is the letter after %t in its format, or a space. */
record StataColumn(String name, Type type, int offset, int width, char unit, String labelSet) {
    private static final Map<Character, String> PERIODS =
            Map.of('w', "weeks", 'm', "months", 'q', "quarters", 'h', "half-years");

    /** A number's type has its width and its plain missing value, above which lie .a to .z. */
    enum Type {
        BYTE(1, 101),
        INT(2, 32_741),
        LONG(4, 2_147_483_621),
        FLOAT(4, 0x1p127),
        DOUBLE(8, 0x1p1023),
        TEXT(0, 0),
        LONG_TEXT(8, 0);

        private final int width;
        private final double missing;

        Type(int width, double missing) {
            this.width = width;
            this.missing = missing;
        }
    }

    static StataColumn of(String name, int code, boolean old, int offset, String format, String labelSet)
            throws IOException {
        Type type = switch (old && code > 250 ? 65_781 - code : code) {
            case 65_530 -> Type.BYTE;
            case 65_529 -> Type.INT;
            case 65_528 -> Type.LONG;
            case 65_527 -> Type.FLOAT;
            case 65_526 -> Type.DOUBLE;
            case 32_768 -> Type.LONG_TEXT;
            default -> Type.TEXT;
        };
        BinaryInput.check(type != Type.TEXT || code <= 2045);
        String plain = format.replace("%-", "%");
        // %d is the old spelling of %td.
        char unit = plain.startsWith("%d") ? 'd' : plain.startsWith("%t") && plain.length() > 2 ? plain.charAt(2) : ' ';
        return new StataColumn(name, type, offset, type == Type.TEXT ? code : type.width, unit, labelSet);
    }

    Object number(ByteBuffer row) {
        double value = switch (type) {
            case BYTE -> row.get(offset);
            case INT -> row.getShort(offset);
            case LONG -> row.getInt(offset);
            case FLOAT -> NumberCells.widen(row.getFloat(offset));
            default -> row.getDouble(offset);
        };
        if (!(value < type.missing)) {
            return value > type.missing ? DataFile.Missing.DECLARED : "";
        }
        return switch (unit) {
            case 'd' -> TimeCells.date(TimeCells.YEAR_1960 + value);
            case 'c', 'C' -> TimeCells.dateTime(TimeCells.YEAR_1960, value / 1000);
            default -> NumberCells.cell(value);
        };
    }

    DataFile.Field field(Map<String, Map<String, String>> labelSets) {
        return new DataFile.Field(name, labelSets.getOrDefault(labelSet, Map.of()), caution());
    }

    private @Nullable String caution() {
        String counted = unit == 'b' ? "business days" : PERIODS.get(unit);
        return counted == null
                ? null
                : name + " is a count of " + counted + " (%t" + unit + "), and was read as that number, not as a date."
                        + " If it is a time, all other times and spans must be in " + counted + " too; Stata's dof"
                        + unit
                        + "() makes a date of it.";
    }
}
