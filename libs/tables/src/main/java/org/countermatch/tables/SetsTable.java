package org.countermatch.tables;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** The sets table: one row for each member of each set. */
public final class SetsTable {
    static final List<String> COLUMNS =
            List.of("set", "id", "case", "time", "stratum", "atRisk", "sampled", "weight", "logWeight");

    private SetsTable() {}

    /**
     * Sets from a file, and what there is to say about it.
     *
     * @param notes how it was read, where that is no cause for doubt
     */
    public record Contents(List<SampledSet> sets, List<String> warnings, List<String> notes) {
        public Contents(List<SampledSet> sets, List<String> warnings) {
            this(sets, warnings, List.of());
        }
    }

    public static void write(Writer out, Study study, List<SampledSet> sets) throws IOException {
        CsvOutput.write(
                out,
                Stream.concat(COLUMNS.stream(), study.variables().keySet().stream())
                        .toList(),
                sets.stream().flatMap(set -> rows(study, set).stream()));
    }

    /** A set's rows, by column name. A missing value is null. */
    public static List<Map<String, @Nullable Object>> rows(Study study, SampledSet set) {
        List<Map<String, @Nullable Object>> rows = new ArrayList<>();
        for (Member member : set.members()) {
            Map<String, @Nullable Object> row = new LinkedHashMap<>();
            row.put("set", set.id());
            row.put("id", member.id());
            row.put("case", member.isCase() ? 1 : 0);
            row.put("time", set.time());
            row.put("stratum", member.stratum());
            row.put("atRisk", member.atRisk() == 0 ? null : member.atRisk());
            row.put("sampled", member.sampled() == 0 ? null : member.sampled());
            row.put("weight", set.open() ? null : member.weight());
            row.put("logWeight", set.open() ? null : Math.log(member.weight()));
            study.variables()
                    .keySet()
                    .forEach(name -> row.put(name, member.values().get(name)));
            rows.add(row);
        }
        return rows;
    }

    /**
     * Reads sets, Countermatch's own or another tool's.
     *
     * @param measurements values that fill or replace the file's, by id
     */
    public static Contents read(Study study, Source source, @Nullable Reports measurements) {
        return new SetsReader(study, new Table(source, study.format(), SetsColumns.wanted(study)), measurements).read();
    }
}
