package org.countermatch.io.json;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Person;
import org.countermatch.core.cohort.Spell;
import org.countermatch.core.cohort.Subject;
import org.countermatch.core.series.RecordSeries;
import org.jspecify.annotations.Nullable;

/** How people are bound to JSON: without the parts that are null or empty. {@link PeopleJson} reads them. */
final class PersonJson {

    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    interface WithoutEmptyParts {
        @JsonPropertyOrder(alphabetic = true)
        Map<String, RecordSeries> records();
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    private record DatedEntry(
            Moment date, @Nullable Moment end, @Nullable Double value) {}

    private PersonJson() {}

    static void addTo(SimpleModule module) {
        for (Class<?> type : List.of(Person.class, Subject.class, Spell.class)) {
            module.setMixInAnnotation(type, WithoutEmptyParts.class);
        }
        module.addSerializer(RecordSeries.class, new JsonSerializer<>() {
            @Override
            public void serialize(RecordSeries records, JsonGenerator json, SerializerProvider provider)
                    throws IOException {
                provider.defaultSerializeValue(entries(records), json);
            }
        });
        module.addDeserializer(Person.class, new JsonDeserializer<>() {
            @Override
            public Person deserialize(JsonParser parser, DeserializationContext context) throws IOException {
                return PeopleJson.one(parser);
            }
        });
    }

    private static List<DatedEntry> entries(RecordSeries records) {
        return IntStream.range(0, records.size())
                .mapToObj(i -> new DatedEntry(
                        new Moment(records.date(i), true),
                        Double.isNaN(records.end(i)) ? null : new Moment(records.end(i), true),
                        Double.isNaN(records.value(i)) ? null : records.value(i)))
                .toList();
    }
}
