package org.countermatch.service.delivery;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.countermatch.service.database.Sql;

/**
 * Finds, in one poll, the events that an erasure has made void, and has them deleted: all of its partition up to its own revision. The consumer has
 * filed those by then, whatever their study. An earlier event that a relay sends again afterwards is deleted in its turn.
 */
final class ErasedEvents {
    private static final String ERASURE = "erasure";

    private final Connection connection;
    private final Map<String, Long> latestErasure = new HashMap<>();

    ErasedEvents(Connection connection) throws SQLException {
        this.connection = connection;
        Sql.query(
                        connection,
                        "select study, revision from restatement where erases",
                        row -> Map.entry(row.getString(1), row.getLong(2)))
                .forEach(erasure -> latestErasure.merge(erasure.getKey(), erasure.getValue(), Math::max));
    }

    void note(ConsumerRecord<?, ?> record, String study, long revision, String type, String body) throws SQLException {
        if (revision < latestErasure.getOrDefault(study, 0L)) {
            delete(record, record.offset() + 1);
        } else if (Inbox.RESTATING.contains(type)) {
            Sql.update(
                    connection,
                    "insert into restatement values (?, ?, ?) on conflict (study, revision) do update set position = excluded.position",
                    study,
                    revision,
                    record.offset());
        } else if (type.equals(Inbox.CLOSING) && body.contains("\"cause\":\"" + ERASURE + "\"")) {
            for (long start : Sql.query(
                    connection,
                    "update restatement set erases = true where study = ? and revision = ? returning position",
                    row -> row.getLong(1),
                    study,
                    revision)) {
                delete(record, start);
            }
            Sql.update(connection, "delete from restatement where study = ? and revision < ?", study, revision);
            latestErasure.put(study, revision);
        }
    }

    private void delete(ConsumerRecord<?, ?> from, long before) throws SQLException {
        Sql.update(connection, TopicDeletions.ASK, from.topic(), from.partition(), before);
    }
}
