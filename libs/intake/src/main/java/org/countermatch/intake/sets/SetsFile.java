package org.countermatch.intake.sets;

import java.util.List;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.intake.people.TableAmendments;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** Reads a table of sets. */
public final class SetsFile {
    private SetsFile() {}

    /**
     * Sets from a file, and what there is to say about it.
     *
     * @param notes how it was read, where that is no cause for doubt
     */
    public record Contents(
            List<SampledSet> sets, List<String> warnings, List<String> notes, List<String> ignoredColumns) {}

    /**
     * Reads sets, Countermatch's own or another tool's.
     *
     * @param measurements values that fill or replace the file's, by id
     */
    public static Contents read(Study study, Source source, @Nullable TableAmendments measurements) {
        return read(study, source, measurements, true);
    }

    /** Reads who is in each set, for work that needs no weights. */
    public static List<SampledSet> members(Study study, Source source) {
        return read(study, source, null, false).sets();
    }

    private static Contents read(Study study, Source source, @Nullable TableAmendments measurements, boolean weighted) {
        Table table = new Table(source, study, SetsColumns.wanted(study));
        return new SetsReader(study, table, measurements, weighted).read();
    }
}
