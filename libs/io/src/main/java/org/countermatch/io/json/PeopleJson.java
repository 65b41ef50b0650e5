package org.countermatch.io.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Cohort;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.cohort.ValueColumns;
import org.countermatch.core.series.ExposureSeries;
import org.countermatch.core.series.HistorySeries;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/** Reads the JSON of people straight into columns, which no binding can. */
public final class PeopleJson {
    private static final List<String> CHANGE = List.of("time", "value");
    private static final List<String> PERIOD = List.of("start", "end", "intensity");

    private static final List<String> RECORD = List.of("date", "end", "value");

    private final JsonParser json;
    private final Cohort people;

    /** Whether the last time that was read is a date. A person's are all of one kind. */
    private boolean dates;

    private PeopleJson(JsonParser json, Cohort people) {
        this.people = people;
        this.json = json;
    }

    /** The people of a {@code people.changed} event that Countermatch wrote. */
    public static Cohort read(String event) {
        try (JsonParser json = Json.parser(event)) {
            PeopleJson reader = new PeopleJson(json, new Cohort());
            json.nextToken();
            for (String name = reader.firstField(); name != null; name = reader.nextField()) {
                if (name.equals("people")) {
                    while (json.nextToken() != JsonToken.END_ARRAY) {
                        reader.person();
                    }
                } else {
                    json.skipChildren();
                }
            }
            return reader.people;
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** Adds or replaces the person of one stored record. */
    public static void put(String record, Cohort people) {
        try (JsonParser json = Json.parser(record)) {
            json.nextToken();
            new PeopleJson(json, people).person();
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** The one at whom the parser stands. */
    static Person one(JsonParser json) throws IOException {
        Cohort alone = new Cohort();
        new PeopleJson(json, alone).person();
        return alone.get(0);
    }

    /** The cause would quote the JSON, which is people's data. */
    private static IllegalArgumentException unreadable(IOException cause) {
        return new IllegalArgumentException(
                "not the JSON of people: " + cause.getClass().getSimpleName());
    }

    private void person() throws IOException {
        if (!"id".equals(firstField())) {
            throw new JsonParseException(json, "a record starts with its id");
        }
        int known = people.size();
        int row = people.ids().add(json.getText());
        if (row < known) {
            people.put(Person.unknown(json.getText()));
        }
        for (String name = nextField(); name != null; name = nextField()) {
            switch (name) {
                case "subject" -> subject(row);
                case "adopted" -> people.adopt(row, texts());
                case "measurements" -> values(people.measurements(), row);
                case "unmeasurable" -> values(people.unmeasurable(), row);
                case "histories" -> series(people.histories(), row, CHANGE, HistorySeries::new);
                case "exposures" -> series(people.exposures(), row, PERIOD, ExposureSeries::new);
                case "records" -> series(people.records(), row, RECORD, (numbers, dated) -> new RecordSeries(numbers));
                default -> json.skipChildren();
            }
        }
    }

    private void subject(int row) throws IOException {
        double birth = Double.NaN;
        double entry = Double.NaN;
        double exit = Double.NaN;
        boolean event = false;
        List<Spell> spells = List.of();
        dates = false;
        for (String name = firstField(); name != null; name = nextField()) {
            switch (name) {
                case "birth" -> birth = number();
                case "entry" -> entry = number();
                case "exit" -> exit = number();
                case "event" -> event = json.getBooleanValue();
                case "values" -> values(people.values(), row);
                case "spells" -> spells = spells();
                default -> json.skipChildren();
            }
        }
        people.enrol(row, birth, entry, exit, dates, event);
        if (!spells.isEmpty()) {
            Subject last = requireNonNull(people.subject(row));
            people.setSubject(row, new Subject(last.birth(), last.entry(), last.exit(), event, last.values(), spells));
        }
    }

    private List<Spell> spells() throws IOException {
        List<Spell> spells = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
            Moment entry = null;
            Moment exit = null;
            Map<String, Object> values = new HashMap<>();
            for (String name = firstField(); name != null; name = nextField()) {
                switch (name) {
                    case "entry" -> entry = new Moment(number(), dates);
                    case "exit" -> exit = new Moment(number(), dates);
                    case "values" -> {
                        for (String key = firstField(); key != null; key = nextField()) {
                            values.put(
                                    key,
                                    json.currentToken().isNumeric() ? (Object) json.getDoubleValue() : json.getText());
                        }
                    }
                    default -> json.skipChildren();
                }
            }
            spells.add(new Spell(requireNonNull(entry), exit, values));
        }
        return spells;
    }

    private List<String> texts() throws IOException {
        List<String> texts = new ArrayList<>();
        while (json.nextToken() != JsonToken.END_ARRAY) {
            texts.add(json.getText());
        }
        return List.copyOf(texts);
    }

    private void values(ValueColumns columns, int row) throws IOException {
        for (String name = firstField(); name != null; name = nextField()) {
            if (json.hasToken(JsonToken.VALUE_STRING)) {
                columns.column(name).set(row, json.getText());
            } else {
                columns.column(name).setNumber(row, json.getDoubleValue());
            }
        }
    }

    private void series(
            ValueColumns columns, int row, List<String> fields, BiFunction<double[], Boolean, Object> series)
            throws IOException {
        for (String name = firstField(); name != null; name = nextField()) {
            double[] numbers = entries(fields);
            columns.column(name).set(row, series.apply(numbers, dates));
        }
    }

    private double[] entries(List<String> fields) throws IOException {
        double[] numbers = new double[8 * fields.size()];
        int size = 0;
        dates = false;
        for (; json.nextToken() != JsonToken.END_ARRAY; size += fields.size()) {
            numbers = size < numbers.length ? numbers : Arrays.copyOf(numbers, 2 * size);
            entry(fields, numbers, size);
        }
        return Arrays.copyOf(numbers, size);
    }

    private void entry(List<String> fields, double[] numbers, int at) throws IOException {
        Arrays.fill(numbers, at, at + fields.size(), Double.NaN);
        for (String name = firstField(); name != null; name = nextField()) {
            int field = fields.indexOf(name);
            if (field < 0) {
                json.skipChildren();
            } else {
                numbers[at + field] = number();
            }
        }
    }

    /** A number, or a date as days. */
    private double number() throws IOException {
        if (json.currentToken().isNumeric()) {
            return json.getDoubleValue();
        }
        dates = true;
        return (double) LocalDate.parse(json.getText()).toEpochDay();
    }

    private @Nullable String firstField() throws IOException {
        if (!json.isExpectedStartObjectToken()) {
            throw new JsonParseException(json, "not an object");
        }
        return nextField();
    }

    /** Moves to the value of the next field that is not null, and returns its name. */
    private @Nullable String nextField() throws IOException {
        String name = json.nextFieldName();
        while (name != null && json.nextToken() == JsonToken.VALUE_NULL) {
            name = json.nextFieldName();
        }
        return name;
    }
}
