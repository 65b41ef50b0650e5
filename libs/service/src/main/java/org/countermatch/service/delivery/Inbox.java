package org.countermatch.service.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.sql.PreparedStatement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.countermatch.core.Words;
import org.countermatch.io.json.Json;
import org.countermatch.service.database.Sql;
import org.countermatch.service.event.Event;
import org.countermatch.service.event.Revision;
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
    static final String CLOSING = Event.typeOf(Event.RevisionCommitted.class);
    private static final String PEOPLE = Event.typeOf(Event.PeopleChanged.class);
    static final Set<String> RESTATING =
            Set.of(Event.typeOf(Event.StudyRestated.class), Event.typeOf(Event.StudyErased.class));
    private static final String STOPPED =
            "fault is not null and exists (select from inbox i where i.study = p.study and closes and i.revision > p.revision)";
    private static final Pattern LEADING_PLACE =
            Pattern.compile("(\\{\"study\":\"[\\w.-]+\",\"revision\":\\d+,\"sequence\":\\d+),");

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

        /** What a status may say of any failure of a job. */
        public static String describe(String job, Throwable cause) {
            return cause instanceof FaultException
                    ? String.valueOf(cause.getMessage())
                    : "a " + job + " failed with " + cause.getClass().getSimpleName();
        }
    }

    record Place(@Nullable String study, long revision, long sequence) {}

    private record Filed(long sequence, String type, String body) {}

    /** Files a poll's records in one transaction. */
    public void file(Iterable<ConsumerRecord<byte[], byte[]>> records) {
        sql.transaction(connection -> {
            ErasedEvents erased = new ErasedEvents(connection);
            try (PreparedStatement insert =
                    connection.prepareStatement("insert into inbox select ?, ?, ?, ?, ?, ?, ?, ? where ? > coalesce("
                            + "(select revision from inbox_position where study = ?), 0) on conflict do nothing")) {
                for (ConsumerRecord<byte[], byte[]> record : records) {
                    String body = record.value() == null ? "" : new String(record.value(), UTF_8);
                    Place place = place(body);
                    Header header = record.headers().lastHeader("ce_type");
                    String type = header == null || header.value() == null ? "" : new String(header.value(), UTF_8);
                    if (place == null || (type + place.study()).indexOf('\0') >= 0 || body.indexOf('\0') >= 0) {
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
                            place.revision(),
                            place.sequence(),
                            record.partition(),
                            type,
                            type.equals(CLOSING),
                            RESTATING.contains(type),
                            body,
                            place.revision(),
                            place.study());
                    insert.addBatch();
                    erased.note(record, requireNonNull(place.study()), place.revision(), type, body);
                }
                return insert.executeBatch();
            }
        });
    }

    /** The studies of these partitions for which a revision has been closed but not applied. */
    public List<String> due(Set<Integer> partitions) {
        return sql.query(
                "select distinct study from inbox i left join inbox_position p using (study)"
                        + " where closes and i.revision > coalesce(p.revision, 0) and i.partition = any(?)",
                row -> row.getString(1),
                (Object) partitions.stream().mapToInt(Integer::intValue).toArray());
    }

    /**
     * Applies a study's next revision, in the caller's transaction. Its people stay in the database, and can be read only until the work returns.
     * The first complete one that restates or erases the study goes ahead of any before it, which is how a study gets past what is lost or cannot be applied. Empty if there is none, or if another
     * replica is at it.
     *
     * @throws FaultException if an event is missing, or is of a type that this release does not know
     */
    public <T> Optional<T> apply(String study, Function<Revision, T> work) {
        Optional<Revision> next = next(study);
        Optional<T> result = next.map(work);
        next.ifPresent(revision -> {
            sql.update(
                    "insert into inbox_position select study, revision, partition from inbox where study = ? and revision = ? and sequence = 1"
                            + " on conflict (study) do update set revision = excluded.revision, partition = excluded.partition, fault = null",
                    study,
                    revision.number());
            sql.update("delete from inbox where study = ? and revision <= ?", study, revision.number());
        });
        return result;
    }

    /**
     * Copies the chunks of people of the revision that is being applied, in order, without their leaving the database.
     *
     * @param target a table, with its columns for the study and the chunk in brackets
     */
    public void copyPeople(Revision revision, String target) {
        sql.update(
                "insert into " + target
                        + " select study, body from inbox where study = ? and revision = ? and type = ? order by sequence",
                revision.study(),
                revision.number(),
                PEOPLE);
    }

    private Optional<Revision> next(String study) {
        if (!sql.query("select pg_try_advisory_xact_lock(?, hashtext(?))", row -> row.getBoolean(1), LOCKS, study)
                .get(0)) {
            return Optional.empty();
        }
        long position = sql.number("select max(revision) from inbox_position where study = ?", study);
        long restated = sql.number(
                "select min(revision) from inbox r join inbox c using (study, revision) where study = ? and revision > ? and r.restates and c.closes"
                        + " and c.sequence = (select count(*) from inbox e where e.study = r.study and e.revision = r.revision)",
                study,
                position);
        long revision = restated > 0
                ? restated
                : sql.number(
                        "select min(revision) from inbox where study = ? and closes and revision > ?", study, position);
        if (revision == 0) {
            return Optional.empty();
        }
        if (restated == 0 && revision != position + 1) {
            throw new FaultException("revision " + (position + 1) + " is missing");
        }
        return Optional.of(read(study, revision));
    }

    private Revision read(String study, long revision) {
        List<Event> events = new ArrayList<>();
        List<Long> peopleChunks = new ArrayList<>();
        List<Long> readoutChunks = new ArrayList<>();
        long sequence = 0;
        for (Filed filed : sql.query(
                "select sequence, type, case when type in (?, ?, ?) then '' else body end as body from inbox where study = ? and revision = ? order by sequence",
                row -> new Filed(row.getLong("sequence"), row.getString("type"), row.getString("body")),
                PEOPLE,
                Event.typeOf(Event.CohortChanged.class),
                Event.typeOf(Event.ReadoutsChanged.class),
                study,
                revision)) {
            String name = "event " + ++sequence + " of revision " + revision;
            Class<? extends Event> kind = Event.TYPES.get(filed.type());
            if (filed.sequence() != sequence) {
                throw new FaultException(name + " is missing");
            } else if (kind == null) {
                throw new FaultException(name + " has the unknown type " + Words.quote(filed.type()));
            } else if (kind == Event.PeopleChanged.class || kind == Event.CohortChanged.class) {
                peopleChunks.add(sequence);
            } else if (kind == Event.ReadoutsChanged.class) {
                readoutChunks.add(sequence);
            } else {
                events.add(Json.read(filed.body(), kind));
            }
        }
        String body = "select body from inbox where study = ? and revision = ? and sequence = ?";
        return new Revision(
                study,
                revision,
                events,
                sql.fetchedOnDemand(body, peopleChunks, study, revision),
                sql.fetchedOnDemand(body, readoutChunks, study, revision));
    }

    /** Records why a study is stopped, until a revision of it is applied again. */
    public void recordFault(String study, Throwable cause) {
        sql.update(
                "insert into inbox_position (study, fault) values (?, ?) on conflict (study) do update set fault = excluded.fault",
                study,
                FaultException.describe("revision", cause));
    }

    /** A fault counts only while a revision waits: a replica that lost a study may record one after the new owner is done. */
    public @Nullable String fault(String study) {
        List<String> faults = sql.query(
                "select fault from inbox_position p where study = ? and " + STOPPED, row -> row.getString(1), study);
        return faults.isEmpty() ? null : faults.get(0);
    }

    /** The highest revision here that restates or erases the study; 0 if there is none. */
    long latestRestatement(String study) {
        return sql.number(
                "select max(revision) from inbox r join inbox c using (study, revision) where study = ? and r.restates and c.closes",
                study);
    }

    /** Where the last revision of a study came from. */
    int partition(String study) {
        return (int) sql.number("select max(partition) from inbox_position where study = ?", study);
    }

    long stoppedStudies() {
        return sql.number("select count(*) from inbox_position p where " + STOPPED);
    }

    long waitingRevisions() {
        return sql.number(
                "select count(*) from inbox i left join inbox_position p using (study) where closes and i.revision > coalesce(p.revision, 0)");
    }

    private static @Nullable Place place(String body) {
        try {
            // The services put the place first, which spares reading a chunk of people for it.
            Matcher start = LEADING_PLACE.matcher(body);
            Place place = Json.read(start.lookingAt() ? start.group(1) + "}" : body, Place.class);
            return place != null && place.study() != null && place.study().length() <= 64 && place.sequence() > 0
                    ? place
                    : null;
        } catch (IllegalArgumentException notJson) {
            return null;
        }
    }
}
