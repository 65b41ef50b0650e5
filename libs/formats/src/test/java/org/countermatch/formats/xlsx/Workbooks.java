package org.countermatch.formats.xlsx;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Workbooks written as XML, since no one program writes all the forms of a cell. They are of the strict format, with a chart before the sheet. */
final class Workbooks {
    static final String DATE_STYLE = "<cellXfs><xf/><xf numFmtId='14'/></cellXfs>";
    static final String IN_1904 = "<workbookPr date1904='true'/>";
    static final String STRINGS = "xl/sharedStrings.xml";

    private static final String MAIN = " xmlns='http://purl.oclc.org/ooxml/spreadsheetml/main'";
    private static final String LINK = "http://purl.oclc.org/ooxml/officeDocument/relationships";

    private Workbooks() {}

    static Map<String, String> parts(String settings, String styles, String rows) {
        return new TreeMap<>(Map.of(
                "[Content_Types].xml",
                "<Types xmlns='http://schemas.openxmlformats.org/package/2006/content-types'>"
                        + "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/>"
                        + type("workbook", "sheet.main") + type("looks", "styles")
                        + type("sharedStrings", "sharedStrings")
                        + type("worksheets/sheet1", "worksheet") + type("chartsheets/sheet1", "chartsheet")
                        + "</Types>",
                "_rels/.rels",
                links(link("w", "officeDocument", "xl/workbook.xml")),
                "xl/workbook.xml",
                "<workbook" + MAIN + " xmlns:r='" + LINK + "'>" + settings
                        + "<sheets><sheet name='Chart' r:id='c'/><sheet name='Data' r:id='d'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                links(link("c", "chartsheet", "chartsheets/sheet1.xml")
                        + link("d", "worksheet", "/xl/worksheets/sheet1.xml")
                        + link("s", "styles", "looks.xml")),
                "xl/looks.xml",
                "<styleSheet" + MAIN + ">" + styles + "</styleSheet>",
                STRINGS,
                "<sst" + MAIN + "><si><t>#REF!</t></si>"
                        + "<si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si>"
                        + "<si><t>dose_x_x000D_</t></si></sst>",
                "xl/chartsheets/sheet1.xml",
                "<chartsheet/>",
                "xl/worksheets/sheet1.xml",
                "<worksheet" + MAIN + "><sheetData>" + rows + "</sheetData></worksheet>"));
    }

    static byte[] zip(Map<String, String> parts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    static String text(String... cells) {
        return "<c t='inlineStr'><is><t>" + String.join("</t></is></c><c t='inlineStr'><is><t>", cells)
                + "</t></is></c>";
    }

    /** A header and two people, of whom the second has this cell for an event. */
    static String cohort(String event) {
        return "<row>" + text("id", "exit", "event", "job") + "</row>"
                + "<row>" + text("a") + "<c t='d'><v>2009-07-05T12:00:00Z</v></c>" + text("C34", "x") + "</row>"
                + "<row r='5'>" + text("b") + "<c s='1'><v>40000</v></c>" + event
                + "<c r='D5' t='s'><v>1</v></c></row>";
    }

    private static String type(String part, String type) {
        return "<Override PartName='/xl/%s.xml' ContentType='application/vnd.openxmlformats-officedocument.spreadsheetml.%s+xml'/>"
                .formatted(part, type);
    }

    private static String links(String links) {
        return "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>" + links
                + "</Relationships>";
    }

    private static String link(String id, String type, String target) {
        return "<Relationship Id='%s' Type='%s/%s' Target='%s'/>".formatted(id, LINK, type, target);
    }
}
