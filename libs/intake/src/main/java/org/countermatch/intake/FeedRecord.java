package org.countermatch.intake;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Moment;
import org.countermatch.core.Words;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.countermatch.io.json.Documents;
import org.jspecify.annotations.Nullable;

/**
 * One record of the registry feed: a table for a study, or its complete-through time.
 *
 * @param version the source's own number for what the record says, higher for newer
 * @param rows the whole record, in which a table reader finds the rows
 */
public record FeedRecord(
        String study,
        String table,
        @Nullable Long version,
        @Nullable String time,
        Source rows) {
    private static final List<String> KEYS = List.of("study", "table", "version", "time", "rows");

    /** The key names the study if the record does not. */
    public static FeedRecord read(Source source, String key) {
        Map<String, @Nullable String> fields = fields(source);
        String table = fields.get("table");
        String content = "complete-through".equals(table) ? "time" : "rows";
        if (table == null || !fields.containsKey(content)) {
            throw source.error(null, "needs the keys \"table\" and \"" + content + "\"");
        }
        String version = fields.get("version");
        if (version != null && !version.matches("\\d{1,18}")) {
            throw source.error(null, "version " + Words.quote(version) + " is not a whole number of at most 18 digits");
        }
        String study = Objects.requireNonNullElse(fields.get("study"), key).replace('\0', '?');
        return new FeedRecord(study, table, version == null ? null : Long.valueOf(version), fields.get("time"), source);
    }

    private static Map<String, @Nullable String> fields(Source source) {
        Map<String, @Nullable String> fields = new HashMap<>();
        try (JsonParser parser = Documents.JSON.createParser(new Text(source, null).open())) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw source.error(null, "must be a JSON object with the keys " + Words.list(KEYS));
            }
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                JsonToken value = parser.nextToken();
                if (!KEYS.contains(name)) {
                    throw source.error(null, "unknown key " + Words.quote(name) + "; the keys are " + Words.list(KEYS));
                }
                if (name.equals("rows") ? value != JsonToken.START_ARRAY : !value.isScalarValue()) {
                    throw source.error(
                            null,
                            name + (name.equals("rows") ? " must be a list of objects" : " must be a single value"));
                }
                fields.put(name, value == JsonToken.VALUE_NULL ? null : parser.getText());
                parser.skipChildren();
            }
            if (parser.nextToken() != null) {
                throw source.error(null, "holds more than one object");
            }
            return fields;
        } catch (JsonProcessingException e) {
            throw Documents.malformed(source, e);
        } catch (IOException e) {
            throw source.unreadable(e);
        }
    }

    /** Reads the time of a complete-through; null for none. */
    public static @Nullable Moment completeThrough(@Nullable Object given) {
        Moment time = given == null ? null : Moment.parse(given.toString());
        if (given != null && time == null) {
            throw new InvalidInputException(new InputError(
                    "complete-through",
                    null,
                    "time",
                    "time " + Words.quote(given.toString()) + " is neither a number nor a date such as 2020-12-31"));
        }
        return time;
    }
}
