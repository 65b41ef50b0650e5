package org.countermatch.sources.delivery;

import java.util.function.Consumer;
import org.countermatch.core.codes.CodeFilter;
import org.jspecify.annotations.Nullable;

/**
 * What is asked of a source.
 *
 * @param name what messages call it
 * @param place that of the last delivery that was stored; null for everything
 * @param progress told of each step that may take long
 */
public record Request(
        String name,
        Scope scope,
        CodeFilter filter,
        @Nullable String place,
        Consumer<String> progress) {
    /** Which tables are filled. */
    public enum Scope {
        EVERYTHING,
        /** For a cohort that is held elsewhere. */
        RECORDS,
        /** The people, and the codes with their names and counts, but no record. */
        SURVEY
    }
}
