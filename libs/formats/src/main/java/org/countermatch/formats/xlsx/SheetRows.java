package org.countermatch.formats.xlsx;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.poi.ss.usermodel.Comment;
import org.apache.poi.ss.util.CellAddress;
import org.apache.poi.ss.util.CellRangeAddress;
import org.apache.poi.xssf.eventusermodel.XSSFSheetXMLHandler;
import org.apache.poi.xssf.model.SharedStrings;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Limits;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.AttributesImpl;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * One pass over a sheet. POI's handler gives each row's number and each cell's text. It does not give a cell's type, nor the place of one with no
 * address, and says nothing of a formula with no saved result, so those are noted on the way to it.
 */
final class SheetRows extends XMLFilterImpl implements XSSFSheetXMLHandler.SheetContentsHandler {
    private static final Attributes AS_STORED = new AttributesImpl();

    private final CellValues values;
    private final Grid.Visitor visitor;
    /** By column, the last row that an array formula with no saved result covers. Only its first cell names it. */
    private final NavigableMap<Integer, Integer> withoutResult = new TreeMap<>();

    private List<Object> cells = new ArrayList<>();
    private boolean enough;
    private int column;
    private String type = "n";
    private int style;
    private boolean formula;
    private boolean hasContent;
    private @Nullable String array;
    private @Nullable String value;

    SheetRows(SharedStrings strings, CellValues values, Grid.Visitor visitor) {
        this.values = values;
        this.visitor = visitor;
        setContentHandler(new XSSFSheetXMLHandler(null, strings, this, null, false));
    }

    @Override
    public void startElement(String uri, String name, String qualified, Attributes attributes) throws SAXException {
        switch (name) {
            case "c" -> startCell(attributes);
            case "is" -> type = "inlineStr";
            case "v" -> hasContent = false;
            case "f" -> {
                formula = true;
                array = "array".equals(attributes.getValue("t")) ? attributes.getValue("ref") : null;
            }
            default -> {}
        }
        // Told a cell's type, POI would respell an error, and take the word false for true.
        boolean asStored = name.equals("c") && !type.equals("s") && !type.equals("inlineStr");
        super.startElement(uri, name, qualified, asStored ? AS_STORED : attributes);
    }

    @Override
    public void characters(char[] text, int start, int length) throws SAXException {
        hasContent |= length > 0;
        super.characters(text, start, length);
    }

    @Override
    public void endElement(String uri, String name, String qualified) throws SAXException {
        super.endElement(uri, name, qualified);
        if (name.equals("c")) {
            endCell();
        }
        if (enough || name.equals("sheetData")) {
            throw new PartFilter.Enough();
        }
    }

    @Override
    public void startRow(int row) {
        cells = new ArrayList<>();
        column = -1;
    }

    @Override
    public void cell(@Nullable String address, @Nullable String text, @Nullable Comment comment) {
        if (text == null && hasContent) {
            throw new IllegalArgumentException("a shared string's number is none");
        }
        value = text;
    }

    @Override
    public void endRow(int row) {
        withoutResult.values().removeIf(last -> last < row);
        withoutResult.keySet().forEach(covered -> put(covered, CellValues.NO_RESULT));
        enough = !visitor.visit(row + 1L, cells);
    }

    private void startCell(Attributes attributes) {
        String address = attributes.getValue("r");
        column = address == null ? column + 1 : new CellAddress(address).getColumn();
        type = Objects.requireNonNullElse(attributes.getValue("t"), "n");
        style = Integer.parseInt(Objects.requireNonNullElse(attributes.getValue("s"), "0"));
        formula = false;
        array = null;
        value = null;
    }

    private void endCell() {
        Object cell = values.of(type, style, value, formula);
        put(column, cell);
        if (array != null && cell.equals(CellValues.NO_RESULT)) {
            CellRangeAddress range = CellRangeAddress.valueOf(array);
            for (int covered = column; covered <= Math.min(range.getLastColumn(), Limits.COLUMNS); covered++) {
                withoutResult.put(covered, range.getLastRow());
            }
        }
    }

    private void put(int at, Object cell) {
        Objects.checkIndex(at, Limits.COLUMNS);
        while (cells.size() <= at) {
            cells.add("");
        }
        cells.set(at, cell);
    }
}
