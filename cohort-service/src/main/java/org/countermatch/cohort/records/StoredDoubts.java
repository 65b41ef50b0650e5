package org.countermatch.cohort.records;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.countermatch.core.records.FutureRecords;
import org.countermatch.core.records.RecordDoubts;
import org.countermatch.core.study.Study;
import org.countermatch.service.database.Sql;

/** The {@link RecordDoubts} of a study's stored records. */
public record StoredDoubts(Sql sql, Study study) {
    /** The study with its present ones in place of any earlier. It goes through all the records. */
    public Study noted() {
        Map<String, String> doubts = new TreeMap<>(study.doubts());
        doubts.keySet().removeAll(ofRecords(study).keySet());
        if (!study.codes().isEmpty()) {
            doubts.putAll(RecordDoubts.of(
                    study,
                    sql.query(
                            "select coding, count(*), count(*) - count(ending), count(*) - count(value) from record where study = ? and coding is not null group by coding",
                            StoredDoubts::tally,
                            study.id())));
            inTheFuture().ifPresent(problem -> doubts.put(Study.recordsOf(Study.FOLLOW_UP), problem));
        }
        return study.withDoubts(doubts);
    }

    /** A reader refuses those, so they come from an earlier release, or from a list that has since become the outcome. */
    private Optional<String> inTheFuture() {
        LocalDate today = LocalDate.now(ZoneOffset.UTC);
        FutureRecords future = new FutureRecords(study, today);
        sql.forEach(
                "select distinct date, coding from record where study = ? and coding is not null and date > ?",
                row -> future.add(row.getInt(1), study.codes().matching(StoredCoding.read(row.getString(2)))),
                study.id(),
                today.toEpochDay());
        return future.problem();
    }

    /** The study with its doubts noted, just after a {@link RecordUpload}. Where there was no doubt, its own rows and the counts can show that there is still none. */
    public Study notedAfterUpload() {
        boolean none = ofRecords(study).isEmpty()
                && RecordDoubts.of(
                                study,
                                sql.query(
                                        "select k.coding, k.kept, coalesce(c.endless, 0), coalesce(c.valueless, 0) from coding_count k left join"
                                                + " (select coding, count(*) - count(ending) as endless, count(*) - count(value) as valueless from record_change group by coding) c"
                                                + " using (coding) where k.study = ? and k.kept > 0",
                                        StoredDoubts::tally,
                                        study.id()))
                        .isEmpty();
        return none ? study : noted();
    }

    /** Those of a study's doubts that are of its records. */
    public static Map<String, String> ofRecords(Study study) {
        Map<String, String> doubts = new TreeMap<>(study.doubts());
        doubts.keySet().removeIf(key -> !key.startsWith(Study.recordsOf("")));
        return doubts;
    }

    private static RecordDoubts.Tally tally(ResultSet row) throws SQLException {
        return new RecordDoubts.Tally(
                StoredCoding.read(row.getString(1)), row.getLong(2), row.getLong(3), row.getLong(4));
    }
}
