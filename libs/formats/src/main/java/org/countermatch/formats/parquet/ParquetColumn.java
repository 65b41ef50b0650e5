package org.countermatch.formats.parquet;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;
import org.apache.parquet.format.Type;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type.Repetition;
import org.countermatch.formats.binary.BinaryInput;
import org.countermatch.formats.binary.DataFile;
import org.countermatch.formats.binary.Decoder;
import org.countermatch.formats.binary.NumberCells;
import org.countermatch.formats.binary.TimeCells;
import org.jspecify.annotations.Nullable;

/**
 * A column of plain values, or of lists of them. A value is present at the highest definition level; a list has an item
 * from its own level on, which is 0 where there is no list.
 */
record ParquetColumn(int chunk, SchemaElement leaf, int definition, int listLevel, Function<Object, Object> spelling) {
    private static final long JULIAN_1970 = 2_440_588;
    private static final long NANOS = 1_000_000_000;
    private static final DataFile.Opaque UNKNOWN =
            new DataFile.Opaque("a value of a Parquet type that is not read", "");

    static ParquetColumn of(int chunk, SchemaElement leaf, int definition, int listLevel, Decoder decoder)
            throws IOException {
        BinaryInput.check(leaf.type != Type.FIXED_LEN_BYTE_ARRAY || leaf.type_length > 0);
        return new ParquetColumn(chunk, leaf, definition, listLevel, spelling(leaf, decoder));
    }

    /** Whether its values are instants, which are stored in UTC. The older types do not say, and are so by convention. */
    boolean holdsInstants() {
        return listLevel == 0
                && (isMarkedTimestamp()
                        ? (leaf.type == Type.INT64 && leaf.logicalType.getTIMESTAMP().isAdjustedToUTC)
                        : leaf.type == Type.INT96
                                || (leaf.type == Type.INT64
                                        && String.valueOf(leaf.converted_type).startsWith("TIMESTAMP_")));
    }

    /** A stored instant's second since 1970, and its nanoseconds. */
    long[] instant(Object stored) {
        if (stored instanceof byte[] bytes) {
            return julian(bytes);
        }
        long ticks = isMarkedTimestamp()
                ? perSecond(leaf.logicalType.getTIMESTAMP().unit)
                : leaf.converted_type == ConvertedType.TIMESTAMP_MILLIS ? 1000 : 1_000_000;
        return new long[] {Math.floorDiv((Long) stored, ticks), Math.floorMod((Long) stored, ticks) * (NANOS / ticks)};
    }

    private boolean isMarkedTimestamp() {
        return leaf.isSetLogicalType() && leaf.logicalType.isSetTIMESTAMP();
    }

    /** This column of instants as the dates whose {@linkplain LocalMidnights midnights} they are. */
    ParquetColumn asLocalDates() {
        return new ParquetColumn(
                chunk,
                leaf,
                definition,
                listLevel,
                stored -> TimeCells.date((double) LocalMidnights.day(instant(stored)[0])));
    }

    /** The highest repetition level. */
    int repetition() {
        return listLevel == 0 ? 0 : 1;
    }

    ColumnDescriptor descriptor() {
        PrimitiveTypeName name =
                leaf.type == Type.BYTE_ARRAY ? PrimitiveTypeName.BINARY : PrimitiveTypeName.valueOf(leaf.type.name());
        PrimitiveType type = new PrimitiveType(Repetition.OPTIONAL, name, width(), leaf.name);
        return new ColumnDescriptor(new String[] {leaf.name}, type, repetition(), definition);
    }

    /** The length of a value that is stored as bytes, or 0 if that varies. */
    int width() {
        return leaf.type == Type.INT96 ? 12 : leaf.type == Type.FIXED_LEN_BYTE_ARRAY ? leaf.type_length : 0;
    }

    /** A stored value is a Boolean, a Long, a Float, a Double or bytes; or a list of them. */
    Object cell(@Nullable Object stored) {
        if (!(stored instanceof List<?> items)) {
            return stored == null ? "" : spelling.apply(stored);
        }
        return new DataFile.Opaque(
                "a list",
                items.stream()
                        .map(item -> item == null ? "NULL" : cell(item))
                        .map(cell -> cell instanceof DataFile.Numeral numeral
                                ? numeral.text()
                                : cell instanceof DataFile.Opaque opaque ? opaque.text() : cell.toString())
                        .collect(Collectors.joining(", ", "[", "]")));
    }

    private static Function<Object, Object> spelling(SchemaElement leaf, Decoder decoder) throws IOException {
        LogicalType logical = leaf.isSetLogicalType() ? leaf.logicalType : new LogicalType();
        if (logical.isSetDECIMAL() || leaf.converted_type == ConvertedType.DECIMAL) {
            int scale = logical.isSetDECIMAL() ? logical.getDECIMAL().scale : leaf.scale;
            BinaryInput.check(scale >= 0 && scale <= 1000);
            BinaryInput.check(!List.of(Type.BOOLEAN, Type.FLOAT, Type.DOUBLE).contains(leaf.type));
            return stored -> decimal(stored, scale);
        }
        return switch (leaf.type) {
            case BOOLEAN -> Object::toString;
            case FLOAT -> stored -> NumberCells.cell(NumberCells.widen((Float) stored));
            case DOUBLE -> stored -> NumberCells.cell((Double) stored);
            case INT32, INT64 -> {
                Function<Long, Object> whole = whole(leaf, logical);
                yield stored -> whole.apply((Long) stored);
            }
            case INT96 ->
                stored -> {
                    long[] instant = julian((byte[]) stored);
                    return TimeCells.dateTime(instant[0], instant[1], "");
                };
            case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> {
                if (logical.isSetUUID() && leaf.type == Type.FIXED_LEN_BYTE_ARRAY && leaf.type_length == 16) {
                    yield stored -> uuid(ByteBuffer.wrap((byte[]) stored));
                }
                boolean marked = logical.isSet() || leaf.isSetConverted_type();
                boolean text = logical.isSetSTRING()
                        || logical.isSetENUM()
                        || logical.isSetJSON()
                        || List.of("UTF8", "ENUM", "JSON").contains(String.valueOf(leaf.converted_type));
                Decoder chosen = text ? decoder.declaring("UTF-8") : decoder;
                yield stored -> marked && !text ? UNKNOWN : chosen.text((byte[]) stored, 0, ((byte[]) stored).length);
            }
        };
    }

    private static Function<Long, Object> whole(SchemaElement leaf, LogicalType logical) {
        String converted = String.valueOf(leaf.converted_type);
        long perSecond = converted.endsWith("MILLIS") ? 1000 : 1_000_000;
        if (logical.isSetDATE() || converted.equals("DATE")) {
            return days -> TimeCells.date(days.doubleValue());
        }
        if (logical.isSetTIMESTAMP() || converted.startsWith("TIMESTAMP_")) {
            long ticks = logical.isSetTIMESTAMP() ? perSecond(logical.getTIMESTAMP().unit) : perSecond;
            String zone = logical.isSetTIMESTAMP() && logical.getTIMESTAMP().isAdjustedToUTC ? "Z" : "";
            return time ->
                    TimeCells.dateTime(Math.floorDiv(time, ticks), Math.floorMod(time, ticks) * (NANOS / ticks), zone);
        }
        if (logical.isSetTIME() || converted.startsWith("TIME_")) {
            double ticks = (double) (logical.isSetTIME() ? perSecond(logical.getTIME().unit) : perSecond);
            return time -> TimeCells.clock(time / ticks);
        }
        if (logical.isSetINTEGER() ? !logical.getINTEGER().isSigned : converted.startsWith("UINT")) {
            long mask = leaf.type == Type.INT32 ? 0xffffffffL : -1;
            return number -> new DataFile.Numeral(Long.toUnsignedString(number & mask));
        }
        return number -> new DataFile.Numeral(number.toString());
    }

    private static long perSecond(TimeUnit unit) {
        return unit.isSetMILLIS() ? 1000 : unit.isSetMICROS() ? 1_000_000 : NANOS;
    }

    private static Object decimal(Object stored, int scale) {
        if (stored instanceof byte[] bytes && (bytes.length == 0 || bytes.length > 64)) {
            return UNKNOWN;
        }
        BigInteger digits = stored instanceof byte[] bytes ? new BigInteger(bytes) : BigInteger.valueOf((Long) stored);
        return new DataFile.Numeral(
                new BigDecimal(digits, scale).stripTrailingZeros().toPlainString());
    }

    /** The old timestamp: nanoseconds, then a Julian day. */
    private static long[] julian(byte[] stored) {
        ByteBuffer bytes = ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN);
        long nanos = bytes.getLong();
        return new long[] {
            (bytes.getInt() - JULIAN_1970) * TimeCells.DAY + Math.floorDiv(nanos, NANOS), Math.floorMod(nanos, NANOS)
        };
    }

    private static String uuid(ByteBuffer bytes) {
        return new UUID(bytes.getLong(), bytes.getLong()).toString();
    }
}
