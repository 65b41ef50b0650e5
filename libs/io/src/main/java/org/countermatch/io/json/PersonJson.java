package org.countermatch.io.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.ExposurePeriod;
import org.countermatch.core.cohort.HistoryEntry;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/** The JSON of a person, without the parts that are null or empty. It is spelt out here since a backfill has millions. */
final class PersonJson {
    private static final TypeReference<Map<String, List<HistoryEntry>>> HISTORIES = new TypeReference<>() {};
    private static final TypeReference<Map<String, List<ExposurePeriod>>> EXPOSURES = new TypeReference<>() {};
    private static final TypeReference<Map<String, String>> REASONS = new TypeReference<>() {};

    private PersonJson() {}

    static final class Out extends JsonSerializer<Person> {
        @Override
        public void serialize(Person person, JsonGenerator json, SerializerProvider provider) throws IOException {
            json.writeStartObject();
            json.writeStringField("id", person.id());
            Subject subject = person.subject();
            if (subject != null) {
                json.writeObjectFieldStart("subject");
                time(json, "birth", subject.birth());
                time(json, "entry", subject.entry());
                time(json, "exit", subject.exit());
                json.writeBooleanField("event", subject.event());
                values(json, provider, "values", subject.values());
                spells(json, provider, subject.spells());
                json.writeEndObject();
            }
            values(json, provider, "measurements", person.measurements());
            values(json, provider, "histories", person.histories());
            values(json, provider, "exposures", person.exposures());
            values(json, provider, "unmeasurable", person.unmeasurable());
            records(json, person.records());
            json.writeEndObject();
        }

        private static void records(JsonGenerator json, Map<String, RecordSeries> lists) throws IOException {
            if (lists.isEmpty()) {
                return;
            }
            json.writeObjectFieldStart("records");
            for (Map.Entry<String, RecordSeries> list : new TreeMap<>(lists).entrySet()) {
                RecordSeries records = list.getValue();
                json.writeArrayFieldStart(list.getKey());
                for (int i = 0; i < records.size(); i++) {
                    json.writeStartObject();
                    time(json, "date", new Moment(records.date(i), true));
                    time(json, "end", Double.isNaN(records.end(i)) ? null : new Moment(records.end(i), true));
                    if (!Double.isNaN(records.value(i))) {
                        json.writeNumberField("value", records.value(i));
                    }
                    json.writeEndObject();
                }
                json.writeEndArray();
            }
            json.writeEndObject();
        }

        private static void spells(JsonGenerator json, SerializerProvider provider, List<Spell> spells)
                throws IOException {
            if (!spells.isEmpty()) {
                json.writeArrayFieldStart("spells");
                for (Spell spell : spells) {
                    json.writeStartObject();
                    time(json, "entry", spell.entry());
                    time(json, "exit", spell.exit());
                    values(json, provider, "values", spell.values());
                    json.writeEndObject();
                }
                json.writeEndArray();
            }
        }

        private static void time(JsonGenerator json, String name, @Nullable Moment time) throws IOException {
            if (time != null && time.date()) {
                json.writeStringField(name, time.toString());
            } else if (time != null) {
                json.writeNumberField(name, time.value());
            }
        }

        private static void values(JsonGenerator json, SerializerProvider provider, String name, Map<String, ?> values)
                throws IOException {
            if (!values.isEmpty()) {
                json.writeObjectFieldStart(name);
                for (Map.Entry<String, ?> entry : values.entrySet()) {
                    provider.defaultSerializeField(entry.getKey(), entry.getValue(), json);
                }
                json.writeEndObject();
            }
        }
    }

    static final class In extends JsonDeserializer<Person> {
        @Override
        public Person deserialize(JsonParser json, DeserializationContext context) throws IOException {
            String id = null;
            Subject subject = null;
            Map<String, Object> measurements = Map.of();
            Map<String, List<HistoryEntry>> histories = Map.of();
            Map<String, List<ExposurePeriod>> exposures = Map.of();
            Map<String, String> unmeasurable = Map.of();
            Map<String, RecordSeries> records = Map.of();
            for (String name = firstField(json); name != null; name = nextField(json)) {
                switch (name) {
                    case "id" -> id = json.getText();
                    case "subject" -> subject = subject(json);
                    case "measurements" -> measurements = values(json);
                    case "histories" -> histories = json.readValueAs(HISTORIES);
                    case "exposures" -> exposures = json.readValueAs(EXPOSURES);
                    case "unmeasurable" -> unmeasurable = json.readValueAs(REASONS);
                    case "records" -> records = PeopleJson.records(json);
                    default -> json.skipChildren();
                }
            }
            return new Person(requireNonNull(id), subject, measurements, histories, exposures, unmeasurable, records);
        }

        private static Subject subject(JsonParser json) throws IOException {
            Moment birth = null;
            Moment entry = null;
            Moment exit = null;
            boolean event = false;
            List<Spell> spells = List.of();
            Map<String, Object> values = Map.of();
            for (String name = firstField(json); name != null; name = nextField(json)) {
                switch (name) {
                    case "birth" -> birth = time(json);
                    case "entry" -> entry = time(json);
                    case "exit" -> exit = time(json);
                    case "event" -> event = json.getBooleanValue();
                    case "values" -> values = values(json);
                    case "spells" -> spells = spells(json);
                    default -> json.skipChildren();
                }
            }
            return new Subject(birth, entry, exit, event, values, spells);
        }

        static List<Spell> spells(JsonParser json) throws IOException {
            List<Spell> spells = new ArrayList<>();
            while (json.nextToken() != JsonToken.END_ARRAY) {
                Subject row = subject(json);
                spells.add(new Spell(requireNonNull(row.entry()), row.exit(), row.values()));
            }
            return spells;
        }

        private static Moment time(JsonParser json) throws IOException {
            return json.currentToken().isNumeric()
                    ? Moment.of(json.getDoubleValue())
                    : Moment.of(LocalDate.parse(json.getText()));
        }

        private static Map<String, Object> values(JsonParser json) throws IOException {
            Map<String, Object> values = new HashMap<>();
            for (String name = firstField(json); name != null; name = nextField(json)) {
                values.put(
                        name,
                        json.hasToken(JsonToken.VALUE_STRING) ? json.getText() : Double.valueOf(json.getDoubleValue()));
            }
            return values;
        }
    }

    static @Nullable String firstField(JsonParser json) throws IOException {
        if (!json.isExpectedStartObjectToken()) {
            throw new JsonParseException(json, "not an object");
        }
        return nextField(json);
    }

    /** Moves to the value of the next field that is not null, and returns its name. */
    static @Nullable String nextField(JsonParser json) throws IOException {
        String name = json.nextFieldName();
        while (name != null && json.nextToken() == JsonToken.VALUE_NULL) {
            name = json.nextFieldName();
        }
        return name;
    }
}
