package org.countermatch.messaging;

import java.util.List;
import java.util.function.Consumer;
import org.countermatch.core.cohort.Person;
import org.countermatch.tables.Json;

/** Packs the JSON of many items into objects of the form {"field": [items]}, each small enough for the broker. */
public final class Chunks {
    /** At up to three bytes each, these are under the broker's 1 MB. An item that is longer travels alone. */
    private static final int CHARACTERS = 256 << 10;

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

    static Chunks ofSets(Consumer<String> full) {
        return new Chunks("sets", full);
    }

    public static List<Person> people(String chunk) {
        return Json.read(chunk, Event.PeopleChanged.class).people();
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
