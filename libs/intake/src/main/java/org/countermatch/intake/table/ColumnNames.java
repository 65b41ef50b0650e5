package org.countermatch.intake.table;

import java.util.List;
import java.util.stream.IntStream;
import org.countermatch.io.Text;

/** Finds a column in a header, whatever its letter case or padding. */
public final class ColumnNames {
    /** A first column with no name, as R writes its row names, is read only where it is asked for by this one. */
    public static final String ROW_NAMES = "row.names";

    private ColumnNames() {}

    static int[] positions(List<String> header, String name) {
        int[] named = IntStream.range(0, header.size())
                .filter(i -> Text.fold(header.get(i)).equals(Text.fold(name)))
                .toArray();
        return named.length == 0 && name.equals(ROW_NAMES) && header.indexOf("") == 0 ? new int[] {0} : named;
    }
}
