package org.countermatch.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.smallrye.common.annotation.Blocking;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.HttpHeaders;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.countermatch.core.document.Section;
import org.countermatch.io.json.Documents;
import org.countermatch.io.json.Json;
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

    private final Issuer issuer;

    SignInRoutes(Issuer issuer) {
        this.issuer = issuer;
    }

    /** Empty if the dashboard has no single sign-on. */
    @GET
    public Map<String, String> provider() {
        return issuer.settings
                .issuer()
                .flatMap(url -> issuer.settings.clientId())
                .map(client -> Map.of(
                        "endpoint",
                        issuer.endpoint("authorization_endpoint"),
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
        String client = issuer.settings
                .issuer()
                .flatMap(url -> issuer.settings.clientId())
                .orElseThrow(NotFoundException::new);
        Section given = new Section("", Documents.mapping(body.source("sign-in")));
        String redirect = given.text("redirect");
        Map<String, String> fields = given.has("refresh")
                ? Map.of("grant_type", "refresh_token", "client_id", client, "refresh_token", given.text("refresh"))
                : Map.of(
                        "grant_type",
                        "authorization_code",
                        "client_id",
                        client,
                        "code",
                        given.text("code"),
                        "code_verifier",
                        given.text("verifier"),
                        "redirect_uri",
                        redirect);
        String form = fields.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(issuer.endpoint("token_endpoint")))
                .header(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_FORM_URLENCODED)
                .POST(HttpRequest.BodyPublishers.ofString(form));
        Matcher origin = Pattern.compile("https?://[\\w.:\\[\\]-]+").matcher(redirect);
        HttpResponse<String> answer = issuer.send(
                issuer.settings.sendOrigin() && origin.lookingAt()
                        ? request.header("Origin", origin.group())
                        : request);
        JsonNode reply = Json.read(answer.body().strip().matches("(?s)\\{.*}") ? answer.body() : "{}", JsonNode.class);
        if (answer.statusCode() != 200) {
            throw Problem.of(
                            answer.statusCode() >= 500
                                    ? Response.Status.SERVICE_UNAVAILABLE
                                    : Response.Status.UNAUTHORIZED,
                            ("The identity provider did not accept the sign-in. "
                                            + reply.path("error").asText() + " "
                                            + reply.path("error_description").asText())
                                    .strip())
                    .toException();
        }
        return Map.of(
                "token",
                reply.path("access_token").asText(),
                "refresh",
                reply.path("refresh_token").asText());
    }
}
