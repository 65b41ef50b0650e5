package org.countermatch.messaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.countermatch.core.Words;
import org.countermatch.tables.Json;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Events that have arrived and wait for the rest of their revision. The consumer only files them, so long work never
 * stalls it. A worker then takes each whole revision in the transaction that applies it, and moves the study's position
 * with it: whatever arrives again is at or below the position, and is dropped.
 */
public final class Inbox {
    private static final Logger LOG = LoggerFactory.getLogger(Inbox.class);
    private static final String CLOSING = Event.typeOf(Event.RevisionCommitted.class);
    /** The first key of the advisory locks that let one worker at a time apply a study. */
    private static final int LOCKS = 2;

    private final Sql sql;

    public Inbox(Sql sql) {
        this.sql = sql;
    }

    /** A study cannot go on, for a reason that is safe to show. */
    public static final class FaultException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        FaultException(String message) {
            super(message);
        }
    }

    record Place(@Nullable String study, long revision, long sequence) {}

    private record Filed(long sequence, long revision, Event event) {}

    /** Files a poll's records in one transaction. */
    public void file(Iterable<ConsumerRecord<byte[], byte[]>> records) {
        sql.transaction(connection -> {
            try (PreparedStatement insert =
                    connection.prepareStatement("insert into inbox select ?, ?, ?, ?, ?, ? where ? > coalesce("
                            + "(select sequence from inbox_position where study = ?), 0) on conflict do nothing")) {
                for (ConsumerRecord<byte[], byte[]> record : records) {
                    String body = record.value() == null ? "" : new String(record.value(), UTF_8);
                    Place place = place(body);
                    Header header = record.headers().lastHeader("ce_type");
                    String type = header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
                    if (place == null || (type + place.study()).indexOf('\0') >= 0) {
                        // Had it been one of a study's events, the gap that it leaves would stop that study.
                        LOG.error(
                                "Passing over offset {} of {}-{}, which is no event",
                                record.offset(),
                                record.topic(),
                                record.partition());
                        continue;
                    }
                    Sql.bind(
                            insert,
                            place.study(),
                            place.sequence(),
                            place.revision(),
                            type,
                            type.equals(CLOSING),
                            body,
                            place.sequence(),
                            place.study());
                    insert.addBatch();
                }
                return insert.executeBatch();
            }
        });
    }

    /** The studies for which a revision has been closed but not applied. */
    public List<String> due() {
        return sql.query(
                "select distinct study from inbox i left join inbox_position p using (study)"
                        + " where closes and i.sequence > coalesce(p.sequence, 0)",
                row -> row.getString(1));
    }

    /**
     * Takes a study's next revision, in the caller's transaction. Empty if there is none, or if another replica is at it.
     *
     * @throws FaultException if an event is missing, or is of a type that this release does not know
     */
    public Optional<Revision> take(String study) {
        if (!sql.query("select pg_try_advisory_xact_lock(?, hashtext(?))", row -> row.getBoolean(1), LOCKS, study)
                .get(0)) {
            return Optional.empty();
        }
        long position = sql.query(
                        "select coalesce(max(sequence), 0) from inbox_position where study = ?",
                        row -> row.getLong(1),
                        study)
                .get(0);
        List<Filed> filed = sql.query(
                "select * from inbox where study = ? and sequence > ? and sequence <="
                        + " (select min(sequence) from inbox where study = ? and closes and sequence > ?) order by sequence",
                Inbox::filed,
                study,
                position,
                study,
                position);
        if (filed.isEmpty()) {
            return Optional.empty();
        }
        for (Filed event : filed) {
            if (event.sequence() != ++position) {
                throw new FaultException("event " + position + " is missing");
            }
        }
        sql.update("delete from inbox where study = ? and sequence <= ?", study, position);
        sql.update(
                "insert into inbox_position values (?, ?) on conflict (study) do update set sequence = excluded.sequence, fault = null",
                study,
                position);
        return Optional.of(new Revision(
                study, filed.get(0).revision(), filed.stream().map(Filed::event).toList()));
    }

    /** Records why a study is stopped, until a revision of it is applied again. */
    public void recordFault(String study, Throwable cause) {
        sql.update(
                "insert into inbox_position (study, fault) values (?, ?) on conflict (study) do update set fault = excluded.fault",
                study,
                cause instanceof FaultException
                        ? cause.getMessage()
                        : "a revision failed with " + cause.getClass().getSimpleName());
    }

    public @Nullable String fault(String study) {
        List<String> faults = sql.query(
                "select fault from inbox_position where study = ? and fault is not null",
                row -> row.getString(1),
                study);
        return faults.isEmpty() ? null : faults.get(0);
    }

    private static @Nullable Place place(String body) {
        try {
            Place place = Json.read(body, Place.class);
            return place != null && place.study() != null && place.study().length() <= 64 && place.sequence() > 0
                    ? place
                    : null;
        } catch (IllegalArgumentException notJson) {
            return null;
        }
    }

    private static Filed filed(ResultSet row) throws SQLException {
        long sequence = row.getLong("sequence");
        Class<? extends Event> kind = Event.TYPES.get(row.getString("type"));
        if (kind == null) {
            throw new FaultException(
                    "event " + sequence + " has the unknown type " + Words.quote(row.getString("type")));
        }
        return new Filed(sequence, row.getLong("revision"), Json.read(row.getString("body"), kind));
    }
}
