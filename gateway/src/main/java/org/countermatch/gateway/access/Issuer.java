package org.countermatch.gateway.access;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.config.ConfigMapping;
import jakarta.inject.Singleton;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.io.json.Json;
import org.countermatch.service.http.Problem;
import org.jose4j.http.Get;
import org.jose4j.jwa.AlgorithmConstraints;
import org.jose4j.jwk.HttpsJwks;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.jwt.MalformedClaimException;
import org.jose4j.jwt.consumer.InvalidJwtException;
import org.jose4j.jwt.consumer.JwtConsumer;
import org.jose4j.jwt.consumer.JwtConsumerBuilder;
import org.jose4j.keys.resolvers.HttpsJwksVerificationKeyResolver;
import org.jose4j.lang.UnresolvableKeyException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The OpenID Connect provider, if there is one. It is first asked when it is needed, so the gateway starts without it.
 *
 * <p>This uses jose4j directly, not through quarkus-oidc, for the sake of its keys: they are fetched again when they expire, and
 * kept while that fails. quarkus-oidc does one or the other. By default it trusts a withdrawn key until a token names an unknown
 * one, and with {@code jwks.resolve-early=false} it drops an expired key whether or not it can get another, and answers 401.
 */
@Singleton
class Issuer {
    private static final Logger LOG = LoggerFactory.getLogger(Issuer.class);
    private static final int SKEW_SECONDS = 30;
    private static final Duration PATIENCE = Duration.ofSeconds(10);
    /** Not the HMAC ones, under which a public key would do as the secret. */
    private static final String[] ALGORITHMS = {
        "RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"
    };

    /** The settings under {@code countermatch.oidc}. */
    @ConfigMapping(prefix = "countermatch.oidc")
    interface Settings {
        Optional<String> issuer();

        Optional<String> audience();

        /** A public client, for the dashboard. */
        Optional<String> clientId();

        String scope();

        /** Whether a code is redeemed with the dashboard's origin, as Entra ID asks of a single-page client and refuses of any other. */
        boolean sendOrigin();

        /** A claim's name, or a path with dots such as realm_access.roles. */
        String rolesClaim();

        /** The claim that names a caller in the audit log and in a study's revisions. */
        String nameClaim();
    }

    private record Discovered(JsonNode metadata, JwtConsumer verifier) {}

    final Settings settings;
    private final RefusalLog refusals;

    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(PATIENCE)
            .build();
    private volatile @Nullable Discovered discovered;

    Issuer(Settings settings, RefusalLog refusals) {
        this.refusals = refusals;
        this.settings = settings;
        if (settings.issuer().isPresent() && settings.audience().isEmpty()) {
            throw new InvalidInputException(
                    "set COUNTERMATCH_OIDC_AUDIENCE, or any token of the issuer would be accepted");
        }
    }

    /** Null unless the token is a JWT that the issuer signed for this audience, and that has not expired. */
    @Nullable
    Caller verify(String token) {
        if (settings.issuer().isEmpty() || token.chars().filter(c -> c == '.').count() != 2) {
            refusals.add("It is no static token, and " + (settings.issuer().isEmpty() ? "no issuer is set" : "no JWT"));
            return null;
        }
        try {
            JwtClaims claims = discover().verifier().processToClaims(token);
            String name = claims.getStringClaimValue(settings.nameClaim());
            if (name == null) {
                refusals.add("It lacks the claim " + settings.nameClaim());
                return null;
            }
            Object roles = claims.getClaimValue(settings.rolesClaim());
            if (roles == null) {
                roles = claims.getClaimsMap();
                for (String key : settings.rolesClaim().split("\\.", -1)) {
                    roles = roles instanceof Map<?, ?> map ? map.get(key) : null;
                }
            }
            Stream<?> grants = roles instanceof List<?> list
                    ? list.stream()
                    : Stream.of(String.valueOf(roles).split(" ", -1));
            return new Caller(
                    "oidc:" + name,
                    grants.map(String::valueOf).collect(Collectors.toSet()),
                    Instant.ofEpochSecond(claims.getExpirationTime().getValue() + SKEW_SECONDS));
        } catch (MalformedClaimException malformed) {
            refusals.add("Its name or its expiry has the wrong type");
            return null;
        } catch (InvalidJwtException refused) {
            // The keys could not be fetched, which says nothing about the token.
            if (refused.getCause() instanceof UnresolvableKeyException missing && missing.getCause() != null) {
                throw unavailable();
            }
            refusals.add(refused);
            return null;
        }
    }

    String endpoint(String name) {
        return discover().metadata().path(name).asText();
    }

    HttpResponse<String> send(HttpRequest.Builder request) {
        try {
            return http.send(request.timeout(PATIENCE).build(), HttpResponse.BodyHandlers.ofString());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unavailable();
        } catch (IOException e) {
            throw unavailable();
        }
    }

    private Discovered discover() {
        Discovered known = discovered;
        if (known == null) {
            // Providers differ in whether their name ends in a slash, and both spellings lead to the same one.
            String issuer = settings.issuer().orElseThrow().replaceAll("/$", "");
            HttpResponse<String> answer =
                    send(HttpRequest.newBuilder(URI.create(issuer + "/.well-known/openid-configuration")));
            if (answer.statusCode() != 200) {
                throw unavailable();
            }
            JsonNode metadata = Json.read(answer.body(), JsonNode.class);
            HttpsJwks keys = new HttpsJwks(metadata.path("jwks_uri").asText());

            Get fetch = new Get();
            // Requests wait for this, so a provider that is silent gets one short try.
            fetch.setRetries(0);
            fetch.setConnectTimeout(3000);
            fetch.setReadTimeout(3000);
            keys.setSimpleHttpGet(fetch);
            // While the provider is down, the keys that it last gave stay in use.
            keys.setRetainCacheOnErrorDuration(PATIENCE.toSeconds());
            known = new Discovered(
                    metadata,
                    new JwtConsumerBuilder()
                            .setVerificationKeyResolver(new HttpsJwksVerificationKeyResolver(keys))
                            .setJwsAlgorithmConstraints(AlgorithmConstraints.ConstraintType.PERMIT, ALGORITHMS)
                            .setExpectedIssuers(true, issuer, issuer + "/")
                            .setExpectedAudience(settings.audience().orElseThrow())
                            .setRequireExpirationTime()
                            .setRequireSubject()
                            .setAllowedClockSkewInSeconds(SKEW_SECONDS)
                            .build());
            discovered = known;
        }
        return known;
    }

    private static WebApplicationException unavailable() {
        LOG.warn("The identity provider did not answer");
        return Problem.of(Response.Status.SERVICE_UNAVAILABLE, "The identity provider did not answer.")
                .toException();
    }
}
