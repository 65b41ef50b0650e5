package org.countermatch.service.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.StreamingOutput;
import jakarta.ws.rs.core.UriInfo;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.countermatch.core.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** The part of a long list that a request asks for. */
public record Paging(int offset, int limit) {
    /** The header that names the revision which an answer reflects. It is 0 before the study has reached the service. */
    public static final String REVISION = "Countermatch-Revision";

    private static final int USUAL = 1000;
    private static final int MOST = 10_000;

    public static Paging of(UriInfo request) {
        return new Paging(
                parameter(request, "offset", 0, 0, Integer.MAX_VALUE - MOST),
                parameter(request, "limit", USUAL, 1, MOST));
    }

    /** Whether a table is wanted as paged JSON. Otherwise it is sent whole, as CSV. */
    public static boolean wantsJson(HttpHeaders headers) {
        return headers.getAcceptableMediaTypes().stream()
                .map(MediaType::getSubtype)
                .filter(subtype -> subtype.equals("json") || subtype.equals("csv"))
                .findFirst()
                .orElse("csv")
                .equals("json");
    }

    /** Writes a table. */
    public interface Csv {
        void to(Writer out) throws IOException;
    }

    public static Response csv(long revision, Csv table) {
        StreamingOutput body = out -> table.to(new BufferedWriter(new OutputStreamWriter(out, UTF_8)));
        return Response.ok(body, "text/csv; charset=UTF-8")
                .header(REVISION, revision)
                .build();
    }

    public static Response json(long revision, Object body) {
        return Response.ok(body, MediaType.APPLICATION_JSON)
                .header(REVISION, revision)
                .build();
    }

    /** One page under its own key, with the offset of the next, which is null on the last. */
    public Response page(long revision, long total, String key, List<?> items) {
        Map<String, @Nullable Object> body = new LinkedHashMap<>();
        body.put("revision", revision);
        body.put("total", total);
        body.put("next", offset + limit < total ? offset + limit : null);
        body.put(key, items);
        return json(revision, body);
    }

    private static int parameter(UriInfo request, String name, int fallback, int least, int most) {
        String text = request.getQueryParameters().getFirst(name);
        if (text == null) {
            return fallback;
        }
        if (!text.matches("\\d{1,10}") || Long.parseLong(text) < least || Long.parseLong(text) > most) {
            throw new InvalidInputException(name + " must be a whole number from " + least + " to " + most);
        }
        return Integer.parseInt(text);
    }
}
