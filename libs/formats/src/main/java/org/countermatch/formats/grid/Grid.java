package org.countermatch.formats.grid;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.core.InvalidInputException;

/** A table's file format: rows of cells, with nothing yet made of them. */
public interface Grid {
    /** How far down a title and notes may push the header. */
    int HEADER_WITHIN = 100;

    /** A number that the file itself marks as one, so that no convention applies to it. */
    record TypedNumber(String text) {}

    /** A cell that holds no value that a table could use. */
    record Unusable(String what) {}

    /** Takes each row, and says whether to go on. A cell is a String, a {@link TypedNumber} or an {@link Unusable}. */
    interface Visitor {
        boolean visit(long row, List<?> cells);
    }

    /** The names of the columns, the row that holds them, and how many of the wanted names are among them. */
    record Header(long row, List<String> names, long matches) {
        static final Header NONE = new Header(0, List.of(), -1);

        /** The first of the top rows to have the most of the wanted names. */
        public static Header find(Grid grid, Set<String> wanted) throws IOException {
            HeaderSearch search = new HeaderSearch(wanted);
            try {
                grid.scan(search);
            } catch (InvalidInputException e) {
                // A fault below the header is met again, and reported in its turn, when the rows are read.
                if (search.best().matches() <= 0) {
                    throw e;
                }
            }
            return search.best();
        }
    }

    /** A grid, and where its data starts. */
    record Located(Grid grid, Header header) {}

    void scan(Visitor visitor) throws IOException;

    /** Reads the rows for a visitor that goes through many rows, and keeps no list of cells beyond its call. */
    default void stream(Visitor visitor) throws IOException {
        scan(visitor);
    }

    /** A column's value labels by code, where the file has them. A code is spelt as its cells are. */
    default Map<String, String> labels(int column) {
        return Map.of();
    }

    /** The column by which the file itself weights its rows, or −1. */
    default int weights() {
        return -1;
    }

    /** The character between cells, or 0 where the format has no such thing. */
    default char separator() {
        return 0;
    }
}
