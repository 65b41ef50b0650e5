package org.countermatch.messaging;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.tables.Json;
import org.jspecify.annotations.Nullable;

/**
 * Messages that wait in the database for the {@link Relay}. They are written in the transaction that changes the state,
 * so both happen or neither does. The caller must hold the study's lock, which keeps its messages in order.
 */
public final class Outbox {
    /** The most bytes of one person or one part of a set. With a chunk beside it, that is under the broker's 1 MB. */
    public static final int LARGEST_ITEM = 512 << 10;

    private static final int CHUNK = 256 << 10;

    private final Sql sql;

    public Outbox(Sql sql) {
        this.sql = sql;
    }

    /** What a reader of the topic sees: the event's own fields beside its place in the study. */
    record Envelope(
            String study,
            long revision,
            long sequence,
            @JsonUnwrapped Event event) {}

    /** A message that stands alone. A null value deletes the key from a compacted topic. */
    public void send(Topic topic, String key, String type, String eventId, @Nullable Object value) {
        sql.update(
                "insert into outbox (topic, key, type, event_id, body) values (?, ?, ?, ?, ?)",
                topic.topicName(),
                key,
                type,
                eventId,
                value == null ? null : Json.write(value));
    }

    /**
     * Numbers a revision's events from 1. The last has to be the closing event. No counter is kept, so a service that works
     * a revision out again, after its database was restored, sends the same events under the same numbers.
     */
    public void send(Topic topic, Revision revision) {
        long sequence = 0;
        for (Event event : revision.events()) {
            sequence++;
            send(
                    topic,
                    revision.study(),
                    Event.typeOf(event.getClass()),
                    revision.study() + "/" + revision.number() + "/" + sequence,
                    new Envelope(revision.study(), revision.number(), sequence, event));
        }
    }

    /** Events that each carry as many of the items as fit under the broker's limit. */
    public static <T> List<Event> chunks(List<T> items, Function<List<T>, Event> event) {
        return split(items).stream().map(event).toList();
    }

    public static List<Event> chunksOfSets(List<SampledSet> sets) {
        return chunks(
                sets.stream()
                        .flatMap(set -> split(set.members()).stream().map(set::withMembers))
                        .toList(),
                Event.SetsRevised::new);
    }

    public static int bytes(Object item) {
        return Json.write(item).getBytes(UTF_8).length;
    }

    private static <T> List<List<T>> split(List<T> items) {
        List<List<T>> chunks = new ArrayList<>();
        int start = 0;
        long size = 0;
        for (int i = 0; i < items.size(); i++) {
            size += bytes(items.get(i)) + 1;
            if (size >= CHUNK || i == items.size() - 1) {
                chunks.add(items.subList(start, i + 1));
                start = i + 1;
                size = 0;
            }
        }
        return chunks;
    }
}
