package org.countermatch.cohort.records;

import java.util.List;
import org.countermatch.service.database.Sql;
import org.jspecify.annotations.Nullable;

/** The sources that a study is pulled from. A source sends only what the lists matched then, so a wider list awaits a whole pull. */
public record Bookmarks(Sql sql, String study) {
    /**
     * Where a source's next pull starts.
     *
     * @param place whatever the puller stored; null before its first pull has ended
     * @param awaited the code lists for which it has to be pulled whole
     */
    public record Bookmark(@Nullable String place, List<String> awaited) {}

    public Bookmark find(String name) {
        return sql
                .query(
                        "select place, awaited from source where study = ? and name = ?",
                        row -> new Bookmark(row.getString(1), List.of((String[])
                                row.getArray(2).getArray())),
                        study,
                        name)
                .stream()
                .findFirst()
                .orElse(new Bookmark(null, List.of()));
    }

    public void move(String name, @Nullable String place) {
        sql.update(
                "insert into source (study, name, place) values (?, ?, ?) on conflict (study, name) do update set place = excluded.place",
                study,
                name,
                place);
    }

    /** Notes that a source has sent its records, all of them or some. */
    public void pulled(String name, boolean whole) {
        sql.update(
                "insert into source (study, name) values (?, ?) on conflict (study, name) do "
                        + (whole ? "update set awaited = '{}'" : "nothing"),
                study,
                name);
    }

    public void await(List<String> lists) {
        sql.update(
                "update source set awaited = array(select distinct unnest(awaited || ?::text[])) where study = ?",
                lists.toArray(String[]::new),
                study);
    }

    public void awaitNothing() {
        sql.update("update source set awaited = '{}' where study = ?", study);
    }

    public List<String> awaited() {
        return sql.query("select distinct unnest(awaited) from source where study = ?", row -> row.getString(1), study);
    }
}
