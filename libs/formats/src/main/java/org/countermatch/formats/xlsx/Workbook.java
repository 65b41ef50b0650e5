package org.countermatch.formats.xlsx;

import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.utils.SeekableInMemoryByteChannel;
import org.jspecify.annotations.Nullable;

/**
 * An xlsx file in memory, whose sheets can be read again and again. A damaged one gives an IOException, or the unchecked
 * exception of a number or an index that is none.
 */
public final class Workbook {
    private final ZipFile zip;
    private final Map<String, ZipArchiveEntry> entries = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final List<Sheet> sheets = new ArrayList<>();
    private final CellValues values;

    /** Takes each row, numbered from 1, and says whether to go on. */
    public interface RowVisitor {
        boolean visit(long row, List<Cell> cells);
    }

    private record Sheet(String name, String part) {}

    private record Link(String id, String type, String part) {}

    public Workbook(byte[] content) throws IOException {
        zip = ZipFile.builder()
                .setSeekableByteChannel(new SeekableInMemoryByteChannel(content))
                .get();
        Collections.list(zip.getEntries()).forEach(entry -> entries.put("/" + entry.getName(), entry));
        try {
            String main = part(links("/"), "officeDocument", "/xl/workbook.xml");
            values = readMain(main == null ? "" : main);
        } catch (XMLStreamException e) {
            throw new IOException(e);
        }
    }

    /** Those that have cells, which a chart has not. */
    public List<String> sheetNames() {
        return sheets.stream().map(Sheet::name).toList();
    }

    public void scan(int sheet, RowVisitor visitor) throws IOException {
        try (XmlPart xml = open(sheets.get(sheet).part())) {
            new SheetRows(xml, values).scan(visitor);
        } catch (XMLStreamException e) {
            throw new IOException(e);
        }
    }

    private CellValues readMain(String main) throws IOException, XMLStreamException {
        boolean from1904 = false;
        boolean uncalculated = false;
        try (XmlPart xml = open(main)) {
            List<Link> links = links(main);
            Map<String, Link> byId = new HashMap<>();
            links.forEach(link -> byId.put(link.id(), link));
            while (xml.nextWithin("workbook")) {
                from1904 |= xml.is("workbookPr") && xml.flag("date1904");
                uncalculated |= xml.is("calcPr") && xml.flag("fullCalcOnLoad");
                if (xml.is("sheet")) {
                    Link link = byId.get(xml.attribute("id", ""));
                    if (link == null) {
                        throw new XMLStreamException("a sheet has no part");
                    }
                    if (!link.type().matches(".*/(?:chart|dialog|xl\\w*Macro)sheet")) {
                        sheets.add(new Sheet(xml.attribute("name", ""), link.part()));
                    }
                }
            }
            return new CellValues(
                    strings(part(links, "sharedStrings", "/xl/sharedStrings.xml")),
                    formats(part(links, "styles", "/xl/styles.xml")),
                    from1904,
                    uncalculated);
        }
    }

    private List<String> strings(@Nullable String part) throws IOException, XMLStreamException {
        List<String> strings = new ArrayList<>();
        // Some programs link to strings that they leave out when there are none.
        if (part != null && entries.containsKey(part)) {
            try (XmlPart xml = open(part)) {
                while (xml.nextWithin("sst")) {
                    if (xml.is("si")) {
                        strings.add(xml.richText());
                    }
                }
            }
        }
        return strings;
    }

    private List<NumberFormat> formats(@Nullable String part) throws IOException, XMLStreamException {
        List<NumberFormat> formats = new ArrayList<>();
        if (part == null) {
            return formats;
        }
        Map<Integer, NumberFormat> declared = new HashMap<>();
        try (XmlPart xml = open(part)) {
            while (xml.nextWithin("styleSheet")) {
                if (xml.is("numFmts")) {
                    while (xml.nextWithin("numFmts")) {
                        declared.put(formatId(xml), NumberFormat.of(xml.attribute("formatCode", "")));
                    }
                } else if (xml.is("cellXfs")) {
                    while (xml.nextWithin("cellXfs")) {
                        if (xml.is("xf")) {
                            formats.add(declared.computeIfAbsent(formatId(xml), NumberFormat::builtIn));
                        }
                    }
                }
            }
        }
        return formats;
    }

    private static int formatId(XmlPart xml) {
        return Integer.parseInt(xml.attribute("numFmtId", "0"));
    }

    /** The part that is linked as this type, or else the one in the usual place, if there is one. */
    private @Nullable String part(List<Link> links, String type, String usual) {
        return links.stream()
                .filter(link -> link.type().endsWith("/" + type))
                .map(Link::part)
                .findFirst()
                .orElse(entries.containsKey(usual) ? usual : null);
    }

    private List<Link> links(String from) throws IOException, XMLStreamException {
        String folder = from.substring(0, from.lastIndexOf('/') + 1);
        String part = folder + "_rels/" + from.substring(folder.length()) + ".rels";
        List<Link> links = new ArrayList<>();
        if (entries.containsKey(part)) {
            try (XmlPart xml = open(part)) {
                while (xml.nextWithin("Relationships")) {
                    if (xml.is("Relationship")) {
                        String target = xml.attribute("Target", "");
                        links.add(new Link(
                                xml.attribute("Id", ""),
                                xml.attribute("Type", ""),
                                target.startsWith("/") ? target : folder + target));
                    }
                }
            }
        }
        return links;
    }

    private XmlPart open(String part) throws IOException, XMLStreamException {
        ZipArchiveEntry entry = entries.get(part);
        if (entry == null) {
            throw new NoSuchFileException(part);
        }
        return new XmlPart(zip.getInputStream(entry));
    }
}
