package org.countermatch.service.delivery;

import java.util.Arrays;
import java.util.List;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Messages that wait in the database for the {@link Relay}. They are written in the transaction that changes the state,
 * so both happen or neither does. The caller must hold the study's lock, which keeps its messages in order.
 */
public final class Outbox {
    private final Sql sql;

    public Outbox(Sql sql) {
        this.sql = sql;
    }

    /** A null body deletes the key from a compacted topic. */
    record Message(String type, String eventId, @Nullable String body) {}

    /** A message that stands alone. A null value deletes the key from a compacted topic. */
    public void send(Topic topic, String key, String type, String eventId, @Nullable Object value) {
        insert(topic, key, List.of(new Message(type, eventId, value == null ? null : Json.write(value))));
    }

    /** The keys that start so, and whose latest message was too large for the broker. */
    public List<String> setAside(String start) {
        return sql.query(
                "select key from set_aside where starts_with(key, ?) order by key", row -> row.getString(1), start);
    }

    /** Drops a key's waiting messages. A revision that stands for the whole study has to follow. */
    public void discard(Topic topic, String key) {
        sql.update("delete from outbox where key = ? and topic = ?", key, topic.topicName());
    }

    /** Starts a revision. One that is given any event has to be committed. */
    public RevisionWriter begin(Topic topic, String study, long revision) {
        return new RevisionWriter(study, revision, messages -> insert(topic, study, messages));
    }

    private void insert(Topic topic, String key, List<Message> messages) {
        sql.updateEach(
                "insert into outbox (topic, key, type, event_id, body) values (?, ?, ?, ?, ?)",
                messages,
                message -> Arrays.asList(topic.topicName(), key, message.type(), message.eventId(), message.body()));
    }
}
