package org.countermatch.cohort;

import jakarta.ws.rs.core.MultivaluedMap;
import java.util.List;
import org.countermatch.core.InvalidInputException;
import org.countermatch.tables.records.RecordsReader;
import org.jspecify.annotations.Nullable;

/**
 * How a table is sent.
 *
 * @param version the feed's
 * @param measuredOnly whether a lab sends it
 * @param source the name of the source that it was pulled from, whose tables have the standard layout
 * @param whole whether it is all that the source has
 * @param codes the fingerprint of the code lists by which its records were chosen
 * @param resent the sender's word that all awaited records have now been sent again
 */
record Sending(
        Write write,
        @Nullable Long version,
        boolean measuredOnly,
        @Nullable String source,
        boolean whole,
        @Nullable String codes,
        boolean resent) {
    private static final List<String> PARAMETERS =
            List.of("dryRun", "confirm", "guards", "source", "whole", "codes", "resent");

    static Sending plain(Write write, @Nullable Long version) {
        return new Sending(write, version, false, null, false, null, false);
    }

    /** A misspelt dry run must not store anything, so an unknown parameter is refused. */
    static Sending of(Write write, String table, MultivaluedMap<String, String> query, boolean measuredOnly) {
        if (!PARAMETERS.containsAll(query.keySet()) || query.values().stream().anyMatch(values -> values.size() != 1)) {
            throw new InvalidInputException(
                    "the parameters of an upload are dryRun=true, confirm=true, guards=all, and for records resent=true; a pull also has source, whole and codes");
        }
        String source = query.getFirst("source");
        Sending sending = new Sending(
                write,
                null,
                measuredOnly,
                source == null ? null : sourceName(source),
                Write.flag(query, "whole"),
                query.getFirst("codes"),
                Write.flag(query, "resent"));
        boolean records = table.equals(RecordsReader.TABLE);
        if ((source != null && !records && !table.matches("subjects|retractions"))
                || (sending.whole && (source == null || table.equals("retractions")))
                || (!records && (sending.resent || sending.codes != null))) {
            throw new InvalidInputException(
                    "resent and codes go with records; source with those, subjects or retractions; and whole with a source's records or subjects");
        }
        return sending;
    }

    static String sourceName(String given) {
        if (!given.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,63}")) {
            throw new InvalidInputException(
                    "a source's name must be up to 64 letters, digits, _, - or ., starting with a letter or digit");
        }
        return given;
    }
}
