package org.countermatch.cohort.records;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.countermatch.core.Words;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.study.CohortRules;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.RecordCover;
import org.countermatch.core.study.variable.RecordSummary;
import org.countermatch.core.study.variable.Variable;
import org.countermatch.service.database.Sql;

/** Brings the records that an earlier release stored under today's rules, and says what that changes. */
public record MendedRules(Sql sql, Study study) {
    /** It is part of a revision, and comes before anyone is worked out anew. The records that no list has any longer are dropped. */
    public List<String> apply(long revision) {
        if (study.codes().isEmpty()) {
            return List.of();
        }
        SameDayRows.restoreLetterCase(sql, study.id());
        List<String> notes = new ArrayList<>();
        Map<Coding, Long> lost = new CodingCounts(sql, study).kept();
        lost.keySet().removeIf(study.codes()::wants);
        if (!lost.isEmpty()) {
            notes.add(
                    "The upgrade dropped the records that no list matches now that the letter case of a Read code, and the place of a dot, count: "
                            + Words.list(MatchedCodes.commonestFirst(lost).stream()
                                    .map(each -> each.code() + " (" + each.records() + ")")
                                    .toList())
                            + ".");
        }
        new StoredRecords(sql, study).dropUnmatched(revision);
        List<String> covers = readers(RecordCover.class::isInstance);
        long ends = covers.isEmpty() ? 0 : count("ending is not null");
        if (ends > 0) {
            notes.add("A record's end is now its last day, so each of "
                    + Words.count(ends, "record with an end covers", "records with an end covers")
                    + " one day more. That changed " + Words.list(covers) + ".");
        }
        CohortRules rules = study.followUp();
        if (rules != null && rules.washoutDays() > 0 && hasGaps()) {
            notes.add(
                    "A washout now has to be unbroken observation, so someone with a gap may enter later, or not at all.");
        }
        List<String> sums = readers(variable ->
                variable instanceof RecordSummary summary && summary.statistic() != RecordSummary.Statistic.EVER);
        if (!sums.isEmpty() && count("source is null") > 0) {
            notes.add(
                    "Only one of a table's rows with the same id, date and code was stored, and no unit or status. If the tables had such rows or columns, send them again for "
                            + Words.list(sums) + ".");
        }
        Bookmarks sources = new Bookmarks(sql, study.id());
        sources.await(List.copyOf(study.codes().names()));
        if (!sources.awaited().isEmpty()) {
            notes.add(
                    "Pulled records were stored without their status, unit and comparator. The next pull is whole, and the estimates wait for it.");
        }
        return notes;
    }

    private List<String> readers(Predicate<Variable> which) {
        return study.variables().values().stream()
                .filter(which)
                .map(Variable::name)
                .toList();
    }

    private boolean hasGaps() {
        return sql.number(
                        "select count(*) from (select from person where study = ? and observed like '%\"spells\"%' limit 1) one",
                        study.id())
                > 0;
    }

    private long count(String condition) {
        return sql.number(
                "select count(*) from record where study = ? and coding is not null and " + condition, study.id());
    }
}
