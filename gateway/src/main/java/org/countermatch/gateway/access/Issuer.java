package org.countermatch.gateway.access;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import com.nimbusds.jwt.proc.JWTProcessor;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import com.nimbusds.openid.connect.sdk.op.OIDCProviderMetadata;
import io.smallrye.config.ConfigMapping;
import jakarta.inject.Singleton;
import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.service.http.Problem;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The OpenID Connect provider, if there is one. It is first asked when it is needed, so the gateway starts without it.
 *
 * <p>This uses Nimbus directly, not through quarkus-oidc, for the sake of its keys: they are fetched again when they expire, and
 * kept while that fails. quarkus-oidc does one or the other. By default it trusts a withdrawn key until a token names an unknown
 * one, and with {@code jwks.resolve-early=false} it drops an expired key whether or not it can get another, and answers 401.
 */
@Singleton
class Issuer {
    private static final Logger LOG = LoggerFactory.getLogger(Issuer.class);
    private static final int SKEW_SECONDS = 30;
    private static final int SILENT_MILLISECONDS = 10_000;
    /** Not the HMAC ones, under which a public key would do as the secret. */
    private static final Set<JWSAlgorithm> ALGORITHMS = Set.of(
            JWSAlgorithm.RS256,
            JWSAlgorithm.RS384,
            JWSAlgorithm.RS512,
            JWSAlgorithm.PS256,
            JWSAlgorithm.PS384,
            JWSAlgorithm.PS512,
            JWSAlgorithm.ES256,
            JWSAlgorithm.ES384,
            JWSAlgorithm.ES512);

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

    private record Discovered(OIDCProviderMetadata metadata, JWTProcessor<SecurityContext> signatures) {}

    final Settings settings;
    private final RefusalLog refusals;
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
        JWTProcessor<SecurityContext> signatures = discover().signatures();
        JWTClaimsSet claims;
        try {
            claims = signatures.process(token, null);
        } catch (KeySourceException e) {
            throw unavailable(e);
        } catch (java.text.ParseException | BadJOSEException | JOSEException | RuntimeException e) {
            // Nimbus fails with an unchecked exception on some tokens, such as one whose header is null.
            refusals.add("It is malformed, or not signed by a key of the issuer");
            return null;
        }
        return isForUs(claims) ? caller(claims) : null;
    }

    OIDCProviderMetadata metadata() {
        return discover().metadata();
    }

    /** What goes wrong between the gateway and its provider quotes no person, so the log has it. */
    static WebApplicationException unavailable(Exception why) {
        LOG.warn("The identity provider did not answer. {}", why.toString());
        return Problem.of(Response.Status.SERVICE_UNAVAILABLE, "The identity provider did not answer.")
                .toException();
    }

    /** The signature is good, so the log may quote the claims that name no person. */
    private boolean isForUs(JWTClaimsSet claims) {
        DefaultJWTClaimsVerifier<SecurityContext> rules =
                new DefaultJWTClaimsVerifier<>(settings.audience().orElseThrow(), null, Set.of("iss", "sub", "exp"));
        rules.setMaxClockSkew(SKEW_SECONDS);
        try {
            rules.verify(claims, null);
            // Nimbus counts a claim that is null as given.
            if (claims.getSubject() == null || claims.getExpirationTime() == null) {
                throw new BadJWTException("JWT sub or exp claim is null");
            }
            if (!bare(String.valueOf(claims.getIssuer()))
                    .equals(bare(settings.issuer().orElseThrow()))) {
                throw new BadJWTException("JWT iss claim rejected");
            }
            return true;
        } catch (BadJWTException e) {
            String why = Objects.toString(e.getMessage());
            refusals.add(why, why + ". It is from " + claims.getIssuer() + ", for " + claims.getAudience());
            return false;
        }
    }

    private @Nullable Caller caller(JWTClaimsSet claims) {
        if (!(claims.getClaim(settings.nameClaim()) instanceof String name)) {
            refusals.add("It lacks the claim " + settings.nameClaim() + ", or that is not text");
            return null;
        }
        Object roles = claims.getClaim(settings.rolesClaim());
        if (roles == null) {
            roles = claims.getClaims();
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
                claims.getExpirationTime().toInstant().plusSeconds(SKEW_SECONDS));
    }

    private Discovered discover() {
        Discovered known = discovered;
        if (known == null) {
            OIDCProviderMetadata metadata = fetchMetadata();
            DefaultJWTProcessor<SecurityContext> signatures = new DefaultJWTProcessor<>();
            signatures.setJWSKeySelector(
                    new JWSVerificationKeySelector<>(ALGORITHMS, new IssuerKeys(metadata.getJWKSetURI())));
            // Providers give access tokens types of their own, such as at+jwt.
            signatures.setJWSTypeVerifier((type, context) -> {});
            signatures.setJWTClaimsSetVerifier(null);
            known = new Discovered(metadata, signatures);
            discovered = known;
        }
        return known;
    }

    /** Not by Nimbus's {@code resolve}, which refuses the other spelling of the issuers in {@code IssuerTest}. */
    private OIDCProviderMetadata fetchMetadata() {
        HTTPRequest request = new HTTPRequest(
                HTTPRequest.Method.GET,
                URI.create(bare(settings.issuer().orElseThrow()) + "/.well-known/openid-configuration"));
        request.setConnectTimeout(SILENT_MILLISECONDS);
        request.setReadTimeout(SILENT_MILLISECONDS);
        try {
            HTTPResponse answer = request.send();
            answer.ensureStatusCode(HTTPResponse.SC_OK);
            return OIDCProviderMetadata.parse(answer.getBody());
        } catch (ParseException | IOException e) {
            throw unavailable(e);
        }
    }

    /** Providers differ in whether their name ends in a slash, and both spellings lead to the same one. */
    private static String bare(String issuer) {
        return issuer.replaceAll("/$", "");
    }
}
