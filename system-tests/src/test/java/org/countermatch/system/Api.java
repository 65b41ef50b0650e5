package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.restassured.RestAssured;
import io.restassured.response.Response;
import io.restassured.specification.RequestSpecification;
import java.time.Duration;
import java.util.Set;
import java.util.stream.Collectors;
import org.countermatch.io.json.Json;

/** One study, through the gateway. */
record Api(String id) {
    static Api create(String id, String definition) {
        Api study = new Api(id);
        study.send("PUT", "", definition).then().statusCode(201);
        return study;
    }

    static RequestSpecification anonymous() {
        return RestAssured.given()
                .baseUri(Stack.address().get("gateway").asText())
                .urlEncodingEnabled(false);
    }

    /** Calls a route with a small body of the media type that it takes. */
    static Response probe(RequestSpecification request, String method, String route) {
        String body = "{\"time\": 1}";
        return (route.endsWith("/checks")
                        ? request.multiPart("study", "study.json", body.getBytes(UTF_8))
                        : request.body(body))
                .request(method, route);
    }

    static JsonNode json(Response response) {
        assertThat(response.statusCode()).as(response.asString()).isBetween(200, 201);
        return Json.read(response.asString(), JsonNode.class);
    }

    RequestSpecification request() {
        return anonymous()
                .header(
                        "Authorization",
                        "Bearer " + Stack.address().get("token").asText())
                .basePath("/api/v1/studies/" + id);
    }

    Response send(String method, String path, String body) {
        return request()
                .contentType("application/octet-stream")
                .body(body.getBytes(UTF_8))
                .request(method, path);
    }

    JsonNode upload(String table, String content) {
        return json(send("POST", "/" + table, content));
    }

    JsonNode get(String path) {
        return json(request().accept("application/json").get(path));
    }

    String csv(String path) {
        return request()
                .accept("text/csv")
                .get(path)
                .then()
                .statusCode(200)
                .contentType("text/csv")
                .extract()
                .asString();
    }

    JsonNode sampled() {
        return caughtUp("sampledRevision");
    }

    JsonNode fitted() {
        return caughtUp("fittedRevision");
    }

    void awaitRevision(long revision) {
        await().atMost(Stack.PATIENCE).until(() -> get("").get("revision").asLong() >= revision);
    }

    /** Until the feed has brought so many, and they are sampled. */
    void awaitPeople(int people) {
        await().atMost(Stack.PATIENCE).until(() -> get("").at("/counts/people").asInt() == people);
        sampled();
    }

    /** Plays the lab: answers the worklist from a table of everyone's values, whose first column is the id. */
    String measure(String everyone) {
        sampled();
        Set<String> wanted =
                csv("/worklist").lines().map(line -> line.split(",")[0]).collect(Collectors.toSet());
        String results = everyone.lines()
                .filter(line -> wanted.contains(line.split(",")[0]))
                .collect(Collectors.joining("\n"));
        upload("measurements", results);
        return results;
    }

    private JsonNode caughtUp(String stage) {
        return await().atMost(Stack.PATIENCE)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .ignoreExceptionsInstanceOf(AssertionError.class)
                .until(() -> get(""), status -> status.get("revision").equals(status.get(stage)));
    }
}
