package org.countermatch.sources.delivery;

import java.io.Closeable;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.io.Source;
import org.countermatch.io.Spool;
import org.jspecify.annotations.Nullable;

/**
 * What one reading of a source gave, as CSV.
 *
 * @param subjects id, birth, entry, exit and sex, with a row for each period of observation
 * @param whole whether it is all that the source has, and not only what has changed
 * @param completeThrough null where the source does not tell
 * @param unknownStart null where the source says when each person's observation starts
 * @param read the tables and files that were read
 * @param hasAncestry whether the source can tell the descendants of a concept
 * @param place from which to ask next time, once this is stored
 * @param codes all that the source passed, wanted or not, the commonest first
 */
public record Delivery(
        Part subjects,
        Part records,
        Part retractions,
        boolean whole,
        @Nullable LocalDate completeThrough,
        @Nullable UnknownStart unknownStart,
        @Nullable String place,
        List<String> read,
        boolean hasAncestry,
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

    /** What shows from when a source has records: the date of its first that is wanted, and that from which it has nearly all. */
    public record UnknownStart(
            @Nullable LocalDate first, @Nullable LocalDate most) {}

    /**
     * Before a source's records begin, everyone would be at risk, unexposed and never a case. An age does not say when that is.
     *
     * @throws InvalidInputException if its people are followed from birth
     */
    public void checkStart(Study study) {
        CohortRules rules = study.followUp();
        if (unknownStart != null
                && (rules == null
                        || (rules.from().date() == null && rules.from().first().isEmpty()))) {
            throw new InvalidInputException(
                    "the source does not say when its people were observed, so they would be at risk, and unexposed, from birth."
                            + " Give followUp.from a date from which it has everyone's records, or a first record"
                            + (unknownStart.first() == null
                                    ? ""
                                    : ". Its records of the study's lists begin on " + unknownStart.first()
                                            + ", and 95% of them are from " + unknownStart.most() + " on"));
        }
    }

    /** One line on what was read; empty if there is nothing to tell. */
    public Optional<String> summary() {
        return read.isEmpty() ? Optional.empty() : Optional.of("Read " + String.join("; ", read) + ".");
    }

    @Override
    public void close() throws IOException {
        for (Part part : List.of(subjects, records, retractions)) {
            part.content().close();
        }
    }
}
