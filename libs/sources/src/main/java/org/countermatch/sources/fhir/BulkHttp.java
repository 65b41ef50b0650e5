package org.countermatch.sources.fhir;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hc.client5.http.HttpRequestRetryStrategy;
import org.apache.hc.client5.http.RedirectException;
import org.apache.hc.client5.http.classic.ExecChain;
import org.apache.hc.client5.http.classic.ExecChainHandler;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.ChainElement;
import org.apache.hc.client5.http.impl.DefaultRedirectStrategy;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.classic.HttpRequestRetryExec;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpRequest;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.io.Spool;
import org.countermatch.sources.delivery.SourceException;
import org.jspecify.annotations.Nullable;

/** Requests to a FHIR server. Apache HttpClient follows the redirects and tries again; this says when it may, and where a token goes. */
final class BulkHttp {
    private static final int TRIES = 7;
    private static final int MOST_REDIRECTS = 5;
    private static final int LARGEST_ANSWER = 32 << 20;

    private final String name;
    private final URI base;
    private final Patience patience;
    private final @Nullable BackendToken token;

    /** The body is missing where it went to a spool. */
    record Answer(HttpResponse head, JsonNode body) {
        int status() {
            return head.getCode();
        }

        @Nullable
        String header(String name) {
            Header header = head.getFirstHeader(name);
            return header == null ? null : header.getValue();
        }
    }

    /**
     * A request.
     *
     * @param form gives the body of each try of a request for a token
     * @param into takes the body of an answer with the status 200
     */
    record Call(
            String method,
            URI uri,
            Map<String, String> headers,
            boolean withToken,
            @Nullable Supplier<String> form,
            @Nullable Spool into) {
        static Call forJson(String method, URI uri, boolean withToken) {
            return new Call(method, uri, Map.of("Accept", "application/json"), withToken, null, null);
        }
    }

    BulkHttp(String name, URI base, @Nullable BackendClient client, Patience patience) {
        this.name = name;
        this.base = base;
        this.patience = patience;
        token = client == null ? null : new BackendToken(client, base);
    }

    /** The first answer that is no reason to try again. */
    Answer send(Call call, Instant deadline) {
        Tries tries = new Tries(call, deadline);
        try (CloseableHttpClient client = client(tries)) {
            return client.execute(tries.request, response -> tries.latest());
        } catch (IOException e) {
            throw new SourceException(name + ": " + call.uri().getHost()
                    + (e.getCause() instanceof RedirectException
                            ? " redirects more than " + MOST_REDIRECTS + " times"
                            : " does not answer in full (" + e.getClass().getSimpleName() + ")"));
        }
    }

    /** How long to wait before the next request, if there is time for that. */
    Duration pause(@Nullable String retryAfter, int earlierWaits, Instant deadline) {
        Duration wait = patience.next(retryAfter, earlierWaits);
        if (Instant.now().plus(wait).isAfter(deadline)) {
            throw new SourceException(name + ": the export did not end in time");
        }
        return wait;
    }

    SourceException refused(String what, Answer answer) {
        List<String> reasons = new ArrayList<>(OperationOutcomes.issues(answer.body(), true));
        Stream.of("error", "error_description")
                .filter(key -> answer.body().path(key).isTextual())
                .forEach(key -> reasons.add(Words.quote(answer.body().get(key).asText())));
        return new SourceException(name + ": " + what + " got the status " + answer.status()
                + (reasons.isEmpty() ? "" : ": " + Words.list(reasons))
                + (answer.status() == 401 && token == null
                        ? ". Set " + BackendClient.ID + " and " + BackendClient.KEY
                        : ""));
    }

    /** An address that the server gave, which may be relative. It may not lead from HTTPS to plain HTTP, or to anything else. */
    URI resolve(URI from, @Nullable String given) {
        try {
            URI uri = given == null || given.isEmpty() ? null : from.resolve(given);
            if (uri != null
                    && uri.getHost() != null
                    && ("https".equalsIgnoreCase(uri.getScheme())
                            || ("http".equalsIgnoreCase(uri.getScheme())
                                    && "http".equalsIgnoreCase(base.getScheme())))) {
                return uri;
            }
        } catch (IllegalArgumentException e) {
            throw new SourceException(name + ": the server gave an address that is malformed");
        }
        throw new SourceException(name + ": the server gave no address, or one that is not HTTPS");
    }

    /** It takes its proxy and its trust store from Java's system properties. */
    private CloseableHttpClient client(Tries tries) {
        return HttpClients.custom()
                .useSystemProperties()
                .setConnectionManager(PoolingHttpClientConnectionManagerBuilder.create()
                        .useSystemProperties()
                        .setDefaultConnectionConfig(ConnectionConfig.custom()
                                .setConnectTimeout(Timeout.ofMinutes(1))
                                .setSocketTimeout(Timeout.of(patience.silence()))
                                .build())
                        .build())
                .setConnectionReuseStrategy((request, response, context) -> false)
                .setDefaultRequestConfig(RequestConfig.custom()
                        .setRedirectsEnabled(tries.call.form() == null)
                        .setMaxRedirects(MOST_REDIRECTS)
                        .setCircularRedirectsAllowed(true)
                        .setAuthenticationEnabled(false)
                        .setProtocolUpgradeEnabled(false)
                        .build())
                .disableCookieManagement()
                .disableContentCompression()
                .setRedirectStrategy(new DefaultRedirectStrategy() {
                    @Override
                    public URI getLocationURI(HttpRequest request, HttpResponse response, HttpContext context) {
                        return resolve(address(request), tries.latest().header("Location"));
                    }
                })
                // Each try starts before the redirects, since a link to a file's store may soon lapse.
                .disableAutomaticRetries()
                .addExecInterceptorFirst("retries", new HttpRequestRetryExec(tries))
                .addExecInterceptorAfter(ChainElement.REDIRECT.name(), "exchange", tries)
                .build();
    }

    private static URI address(HttpRequest request) {
        return URI.create(request.getScheme() + "://" + request.getAuthority() + request.getPath());
    }

    /** The tries of one call. Each reads its answer to the end, so that a body which breaks off is a failed try too. */
    private final class Tries implements ExecChainHandler, HttpRequestRetryStrategy {
        private final Call call;
        private final Instant deadline;
        private final ClassicHttpRequest request;
        private @Nullable Answer latest;
        private int failures;
        private boolean renewing;

        Tries(Call call, Instant deadline) {
            this.call = call;
            this.deadline = deadline;
            request = new BasicClassicHttpRequest(call.method(), call.uri());
            call.headers().forEach(request::setHeader);
        }

        Answer latest() {
            return Objects.requireNonNull(latest);
        }

        @Override
        public ClassicHttpResponse execute(ClassicHttpRequest hop, ExecChain.Scope scope, ExecChain chain)
                throws IOException, HttpException {
            authorise(hop);
            ClassicHttpResponse response = chain.proceed(hop, scope);
            try (InputStream body = response.getEntity() == null
                    ? InputStream.nullInputStream()
                    : response.getEntity().getContent()) {
                if (response.getCode() == 200 && call.into() != null) {
                    body.transferTo(call.into().rewrite());
                }
                latest = new Answer(response, Ndjson.parse(body.readNBytes(LARGEST_ANSWER)));
            }
            response.setEntity(null);
            return response;
        }

        /** The token does not follow a redirect to another server. */
        private void authorise(ClassicHttpRequest hop) {
            if (call.form() != null) {
                checkPrivate(hop);
                hop.setEntity(new StringEntity(
                        call.form().get(), ContentType.create(ContentType.APPLICATION_FORM_URLENCODED.getMimeType())));
            } else if (call.withToken()
                    && token != null
                    && hop.getScheme().equals(request.getScheme())
                    && hop.getAuthority().equals(request.getAuthority())) {
                checkPrivate(hop);
                hop.setHeader("Authorization", "Bearer " + token.current(BulkHttp.this, deadline));
            }
        }

        private void checkPrivate(HttpRequest hop) {
            if (!hop.getScheme().equalsIgnoreCase("https")
                    && !address(hop).getHost().matches("localhost|127(\\.\\d+){3}|\\[::1]")) {
                throw new InvalidInputException(name + ": credentials are sent only over HTTPS");
            }
        }

        @Override
        public boolean retryRequest(HttpRequest failed, IOException failure, int count, HttpContext context) {
            renewing = false;
            return ++failures < TRIES;
        }

        /** Being told to slow down does not count as a failure, nor does a token that has lapsed. */
        @Override
        public boolean retryRequest(HttpResponse response, int count, HttpContext context) {
            int status = response.getCode();
            if (status == 401 && call.withToken() && token != null && !renewing) {
                token.forget();
                renewing = true;
                return true;
            }
            renewing = false;
            boolean passing = status >= 502
                    || status == 408
                    || (status >= 400 && OperationOutcomes.isTransient(latest().body()))
                    || (status == 500 && call.into() != null);
            return status == 429 || (passing && ++failures < TRIES);
        }

        @Override
        public TimeValue getRetryInterval(HttpRequest failed, IOException failure, int count, HttpContext context) {
            return TimeValue.of(pause(null, count - 1, deadline));
        }

        @Override
        public TimeValue getRetryInterval(HttpResponse response, int count, HttpContext context) {
            return TimeValue.of(renewing ? Duration.ZERO : pause(latest().header("Retry-After"), count - 1, deadline));
        }
    }
}
