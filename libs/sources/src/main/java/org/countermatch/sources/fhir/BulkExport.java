package org.countermatch.sources.fhir;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.Words;
import org.countermatch.sources.delivery.SourceException;
import org.countermatch.tables.Source;
import org.countermatch.tables.Spool;
import org.jspecify.annotations.Nullable;

/** One export on a server, from its kick-off to the release of its files. */
final class BulkExport implements AutoCloseable {
    private static final Duration LONGEST = Duration.ofHours(24);
    private static final Duration RELEASING = Duration.ofSeconds(2);

    private final BulkHttp http;
    private final Consumer<String> progress;
    private final Instant deadline = Instant.now().plus(LONGEST);
    private final URI status;
    private final boolean changesOnly;
    private JsonNode manifest = Ndjson.parse(new byte[0]);

    /** A server may refuse a parameter, so it is asked again with less. The types that the address itself names always stay. */
    BulkExport(BulkHttp http, URI kickOff, @Nullable String since, Consumer<String> progress)
            throws InterruptedException {
        this.http = http;
        this.progress = progress;
        String own = Objects.toString(kickOff.getRawQuery(), "");
        String types = own.contains("_type=") ? "" : "_type=" + String.join(",", Resources.TYPES);
        String from = since == null ? "" : "_since=" + URLEncoder.encode(since, UTF_8);
        BulkHttp.Answer answer = null;
        String query = "";
        for (List<String> added : Stream.of(
                        List.of(types, from), List.of("", from), List.of(types, ""), List.of("", ""))
                .distinct()
                .toList()) {
            if (answer == null || Set.of(400, 403, 422, 501).contains(answer.status())) {
                query = Stream.concat(Stream.of(own), added.stream())
                        .filter(part -> !part.isEmpty())
                        .collect(Collectors.joining("&"));
                answer = http.send(
                        new BulkHttp.Call(
                                "GET",
                                URI.create(kickOff.toString().replaceFirst("\\?.*", "")
                                        + (query.isEmpty() ? "" : "?" + query)),
                                Map.of("Accept", "application/fhir+json", "Prefer", "respond-async"),
                                true,
                                false,
                                null),
                        deadline);
            }
        }
        if (Objects.requireNonNull(answer).status() != 202) {
            throw http.refused("the request for an export", answer);
        }
        changesOnly = query.contains("_since=");
        status = http.resolve(kickOff, answer.headers().get("content-location"));
    }

    boolean changesOnly() {
        return changesOnly;
    }

    /** Waits until the export is done, and returns its manifest. */
    JsonNode await() throws InterruptedException {
        for (int waits = 0; ; waits++) {
            BulkHttp.Answer answer = http.send(BulkHttp.Call.get(status, "application/json", true), deadline);
            if (answer.status() == 200 && answer.body().path("output").isArray()) {
                manifest = answer.body();
                return manifest;
            }
            if (answer.status() != 202) {
                throw http.refused("the request for the export's manifest", answer);
            }
            progress.accept("The server is exporting"
                    + Optional.ofNullable(answer.headers().get("x-progress"))
                            .map(text -> ": " + Words.quote(text))
                            .orElse(""));
            http.pause(answer, waits, deadline);
        }
    }

    /** Reads a file of one of the manifest's lists. If its link has lapsed, the manifest is fetched again. */
    void read(String list, int index, Predicate<Ndjson.Line> visitor) throws IOException, InterruptedException {
        JsonNode entry = manifest.path(list).path(index);
        String name = list + " file " + (index + 1) + " ("
                + entry.path("type").asText().replaceAll("\\W", "") + ")";
        progress.accept("Fetching " + name);
        try (Spool spool = new Spool()) {
            BulkHttp.Answer answer = fetch(list, index, spool);
            if (Set.of(400, 401, 403, 404, 410).contains(answer.status())) {
                List<String> types = manifest.findValuesAsText("type");
                if (!types.equals(await().findValuesAsText("type"))) {
                    throw new SourceException("the export's manifest changed while its files were read");
                }
                answer = fetch(list, index, spool);
            }
            if (answer.status() != 200) {
                throw http.refused("the request for " + name, answer);
            }
            long count = Ndjson.read(Source.opening(name, spool::open), visitor);
            if (count < entry.path("count").asLong()) {
                throw new SourceException(name + " has " + count + " resources, but the manifest says "
                        + entry.get("count").asLong());
            }
        }
    }

    /** The files lapse on their own, so a failure to release them is no failure of the export. */
    @Override
    public void close() {
        try {
            http.send(
                    new BulkHttp.Call("DELETE", status, Map.of("Accept", "application/json"), true, false, null),
                    Instant.now().plus(RELEASING));
        } catch (SourceException e) {
            progress.accept("The server did not release the export's files");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private BulkHttp.Answer fetch(String list, int index, Spool into) throws InterruptedException {
        return http.send(
                new BulkHttp.Call(
                        "GET",
                        http.resolve(
                                status,
                                manifest.path(list).path(index).path("url").asText()),
                        Map.of("Accept", "application/fhir+ndjson", "Accept-Encoding", "gzip"),
                        manifest.path("requiresAccessToken").asBoolean(),
                        false,
                        into),
                deadline);
    }
}
