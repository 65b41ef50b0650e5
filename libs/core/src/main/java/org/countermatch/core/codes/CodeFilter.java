package org.countermatch.core.codes;

import java.util.Set;

/** The records that are worth fetching from a source. */
public interface CodeFilter {
    /** Takes every record, and asks for no ancestors. */
    CodeFilter EVERYTHING = new CodeFilter() {
        @Override
        public boolean wants(Coding coding) {
            return true;
        }

        @Override
        public Set<Long> concepts() {
            return Set.of();
        }

        @Override
        public Set<String> prefixes() {
            return Set.of("");
        }
    };

    boolean wants(Coding coding);

    /** The OMOP concepts that are named. A record's {@link Coding#concepts} has to list each that it descends from. */
    Set<Long> concepts();

    /** For a query: a wanted record descends from one of the concepts, or has a {@linkplain Coding#fold folded} code that starts with one of these. */
    Set<String> prefixes();
}
