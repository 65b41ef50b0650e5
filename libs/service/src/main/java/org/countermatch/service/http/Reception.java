package org.countermatch.service.http;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.core.Response;
import java.io.OutputStream;
import java.time.Duration;

/** The arrival of one request's body. It runs on the request's event loop, and takes a thread only to write. */
@SuppressWarnings("FutureReturnValueIgnored") // every outcome goes to the one promise
public final class Reception {
    public static final Problem CUT_OFF = Problem.of(Response.Status.BAD_REQUEST, "The upload was cut off.");

    private static final int WRITTEN_AT_ONCE = 128 << 10;
    private static final long WATCH_MILLISECONDS = 500;

    private final Context context = requireNonNull(Vertx.currentContext());
    private final Promise<Void> whole = Promise.promise();
    private final HttpServerRequest request;
    private final OutputStream out;
    private final long mostBytes;
    private final Duration patience;
    private Buffer held = Buffer.buffer();
    private long total;
    private long lastHeard = System.nanoTime();
    private boolean writing;

    Reception(HttpServerRequest request, OutputStream out, long mostBytes, Duration patience) {
        this.request = request;
        this.out = out;
        this.mostBytes = mostBytes;
        this.patience = patience;
    }

    /** Tells a client to send its body, if it waits to be told. */
    public static void invite(HttpServerRequest request) {
        if (request.headers().contains(HttpHeaders.EXPECT, HttpHeaders.CONTINUE, true)) {
            request.response().writeContinue();
        }
    }

    Future<Void> start() {
        context.runOnContext(now -> {
            long watch = context.owner().setPeriodic(WATCH_MILLISECONDS, tick -> watch());
            whole.future().onComplete(over -> context.owner().cancelTimer(watch));
            request.handler(this::take).exceptionHandler(cut -> refuse(CUT_OFF)).endHandler(end -> finish());
            invite(request);
            request.resume();
        });
        return whole.future();
    }

    /** One that is too large is read to its end all the same, since its sender would not hear an earlier answer. */
    private void take(Buffer part) {
        lastHeard = System.nanoTime();
        total += part.length();
        if (total <= mostBytes
                && !whole.future().isComplete()
                && held.appendBuffer(part).length() >= WRITTEN_AT_ONCE) {
            request.pause();
            write().onComplete(written -> request.resume());
        }
    }

    private void finish() {
        if (total > mostBytes) {
            refuse(Admission.tooLarge(mostBytes));
        } else if (!whole.future().isComplete()) {
            write().onSuccess(written -> whole.tryComplete());
        }
    }

    private Future<Boolean> write() {
        byte[] bytes = held.getBytes();
        held = Buffer.buffer();
        writing = true;
        return context.executeBlocking(
                        () -> {
                            out.write(bytes);
                            return true;
                        },
                        false)
                .onFailure(whole::tryFail)
                .andThen(written -> {
                    writing = false;
                    lastHeard = System.nanoTime();
                });
    }

    private void watch() {
        if (!writing && System.nanoTime() - lastHeard > patience.toNanos()) {
            refuse(Problem.of(
                    Response.Status.REQUEST_TIMEOUT,
                    "Nothing came for " + patience.toSeconds()
                            + " seconds, so the upload was dropped. Send it again."));
        }
    }

    private void refuse(Problem problem) {
        whole.tryFail(problem.toException());
    }
}
