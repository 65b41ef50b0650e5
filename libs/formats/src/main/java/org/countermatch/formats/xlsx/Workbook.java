package org.countermatch.formats.xlsx;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.apache.poi.xssf.eventusermodel.ReadOnlySharedStringsTable;
import org.countermatch.formats.grid.Grid;
import org.xml.sax.Attributes;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * An xlsx file in memory, whose sheets can be read again and again. A damaged one gives an IOException or any unchecked exception.
 *
 * <p>POI reads the cells and the strings. The parts are found here, since POI refuses a workbook that does not list them all, as one in
 * {@code WorkbookTest} does not.
 */
public final class Workbook {
    private static final Pattern WITHOUT_CELLS =
            Pattern.compile("(?:chart|dialog|macro)sheet$", Pattern.CASE_INSENSITIVE);

    private final ZipFile zip;
    private final Map<String, ZipArchiveEntry> parts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final List<Sheet> sheets = new ArrayList<>();
    private final ReadOnlySharedStringsTable strings;
    private final CellValues values;

    private record Sheet(String name, String part) {}

    Workbook(byte[] content) throws IOException {
        zip = ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(content))
                .get();
        Collections.list(zip.getEntries())
                .forEach(entry -> parts.put(entry.getName().replace('\\', '/').replaceFirst("^/?", "/"), entry));
        // By the last word of its type, such as styles+xml, the first part that has it.
        Map<String, String> typed = new HashMap<>();
        forEach("/[Content_Types].xml", "Override", part -> {
            String type = value(part, "ContentType");
            if (type.contains("spreadsheetml") || type.contains("ms-excel")) {
                typed.putIfAbsent(type.substring(type.lastIndexOf('.') + 1), value(part, "PartName"));
            }
        });
        String main = typed.getOrDefault("main+xml", "/xl/workbook.xml");
        findSheets(main);
        try {
            // The table starts empty, and is filled as a handler, since by itself it passes over a strict workbook.
            strings = new ReadOnlySharedStringsTable(InputStream.nullInputStream(), false);
        } catch (SAXException e) {
            throw new IOException(e);
        }
        String shared = typed.get("sharedStrings+xml");
        if (shared != null) {
            read(shared, strings);
        }
        WorkbookSettings settings = new WorkbookSettings();
        read(main, settings);
        String styles = typed.get("styles+xml");
        if (styles != null) {
            read(styles, settings);
        }
        values = settings.values();
    }

    /** Those that have cells, which a chart has not. */
    public List<String> sheetNames() {
        return sheets.stream().map(Sheet::name).toList();
    }

    /** Rows are numbered from 1. */
    void scan(int sheet, Grid.Visitor visitor) throws IOException {
        read(sheets.get(sheet).part(), new SheetRows(strings, values, visitor));
    }

    private void findSheets(String main) throws IOException {
        Map<String, String> targets = new HashMap<>();
        forEach(
                main.replaceFirst("[^/]+$", "_rels/$0.rels"),
                "Relationship",
                link -> targets.put(
                        value(link, "Id"),
                        WITHOUT_CELLS.matcher(value(link, "Type")).find() ? "" : value(link, "Target")));
        forEach(main, "sheet", sheet -> {
            String target = Objects.requireNonNull(targets.get(value(sheet, "id")));
            if (!target.isEmpty()) {
                sheets.add(new Sheet(
                        value(sheet, "name"),
                        URI.create(main).resolve(target.replace(" ", "%20")).getPath()));
            }
        });
    }

    private void forEach(String part, String element, Consumer<Attributes> action) throws IOException {
        read(part, new DefaultHandler() {
            @Override
            public void startElement(String uri, String name, String qualified, Attributes attributes) {
                if (name.equals(element)) {
                    action.accept(attributes);
                }
            }
        });
    }

    private void read(String part, ContentHandler handler) throws IOException {
        ZipArchiveEntry entry = parts.get(part);
        if (entry == null) {
            throw new IOException("a part is missing");
        }
        PartFilter.parse(zip.getInputStream(entry), handler);
    }

    /** In whatever namespace, since the strict format has its own. Empty if there is none. */
    private static String value(Attributes attributes, String name) {
        for (int i = 0; i < attributes.getLength(); i++) {
            if (attributes.getLocalName(i).equals(name)) {
                return attributes.getValue(i);
            }
        }
        return "";
    }
}
