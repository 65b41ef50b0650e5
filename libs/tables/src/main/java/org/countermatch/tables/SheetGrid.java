package org.countermatch.tables;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.countermatch.core.Decimals;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.jspecify.annotations.Nullable;

/** One sheet of an xlsx workbook: the one that {@code format.sheet} names, or the one with the wanted columns. */
record SheetGrid(Source source, int sheet) implements Grid {
    private static final int MOST_SHEETS = 100;
    private static final Pattern LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|\\\\.|General");
    private static final Pattern DATE_CODES = Pattern.compile("[dDyY]|mmm");

    static Located locate(Source source, @Nullable String chosen, Set<String> wanted) throws IOException {
        checkSize(source);
        List<String> names = withWorkbook(
                source, workbook -> workbook.getSheets().map(Sheet::getName).toList());
        if (names.size() > MOST_SHEETS) {
            throw source.error(null, "has more than " + MOST_SHEETS + " sheets");
        }
        boolean named = chosen != null && names.stream().anyMatch(chosen::equalsIgnoreCase);
        Map<String, Located> found = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            if (!named || names.get(i).equalsIgnoreCase(chosen)) {
                Grid grid = new SheetGrid(source, i);
                found.put(names.get(i), new Located(grid, Header.find(grid, wanted)));
            }
        }
        long most = found.values().stream()
                .mapToLong(each -> each.header().matches())
                .max()
                .orElse(0);
        found.values().removeIf(each -> each.header().matches() < most);
        if (found.size() > 1 && most > 0) {
            throw source.error(
                    null,
                    "the sheets " + Words.list(found.keySet())
                            + " all have the columns; name one as format.sheet in the study");
        }
        return found.values().stream().findFirst().orElseThrow(() -> source.error(null, "has no sheet"));
    }

    @Override
    public void scan(Visitor visitor) throws IOException {
        withWorkbook(source, workbook -> {
            try (var rows = workbook.getSheet(sheet).orElseThrow().openStream()) {
                return rows.allMatch(row -> visitor.visit(
                        row.getRowNum(), row.stream().map(SheetGrid::cell).toList()));
            }
        });
    }

    private interface Reading<T> {
        T from(ReadableWorkbook workbook) throws IOException;
    }

    private static <T> T withWorkbook(Source source, Reading<T> reading) {
        try (InputStream in = source.open();
                ReadableWorkbook workbook = new ReadableWorkbook(in, new ReadingOptions(true, true))) {
            return reading.from(workbook);
        } catch (InvalidInputException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw source.error(null, "is not an xlsx workbook that can be read; save it again as xlsx or as CSV");
        }
    }

    /** A small zip can inflate to any size, and the workbook's strings are kept in memory. */
    private static void checkSize(Source source) throws IOException {
        long inflated = 0;
        byte[] buffer = new byte[1 << 16];
        try (var zip = new ZipArchiveInputStream(source.open(), null, true, true)) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                long limit =
                        entry.getName().contains("worksheets/") ? Limits.TABLE_BYTES : inflated + Limits.WORKBOOK_BYTES;
                for (int read = zip.read(buffer); read >= 0; read = zip.read(buffer)) {
                    inflated += read;
                    if (inflated > Math.min(limit, Limits.TABLE_BYTES) || zip.getBytesRead() > Limits.WORKBOOK_BYTES) {
                        throw source.error(null, "is too large for a workbook; send it as CSV");
                    }
                }
            }
        }
    }

    private static Object cell(@Nullable Cell cell) {
        if (cell == null) {
            return "";
        }
        if (!(cell.getValue() instanceof BigDecimal number)) {
            return switch (cell.getType()) {
                case ERROR ->
                    "#N/A".equals(cell.getRawValue())
                            ? ""
                            : new Unusable("the spreadsheet error " + cell.getRawValue());
                case FORMULA ->
                    cell.getValue() == null
                            ? new Unusable("a formula with no saved result")
                            : cell.getValue().toString();
                default -> Objects.toString(cell.getValue(), "");
            };
        }
        String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
        if (isDate(Objects.requireNonNullElse(cell.getDataFormatId(), 0), format)) {
            return cell.asDate().toLocalDate().toString();
        }
        // Spreadsheets keep 15 digits, and write binary noise after them.
        double value = number.round(new MathContext(15)).doubleValue();
        String text = Decimals.format(value);
        boolean padded = format.matches("0{2,40}") && value >= 0 && value == Math.rint(value);
        return new TypedNumber(padded ? "0".repeat(Math.max(0, format.length() - text.length())) + text : text);
    }

    private static boolean isDate(int formatId, String format) {
        return (formatId >= 14 && formatId <= 17)
                || formatId == 22
                || DATE_CODES.matcher(LITERALS.matcher(format).replaceAll("")).find();
    }
}
