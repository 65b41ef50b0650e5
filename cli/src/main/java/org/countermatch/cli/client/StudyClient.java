package org.countermatch.cli.client;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.countermatch.cli.CommandException;
import org.countermatch.core.Moment;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.sampling.WorkItem;
import org.countermatch.tables.Intake;
import org.countermatch.tables.Json;
import org.jspecify.annotations.Nullable;

/** One study's routes on a gateway. */
public final class StudyClient {
    private static final Duration CATCHING_UP = Duration.ofMinutes(5);

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final String base;
    private final String token;

    private record WorklistPage(@Nullable Integer next, List<WorkItem> worklist) {}

    public StudyClient(String gateway, String token, String study) {
        this.token = token;
        base = gateway + "/api/v1/studies/" + study;
    }

    public void define(String study) throws IOException, InterruptedException {
        send("PUT", "", study);
    }

    public void upload(Intake table, String content) throws IOException, InterruptedException {
        send("POST", "/" + table.table(), content);
    }

    public void completeThrough(Moment time) throws IOException, InterruptedException {
        send("PUT", "/complete-through", Json.write(Map.of("time", time)));
    }

    public List<WorkItem> worklist() throws IOException, InterruptedException {
        List<WorkItem> items = new ArrayList<>();
        for (Integer offset = 0; offset != null; ) {
            WorklistPage page = Json.read(send("GET", "/worklist?offset=" + offset, ""), WorklistPage.class);
            items.addAll(page.worklist());
            offset = page.next();
        }
        return items;
    }

    public Estimate estimate(String model) throws IOException, InterruptedException {
        return Json.read(send("GET", "/estimates/" + model, ""), Estimate.class);
    }

    /** The study's status, once the stage with this key has reached the latest revision. */
    public JsonNode awaitCaughtUp(String stage) throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(CATCHING_UP);
        while (true) {
            JsonNode status = Json.read(send("GET", "", ""), JsonNode.class);
            if (status.get("revision").equals(status.get(stage))) {
                return status;
            }
            if (Instant.now().isAfter(deadline)) {
                throw new CommandException("the pipeline did not catch up: " + status.get("warnings"));
            }
            Thread.sleep(100);
        }
    }

    private String send(String method, String path, String body) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(base + path))
                .header("Authorization", "Bearer " + token)
                .header("Accept", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body))
                .build();
        HttpResponse<String> answer = http.send(request, HttpResponse.BodyHandlers.ofString());
        if (answer.statusCode() >= 300) {
            throw new CommandException("the gateway answered " + answer.statusCode() + ": " + answer.body());
        }
        return answer.body();
    }
}
