package org.countermatch.cli.client;

import static java.net.http.HttpRequest.BodyPublishers.noBody;
import static java.net.http.HttpRequest.BodyPublishers.ofString;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.http.HttpRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.countermatch.cli.command.CommandException;
import org.countermatch.core.fit.Estimate;
import org.countermatch.intake.BatchTables;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** One study's routes on a gateway. */
public final class StudyClient {
    private static final Duration CATCHING_UP = Duration.ofMinutes(30);

    private final Gateway gateway;
    private final String path;

    private record Estimates(List<Estimate> estimates) {}

    private record Issued(List<Batch> batches) {
        record Batch(int batch) {}
    }

    StudyClient(Gateway gateway, String path) {
        this.gateway = gateway;
        this.path = path;
    }

    public StatusAnswer define(String study) throws IOException, InterruptedException {
        return gateway.json("PUT", path, ofString(study), StatusAnswer.class);
    }

    public WriteAnswer upload(Intake table, HttpRequest.BodyPublisher content, boolean dryRun)
            throws IOException, InterruptedException {
        return upload(table.table(), content, "dryRun=" + dryRun);
    }

    WriteAnswer upload(String table, HttpRequest.BodyPublisher content, String query)
            throws IOException, InterruptedException {
        return post(table, content, query, WriteAnswer.class);
    }

    <T> T post(String route, HttpRequest.BodyPublisher content, String query, Class<T> answer)
            throws IOException, InterruptedException {
        return gateway.json("POST", path + "/" + route + "?" + query, content, answer);
    }

    WriteAnswer completeThrough(String time, String query) throws IOException, InterruptedException {
        return gateway.json(
                "PUT",
                path + "/complete-through?" + query,
                ofString(Json.write(Map.of("time", time))),
                WriteAnswer.class);
    }

    InputStream export(@Nullable Long revision) throws IOException, InterruptedException {
        return gateway.send(
                "GET",
                path + "/export" + (revision == null ? "" : "?revision=" + revision),
                "application/zip",
                noBody());
    }

    /** Issues the next batches, and returns their numbers. */
    public List<Integer> issueBatches(boolean last) throws IOException, InterruptedException {
        return post("batches", noBody(), "last=" + last, Issued.class).batches().stream()
                .map(Issued.Batch::batch)
                .toList();
    }

    /** The biobank's list of codes and ids. */
    public List<BatchTables.Place> batchKey() throws IOException, InterruptedException {
        try (InputStream key = gateway.send("GET", path + "/batches/key", "text/csv", noBody())) {
            return BatchTables.readKey(Source.of("key", key.readAllBytes()));
        }
    }

    public WriteAnswer sendResults(String table) throws IOException, InterruptedException {
        return upload("results", ofString(table), "dryRun=false");
    }

    <T> T get(String route, Class<T> answer) throws IOException, InterruptedException {
        return gateway.json("GET", path + route, noBody(), answer);
    }

    void moveBookmark(String source, String place) throws IOException, InterruptedException {
        gateway.json("PUT", path + "/sources/" + source, ofString(Json.write(Map.of("place", place))), JsonNode.class);
    }

    public WriteAnswer completeThrough(String time) throws IOException, InterruptedException {
        return completeThrough(time, "confirm=false");
    }

    public StatusAnswer status() throws IOException, InterruptedException {
        return get("", StatusAnswer.class);
    }

    public List<Estimate> estimates() throws IOException, InterruptedException {
        return get("/estimates", Estimates.class).estimates();
    }

    /** A route's answer as text of the given media type. */
    BufferedReader read(String route, String accept) throws IOException, InterruptedException {
        return new BufferedReader(new InputStreamReader(gateway.send("GET", path + route, accept, noBody()), UTF_8));
    }

    /** The study's status, once a stage has reached the revision that the study is now at. */
    public StatusAnswer awaitCaughtUp(Function<StatusAnswer, @Nullable Long> stage)
            throws IOException, InterruptedException {
        Instant deadline = Instant.now().plus(CATCHING_UP);
        StatusAnswer status = status();
        long revision = Objects.requireNonNullElse(status.revision(), 0L);
        while (Objects.requireNonNullElse(stage.apply(status), 0L) < revision) {
            if (Instant.now().isAfter(deadline)
                    || status.warnings().stream().anyMatch(warning -> warning.contains("has stopped on this study"))) {
                throw new CommandException("the pipeline has not caught up: " + Json.write(status.warnings()));
            }
            Thread.sleep(100);
            status = status();
        }
        return status;
    }
}
