package org.countermatch.sources.fhir;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.io.Spool;
import org.countermatch.sources.delivery.SourceException;
import org.jspecify.annotations.Nullable;

/** Requests to a FHIR server: with a token that is renewed, and with patience where the server is busy or fails for a moment. */
final class BulkHttp {
    private static final int TRIES = 7;
    private static final int MOST_REDIRECTS = 5;
    private static final int LARGEST_ANSWER = 32 << 20;
    private static final Duration FIRST_WAIT = Duration.ofMillis(250);
    private static final Duration LONGEST_WAIT = Duration.ofMinutes(1);
    private static final Duration LONGEST_ASKED = Duration.ofHours(1);
    private static final int SILENT_MINUTES = 5;

    private final String name;
    private final URI base;
    private final @Nullable BackendClient client;
    private @Nullable URI tokenEndpoint;
    /** The first is the one to ask for. */
    private List<String> scopes = List.of();

    private String token = "";
    private Instant renewal = Instant.MIN;

    /** The headers go by their names in lower case. The body is missing where it went to a spool. */
    record Answer(int status, Map<String, String> headers, JsonNode body) {}

    /**
     * A request.
     *
     * @param signed whether it is the request for a token, whose body is the signed form
     * @param into takes the body of an answer with the status 200
     */
    record Call(
            String method,
            URI uri,
            Map<String, String> headers,
            boolean withToken,
            boolean signed,
            @Nullable Spool into) {
        static Call get(URI uri, String accept, boolean withToken) {
            return new Call("GET", uri, Map.of("Accept", accept), withToken, false, null);
        }
    }

    BulkHttp(String name, URI base, @Nullable BackendClient client) {
        this.name = name;
        this.base = base;
        this.client = client;
    }

    /** The first answer that is no reason to try again. Being told to slow down does not count as a failure. */
    Answer send(Call call, Instant deadline) throws InterruptedException {
        boolean renewed = false;
        for (int failures = 0, waits = 0; ; waits++) {
            Answer answer = null;
            try {
                answer = follow(call, deadline);
                if (answer.status() == 401 && call.withToken() && client != null && !renewed) {
                    renewal = Instant.MIN;
                    renewed = true;
                    continue;
                }
                boolean passing = answer.status() >= 502
                        || answer.status() == 408
                        || (answer.status() >= 400 && OperationOutcomes.isTransient(answer.body()))
                        || (answer.status() == 500 && call.into() != null);
                if (answer.status() != 429 && (!passing || ++failures == TRIES)) {
                    return answer;
                }
            } catch (IOException e) {
                if (++failures == TRIES) {
                    throw new SourceException(name + ": " + call.uri().getHost() + " does not answer in full ("
                            + e.getClass().getSimpleName() + ")");
                }
            }
            renewed = false;
            pause(answer, waits, deadline);
        }
    }

    /** Waits as long as an answer asks, or else twice as long as the last time. */
    void pause(@Nullable Answer answer, int earlierWaits, Instant deadline) throws InterruptedException {
        Duration wait = FIRST_WAIT.multipliedBy(1L << Math.min(earlierWaits, 10));
        wait = wait.compareTo(LONGEST_WAIT) > 0 ? LONGEST_WAIT : wait;
        Duration asked = answer == null ? null : asked(answer);
        wait = asked == null
                ? wait
                : asked.compareTo(LONGEST_ASKED) > 0
                        ? LONGEST_ASKED
                        : asked.compareTo(FIRST_WAIT) < 0 ? FIRST_WAIT : asked;
        if (Instant.now().plus(wait).isAfter(deadline)) {
            throw new SourceException(name + ": the export did not end in time");
        }
        Thread.sleep(wait.toMillis());
    }

    SourceException refused(String what, Answer answer) {
        List<String> reasons = new ArrayList<>(OperationOutcomes.issues(answer.body(), true));
        Stream.of("error", "error_description")
                .filter(key -> answer.body().path(key).isTextual())
                .forEach(key -> reasons.add(Words.quote(answer.body().get(key).asText())));
        return new SourceException(name + ": " + what + " got the status " + answer.status()
                + (reasons.isEmpty() ? "" : ": " + Words.list(reasons))
                + (answer.status() == 401 && client == null
                        ? ". Set " + BackendClient.ID + " and " + BackendClient.KEY
                        : ""));
    }

    /** An address that the server gave, which may be relative. It may not lead from HTTPS to plain HTTP, or to anything else. */
    URI resolve(URI from, @Nullable String given) {
        try {
            URI uri = given == null || given.isEmpty() ? null : from.resolve(given);
            if (uri != null
                    && uri.getHost() != null
                    && ("https".equalsIgnoreCase(uri.getScheme())
                            || ("http".equalsIgnoreCase(uri.getScheme())
                                    && "http".equalsIgnoreCase(base.getScheme())))) {
                return uri;
            }
        } catch (IllegalArgumentException e) {
            throw new SourceException(name + ": the server gave an address that is malformed");
        }
        throw new SourceException(name + ": the server gave no address, or one that is not HTTPS");
    }

    /** Seconds, or an HTTP date. Null if it is neither. */
    private static @Nullable Duration asked(Answer answer) {
        String after = answer.headers().getOrDefault("retry-after", "").strip();
        try {
            return after.matches("\\d{1,9}")
                    ? Duration.ofSeconds(Long.parseLong(after))
                    : Duration.between(
                            Instant.now(),
                            ZonedDateTime.parse(after, DateTimeFormatter.RFC_1123_DATE_TIME)
                                    .toInstant());
        } catch (DateTimeException e) {
            return null;
        }
    }

    /** The token does not follow a redirect to another server. */
    private Answer follow(Call call, Instant deadline) throws IOException, InterruptedException {
        URI uri = call.uri();
        for (int redirects = 0; ; redirects++) {
            boolean authorised = call.withToken()
                    && client != null
                    && Objects.equals(uri.getRawAuthority(), call.uri().getRawAuthority())
                    && uri.getScheme().equals(call.uri().getScheme());
            Answer answer = exchange(call, uri, authorised ? token(deadline) : null);
            if (!Set.of(301, 302, 303, 307, 308).contains(answer.status())
                    || call.signed()
                    || redirects == MOST_REDIRECTS) {
                return answer;
            }
            uri = resolve(uri, answer.headers().get("location"));
        }
    }

    private String token(Instant deadline) throws InterruptedException {
        if (tokenEndpoint == null) {
            URI known = URI.create(base + "/.well-known/smart-configuration");
            Answer configuration = send(Call.get(known, "application/json", false), deadline);
            if (configuration.status() != 200) {
                throw refused("the request for its SMART configuration", configuration);
            }
            tokenEndpoint =
                    resolve(known, configuration.body().path("token_endpoint").asText());
            scopes = Objects.requireNonNull(client)
                    .scopes(configuration
                            .body()
                            .path("scopes_supported")
                            .valueStream()
                            .map(JsonNode::asText)
                            .toList());
        }
        while (Instant.now().isAfter(renewal)) {
            Answer answer = send(
                    new Call(
                            "POST",
                            tokenEndpoint,
                            Map.of("Accept", "application/json", "Content-Type", "application/x-www-form-urlencoded"),
                            false,
                            true,
                            null),
                    deadline);
            // Some refuse a scope, and some grant a token without it.
            if (scopes.size() > 1
                    && (answer.body().path("error").asText().equals("invalid_scope")
                            || (answer.status() == 200
                                    && !answer.body()
                                            .path("scope")
                                            .asText("system/")
                                            .contains("system/")))) {
                scopes = scopes.subList(1, scopes.size());
                continue;
            }
            token = answer.body().path("access_token").asText();
            if (answer.status() != 200 || !token.matches("\\p{Graph}+")) {
                throw refused("the request for a token", answer);
            }
            renewal = Instant.now()
                    .plusSeconds(
                            Math.min(answer.body().path("expires_in").asLong(300), LONGEST_ASKED.toSeconds()) * 4 / 5);
            break;
        }
        return token;
    }

    /** With HttpURLConnection, since Java's newer client cannot give up on a body that stalls. */
    private Answer exchange(Call call, URI uri, @Nullable String bearer) throws IOException {
        if ((bearer != null || call.signed())
                && !uri.getScheme().equalsIgnoreCase("https")
                && !uri.getHost().matches("localhost|127(\\.\\d+){3}|\\[::1]")) {
            throw new InvalidInputException(name + ": credentials are sent only over HTTPS");
        }
        HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection();
        try {
            connection.setRequestMethod(call.method());
            connection.setInstanceFollowRedirects(false);
            connection.setConnectTimeout((int) LONGEST_WAIT.toMillis());
            connection.setReadTimeout((int) Duration.ofMinutes(SILENT_MINUTES).toMillis());
            call.headers().forEach(connection::setRequestProperty);
            if (bearer != null) {
                connection.setRequestProperty("Authorization", "Bearer " + bearer);
            }
            if (call.signed()) {
                connection.setDoOutput(true);
                // Each try is signed anew, since a server refuses an assertion that it has seen.
                try (OutputStream body = connection.getOutputStream()) {
                    body.write(Objects.requireNonNull(client)
                            .form(uri, scopes.get(0))
                            .getBytes(UTF_8));
                }
            }
            return answer(connection, call.into());
        } finally {
            connection.disconnect();
        }
    }

    private static Answer answer(HttpURLConnection connection, @Nullable Spool into) throws IOException {
        int status = connection.getResponseCode();
        Map<String, String> headers = new HashMap<>();
        connection
                .getHeaderFields()
                .forEach((header, values) ->
                        headers.put(String.valueOf(header).toLowerCase(Locale.ROOT), values.get(0)));
        try (InputStream body = Objects.requireNonNullElse(
                status < 400 ? connection.getInputStream() : connection.getErrorStream(),
                InputStream.nullInputStream())) {
            if (status != 200 || into == null) {
                return new Answer(status, headers, Ndjson.parse(body.readNBytes(LARGEST_ANSWER)));
            }
            if (body.transferTo(into.rewrite()) < connection.getContentLengthLong()) {
                throw new EOFException();
            }
            return new Answer(status, headers, Ndjson.parse(new byte[0]));
        }
    }
}
