package org.countermatch.formats.xlsx;

import java.io.IOException;
import java.io.InputStream;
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
import org.jspecify.annotations.Nullable;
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

    private record Link(String id, String type, String part) {}

    Workbook(byte[] content) throws IOException {
        zip = ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(content))
                .get();
        Collections.list(zip.getEntries())
                .forEach(entry -> parts.put(entry.getName().replace('\\', '/').replaceFirst("^/?", "/"), entry));
        String main = Objects.requireNonNullElse(find(links("/"), "officeDocument", "/xl/workbook.xml"), "");
        List<Link> links = links(main);
        findSheets(main, links);
        try {
            // The table starts empty, and is filled as a handler, since by itself it passes over a strict workbook.
            strings = new ReadOnlySharedStringsTable(InputStream.nullInputStream(), false);
        } catch (SAXException e) {
            throw new IOException(e);
        }
        String shared = find(links, "sharedStrings", "/xl/sharedStrings.xml");
        // Some programs link to strings that they leave out when there are none.
        if (shared != null && parts.containsKey(shared)) {
            read(shared, strings);
        }
        WorkbookSettings settings = new WorkbookSettings();
        read(main, settings);
        String styles = find(links, "styles", "/xl/styles.xml");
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

    private void findSheets(String main, List<Link> links) throws IOException {
        Map<String, Link> byId = new HashMap<>();
        links.forEach(link -> byId.put(link.id(), link));
        forEach(main, "sheet", sheet -> {
            Link link = Objects.requireNonNull(byId.get(value(sheet, "id")));
            if (!WITHOUT_CELLS.matcher(link.type()).find()) {
                sheets.add(new Sheet(value(sheet, "name"), link.part()));
            }
        });
    }

    /** The part that is linked as this type, or else the one in the usual place, if there is one. */
    private @Nullable String find(List<Link> links, String type, String usual) {
        return links.stream()
                .filter(link -> link.type().endsWith("/" + type))
                .map(Link::part)
                .findFirst()
                .orElse(parts.containsKey(usual) ? usual : null);
    }

    private List<Link> links(String from) throws IOException {
        String folder = from.substring(0, from.lastIndexOf('/') + 1);
        String list = folder + "_rels/" + from.substring(folder.length()) + ".rels";
        List<Link> links = new ArrayList<>();
        if (parts.containsKey(list)) {
            forEach(list, "Relationship", link -> {
                String target = value(link, "Target");
                links.add(new Link(
                        value(link, "Id"), value(link, "Type"), target.startsWith("/") ? target : folder + target));
            });
        }
        return links;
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
