package org.countermatch.io.csv;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.sampling.Member;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.sampling.inclusion.Inclusion;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Variable;
import org.jspecify.annotations.Nullable;

/** The sets table: one row for each member of each set. */
public final class SetsTable {
    public static final List<String> COLUMNS =
            List.of("set", "id", "case", "time", "stratum", "atRisk", "sampled", "weight", "logWeight");

    private static final String INCLUSION = "inclusion";

    private SetsTable() {}

    /** With the chances, a last column has each member's of being in the sample at all. */
    public static void write(Writer out, Study study, List<SampledSet> sets, @Nullable Inclusion chances)
            throws IOException {
        if (chances != null && study.declared().containsKey(INCLUSION)) {
            throw new InvalidInputException(
                    "the variable " + INCLUSION + " has the name of the column of inclusion probabilities; rename it");
        }
        CsvOutput.write(
                out,
                Stream.of(
                                COLUMNS,
                                study.carried().stream().map(Variable::name).toList(),
                                chances == null ? List.<String>of() : List.of(INCLUSION))
                        .flatMap(Collection::stream)
                        .toList(),
                sets.stream().flatMap(set -> rows(study, set, chances).stream()));
    }

    public static List<Map<String, @Nullable Object>> rows(Study study, SampledSet set, @Nullable Inclusion chances) {
        List<Map<String, @Nullable Object>> rows = rows(study, set);
        for (int i = 0; chances != null && i < rows.size(); i++) {
            rows.get(i).put(INCLUSION, chances.probability(set.members().get(i).id()));
        }
        return rows;
    }

    /** A set's rows, by column name. A missing value is null. */
    public static List<Map<String, @Nullable Object>> rows(Study study, SampledSet set) {
        List<Map<String, @Nullable Object>> rows = new ArrayList<>();
        boolean unweighted =
                set.open() || (study.hasDesign() && !study.design().scheme().drawsSets());
        for (Member member : set.members()) {
            Map<String, @Nullable Object> row = new LinkedHashMap<>();
            row.put("set", set.id());
            row.put("id", member.id());
            row.put("case", member.isCase() ? 1 : 0);
            row.put("time", set.time());
            row.put("stratum", member.stratum());
            row.put("atRisk", member.atRisk() == 0 ? null : member.atRisk());
            row.put("sampled", member.sampled() == 0 ? null : member.sampled());
            row.put("weight", unweighted ? null : member.weight());
            row.put("logWeight", unweighted || member.weight() == 0 ? null : Math.log(member.weight()));
            study.carried()
                    .forEach(
                            variable -> row.put(variable.name(), member.values().get(variable.name())));
            rows.add(row);
        }
        return rows;
    }
}
