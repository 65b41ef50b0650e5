package org.countermatch.formats.xlsx;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.xml.sax.Attributes;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Gathers what cells depend on from a workbook's main part and its styles. POI's event reader does not say from which year days count, and its
 * table of styles fails on the strict format.
 */
final class WorkbookSettings extends DefaultHandler {
    private final Map<Integer, NumberFormat> declared = new HashMap<>();
    private final List<NumberFormat> formats = new ArrayList<>();
    private String list = "";
    private boolean from1904;
    private boolean uncalculated;

    CellValues values() {
        return new CellValues(formats, from1904, uncalculated);
    }

    @Override
    public void startElement(String uri, String name, String qualified, Attributes attributes) {
        from1904 |= name.equals("workbookPr") && flag(attributes, "date1904");
        uncalculated |= name.equals("calcPr") && flag(attributes, "fullCalcOnLoad");
        if (name.equals("numFmts") || name.equals("cellXfs")) {
            list = name;
        } else if (list.equals("numFmts")) {
            String code = Objects.requireNonNullElse(attributes.getValue("formatCode"), "");
            declared.put(formatId(attributes), NumberFormat.of(code));
        } else if (list.equals("cellXfs") && name.equals("xf")) {
            formats.add(declared.computeIfAbsent(formatId(attributes), NumberFormat::builtIn));
        }
    }

    @Override
    public void endElement(String uri, String name, String qualified) {
        if (name.equals(list)) {
            list = "";
        }
    }

    private static int formatId(Attributes attributes) {
        return Integer.parseInt(Objects.requireNonNullElse(attributes.getValue("numFmtId"), "0"));
    }

    private static boolean flag(Attributes attributes, String name) {
        String value = attributes.getValue(name);
        return "1".equals(value) || "true".equalsIgnoreCase(value);
    }
}
