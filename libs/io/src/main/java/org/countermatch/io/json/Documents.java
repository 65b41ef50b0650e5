package org.countermatch.io.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.countermatch.core.InvalidInputException;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/**
 * Reads a small JSON or YAML document into maps and lists. Every scalar stays the text that was typed, so that YAML
 * cannot turn the level {@code 010} into 8, or {@code no} into false.
 */
public final class Documents {
    private static final StreamReadConstraints CONSTRAINTS = StreamReadConstraints.builder()
            .maxNestingDepth(Limits.NESTING)
            .maxStringLength(Limits.ROW_CHARACTERS)
            .build();

    public static final JsonFactory JSON = new JsonFactoryBuilder()
            .streamReadConstraints(CONSTRAINTS)
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(
                    JsonReadFeature.ALLOW_JAVA_COMMENTS,
                    JsonReadFeature.ALLOW_TRAILING_COMMA,
                    JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .build();

    private Documents() {}

    public static Map<String, @Nullable Object> mapping(Source source) {
        try {
            if (source.head(Limits.DOCUMENT_BYTES + 1).length > Limits.DOCUMENT_BYTES) {
                throw source.error(null, "is larger than " + (Limits.DOCUMENT_BYTES >> 10) + " KiB");
            }
            String text = new Text(source, null)
                    .head(Limits.DOCUMENT_BYTES)
                    .replace('\u00a0', ' ')
                    .replace("\u001a", "");
            // A YAML flow mapping also starts with a brace, but not with a quoted key.
            boolean json =
                    Pattern.compile("\\s*(/[/*]|\\{\\s*[\"/])").matcher(text).lookingAt();
            try (JsonParser parser = (json ? JSON : yaml()).createParser(text)) {
                if (parser.nextToken() != JsonToken.START_OBJECT) {
                    throw source.error(null, "must be a JSON or YAML mapping of keys to values");
                }
                Map<String, @Nullable Object> mapping = object(source, parser);
                if (parser.nextToken() != null
                        && parser.currentToken() != JsonToken.VALUE_NULL
                        && !parser.getText().isEmpty()) {
                    throw source.error(null, "holds more than one document");
                }
                return mapping;
            }
        } catch (JsonProcessingException e) {
            throw malformed(source, e);
        } catch (IOException e) {
            throw source.unreadable(e);
        }
    }

    /** What a value has as JSON, in YAML. Text is quoted, so that other programs read it as text too. */
    public static String asYaml(Object value) throws IOException {
        return YAMLMapper.builder()
                .disable(YAMLGenerator.Feature.WRITE_DOC_START_MARKER, YAMLGenerator.Feature.SPLIT_LINES)
                .build()
                .writeValueAsString(Json.read(Json.write(value), JsonNode.class));
    }

    public static InvalidInputException malformed(Source source, JsonProcessingException cause) {
        if (cause instanceof StreamConstraintsException) {
            return source.error(null, "nests more than " + Limits.NESTING + " deep, or has a value that is too long");
        }
        JsonLocation where = cause.getLocation();
        String message = cause.getOriginalMessage()
                .replaceAll("(?s)\\s*\\((start marker|for \\w+ starting) at.*", "")
                .replaceAll("\\s+", " ");
        return source.error(
                null,
                "is malformed" + (where == null ? "" : " at line " + where.getLineNr()) + ": "
                        + message.substring(0, Math.min(message.length(), 300)));
    }

    private static JsonFactory yaml() {
        return YAMLFactory.builder()
                .streamReadConstraints(CONSTRAINTS)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .build();
    }

    private static Map<String, @Nullable Object> object(Source source, JsonParser parser) throws IOException {
        Map<String, @Nullable Object> entries = new LinkedHashMap<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String key = parser.currentName();
            parser.nextToken();
            entries.put(Text.clean(key), value(source, parser));
        }
        return entries;
    }

    private static @Nullable Object value(Source source, JsonParser parser) throws IOException {
        if (parser instanceof YAMLParser yaml && yaml.isCurrentAlias()) {
            throw source.error(null, "uses the YAML alias *" + parser.getText() + "; write the value out");
        }
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            return object(source, parser);
        }
        if (parser.currentToken() == JsonToken.START_ARRAY) {
            List<@Nullable Object> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(value(source, parser));
            }
            return items;
        }
        String text = parser.currentToken() == JsonToken.VALUE_NULL ? "" : Text.clean(parser.getText());
        return text.isEmpty() ? null : text;
    }
}
