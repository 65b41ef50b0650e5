package org.countermatch.sources.fhir;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.io.Limits;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.PartialDate;
import org.jspecify.annotations.Nullable;

/** A file with a resource on each line. */
final class Ndjson {
    private static final int LONGEST_LINE = 64 << 20;
    private static final ObjectMapper JSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(LONGEST_LINE)
                    .build())
            .build());

    private static final Pattern DATE = Pattern.compile("(\\d{4})(?:-(\\d\\d)(?:-(\\d\\d)(?:T.*)?)?)?");

    /**
     * A resource, and where it stands.
     *
     * @param address what a Bundle calls it; or empty
     */
    record Line(Source source, long number, JsonNode resource, String address) {
        /** In a Bundle, a resource may have none but its address. */
        String id() {
            String id = resource.path("id").asText(address.replaceFirst(".*[:/]", ""));
            if (id.isBlank()
                    || id.length() > Limits.TEXT_CHARACTERS
                    || id.chars().anyMatch(Character::isISOControl)) {
                throw error("the " + type() + " has no usable id");
            }
            return id;
        }

        /** {@link Instant#MIN} if it does not say. */
        Instant updated() {
            JsonNode given = resource.path("meta").path("lastUpdated");
            try {
                return given.isTextual() ? OffsetDateTime.parse(given.asText()).toInstant() : Instant.MIN;
            } catch (DateTimeException e) {
                return Instant.MIN;
            }
        }

        /** The day of one of its elements as it is written, whatever its zone. */
        @Nullable
        PartialDate date(JsonNode given) {
            if (given.isMissingNode() || given.isNull()) {
                return null;
            }
            Matcher parts = DATE.matcher(given.asText());
            try {
                if (parts.matches()) {
                    return PartialDate.of(
                            Integer.parseInt(parts.group(1)),
                            Integer.parseInt(Objects.requireNonNullElse(parts.group(2), "0")),
                            Integer.parseInt(Objects.requireNonNullElse(parts.group(3), "0")));
                }
            } catch (DateTimeException e) {
                throw error(Words.quote(given.asText()) + " is not a day of the calendar");
            }
            throw error(Words.quote(given.asText()) + " is not a FHIR date");
        }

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
                more = visitor.test(new Line(source, line, JSON.readTree(parser), ""));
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
