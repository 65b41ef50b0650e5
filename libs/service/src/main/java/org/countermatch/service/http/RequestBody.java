package org.countermatch.service.http;

import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.ext.MessageBodyReader;
import jakarta.ws.rs.ext.Provider;
import java.io.FilterInputStream;
import java.io.InputStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import org.countermatch.io.Source;
import org.countermatch.io.Spool;

/** A request's whole body. A route that takes one starts only once it has arrived; see {@link RequestBodies}. */
public final class RequestBody {
    private final Spool spool;

    private RequestBody(Spool spool) {
        this.spool = spool;
    }

    /** The name is what messages call it. It can be read until the request has been answered. */
    public Source source(String name) {
        return Source.opening(name, spool::open);
    }

    /** What the framework passes from the filter that stored a body to the reader of a route's parameter. */
    static final class Stored extends FilterInputStream {
        private final RequestBody body;

        Stored(Spool spool) {
            super(spool.open());
            body = new RequestBody(spool);
        }
    }

    /** Hands a route its body, whatever media type that claims. */
    @Provider
    public static class Reader implements MessageBodyReader<RequestBody> {
        @Override
        public boolean isReadable(Class<?> type, Type generic, Annotation[] annotations, MediaType media) {
            return type == RequestBody.class;
        }

        @Override
        public RequestBody readFrom(
                Class<RequestBody> type,
                Type generic,
                Annotation[] annotations,
                MediaType media,
                MultivaluedMap<String, String> headers,
                InputStream stream) {
            return ((Stored) stream).body;
        }
    }
}
