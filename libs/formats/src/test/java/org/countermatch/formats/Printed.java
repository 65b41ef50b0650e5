package org.countermatch.formats;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Source;

/** A file's cells as lines of text, with commas between them. A declared missing value is a full stop. */
public final class Printed {
    private Printed() {}

    public static List<String> lines(Source source) throws IOException {
        return lines(source, null, warning -> {});
    }

    static List<String> lines(Source source, String encoding, Consumer<String> warn) throws IOException {
        FileFormat format = new FileFormat(FileFormat.DateOrder.DETECT, FileFormat.DecimalMark.DETECT, encoding, null);
        Grid grid = Grids.locate(source, format, Set.of("id"), warn).grid();
        List<String> lines = new ArrayList<>();
        Grid.Visitor print =
                (row, cells) -> lines.add(cells.stream().map(Printed::text).collect(Collectors.joining(",")));
        if (grid instanceof BinaryGrid binary) {
            print.visit(0, binary.names());
            binary.scan(print, true);
        } else {
            grid.scan(print);
        }
        return lines;
    }

    private static String text(Object cell) {
        if (cell instanceof Grid.Unusable unusable) {
            return "<" + unusable.what() + ">";
        }
        return cell instanceof Grid.TypedNumber number ? number.text() : (String) cell;
    }
}
