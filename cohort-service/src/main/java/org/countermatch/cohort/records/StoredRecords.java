package org.countermatch.cohort.records;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.countermatch.core.codes.Coding;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Ids;
import org.countermatch.core.records.CodedRecord;
import org.countermatch.core.records.RecordLists;
import org.countermatch.core.study.Study;
import org.countermatch.intake.table.MissingTimes;
import org.countermatch.service.database.Sql;
import org.jspecify.annotations.Nullable;

/** A study's stored records, as its code lists see them. It works in the caller's transaction. */
public final class StoredRecords {
    /** The records as a revision left them. It takes the study and the revision; and then the study, and the revision twice. */
    static final String STOOD = """
            (select identity, id, coding, date, ending, value from record
             where study = ? and coding is not null and coalesce(since, 0) <= ?
             union all
             select identity, id, coding, date, ending, value from record_past
             where study = ? and coalesce(since, 0) <= ? and ? < until) stood
            """;

    /** Keeps some records as the past. It takes the revision that replaces them and the study, and needs a last condition. */
    static final String KEEP =
            "insert into record_past select study, identity, id, coding, date, ending, value, since, ? from record where study = ? and coding is not null and ";

    private final Sql sql;
    private final Study study;
    private final RecordLists lists;
    private final Map<String, Coding> codings = new HashMap<>();
    private final IdentityHashMap<Coding, List<String>> matching = new IdentityHashMap<>();

    public StoredRecords(Sql sql, Study study) {
        this.sql = sql;
        this.study = study;
        lists = new RecordLists(study);
    }

    /** For each of some people, a report of all their records. */
    public List<Amendment> reports(List<String> ids) {
        Map<String, List<CodedRecord>> found = new HashMap<>();
        sql.query(
                "select id, coding, date, coalesce(ending::float8, 'NaN'), coalesce(value, 'NaN') from record where study = ? and id = any(?) and coding is not null",
                row -> {
                    Coding coding = codings.computeIfAbsent(row.getString(2), StoredCoding::read);
                    return found.computeIfAbsent(row.getString(1), absent -> new ArrayList<>())
                            .add(new CodedRecord(
                                    coding,
                                    matching.computeIfAbsent(coding, study.codes()::matching),
                                    row.getDouble(3),
                                    row.getDouble(4),
                                    row.getDouble(5)));
                },
                study.id(),
                ids.toArray(String[]::new));
        return ids.stream()
                .<Amendment>map(id -> new Amendment.RecordsReport(id, lists.byList(found.getOrDefault(id, List.of()))))
                .toList();
    }

    /** Of the people in the reports so far. */
    public List<String> warnings() {
        return lists.warnings();
    }

    /** Everyone who has a record. */
    public Ids people() {
        Ids ids = new Ids();
        sql.forEachText(
                "select distinct id from record where study = ? and coding is not null order by 1",
                ids::add,
                study.id());
        return ids;
    }

    /** Deletes the records that no list matches any longer. Those that were sent count as dropped; a source is asked again anyway. */
    public void dropUnmatched(long revision) {
        String[] unmatched = sql
                .query(
                        "select coding from coding_count where study = ? and kept > 0",
                        row -> row.getString(1),
                        study.id())
                .stream()
                .filter(coding -> !study.codes().wants(StoredCoding.read(coding)))
                .toArray(String[]::new);
        if (unmatched.length > 0) {
            sql.update(KEEP + "coding = any(?)", revision, study.id(), unmatched);
            sql.update("update coding_count set kept = 0 where study = ? and coding = any(?)", study.id(), unmatched);
            sql.update(
                    "with gone as (delete from record where study = ? and coding = any(?) returning "
                            + StoredCoding.PLAIN + " as plain, date, source)"
                            + " insert into coding_count as c (study, coding, dropped, first, last)"
                            + " select ?, plain, count(*) filter (where source is null), min(date), max(date) from gone group by plain"
                            + " on conflict (study, coding) do update set dropped = c.dropped + excluded.dropped,"
                            + " first = least(c.first, excluded.first), last = greatest(c.last, excluded.last)",
                    study.id(),
                    unmatched,
                    study.id());
        }
    }

    /** Deletes the records whose date stands for none, and drops such ends, as a reader does. Returns how many it changed. */
    public long dropUndated(long revision) {
        MissingTimes noTime = new MissingTimes(study.format());
        int[] days = sql
                .numbers(
                        "select distinct day from record, unnest(array[date, ending]) day where study = ? and coding is not null and day is not null",
                        study.id())
                .stream()
                .mapToInt(Long::intValue)
                .filter(day -> noTime.has(day, true))
                .toArray();
        if (days.length == 0) {
            return 0;
        }
        String undated = "(date = any(?) or ending = any(?))";
        long changed = sql.number(
                "select count(*) from record where study = ? and coding is not null and " + undated,
                study.id(),
                days,
                days);
        sql.update(KEEP + undated, revision, study.id(), days, days);
        sql.update("""
                with gone as (delete from record where study = ? and date = any(?) returning coding)
                update coding_count c set kept = kept - g.records
                from (select coding, count(*) as records from gone group by coding) g
                where c.study = ? and c.coding = g.coding
                """, study.id(), days, study.id());
        sql.update(
                "update record set ending = null, since = ? where study = ? and coding is not null and ending = any(?)",
                revision,
                study.id(),
                days);
        return changed;
    }

    /** Each as a revision left it, in the columns of an export. */
    public void forEach(long revision, Consumer<List<@Nullable Object>> action) {
        sql.forEach(
                "select id, date, ending, value, identity, coding from " + STOOD + " order by id, date, identity",
                row -> {
                    List<@Nullable Object> cells = new ArrayList<>(List.of(row.getString(1)));
                    for (int column : List.of(2, 3)) {
                        cells.add(row.getObject(column) instanceof Integer day ? LocalDate.ofEpochDay(day) : null);
                    }
                    cells.add(row.getObject(4));
                    cells.add(row.getString(5).indexOf('\t') < 0 ? row.getString(5) : null);
                    Coding coding = codings.computeIfAbsent(row.getString(6), StoredCoding::read);
                    cells.addAll(StoredCoding.parts(coding));
                    cells.add(coding.columns());
                    action.accept(cells);
                },
                study.id(),
                revision,
                study.id(),
                revision,
                revision);
    }

    /** Returns the id of each record that these people had. */
    public List<String> erase(String[] ids) {
        sql.update("""
                update coding_count c set kept = kept - own.records
                from (select coding, count(*) as records from record where study = ? and id = any(?) group by coding) own
                where c.study = ? and c.coding = own.coding
                """, study.id(), ids, study.id());
        sql.update("delete from coding_count where study = ? and kept = 0 and dropped = 0", study.id());
        return sql.query(
                "delete from record where study = ? and id = any(?) returning id",
                row -> row.getString(1),
                study.id(),
                ids);
    }

    public void eraseAll() {
        Stream.of("record", "coding_count", "source").forEach(table -> sql.clear(table, study.id()));
    }
}
