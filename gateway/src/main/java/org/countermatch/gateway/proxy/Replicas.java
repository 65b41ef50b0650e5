package org.countermatch.gateway.proxy;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.RequestOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The addresses of one service. Where there are several, no balancer stands before them, so this does a balancer's work: a
 * frozen replica still takes connections, and would hold every other request.
 */
final class Replicas {
    private static final Duration PROBE = Duration.ofSeconds(3);

    private final List<String> addresses;
    private final HttpClient client;
    private final Vertx vertx;
    private final Set<String> unready = ConcurrentHashMap.newKeySet();
    private final AtomicInteger turn = new AtomicInteger();

    Replicas(List<String> addresses, HttpClient client, Vertx vertx) {
        this.vertx = vertx;
        this.addresses = addresses;
        this.client = client;
        if (addresses.size() > 1) {
            addresses.forEach(this::probe);
        }
    }

    /** Those that are ready take turns at coming first, and the others come last. */
    List<String> inOrder() {
        List<String> order = new ArrayList<>(addresses);
        Collections.rotate(order, turn.incrementAndGet());
        order.sort(Comparator.comparing(Set.copyOf(unready)::contains));
        return order;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // each probe starts the next, for as long as the gateway runs
    private void probe(String address) {
        client.request(new RequestOptions()
                        .setAbsoluteURI(address + "/q/health/ready")
                        .putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE)
                        .setConnectTimeout(PROBE.toMillis())
                        .setIdleTimeout(PROBE.toMillis()))
                .compose(HttpClientRequest::send)
                .onComplete(answer -> {
                    if (answer.succeeded() && answer.result().statusCode() == 200) {
                        unready.remove(address);
                    } else {
                        unready.add(address);
                    }
                    vertx.setTimer(PROBE.toMillis(), timer -> probe(address));
                });
    }
}
