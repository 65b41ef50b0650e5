package org.countermatch.sources.fhir;

import com.fasterxml.jackson.databind.JsonNode;
import com.nimbusds.oauth2.sdk.OAuth2Error;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.token.BearerAccessToken;
import com.nimbusds.oauth2.sdk.util.JSONObjectUtils;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A client's token at one server. It is renewed when four fifths of its life are over. */
final class BackendToken {
    private static final long ASSUMED_SECONDS = 300;
    private static final long LONGEST_SECONDS = 3600;

    private final BackendClient client;
    private final URI configuration;
    private @Nullable URI endpoint;
    /** The first is the one to ask for. */
    private List<String> scopes = List.of();

    private String value = "";
    private Instant renewal = Instant.MIN;

    BackendToken(BackendClient client, URI base) {
        this.client = client;
        configuration = URI.create(base + "/.well-known/smart-configuration");
    }

    String current(BulkHttp http, Instant deadline) {
        if (endpoint == null) {
            endpoint = discover(http, deadline);
        }
        if (Instant.now().isAfter(renewal)) {
            BearerAccessToken token = request(http, endpoint, deadline);
            long seconds = token.getLifetime() > 0 ? token.getLifetime() : ASSUMED_SECONDS;
            value = token.getValue();
            renewal = Instant.now().plusSeconds(Math.min(seconds, LONGEST_SECONDS) * 4 / 5);
        }
        return value;
    }

    void forget() {
        renewal = Instant.MIN;
    }

    /** SMART's configuration need not name an issuer, so it is not the metadata that Nimbus reads. */
    private URI discover(BulkHttp http, Instant deadline) {
        BulkHttp.Answer answer = http.send(BulkHttp.Call.forJson("GET", configuration, false), deadline);
        if (answer.status() != 200) {
            throw http.refused("the request for its SMART configuration", answer);
        }
        scopes = client.scopes(answer.body()
                .path("scopes_supported")
                .valueStream()
                .map(JsonNode::asText)
                .toList());
        return http.resolve(configuration, answer.body().path("token_endpoint").asText());
    }

    private BearerAccessToken request(BulkHttp http, URI from, Instant deadline) {
        BulkHttp.Answer answer = http.send(
                new BulkHttp.Call(
                        "POST",
                        from,
                        Map.of("Accept", "application/json"),
                        false,
                        () -> client.form(from, scopes.get(0)),
                        null),
                deadline);
        BearerAccessToken token = granted(answer);
        // Some refuse a scope, and some grant a token without it.
        boolean lacksScope = token == null
                ? answer.body().path("error").asText().equals(OAuth2Error.INVALID_SCOPE_CODE)
                : token.getScope() != null && !token.getScope().toString().contains("system/");
        if (lacksScope && scopes.size() > 1) {
            scopes = scopes.subList(1, scopes.size());
            return request(http, from, deadline);
        }
        if (token == null || !token.getValue().matches("\\p{Graph}+")) {
            throw http.refused(
                    "the request for a token" + (answer.status() == 200 ? ", which gave no bearer token," : ""),
                    answer);
        }
        return token;
    }

    private static @Nullable BearerAccessToken granted(BulkHttp.Answer answer) {
        try {
            return answer.status() == 200
                    ? BearerAccessToken.parse(
                            JSONObjectUtils.parse(answer.body().toString()))
                    : null;
        } catch (ParseException e) {
            return null;
        }
    }
}
