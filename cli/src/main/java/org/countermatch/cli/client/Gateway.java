package org.countermatch.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.function.IntConsumer;
import org.countermatch.cli.command.CommandException;
import org.countermatch.cli.text.Progress;
import org.countermatch.core.InputError;
import org.countermatch.core.InvalidInputException;
import org.countermatch.io.json.Json;
import org.jspecify.annotations.Nullable;

/** A running gateway. Its refusals become the command's own errors. */
public record Gateway(String url, String token) {
    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(Duration.ofSeconds(10))
            .build();

    private static final long WORTH_A_BAR = 1 << 20;

    private record Refusal(
            @Nullable String type, String detail, @Nullable List<InputError> errors, long errorCount) {}

    /** An address that signs in to the dashboard, at one of its pages. */
    public String link(String page) {
        return url + "/#" + page + "?token=" + URLEncoder.encode(token, UTF_8);
    }

    public StudyClient study(String id) {
        return new StudyClient(this, "/studies/" + URLEncoder.encode(id, UTF_8));
    }

    <T> T json(String method, String path, HttpRequest.BodyPublisher body, Class<T> type)
            throws IOException, InterruptedException {
        try (InputStream answer = send(method, path, "application/json", body)) {
            return Json.read(new String(answer.readAllBytes(), UTF_8), type);
        }
    }

    InputStream send(String method, String path, String accept, HttpRequest.BodyPublisher body)
            throws IOException, InterruptedException {
        HttpResponse<InputStream> answer;
        try {
            answer = HTTP.send(
                    HttpRequest.newBuilder(URI.create(url + "/api/v1" + path))
                            .header("Authorization", "Bearer " + token)
                            .header("Accept", accept)
                            .method(method, body)
                            .build(),
                    HttpResponse.BodyHandlers.ofInputStream());
        } catch (IllegalArgumentException e) {
            throw new InvalidInputException(
                    "the gateway's address must look like http://127.0.0.1:8080, and its token be plain text");
        } catch (IOException e) {
            throw new UnavailableException("the gateway at " + url + " did not answer; is `countermatch up` running?");
        }
        int status = answer.statusCode();
        if (status < 300) {
            return answer.body();
        }
        Refusal refusal = refusal(answer);
        if (status >= 500) {
            throw new UnavailableException(refusal.detail());
        }
        if (status == 401) {
            throw new CommandException("the gateway did not accept the token");
        }
        if ("urn:countermatch:guarded".equals(refusal.type())) {
            throw new GuardedException(refusal.detail().replaceFirst(" If it is meant.*", ""));
        }
        throw refusal.errors() == null
                ? new InvalidInputException(refusal.detail())
                : new InvalidInputException(refusal.errors(), refusal.errorCount());
    }

    /** A body whose sending shows a bar, if it is large. */
    static HttpRequest.BodyPublisher upload(InputStream content, long size, PrintWriter err) {
        IntConsumer progress = size > WORTH_A_BAR ? new Progress(err, "Sending", 100) : percent -> {};
        InputStream counted = new FilterInputStream(content) {
            private long sent;

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int read = super.read(buffer, offset, length);
                sent += Math.max(read, 0);
                progress.accept((int) Math.min(100, 100 * sent / Math.max(size, 1)));
                return read;
            }
        };
        return HttpRequest.BodyPublishers.ofInputStream(() -> counted);
    }

    private static Refusal refusal(HttpResponse<InputStream> answer) throws IOException {
        try (InputStream body = answer.body()) {
            boolean problem =
                    answer.headers().firstValue("Content-Type").orElse("").startsWith("application/problem+json");
            return problem
                    ? Json.read(new String(body.readAllBytes(), UTF_8), Refusal.class)
                    : new Refusal(null, "the gateway answered " + answer.statusCode(), null, 0);
        }
    }

    @Override
    public String toString() {
        return url;
    }
}
