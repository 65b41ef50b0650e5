package org.countermatch.cohort.records;

import java.util.List;
import org.countermatch.core.codes.Coding;
import org.countermatch.service.database.Sql;
import org.jspecify.annotations.Nullable;

/**
 * The staged rows that have no key. Those that share a person, a date and a code together replace all that are stored with those. The first
 * has that identity, and each further one its number after it, so that the order of the rows leaves no trace.
 */
final class SameDayRows {
    /** A key has no tab. */
    private static final String UNKEYED = "identity like E'%\\t%'";

    private SameDayRows() {}

    static String identity(String id, long day, String code) {
        return id + "\t" + day + "\t" + code;
    }

    /** Gives each row an identity of its own, and stages the removal of the stored ones that are left over. */
    static void settle(Sql sql, String study, @Nullable Long version) {
        // A deletion takes the rows before it, and a row that is kept outlasts those that are not.
        sql.update(
                "delete from staged_record s using (select identity, max(position) filter (where asked) as deleted,"
                        + " max(position) filter (where coding is not null) as kept from staged_record where " + UNKEYED
                        + " group by identity having count(*) > 1) g"
                        + " where s.identity = g.identity and (s.position < g.deleted or (s.coding is null and g.kept > coalesce(g.deleted, -1)))");
        if (version != null) {
            sql.update(
                    "delete from staged_record s using record r where r.study = ? and r.identity = s.identity and r.version > ?",
                    study,
                    version);
        }
        sql.update(
                "insert into staged_record (identity, id, position, asked) select r.identity, r.id, -1, false"
                        + " from (select distinct identity from staged_record where " + UNKEYED
                        + ") s, lateral (select identity, id from record"
                        + " where study = ? and identity > s.identity || E'\\t' and identity < s.identity || E'\\n' and coding is not null offset 0) r",
                study);
        sql.update("update staged_record s set identity = s.identity || E'\\t' || n.place"
                + " from (select position, row_number() over (partition by identity order by coding, ending, value) as place"
                + " from staged_record where coding is not null and " + UNKEYED
                + ") n where n.position = s.position and n.place > 1");
    }

    /** Gives the records that an earlier release stored, and their past, the letter case of their Read codes. */
    static void restoreLetterCase(Sql sql, String study) {
        for (String table : List.of("record", "record_past")) {
            List<String> codings = sql
                    .query(
                            "select distinct coding from " + table + " where study = ? and coding is not null and "
                                    + UNKEYED,
                            row -> row.getString(1),
                            study)
                    .stream()
                    .filter(text -> !StoredCoding.read(text)
                            .identity()
                            .equals(Coding.fold(StoredCoding.read(text).code())))
                    .toList();
            sql.update(
                    "update " + table
                            + " r set identity = id || E'\\t' || date || E'\\t' || c.code from unnest(?::text[], ?::text[]) c (coding, code)"
                            + " where r.study = ? and r.coding = c.coding and " + UNKEYED
                            + " and identity not like E'%\\t%\\t%\\t%'",
                    codings.toArray(String[]::new),
                    codings.stream()
                            .map(text -> StoredCoding.read(text).identity())
                            .toArray(String[]::new),
                    study);
        }
    }
}
