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
import org.countermatch.io.Source;
import org.countermatch.io.Spool;
import org.countermatch.io.json.Json;
import org.countermatch.sources.delivery.OnExit;
import org.countermatch.sources.delivery.Request;
import org.countermatch.sources.delivery.SourceException;
import org.jspecify.annotations.Nullable;

/** One export on a server, from its kick-off to the release of its files. That may take weeks, and more than one run of the program. */
final class BulkExport implements AutoCloseable {
    private static final Duration LONGEST = Duration.ofDays(90);
    private static final Duration RELEASING = Duration.ofSeconds(2);

    private final BulkHttp http;
    private final Consumer<String> progress;
    private final Instant deadline = Instant.now().plus(LONGEST);
    private final Job job;
    private final URI status;
    private final Request.@Nullable Unfinished unfinished;
    private final @Nullable OnExit releasing;
    private JsonNode manifest = Ndjson.parse(new byte[0]);
    private boolean outOfReach;

    /**
     * What a later run needs to take an export up.
     *
     * @param asked the address and the time that it was asked for with
     * @param started by our clock
     */
    record Job(String asked, String status, boolean changesOnly, String started) {}

    /** Takes up the export that an earlier run left, if that is the one wanted and the server still has it. Any other is released. */
    static BulkExport open(BulkHttp http, URI kickOff, @Nullable String since, Request request)
            throws IOException, InterruptedException {
        Request.Unfinished unfinished = request.unfinished();
        String left = unfinished == null ? null : unfinished.job();
        String asked = kickOff.getRawPath() + " " + Objects.hashCode(kickOff.getRawQuery()) + " " + since;
        Job earlier = left == null ? null : Json.read(left, Job.class);
        if (earlier != null && isAt(kickOff, earlier)) {
            BulkExport export = new BulkExport(http, earlier, request, unfinished);
            if (earlier.asked().equals(asked) && export.isThere()) {
                request.progress().accept("Taking up the export of " + earlier.started());
                return export;
            }
            export.close();
        }
        Job job = kickOff(http, kickOff, since, asked);
        BulkExport export = new BulkExport(http, job, request, isAt(kickOff, job) ? unfinished : null);
        boolean noted = false;
        try {
            export.note(job);
            noted = true;
            return export;
        } finally {
            if (!noted) {
                export.release();
            }
        }
    }

    private BulkExport(BulkHttp http, Job job, Request request, Request.@Nullable Unfinished unfinished) {
        this.http = http;
        this.job = job;
        this.unfinished = unfinished;
        progress = request.progress();
        status = http.resolve(URI.create(job.status()), job.status());
        releasing = unfinished == null ? new OnExit(this::release) : null;
    }

    /** The token goes to a noted address only if that is on the server that the user named. */
    private static boolean isAt(URI server, Job job) {
        return job.status().startsWith(server.getScheme() + "://" + server.getRawAuthority() + "/");
    }

    /** A server may refuse a parameter, so it is asked again with less. The types that the address itself names always stay. */
    private static Job kickOff(BulkHttp http, URI kickOff, @Nullable String since, String asked) {
        Instant started = Instant.now();
        Instant deadline = started.plus(Duration.ofDays(1));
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
                                null,
                                null),
                        deadline);
            }
        }
        if (Objects.requireNonNull(answer).status() != 202) {
            throw http.refused("the request for an export", answer);
        }
        return new Job(
                asked,
                http.resolve(kickOff, answer.header("Content-Location")).toString(),
                query.contains("_since="),
                started.toString());
    }

    boolean changesOnly() {
        return job.changesOnly();
    }

    /** Waits until the export is done, and returns its manifest. One with no changes may have no output. */
    JsonNode await() throws InterruptedException {
        for (int waits = 0; ; waits++) {
            BulkHttp.Answer answer = send(BulkHttp.Call.forJson("GET", status, true));
            if (answer.status() == 200 && answer.body().has("transactionTime")) {
                manifest = answer.body();
                return manifest;
            }
            if (answer.status() != 202) {
                throw http.refused("the request for the export's manifest", answer);
            }
            progress.accept("The server is exporting"
                    + Optional.ofNullable(answer.header("X-Progress"))
                            .map(text -> ": " + Words.quote(text))
                            .orElse(""));
            outOfReach = true;
            Thread.sleep(
                    http.pause(answer.header("Retry-After"), waits, deadline).toMillis());
            outOfReach = false;
        }
    }

    /** At least as long as the server worked on it. It follows {@link #await}. */
    Duration took() {
        return Duration.between(Instant.parse(job.started()), Instant.now());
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

    /** An export that was only out of reach stays for the next run, if there is one that can take it up. */
    @Override
    public void close() throws IOException {
        if (releasing != null) {
            releasing.close();
        }
        if (unfinished == null || !outOfReach) {
            release();
            try {
                note(null);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private boolean isThere() {
        int answer = send(BulkHttp.Call.forJson("GET", status, true)).status();
        return answer == 200 || answer == 202 || outOfReach;
    }

    private void note(@Nullable Job now) throws IOException, InterruptedException {
        if (unfinished != null) {
            unfinished.note(now == null ? null : Json.write(now));
        }
    }

    private BulkHttp.Answer send(BulkHttp.Call call) {
        outOfReach = true;
        BulkHttp.Answer answer = http.send(call, deadline);
        outOfReach = answer.status() >= 502;
        return answer;
    }

    /** The files lapse on their own, so a failure to release them is no failure of the export. */
    private void release() {
        try {
            http.send(
                    BulkHttp.Call.forJson("DELETE", status, true), Instant.now().plus(RELEASING));
        } catch (SourceException e) {
            progress.accept("The server did not release the export's files");
        }
    }

    private BulkHttp.Answer fetch(String list, int index, Spool into) {
        return send(new BulkHttp.Call(
                "GET",
                http.resolve(status, manifest.path(list).path(index).path("url").asText()),
                Map.of("Accept", "application/fhir+ndjson", "Accept-Encoding", "gzip"),
                manifest.path("requiresAccessToken").asBoolean(),
                null,
                into));
    }
}
