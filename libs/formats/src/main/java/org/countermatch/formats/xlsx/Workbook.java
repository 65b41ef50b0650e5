package org.countermatch.formats.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.poi.openxml4j.exceptions.OpenXML4JException;
import org.apache.poi.openxml4j.opc.OPCPackage;
import org.apache.poi.openxml4j.opc.PackagePart;
import org.apache.poi.xssf.eventusermodel.ReadOnlySharedStringsTable;
import org.apache.poi.xssf.eventusermodel.XSSFReader;
import org.countermatch.formats.grid.Grid;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;

/** An xlsx file in memory, whose sheets can be read again and again. A damaged one gives an IOException or any unchecked exception. */
public final class Workbook {
    private static final String TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
    private static final Pattern WITHOUT_CELLS = Pattern.compile("(?:chart|dialog|macro)sheet");

    private final WorkbookZip zip;
    private final List<Sheet> sheets = new ArrayList<>();
    private final ReadOnlySharedStringsTable strings;
    private final CellValues values;

    private record Sheet(String name, PackagePart part) {}

    Workbook(byte[] content) throws IOException {
        zip = new WorkbookZip(content);
        try {
            OPCPackage parts = OPCPackage.open(zip);
            XSSFReader reader = new XSSFReader(parts, true);
            for (XSSFReader.XSSFSheetRef sheet : reader.getSheetIterator().getSheetRefs()) {
                PackagePart part = reader.getSheetPart(sheet.getId());
                if (!WITHOUT_CELLS.matcher(part.getContentType()).find()) {
                    sheets.add(new Sheet(sheet.getName(), part));
                }
            }
            // The table starts empty, and is filled as a handler, since by itself it passes over a strict workbook.
            strings = new ReadOnlySharedStringsTable(InputStream.nullInputStream(), false);
            read(parts, "sharedStrings+xml", strings);
            WorkbookSettings settings = new WorkbookSettings();
            PartFilter.parse(reader.getWorkbookData(), settings);
            read(parts, "styles+xml", settings);
            values = settings.values();
        } catch (OpenXML4JException | SAXException e) {
            throw new IOException(e);
        }
    }

    /** Those that have cells, which a chart has not. */
    public List<String> sheetNames() {
        return sheets.stream().map(Sheet::name).toList();
    }

    /** Rows are numbered from 1. */
    void scan(int sheet, Grid.Visitor visitor) throws IOException {
        PartFilter.parse(zip.stream(sheets.get(sheet).part()), new SheetRows(strings, values, visitor));
    }

    private void read(OPCPackage parts, String type, ContentHandler handler) throws IOException {
        List<PackagePart> found = parts.getPartsByContentType(TYPE + type);
        if (!found.isEmpty()) {
            PartFilter.parse(zip.stream(found.get(0)), handler);
        }
    }
}
