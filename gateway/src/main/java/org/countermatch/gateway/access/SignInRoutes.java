package org.countermatch.gateway.access;

import com.nimbusds.oauth2.sdk.AuthorizationCode;
import com.nimbusds.oauth2.sdk.AuthorizationCodeGrant;
import com.nimbusds.oauth2.sdk.AuthorizationGrant;
import com.nimbusds.oauth2.sdk.ErrorObject;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.RefreshTokenGrant;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.TokenResponse;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import com.nimbusds.oauth2.sdk.http.ReadOnlyHTTPRequest;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import com.nimbusds.oauth2.sdk.token.RefreshToken;
import com.nimbusds.oauth2.sdk.token.Tokens;
import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.document.Section;
import org.countermatch.io.json.Documents;
import org.countermatch.service.http.Problem;
import org.countermatch.service.http.RequestBody;

/**
 * The dashboard's side of the authorization code flow, with PKCE. The code is exchanged here, so that the page need not be
 * allowed to connect to any other host. These routes need no token.
 */
@Path(SignInRoutes.PATH)
@Produces(MediaType.APPLICATION_JSON)
@Blocking
public class SignInRoutes {
    static final String PATH = "/sign-in";

    private static final Duration PATIENCE = Duration.ofSeconds(10);
    private static final Pattern ORIGIN = Pattern.compile("https?://[\\w.:\\[\\]-]+");

    private final Issuer issuer;
    private final HttpClient http = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(PATIENCE)
            .build();

    SignInRoutes(Issuer issuer) {
        this.issuer = issuer;
    }

    /** Empty if the dashboard has no single sign-on. */
    @GET
    public Map<String, String> provider() {
        return client().map(client -> Map.of(
                        "endpoint",
                        Objects.toString(issuer.metadata().getAuthorizationEndpointURI(), ""),
                        "clientId",
                        client,
                        "scope",
                        issuer.settings.scope(),
                        "audience",
                        issuer.settings.audience().orElseThrow()))
                .orElse(Map.of());
    }

    @POST
    public Map<String, String> exchange(RequestBody body) {
        String client = client().orElseThrow(NotFoundException::new);
        Section given = new Section("", Documents.mapping(body.source("sign-in")));
        AuthorizationGrant grant = grant(given);
        HTTPRequest request = new TokenRequest.Builder(
                        issuer.metadata().getTokenEndpointURI(), new ClientID(client), grant)
                .build()
                .toHTTPRequest();
        Matcher origin = ORIGIN.matcher(given.text("redirect"));
        if (issuer.settings.sendOrigin() && origin.lookingAt()) {
            request.setHeader("Origin", origin.group());
        }
        try {
            TokenResponse answer = TokenResponse.parse(request.send(this::post));
            if (!answer.indicatesSuccess()) {
                throw refusal(answer.toErrorResponse().getErrorObject()).toException();
            }
            Tokens tokens = answer.toSuccessResponse().getTokens();
            return Map.of(
                    "token",
                    tokens.getAccessToken().getValue(),
                    "refresh",
                    Objects.toString(tokens.getRefreshToken(), ""));
        } catch (IOException | ParseException e) {
            throw Issuer.unavailable(e);
        }
    }

    private Optional<String> client() {
        return issuer.settings.issuer().flatMap(url -> issuer.settings.clientId());
    }

    private static AuthorizationGrant grant(Section given) {
        try {
            return given.has("refresh")
                    ? new RefreshTokenGrant(new RefreshToken(given.text("refresh")))
                    : new AuthorizationCodeGrant(
                            new AuthorizationCode(given.text("code")),
                            URI.create(given.text("redirect")),
                            new CodeVerifier(given.text("verifier")));
        } catch (IllegalArgumentException e) {
            throw new InvalidInputException(
                    "a sign-in needs a code, the dashboard's address, and a PKCE verifier of 43 to 128 characters");
        }
    }

    private static Problem refusal(ErrorObject error) {
        return Problem.of(
                error.getHTTPStatusCode() >= 500 ? Response.Status.SERVICE_UNAVAILABLE : Response.Status.UNAUTHORIZED,
                ("The identity provider did not accept the sign-in. " + Objects.toString(error.getCode(), "") + " "
                                + Objects.toString(error.getDescription(), ""))
                        .strip());
    }

    /** Nimbus itself sends by HttpURLConnection, which drops the header Origin. The provider of {@code SignInIT} asks for that. */
    private HTTPResponse post(ReadOnlyHTTPRequest request) throws IOException {
        HttpRequest.Builder post = HttpRequest.newBuilder(request.getURI())
                .timeout(PATIENCE)
                .POST(HttpRequest.BodyPublishers.ofString(request.getBody()));
        request.getHeaderMap().forEach((name, values) -> post.header(name, values.get(0)));
        try {
            HttpResponse<String> answer = http.send(post.build(), HttpResponse.BodyHandlers.ofString());
            HTTPResponse response = new HTTPResponse(answer.statusCode());
            response.setHeader(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_JSON);
            response.setBody(answer.body());
            return response;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }
}
