package org.countermatch.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import jakarta.ws.rs.container.ContainerRequestContext;
import jakarta.ws.rs.container.ContainerResponseContext;
import java.util.concurrent.TimeUnit;
import org.jboss.resteasy.reactive.server.ServerRequestFilter;
import org.jboss.resteasy.reactive.server.ServerResponseFilter;

/** Counts and times the answers, by status and by whether they are to reads. No label has a path, which can hold a person's id. */
public class RequestMetrics {
    private static final String BEGUN = RequestMetrics.class.getName();

    private final MeterRegistry metrics;

    RequestMetrics(MeterRegistry metrics) {
        this.metrics = metrics;
    }

    @ServerRequestFilter(preMatching = true)
    public void begin(ContainerRequestContext request) {
        request.setProperty(BEGUN, System.nanoTime());
    }

    @ServerResponseFilter
    public void end(ContainerRequestContext request, ContainerResponseContext response) {
        if (request.getProperty(BEGUN) instanceof Long begun) {
            metrics.timer(
                            "countermatch.requests",
                            "kind",
                            request.getMethod().equals("GET") ? "read" : "write",
                            "status",
                            Integer.toString(response.getStatus()))
                    .record(System.nanoTime() - begun, TimeUnit.NANOSECONDS);
        }
    }
}
