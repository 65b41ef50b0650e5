package org.countermatch.service.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.time.Duration;
import org.awaitility.core.ConditionFactory;
import org.countermatch.io.json.Json;
import org.countermatch.service.http.ServiceCredential;

/** One study's routes in the service under test, called as the gateway does for an admin. */
public record StudyApi(String id) {
    static final Duration PATIENCE = Duration.ofMinutes(3);

    public static StudyApi create(String id, String definition) {
        StudyApi study = new StudyApi(id);
        study.send("PUT", "", definition).then().statusCode(201);
        return study;
    }

    /** For the routes that are of no study. */
    public static RequestSpecification asGateway() {
        return RestAssured.given().urlEncodingEnabled(false).header("Authorization", "Bearer " + Stores.TOKEN);
    }

    public static ConditionFactory soon() {
        return await().atMost(PATIENCE).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(50));
    }

    public static JsonNode json(Response response) {
        assertThat(response.statusCode()).as(response.asString()).isBetween(200, 201);
        return Json.read(response.asString(), JsonNode.class);
    }

    public static void assertRefused(Response response, int status, String... words) {
        assertThat(response.statusCode()).as(response.asString()).isEqualTo(status);
        assertThat(response.asString()).contains(words);
    }

    public RequestSpecification request() {
        return asGateway()
                .header(ServiceCredential.MAY_REVERT, "study,data")
                .header(ServiceCredential.WHOLE_ESTIMATES, "true")
                .basePath("/api/v1/studies/" + id);
    }

    public Response send(String method, String path, String body) {
        return request()
                .contentType("application/octet-stream")
                .body(body.getBytes(UTF_8))
                .request(method, path);
    }

    public JsonNode upload(String table, String content) {
        return json(send("POST", "/" + table, content));
    }

    public JsonNode get(String path) {
        return json(request().accept("application/json").get(path));
    }

    public String csv(String path) {
        return request()
                .accept("text/csv")
                .get(path)
                .then()
                .statusCode(200)
                .contentType("text/csv")
                .extract()
                .asString();
    }

    /** The revision that this service has reached. */
    public int revision() {
        return get("").get("revision").asInt();
    }

    /** Returns the study's standing in this service. */
    public JsonNode awaitRevision(int revision) {
        return soon().until(() -> get(""), standing -> standing.get("revision").asInt() == revision);
    }
}
