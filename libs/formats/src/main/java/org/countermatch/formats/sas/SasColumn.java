package org.countermatch.formats.sas;

import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.regex.Pattern;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.NumberCells;
import org.countermatch.formats.binary.TimeCells;

/** A SAS variable. Only its format tells a date from a number. */
record SasColumn(String name, int offset, int width, Kind kind) {
    private static final Pattern DATES =
            Pattern.compile("DATE|DAY|DOWNAME|JULDAY|JULIAN|MINGUO|NENGO|MONNAME|MONTH|MONYY"
                    + "|QTRR?|YEAR|YYMON|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|WEEK(DATE|DATX|DAY|U|V|W)|WORDDAT[EX]"
                    + "|(B|E|IS)8601DA|NLDATE[A-Z]*|[A-Z]{3}DF(DD|DE|DN|DWN|MN|MY|WDX|WKX)");
    private static final Pattern DATE_TIMES =
            Pattern.compile("DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)"
                    + "|(B|E|IS)8601(D[NTXZ]|LX)|NLDATM[A-Z]*|[A-Z]{3}DFDT");
    private static final Pattern CLOCKS =
            Pattern.compile("TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(B|E|IS)8601(T[MXZ]|LZ)|NLTIM(E|AP)");

    enum Kind {
        TEXT,
        NUMBER,
        DATE,
        DATE_TIME,
        CLOCK;

        static Kind ofNumber(String format) {
            String name = format.toUpperCase(Locale.ROOT).replaceFirst("[\\d.]{1,9}$", "");
            if (DATES.matcher(name).matches()) {
                return DATE;
            }
            return DATE_TIMES.matcher(name).matches()
                    ? DATE_TIME
                    : CLOCKS.matcher(name).matches() ? CLOCK : NUMBER;
        }
    }

    Object cell(ByteBuffer row, Decoder decoder) {
        if (kind == Kind.TEXT) {
            return decoder.padded(row.array(), row.arrayOffset() + offset, width);
        }
        long bits = BinaryInput.unsigned(row, offset, width) << (64 - 8 * width);
        double value = Double.longBitsToDouble(bits);
        if (Double.isNaN(value)) {
            // The third byte is the complement of a tag: 0 for ._, 2 to 27 for .A to .Z, or else the character itself.
            int tag = (int) (~bits >> 40 & 0xff);
            boolean special = tag == 0 || (tag >= 2 && tag <= 27) || (tag >= 'A' && tag <= '_');
            return special ? DataFile.Missing.DECLARED : "";
        }
        return switch (kind) {
            case DATE -> TimeCells.date(TimeCells.YEAR_1960 + value);
            case DATE_TIME -> TimeCells.dateTime(TimeCells.YEAR_1960, value);
            case CLOCK -> TimeCells.clock(value);
            default -> NumberCells.cell(NumberCells.restore(value, width));
        };
    }
}
