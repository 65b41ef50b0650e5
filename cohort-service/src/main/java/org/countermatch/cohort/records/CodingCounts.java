package org.countermatch.cohort.records;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.codes.MatchedCodes;
import org.countermatch.core.study.Study;
import org.countermatch.intake.records.SeenCoding;
import org.countermatch.service.database.Sql;

/** How many records of each coding a study keeps, and how many it has dropped. A list that comes to match dropped ones awaits them. */
public record CodingCounts(Sql sql, Study study) {
    /** Whether an upload's rows of a coding are as many as those that were dropped, and span their dates, as the same file's would. */
    private static final String COVERS = "sent.rows >= c.dropped and sent.first <= c.first and sent.last >= c.last";

    private static final String SENT =
            "unnest(?::text[], ?::bigint[], ?::float8[], ?::float8[]) sent (coding, rows, first, last)";

    public MatchedCodes matched() {
        MatchedCodes matched = new MatchedCodes(study.codes());
        counted("kept").forEach(each -> matched.add(each.getKey(), each.getValue()));
        return matched;
    }

    public Map<Coding, Long> kept() {
        return new HashMap<>(
                counted("kept").stream().collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }

    /** By list, how many of the kept records it matches. */
    public Map<String, Long> totals() {
        Map<String, Long> totals = new TreeMap<>();
        counted("kept")
                .forEach(each -> study.codes()
                        .matching(each.getKey())
                        .forEach(list -> totals.merge(list, each.getValue(), Long::sum)));
        return totals;
    }

    /** By list, a column that it needs and that some of its records were stored without. */
    public Map<String, String> lacking() {
        Map<String, String> lacking = new TreeMap<>();
        if (!study.codes().columns().isEmpty()) {
            counted("kept").forEach(each -> lacking.putAll(study.codes().lackedBy(each.getKey())));
        }
        return lacking;
    }

    /** The codings that a list matches, and of which records were dropped before it did. */
    public Map<Coding, Long> awaited() {
        return counted("dropped").stream()
                .filter(each -> study.codes().wants(each.getKey()))
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    /** Counts the rows of an upload that were dropped, and stops awaiting those that it has brought again. */
    public void add(List<SeenCoding> codings) {
        Map<Boolean, List<SeenCoding>> kept =
                codings.stream().filter(each -> each.rows() > 0).collect(Collectors.partitioningBy(SeenCoding::kept));
        for (List<SeenCoding> batch : Sql.batches(kept.getOrDefault(true, List.of()))) {
            update(
                    "update coding_count c set dropped = 0, first = null, last = null from " + SENT
                            + " where c.study = ? and c.coding = sent.coding and c.dropped > 0 and " + COVERS,
                    batch);
        }
        for (List<SeenCoding> batch : Sql.batches(kept.getOrDefault(false, List.of()))) {
            sql.update(
                    "insert into coding_count (study, coding) select ?, unnest(?::text[]) on conflict do nothing",
                    study.id(),
                    texts(batch));
            update(
                    "update coding_count c set dropped = sent.rows + case when " + COVERS
                            + " then 0 else c.dropped end, first = least(c.first, sent.first), last = greatest(c.last, sent.last) from "
                            + SENT + " where c.study = ? and c.coding = sent.coding",
                    batch);
        }
    }

    /** On the sender's word that all has been sent again. */
    public void awaitNothing() {
        sql.update(
                "update coding_count set dropped = 0, first = null, last = null where study = ? and coding = any(?)",
                study.id(),
                awaited().keySet().stream().map(StoredCoding::write).toArray(String[]::new));
    }

    private List<Map.Entry<Coding, Long>> counted(String column) {
        return sql.query(
                "select coding, " + column + " from coding_count where study = ? and " + column + " > 0",
                row -> Map.entry(StoredCoding.read(row.getString(1)), row.getLong(2)),
                study.id());
    }

    private void update(String statement, List<SeenCoding> batch) {
        sql.update(
                statement,
                texts(batch),
                batch.stream().mapToLong(SeenCoding::rows).toArray(),
                batch.stream().mapToDouble(SeenCoding::first).toArray(),
                batch.stream().mapToDouble(SeenCoding::last).toArray(),
                study.id());
    }

    private static String[] texts(List<SeenCoding> batch) {
        return batch.stream().map(each -> StoredCoding.write(each.coding())).toArray(String[]::new);
    }
}
