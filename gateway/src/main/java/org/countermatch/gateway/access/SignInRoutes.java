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
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Map;
import java.util.stream.Collectors;
import org.countermatch.core.document.Section;
import org.countermatch.tables.Documents;
import org.countermatch.tables.Json;
import org.countermatch.tables.Limits;
import org.countermatch.tables.Source;
import org.countermatch.web.Problem;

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
                        issuer.settings.scope()))
                .orElse(Map.of());
    }

    @POST
    public Map<String, String> exchange(InputStream body) throws IOException {
        String client = issuer.settings
                .issuer()
                .flatMap(url -> issuer.settings.clientId())
                .orElseThrow(NotFoundException::new);
        Section given =
                new Section("", Documents.mapping(Source.of("sign-in", body.readNBytes(Limits.DOCUMENT_BYTES + 1))));
        String form = Map.of(
                        "grant_type",
                        "authorization_code",
                        "client_id",
                        client,
                        "code",
                        given.text("code"),
                        "code_verifier",
                        given.text("verifier"),
                        "redirect_uri",
                        given.text("redirect"))
                .entrySet()
                .stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
        HttpResponse<String> answer = issuer.send(HttpRequest.newBuilder(URI.create(issuer.endpoint("token_endpoint")))
                .header(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_FORM_URLENCODED)
                .POST(HttpRequest.BodyPublishers.ofString(form)));
        if (answer.statusCode() != 200) {
            throw Problem.of(
                            Response.Status.UNAUTHORIZED,
                            "The identity provider did not accept the sign-in. Try again.")
                    .toException();
        }
        return Map.of(
                "token",
                Json.read(answer.body(), JsonNode.class).path("access_token").asText());
    }
}
