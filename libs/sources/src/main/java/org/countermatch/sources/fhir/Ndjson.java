package org.countermatch.sources.fhir;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Predicate;
import org.countermatch.core.InvalidInputException;
import org.countermatch.tables.Source;

/** A file with a resource on each line. */
final class Ndjson {
    private static final int LONGEST_LINE = 64 << 20;
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(LONGEST_LINE)
                    .build())
            .build());

    /** A resource, and where it stands. */
    record Line(Source source, long number, JsonNode resource) {
        String type() {
            return resource.path("resourceType").asText();
        }

        InvalidInputException error(String message) {
            return source.error(number, message);
        }
    }

    private Ndjson() {}

    /** Visits each until it is told to stop, and returns how many it visited. */
    static long read(Source source, Predicate<Line> visitor) {
        long count = 0;
        try (InputStream in = source.open();
                JsonParser parser = JSON.createParser(in)) {
            for (boolean more = true; more && parser.nextToken() != null; count++) {
                long line = parser.currentTokenLocation().getLineNr();
                more = visitor.test(new Line(source, line, JSON.readTree(parser)));
            }
            return count;
        } catch (JsonProcessingException e) {
            throw source.error(
                    e.getLocation() == null
                            ? null
                            : Long.valueOf(e.getLocation().getLineNr()),
                    "is not JSON, or is cut short");
        } catch (IOException e) {
            throw source.unreadable(e);
        }
    }

    /** A missing node for anything that is not JSON. */
    static JsonNode parse(byte[] content) {
        try {
            return JSON.readTree(content);
        } catch (IOException e) {
            return JSON.missingNode();
        }
    }
}
