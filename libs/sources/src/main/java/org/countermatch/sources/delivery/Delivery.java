package org.countermatch.sources.delivery;

import java.io.Closeable;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import org.countermatch.core.codes.Coding;
import org.countermatch.tables.Source;
import org.countermatch.tables.Spool;
import org.jspecify.annotations.Nullable;

/**
 * What one reading of a source gave, as CSV.
 *
 * @param subjects id, birth, entry, exit and sex, with a row for each period of observation
 * @param whole whether it is all that the source has, and not only what has changed
 * @param completeThrough null where the source does not tell
 * @param place from which to ask next time, once this is stored
 * @param codes all that the source passed, wanted or not, the commonest first
 */
public record Delivery(
        Part subjects,
        Part records,
        Part retractions,
        boolean whole,
        @Nullable LocalDate completeThrough,
        @Nullable String place,
        List<Code> codes,
        List<String> warnings)
        implements Closeable {
    /** One table. Its digest does not depend on the order of its rows. */
    public record Part(String name, Spool content, long rows, String digest) {
        public Source source() {
            return Source.opening(name, content::open);
        }
    }

    /** A coding, what the source calls it, and how many records have it. */
    public record Code(Coding coding, String name, long records) {}

    @Override
    public void close() throws IOException {
        for (Part part : List.of(subjects, records, retractions)) {
            part.content().close();
        }
    }
}
