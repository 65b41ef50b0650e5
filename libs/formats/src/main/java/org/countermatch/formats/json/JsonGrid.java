package org.countermatch.formats.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.io.Text;
import org.countermatch.io.json.Documents;
import org.jspecify.annotations.Nullable;

/**
 * Objects as rows, numbered from 1: in an array, one after another as in NDJSON, or in an array under a key such as
 * "rows". The columns are all the keys that any row has.
 */
public final class JsonGrid implements Grid {
    private static final Set<String> WRAPPERS =
            Set.of("rows", "data", "records", "items", "subjects", "measurements", "history", "exposures");

    private final Source source;
    private final Text text;
    private final Map<String, Integer> columns = new HashMap<>();
    private final List<String> names = new ArrayList<>();

    private JsonGrid(Source source, Text text) {
        this.source = source;
        this.text = text;
    }

    /** An empty list of rows has no keys to check, so it is taken to have the wanted ones. */
    public static Located locate(Source source, Text text, Set<String> wanted) throws IOException {
        JsonGrid grid = new JsonGrid(source, text);
        boolean[] empty = {true};
        grid.scan((row, cells) -> {
            empty[0] = false;
            return true;
        });
        return new Located(grid, new Header(0, List.copyOf(empty[0] ? wanted : grid.names), 0));
    }

    @Override
    public void scan(Visitor visitor) throws IOException {
        try (JsonParser parser = Documents.JSON.createParser(text.open())) {
            long row = 0;
            boolean listed = false;
            boolean wrapped = false;
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.START_ARRAY && !listed) {
                    listed = true;
                } else if (token == JsonToken.END_ARRAY) {
                    listed = false;
                    if (wrapped) {
                        skipRestOfWrapper(parser);
                        wrapped = false;
                    }
                } else if (token != JsonToken.START_OBJECT) {
                    throw source.error(row + 1, "a row must be a JSON object, with a key for each column");
                } else {
                    List<Object> cells = cells(parser, row + 1, !listed);
                    if (cells == null) {
                        listed = true;
                        wrapped = true;
                    } else if (!visitor.visit(++row, cells)) {
                        return;
                    }
                }
            }
        } catch (JsonProcessingException e) {
            throw Documents.malformed(source, e);
        }
    }

    /** Null if the object turns out to wrap the rows; the parser is then at the start of their array. */
    private @Nullable List<Object> cells(JsonParser parser, long row, boolean mayWrap) throws IOException {
        Map<String, Object> values = new LinkedHashMap<>();
        long start = parser.currentLocation().getCharOffset();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String key = parser.currentName();
            JsonToken token = parser.nextToken();
            if (token == JsonToken.START_ARRAY && mayWrap && WRAPPERS.contains(Text.fold(key))) {
                return null;
            }
            values.put(key, cell(parser, token));
            if (parser.currentLocation().getCharOffset() - start > Limits.ROW_CHARACTERS) {
                throw source.error(row, "the row has more than " + Limits.ROW_CHARACTERS + " characters");
            }
        }
        List<Object> cells = new ArrayList<>();
        BitSet filled = new BitSet();
        values.forEach((key, value) -> {
            int column = column(key, row);
            while (cells.size() <= column) {
                cells.add("");
            }
            cells.set(column, filled.get(column) ? new Unusable("two keys that differ only in letter case") : value);
            filled.set(column);
        });
        return cells;
    }

    private int column(String key, long row) {
        return columns.computeIfAbsent(Text.fold(key), folded -> {
            if (names.size() == Limits.COLUMNS) {
                throw source.error(row, "the rows have more than " + Limits.COLUMNS + " different keys");
            }
            names.add(Text.clean(key));
            return names.size() - 1;
        });
    }

    private static Object cell(JsonParser parser, JsonToken token) throws IOException {
        if (token.isStructStart()) {
            parser.skipChildren();
            return new Unusable("a list or an object");
        }
        if (token == JsonToken.VALUE_NULL || parser.isNaN()) {
            return token == JsonToken.VALUE_NULL ? "" : parser.getText();
        }
        return token.isNumeric() ? new TypedNumber(parser.getText()) : parser.getText();
    }

    private void skipRestOfWrapper(JsonParser parser) throws IOException {
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            if (parser.nextToken() == JsonToken.START_ARRAY && WRAPPERS.contains(Text.fold(parser.currentName()))) {
                throw source.error(null, "holds more than one table; send each by itself");
            }
            parser.skipChildren();
        }
    }
}
