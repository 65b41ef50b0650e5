package org.countermatch.cohort.upload;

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
public record SendingTerms(
        WriteTerms write,
        @Nullable Long version,
        boolean measuredOnly,
        @Nullable String source,
        boolean whole,
        @Nullable String codes,
        boolean resent) {
    public static SendingTerms plain(WriteTerms write, @Nullable Long version) {
        return new SendingTerms(write, version, false, null, false, null, false);
    }
}
