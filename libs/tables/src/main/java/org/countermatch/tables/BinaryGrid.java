package org.countermatch.tables;

import java.io.IOException;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.countermatch.core.study.FileFormat;
import org.jspecify.annotations.Nullable;

/** The files of statistical packages. */
final class BinaryGrid {
    private BinaryGrid() {}

    /** Null if the file is of none of these formats. */
    static Grid.@Nullable Located locate(Source source, FileFormat format, Consumer<String> warn) throws IOException {
        if (HexFormat.of().formatHex(source.head(4)).equals("d0cf11e0")) {
            throw source.error(null, "is an old or encrypted Excel workbook; save it as xlsx or CSV");
        }
        return null;
    }
}
