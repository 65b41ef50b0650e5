package org.countermatch.cohort.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.core.UriInfo;
import java.net.URLDecoder;
import java.util.List;
import java.util.Objects;
import org.countermatch.cohort.upload.SendingTerms;
import org.countermatch.cohort.upload.WriteTerms;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.Guard;
import org.countermatch.intake.records.RecordsReader;
import org.countermatch.service.http.ServiceCredential;

/** Reads the terms of a write from its request. */
final class RequestTerms {
    private static final List<String> PARAMETERS = List.of("dryRun", "confirm", "guards");
    private static final List<String> UPLOAD_PARAMETERS =
            List.of("dryRun", "confirm", "guards", "source", "whole", "codes", "resent");

    private RequestTerms() {}

    static WriteTerms of(HttpHeaders headers, UriInfo request) {
        MultivaluedMap<String, String> query = request.getQueryParameters();
        if (query.keySet().stream().anyMatch(name -> name.matches("(?i)dry.?run") && !name.equals("dryRun"))) {
            throw new InvalidInputException("write dryRun=true, or leave it out");
        }
        if (query.containsKey("guards") && !Guard.ALL.equals(query.getFirst("guards"))) {
            throw new InvalidInputException("write guards=all, or leave it out");
        }
        return new WriteTerms(
                URLDecoder.decode(Objects.toString(headers.getHeaderString(ServiceCredential.CALLER), ""), UTF_8)
                        .replace('\0', '?'),
                flag(query, "dryRun"),
                flag(query, "confirm"),
                query.containsKey("guards"));
    }

    /** For a route that has no parameters of its own. A misspelt dry run must not store anything. */
    static WriteTerms strictly(HttpHeaders headers, UriInfo request) {
        if (!PARAMETERS.containsAll(request.getQueryParameters().keySet())) {
            throw new InvalidInputException("the parameters here are dryRun=true, confirm=true and guards=all");
        }
        return of(headers, request);
    }

    /** For a route that has no dry run, and must not take the request for one as leave to go ahead. */
    static WriteTerms inEarnest(HttpHeaders headers, UriInfo request) {
        WriteTerms write = of(headers, request);
        if (write.dryRun()) {
            throw new InvalidInputException("this route has no dry run, so nothing was done");
        }
        return write;
    }

    /** A misspelt dry run must not store anything, so an unknown parameter is refused. */
    static SendingTerms ofTable(
            WriteTerms write, String table, MultivaluedMap<String, String> query, boolean measuredOnly) {
        if (!UPLOAD_PARAMETERS.containsAll(query.keySet())
                || query.values().stream().anyMatch(values -> values.size() != 1)) {
            throw new InvalidInputException(
                    "the parameters of an upload are dryRun=true, confirm=true, guards=all, and for records resent=true; a pull also has source, whole and codes");
        }
        String source = query.getFirst("source");
        SendingTerms sending = new SendingTerms(
                write,
                null,
                measuredOnly,
                source == null ? null : sourceName(source),
                flag(query, "whole"),
                query.getFirst("codes"),
                flag(query, "resent"));
        boolean records = table.equals(RecordsReader.TABLE);
        if ((source != null && !records && !table.matches("subjects|retractions"))
                || (sending.whole() && (source == null || table.equals("retractions")))
                || (!records && (sending.resent() || sending.codes() != null))) {
            throw new InvalidInputException(
                    "resent and codes go with records; source with those, subjects or retractions; and whole with a source's records or subjects");
        }
        return sending;
    }

    static String sourceName(String given) {
        if (!given.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,63}")) {
            throw new InvalidInputException(
                    "a source's name must be up to 64 letters, digits, _, - or ., starting with a letter or digit");
        }
        return given;
    }

    private static boolean flag(MultivaluedMap<String, String> query, String name) {
        String given = Objects.requireNonNullElse(query.getFirst(name), query.containsKey(name) ? "" : "false");
        if (!given.matches("true|false")) {
            throw new InvalidInputException("write " + name + "=true, or leave it out");
        }
        return given.equals("true");
    }
}
