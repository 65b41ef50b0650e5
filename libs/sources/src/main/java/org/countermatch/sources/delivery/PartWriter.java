package org.countermatch.sources.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Objects;
import org.countermatch.core.Decimals;
import org.countermatch.io.Spool;
import org.jspecify.annotations.Nullable;

/** Writes one table of a delivery. */
final class PartWriter {
    private final String name;
    private final Spool spool = new Spool();
    private final CsvWriter csv;
    private final MessageDigest hash;
    private long rows;
    /** The sum of the rows' hashes, since a database gives its rows in any order. */
    private long digest;

    PartWriter(String name, String... columns) throws IOException {
        this.name = name;
        csv = CsvWriter.builder()
                .lineDelimiter(LineDelimiter.LF)
                .build(new BufferedWriter(new OutputStreamWriter(spool.rewrite(), UTF_8), 1 << 16))
                .writeRecord(columns);
        try {
            hash = MessageDigest.getInstance("SHA-256");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Null is an empty cell. */
    void write(@Nullable Object... cells) {
        String[] texts = new String[cells.length];
        Arrays.setAll(
                texts,
                i -> cells[i] instanceof Double number ? Decimals.format(number) : Objects.toString(cells[i], ""));
        csv.writeRecord(texts);
        digest += ByteBuffer.wrap(hash.digest(String.join("\0", texts).getBytes(UTF_8)))
                .getLong();
        rows++;
    }

    Delivery.Part finish() throws IOException {
        csv.flush();
        return new Delivery.Part(name, spool, rows, rows + "-" + Long.toHexString(digest));
    }

    void discard() throws IOException {
        spool.close();
    }
}
