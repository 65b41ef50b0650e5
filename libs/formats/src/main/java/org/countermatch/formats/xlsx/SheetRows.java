package org.countermatch.formats.xlsx;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import javax.xml.stream.XMLStreamException;
import org.countermatch.io.Limits;

/** One pass over a sheet. A row or a cell that does not give its place follows the one before it. */
final class SheetRows {
    private final XmlPart xml;
    private final CellValues values;
    /** By column, the last row that an array formula with no saved result covers. Only its first cell names it. */
    private final NavigableMap<Integer, Long> withoutResult = new TreeMap<>();

    SheetRows(XmlPart xml, CellValues values) {
        this.xml = xml;
        this.values = values;
    }

    void scan(Workbook.RowVisitor visitor) throws XMLStreamException {
        long number = 0;
        while (xml.nextWithin("worksheet")) {
            if (xml.is("sheetData")) {
                while (xml.nextWithin("sheetData")) {
                    if (xml.is("row")) {
                        String given = xml.attribute("r");
                        number = given == null ? number + 1 : Long.parseLong(given);
                        if (!visitor.visit(number, row(number))) {
                            return;
                        }
                    }
                }
                return;
            }
        }
    }

    private List<Cell> row(long number) throws XMLStreamException {
        List<Cell> cells = new ArrayList<>();
        int column = -1;
        while (xml.nextWithin("row")) {
            if (xml.is("c")) {
                String address = xml.attribute("r");
                column = address == null ? column + 1 : column(address);
                put(cells, column, cell(column));
            }
        }
        withoutResult.values().removeIf(last -> last < number);
        withoutResult.keySet().forEach(covered -> put(cells, covered, CellValues.NO_RESULT));
        return cells;
    }

    private Cell cell(int column) throws XMLStreamException {
        String type = xml.attribute("t", "n");
        int style = Integer.parseInt(xml.attribute("s", "0"));
        String value = null;
        String array = null;
        boolean formula = false;
        while (xml.nextWithin("c")) {
            if (xml.is("v")) {
                value = xml.text();
            } else if (xml.is("is")) {
                type = "inlineStr";
                value = xml.richText();
            } else if (xml.is("f")) {
                formula = true;
                array = xml.attribute("t", "").equals("array") ? xml.attribute("ref") : null;
            }
        }
        Cell cell = values.of(type, style, value, formula);
        if (array != null && cell.equals(CellValues.NO_RESULT)) {
            String corner = array.substring(array.indexOf(':') + 1);
            long lastRow = Long.parseLong(corner.replaceAll("\\D", ""));
            for (int covered = column(corner); covered >= column; covered--) {
                withoutResult.put(covered, lastRow);
            }
        }
        return cell;
    }

    private static void put(List<Cell> cells, int column, Cell cell) {
        if (column >= Limits.COLUMNS) {
            throw new IllegalArgumentException("too many columns");
        }
        while (cells.size() <= column) {
            cells.add(Cell.EMPTY);
        }
        cells.set(column, cell);
    }

    /** Of an address such as AB12, from 0. */
    private static int column(String address) {
        int column = 0;
        for (int i = 0; i < address.length() && column <= Limits.COLUMNS; i++) {
            char letter = Character.toUpperCase(address.charAt(i));
            column = letter >= 'A' && letter <= 'Z' ? 26 * column + letter - 'A' + 1 : column;
        }
        if (column == 0 || column > Limits.COLUMNS) {
            throw new IllegalArgumentException("no cell's address");
        }
        return column - 1;
    }
}
