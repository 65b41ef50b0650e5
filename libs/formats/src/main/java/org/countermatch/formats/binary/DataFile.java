package org.countermatch.formats.binary;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.SeekableByteChannel;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A table whose file states its columns. Opening it or reading a row of it may throw anything if the file is damaged. */
public interface DataFile {
    /** A file's bytes, which can be opened any number of times. */
    interface Content {
        InputStream stream() throws IOException;

        SeekableByteChannel channel() throws IOException;

        /** The most bytes that the table may have, compressed or not. */
        long limit();
    }

    /** The labels are by code, spelt as the cells are. The caution is for whoever uses the column. */
    record Field(
            String name,
            Map<String, String> labels,
            @Nullable String caution) {}

    /** A number, with a decimal point if it needs one. */
    record Numeral(String text) {}

    /** What no study can use. It may still have a text to show, as a list does; otherwise that is empty. */
    record Opaque(String what, String text) {}

    /** A code that the file declares to be missing, such as Stata's .a. Plain missing values are empty strings. */
    enum Missing {
        DECLARED
    }

    /** One pass over the rows. */
    interface Rows extends Closeable {
        /**
         * The next row's cells by position, or null after the last. A cell is a String, a {@link Numeral}, an {@link Opaque}
         * or {@link Missing}, and is spelt only when it is asked for.
         */
        @Nullable
        IntFunction<Object> next() throws IOException;
    }

    /** The formats that are read. */
    enum Format {
        SAS,
        STATA,
        SPSS,
        PARQUET
    }

    List<Field> fields();

    /** The field by which the file weights its rows, or −1. */
    default int weights() {
        return -1;
    }

    Rows open() throws IOException;
}
