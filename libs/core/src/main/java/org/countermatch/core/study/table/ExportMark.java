package org.countermatch.core.study.table;

import org.countermatch.core.Moment;
import org.countermatch.core.document.Section;
import org.jspecify.annotations.Nullable;

/** What an exported study says of the revision that it is, so that an analysis repeats that one. The plates are those issued so far, and come only with the latest revision. */
public record ExportMark(
        long revision,
        @Nullable Moment completeThrough,
        @Nullable Plates plates) {
    public static final String KEY = "export";

    public static ExportMark read(Section section) {
        return new ExportMark(
                section.longInteger("revision"),
                section.has("completeThrough") ? section.moment("completeThrough") : null,
                section.has("batches") ? section.section("batches", Plates::read) : null);
    }
}
