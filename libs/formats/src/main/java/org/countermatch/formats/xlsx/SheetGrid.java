package org.countermatch.formats.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.formats.binary.RefusedException;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** One sheet of an xlsx workbook: the one that {@code format.sheet} names, or the one with the wanted columns. */
public record SheetGrid(Source source, Workbook workbook, int sheet) implements Grid {
    private static final int MOST_SHEETS = 100;

    public static Located locate(Source source, @Nullable String chosen, Set<String> wanted) throws IOException {
        checkSize(source);
        Workbook workbook = open(source);
        List<String> names = workbook.sheetNames();
        if (names.size() > MOST_SHEETS) {
            throw source.error(null, "has more than " + MOST_SHEETS + " sheets");
        }
        boolean named = chosen != null && names.stream().anyMatch(chosen::equalsIgnoreCase);
        Map<String, Located> found = new LinkedHashMap<>();
        for (int i = 0; i < names.size(); i++) {
            if (!named || names.get(i).equalsIgnoreCase(chosen)) {
                Grid grid = new SheetGrid(source, workbook, i);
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
    public void scan(Visitor visitor) {
        try {
            workbook.scan(sheet, visitor);
        } catch (InvalidInputException e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw unreadable(source, e);
        }
    }

    public static List<String> sheetNames(Source source) throws IOException {
        checkSize(source);
        return open(source).sheetNames();
    }

    public static Workbook open(Source source) {
        try (InputStream in = source.open()) {
            return new Workbook(in.readAllBytes());
        } catch (IOException | RuntimeException e) {
            throw unreadable(source, e);
        }
    }

    private static InvalidInputException unreadable(Source source, Exception cause) {
        return source.error(
                null,
                Stream.<Throwable>iterate(cause, Objects::nonNull, Throwable::getCause)
                        .filter(RefusedException.class::isInstance)
                        .map(Throwable::getMessage)
                        .findFirst()
                        .orElse("is not an xlsx workbook that can be read; save it again as xlsx or as CSV"));
    }

    /** A small zip can inflate to any size, and the workbook's strings are kept in memory. */
    private static void checkSize(Source source) throws IOException {
        long inflated = 0;
        byte[] buffer = new byte[1 << 16];
        try (var zip = new ZipArchiveInputStream(source.open(), null, true, true)) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                long limit =
                        entry.getName().contains("worksheets/") ? Limits.SHEET_BYTES : inflated + Limits.WORKBOOK_BYTES;
                for (int read = zip.read(buffer); read >= 0; read = zip.read(buffer)) {
                    inflated += read;
                    if (inflated > Math.min(limit, Limits.SHEET_BYTES) || zip.getBytesRead() > Limits.WORKBOOK_BYTES) {
                        throw source.error(null, "is too large for a workbook; send it as CSV");
                    }
                }
            }
        }
    }
}
