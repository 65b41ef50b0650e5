package org.countermatch.formats;

import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.formats.csv.DelimitedGrid;
import org.countermatch.formats.grid.Grid;
import org.countermatch.formats.json.JsonGrid;
import org.countermatch.formats.xlsx.SheetGrid;
import org.countermatch.io.Source;
import org.countermatch.io.Text;

/** Opens a file as the kind of grid that its first bytes say it is. */
public final class Grids {
    private Grids() {}

    /** Empty for a file that is no workbook. */
    public static List<String> sheetNames(Source source) {
        try {
            return isWorkbook(source) ? SheetGrid.sheetNames(source) : List.of();
        } catch (IOException e) {
            throw source.unreadable(e);
        }
    }

    private static boolean isWorkbook(Source source) throws IOException {
        return HexFormat.of().formatHex(source.head(4)).equals("504b0304");
    }

    public static Grid.Located locate(Source source, FileFormat format, Set<String> wanted, Consumer<String> warn)
            throws IOException {
        if (isWorkbook(source)) {
            return SheetGrid.locate(source, format.sheet(), wanted);
        }
        Grid.Located binary = BinaryGrid.locate(source, format, warn);
        if (binary != null) {
            return binary;
        }
        Text text = new Text(source, format.encoding());
        if (text.assumed() != null) {
            warn.accept("it is not UTF-8, and was read as " + text.assumed()
                    + "; if that is wrong, set format.encoding in the study.");
        }
        String head = text.head(4096);
        if (head.indexOf('\0') >= 0) {
            throw source.error(
                    null,
                    "is not a table; send CSV, JSON, NDJSON, xlsx, Parquet, or a SAS, Stata or SPSS data file, gzipped or not");
        }
        return Pattern.compile("\\s*(\\{|\\[\\s*[\\[{\\]]|/[/*])").matcher(head).lookingAt()
                ? JsonGrid.locate(source, text, wanted)
                : DelimitedGrid.locate(source, text, wanted, warn);
    }
}
