package org.countermatch.gateway.access;

import static java.util.Objects.requireNonNull;

import io.vertx.ext.web.RoutingContext;
import jakarta.enterprise.context.ApplicationScoped;
import org.jspecify.annotations.Nullable;

/** The caller of the request in hand. */
@ApplicationScoped
public class CurrentCaller {
    private final RoutingContext request;

    CurrentCaller(RoutingContext request) {
        this.request = request;
    }

    public Caller get() {
        return requireNonNull(find(), "the request was not authenticated");
    }

    @Nullable
    Caller find() {
        return request.get(Caller.PROPERTY);
    }

    void set(Caller caller) {
        request.put(Caller.PROPERTY, caller);
    }
}
