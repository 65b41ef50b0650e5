package org.countermatch.cohort.history;

import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.Topic;

/** Copies each erasure to a topic, where no restore of the database undoes it. It works in the caller's transaction. */
public record ErasureLog(Sql sql, Outbox outbox) {
    private static final String RECORDED = "countermatch.erasure.recorded.v1";
    private static final String WITHDRAWN = "countermatch.erasure.withdrawn.v1";

    /** What an entry says. */
    public enum Kind {
        PEOPLE,
        LIFT,
        STUDY
    }

    /**
     * One message of the log.
     *
     * @param time in microseconds, by the database's clock. It puts a study's entries in order
     * @param revision that which erased the study; otherwise 0
     */
    public record Entry(
            String id, String study, Kind kind, long time, long revision, String salt, List<String> hashes) {}

    /** The hashes go by their salt. */
    public void add(String study, Kind kind, Map<String, List<String>> hashes) {
        hashes.forEach((salt, own) -> Sql.batches(own).forEach(some -> write(study, kind, 0, salt, some)));
    }

    /** The hashes of its people go with the study. */
    public void addStudy(String study, long revision) {
        sql.query(
                        "update erasure_entry set holds_hashes = false where study = ? and holds_hashes returning id",
                        row -> row.getString(1),
                        study)
                .forEach(id -> outbox.send(Topic.ERASURES, study + "/" + id, WITHDRAWN, id + "/withdrawn", null));
        write(study, Kind.STUDY, revision, "", List.of());
    }

    /** Returns whether the entry was new to this database. Another replica that claims it waits for this transaction. */
    public boolean claim(Entry entry) {
        return sql.update(
                        "insert into erasure_entry values (?, ?, ?) on conflict do nothing",
                        entry.id(),
                        entry.study(),
                        entry.kind() != Kind.STUDY)
                > 0;
    }

    private void write(String study, Kind kind, long revision, String salt, List<String> hashes) {
        long time = sql.number("select (extract(epoch from clock_timestamp()) * 1000000)::bigint");
        Entry entry = new Entry(UUID.randomUUID().toString(), study, kind, time, revision, salt, hashes);
        claim(entry);
        outbox.send(Topic.ERASURES, study + "/" + entry.id(), RECORDED, entry.id(), entry);
    }
}
