package org.countermatch.service.event;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ForkJoinTask;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.countermatch.core.Job;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.io.json.PeopleJson;

/** Packs the JSON of many items into objects of the form {"field": [items]}, each small enough for the broker. */
public final class Chunks {
    /** At up to three bytes each, these are under the broker's 1 MB. An item that is longer travels alone. */
    private static final int CHARACTERS = 256 << 10;

    private static final int READ_AT_ONCE = 16;

    private static final JsonFactory JSON = new JsonFactory();

    private final String opening;
    private final Consumer<String> full;
    private final StringBuilder chunk = new StringBuilder();

    private Chunks(String field, Consumer<String> full) {
        opening = "{\"" + field + "\":[";
        this.full = full;
    }

    /** Each reads as an {@link Event.PeopleChanged}. */
    public static Chunks ofPeople(Consumer<String> full) {
        return new Chunks("people", full);
    }

    public static Chunks ofReadouts(Consumer<String> full) {
        return new Chunks("readouts", full);
    }

    public static Chunks ofSets(Consumer<String> full) {
        return new Chunks("sets", full);
    }

    /** Gives the id and the JSON of each person or readout in a chunk, without reading the rest of them. */
    public static void forEachRecord(String chunk, BiConsumer<String, String> action) {
        try (JsonParser parser = JSON.createParser(chunk)) {
            while (parser.nextToken() != JsonToken.START_ARRAY) {
                if (parser.currentToken() == null) {
                    return;
                }
            }
            while (parser.nextToken() == JsonToken.START_OBJECT) {
                int start = (int) parser.currentTokenLocation().getCharOffset();
                String id = "";
                while (parser.nextToken() == JsonToken.FIELD_NAME) {
                    boolean isId = parser.currentName().equals("id");
                    parser.nextToken();
                    id = isId ? parser.getText() : id;
                    parser.skipChildren();
                }
                action.accept(
                        id,
                        chunk.substring(
                                start, (int) parser.currentTokenLocation().getCharOffset() + 1));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The people of each chunk in columns, in order. A few chunks at a time are fetched, and are read while the caller takes those before them. */
    public static Iterator<Cohort> batches(List<String> chunks) {
        return new Iterator<>() {
            private final Queue<ForkJoinTask<Cohort>> reading = new ArrayDeque<>();
            private int fetched;

            @Override
            public boolean hasNext() {
                return !reading.isEmpty() || fetched < chunks.size();
            }

            @Override
            public Cohort next() {
                while (fetched < chunks.size() && reading.size() < READ_AT_ONCE) {
                    String chunk = chunks.get(fetched++);
                    reading.add(ForkJoinTask.adapt(() -> PeopleJson.read(chunk)).fork());
                }
                Job.check();
                return reading.remove().join();
            }
        };
    }

    public void add(String item) {
        if (chunk.length() + item.length() > CHARACTERS) {
            flush();
        }
        chunk.append(chunk.isEmpty() ? opening : ",").append(item);
    }

    public void flush() {
        if (!chunk.isEmpty()) {
            full.accept(chunk.append("]}").toString());
            chunk.setLength(0);
        }
    }
}
