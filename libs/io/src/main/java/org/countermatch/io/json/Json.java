package org.countermatch.io.json;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.EnumNamingStrategies;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.countermatch.core.Moment;
import org.countermatch.core.fit.AnalyteFit;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.panel.PanelColumns;
import org.countermatch.core.sampling.Adoption;
import org.countermatch.core.sampling.SampleSummary;
import org.countermatch.core.study.Study;
import org.jspecify.annotations.Nullable;

/** The one JSON spelling of the library's values, the same on the command line, over HTTP, in events and in storage. */
public final class Json {
    private static final ObjectMapper MAPPER = configure(new ObjectMapper(JsonFactory.builder()
            .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build()));

    /** The parts of an estimate whose fields are its own in JSON. */
    interface FlatEstimate {
        @JsonUnwrapped
        Estimate.Key key();

        @JsonUnwrapped
        Estimate.Counts counts();

        @JsonUnwrapped
        Estimate.Inference inference();

        @JsonUnwrapped
        Estimate.Baselines baselines();

        @JsonUnwrapped
        Estimate.Method method();

        @JsonInclude(JsonInclude.Include.NON_EMPTY)
        List<AnalyteFit> analytes();
    }

    /** The parts of an analyte's row whose fields are its own. */
    interface FlatAnalyte {
        @JsonUnwrapped
        AnalyteFit.Effect effect();

        @JsonUnwrapped
        AnalyteFit.Evidence evidence();

        @JsonUnwrapped
        PanelColumns.Quality quality();
    }

    /** A summary tells of adopted sets only where there are some. */
    interface OwnSummary {
        @JsonInclude(JsonInclude.Include.NON_NULL)
        @Nullable
        Adoption adopted();
    }

    private Json() {}

    public static ObjectMapper configure(ObjectMapper mapper) {
        SimpleModule module = new SimpleModule("countermatch");
        plain(module, Moment.class, Moment::toPlain, value -> requireNonNull(Moment.parse(value.toString())));
        plain(module, Study.class, study -> study.document().asMap(), value -> Study.of((Map<?, ?>) value));
        PersonJson.addTo(module);
        module.setMixInAnnotation(Estimate.class, FlatEstimate.class);
        module.setMixInAnnotation(AnalyteFit.class, FlatAnalyte.class);
        module.setMixInAnnotation(SampleSummary.class, OwnSummary.class);
        return mapper.registerModule(module)
                .setEnumNamingStrategy(EnumNamingStrategies.LOWER_CAMEL_CASE)
                .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);
    }

    public static String write(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String writeIndented(Object value) {
        try {
            return MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** For JSON that Countermatch wrote itself. Users' JSON goes through {@link Documents} or {@code Intake}. */
    public static <T> T read(String json, Class<T> type) {
        try {
            return MAPPER.readValue(json, type);
        } catch (JsonProcessingException e) {
            // The cause would quote the JSON, which may be a person's data.
            throw new IllegalArgumentException("not the JSON of a " + type.getSimpleName() + ": "
                    + e.getClass().getSimpleName());
        }
    }

    static JsonParser parser(String json) throws IOException {
        return MAPPER.createParser(json);
    }

    private static <T> void plain(
            SimpleModule module, Class<T> type, Function<T, Object> write, Function<Object, T> read) {
        module.addSerializer(type, new JsonSerializer<>() {
            @Override
            public void serialize(T value, JsonGenerator generator, SerializerProvider provider) throws IOException {
                provider.defaultSerializeValue(write.apply(value), generator);
            }
        });
        module.addDeserializer(type, new JsonDeserializer<>() {
            @Override
            public T deserialize(JsonParser parser, DeserializationContext context) throws IOException {
                return read.apply(context.readValue(parser, Object.class));
            }
        });
    }
}
