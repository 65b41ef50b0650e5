package org.countermatch.cohort.records;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.countermatch.core.cohort.Ids;
import org.countermatch.intake.records.RecordRow;
import org.countermatch.intake.records.RecordSink;
import org.countermatch.intake.records.SeenCoding;
import org.countermatch.service.database.Sql;
import org.jspecify.annotations.Nullable;

/** One table of records on its way into the database. Its rows are staged in a temporary table, and applied together. */
public final class RecordUpload implements RecordSink {
    private static final int ROWS_WORTH_STATISTICS = 1000;
    private static final String ROW =
            "identity text collate \"C\", id text collate \"C\", coding text collate \"C\", date integer, ending integer, value double precision";

    private final Sql sql;
    private final String study;
    private final long revision;
    private final Predicate<String> skips;
    private final Ids ids = new Ids();
    private final List<RecordRow> waiting = new ArrayList<>();
    private long staged;
    private boolean anyUnkeyed;

    /**
     * What it did.
     *
     * @param changed how many records are new, different or gone
     * @param people whose those are
     */
    public record Applied(long changed, Ids people, long repeats, long idleDeletions) {}

    /** What it replaces is kept as the past before this revision. The rows of some people are skipped. */
    public RecordUpload(Sql sql, String study, long revision, Predicate<String> skips) {
        this.revision = revision;
        this.skips = skips;
        this.sql = sql;
        this.study = study;
        sql.update("create temporary table if not exists staged_record (" + ROW
                + ", position bigint, asked boolean) on commit delete rows");
        sql.update(
                "create temporary table if not exists record_change (" + ROW
                        + ", version bigint, source text, old_id text, old_coding text, differs boolean, idle boolean, since bigint) on commit delete rows");
    }

    @Override
    public Ids ids() {
        return ids;
    }

    @Override
    public void accept(RecordRow row) {
        if (row.person() >= 0 && skips.test(ids.get(row.person()))) {
            return;
        }
        anyUnkeyed |= row.key() == null;
        waiting.add(row);
        if (waiting.size() == Sql.BATCH) {
            stage();
        }
    }

    /**
     * Follows the last row. The last row of each identity counts, unless the stored one has a higher version.
     *
     * @param whole whether the source's other records are gone
     */
    public Applied apply(@Nullable Long version, @Nullable String source, boolean whole) {
        stage();
        analyse("staged_record", staged);
        if (anyUnkeyed) {
            SameDayRows.settle(sql, study, version);
        }
        long changes = sql.update("""
                insert into record_change
                select s.identity, coalesce(s.id, r.id), s.coding, s.date, s.ending, s.value,
                       coalesce(given.version, r.version), coalesce(given.source, r.source), r.id, r.coding, c.differs, c.idle, r.since
                from (select distinct on (identity) * from staged_record order by identity, position desc) s
                cross join (select ?::bigint as version, ?::text as source) given
                left join record r on r.study = ? and r.identity = s.identity
                cross join lateral (
                    select coalesce(s.coding, r.coding) is not null
                               and (s.id, s.coding, s.date, s.ending, s.value) is distinct from (r.id, r.coding, r.date, r.ending, r.value) as differs,
                           s.asked and r.coding is null as idle) c
                where coalesce(given.version >= r.version, true)
                  and (c.differs or c.idle or given.version > coalesce(r.version, -1)
                       or (s.coding is not null and given.source <> coalesce(r.source, '')))
                """, version, source, study);
        if (whole) {
            changes += sql.update("""
                    insert into record_change (identity, id, version, old_id, old_coding, differs, idle)
                    select identity, id, version, id, coding, true, false from record r
                    where study = ? and source = ? and coding is not null
                      and not exists (select from staged_record s where s.identity = r.identity)
                    """, study, source);
        }
        analyse("record_change", changes);
        sql.update(
                StoredRecords.KEEP + "identity in (select identity from record_change where differs)", revision, study);
        sql.update("delete from record where study = ? and identity in (select identity from record_change)", study);
        sql.update("""
                insert into record (study, identity, id, coding, date, ending, value, version, source, since)
                select ?, identity, id, coding, date, ending, value, version, source, case when differs then ? else since end
                from record_change
                where coding is not null or version is not null
                """, study, revision);
        sql.update("""
                insert into coding_count (study, coding, kept)
                select ?, moved.coding, sum(moved.step)
                from record_change c, lateral (values (c.coding, 1), (c.old_coding, -1)) moved (coding, step)
                where c.differs and moved.coding is not null group by moved.coding
                on conflict (study, coding) do update set kept = coding_count.kept + excluded.kept
                """, study);
        Ids people = new Ids();
        sql.forEachText(
                "select id from record_change where differs union select old_id from record_change where differs and old_id is not null order by 1",
                people::add);
        return new Applied(
                sql.number("select count(*) from record_change where differs"),
                people,
                sql.number(
                        "select count(*) from (select coding, lag(coding) over (partition by identity order by position) as earlier from staged_record) pairs where coding is not null and earlier is not null"),
                sql.number("select count(*) from record_change where idle"));
    }

    /** Stages the rows that take a revision back. Returns how many of its records a later one has changed. */
    public long stageUndoing(long number) {
        String then = "(select * from " + StoredRecords.STOOD + ")";
        staged += sql.update(
                "insert into staged_record select touched.identity, id, coding, date, ending, value, 0, false from (select identity from record where study = ? and since = ? union select identity from record_past where study = ? and ? in (since, until)) touched left join "
                        + then + " earlier using (identity)",
                study,
                number,
                study,
                number,
                study,
                number - 1,
                study,
                number - 1,
                number - 1);
        return sql.number(
                "select count(*) from staged_record s left join " + then
                        + " a using (identity) left join record r on r.study = ? and r.identity = s.identity and r.coding is not null where (a.id, a.coding, a.date, a.ending, a.value) is distinct from (r.id, r.coding, r.date, r.ending, r.value)",
                study,
                number,
                study,
                number,
                number,
                study);
    }

    /** PostgreSQL keeps no statistics on a temporary table unless it is asked to. */
    private void analyse(String table, long rows) {
        if (rows > ROWS_WORTH_STATISTICS) {
            sql.update("analyze " + table);
        }
    }

    private void stage() {
        sql.copy("staged_record", waiting, this::cells);
        waiting.clear();
    }

    private List<@Nullable Object> cells(RecordRow row) {
        String id = row.person() < 0 ? null : ids.get(row.person());
        SeenCoding coding = row.coding();
        String identity = row.key() != null
                ? row.key()
                : SameDayRows.identity(
                        Objects.requireNonNull(id),
                        (long) row.date(),
                        Objects.requireNonNull(coding).identity());
        boolean kept = row.effect() == RecordRow.Effect.PUT && coding != null;
        return Arrays.asList(
                identity,
                id,
                kept ? StoredCoding.write(Objects.requireNonNull(coding).coding()) : null,
                kept ? day(row.date()) : null,
                kept ? day(row.end()) : null,
                kept && !Double.isNaN(row.value()) ? Double.valueOf(row.value()) : null,
                staged++,
                row.effect() == RecordRow.Effect.DELETE);
    }

    private static @Nullable Integer day(double date) {
        return Double.isNaN(date) ? null : Integer.valueOf((int) date);
    }
}
