package org.countermatch.gateway.access;

import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.CachingJWKSetSource;
import com.nimbusds.jose.jwk.source.JWKSetBasedJWKSource;
import com.nimbusds.jose.jwk.source.JWKSetCacheRefreshEvaluator;
import com.nimbusds.jose.jwk.source.JWKSetSource;
import com.nimbusds.jose.jwk.source.JWKSetUnavailableException;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.jwk.source.OutageTolerantJWKSetSource;
import com.nimbusds.jose.jwk.source.RateLimitReachedException;
import com.nimbusds.jose.jwk.source.RateLimitedJWKSetSource;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The provider's keys. Nimbus keeps them, fetches them again when a token names another, and outlasts a provider that is down. Its own
 * fetch passes over Cache-Control, so ours reads that: {@code IssuerTest} has a provider withdraw a key that it gave for a second.
 */
final class IssuerKeys implements JWKSource<SecurityContext> {
    private static final Duration USUAL_LIFE = Duration.ofHours(1);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(10);
    private static final Duration BETWEEN_FETCHES = Duration.ofMillis(500);
    private static final Pattern MAX_AGE = Pattern.compile("(?i)\\bmax-age=([1-9]\\d{0,8})\\b");

    /** Requests wait for a fetch, so a provider that is silent gets one short try. */
    private static final int SILENT_MILLISECONDS = 3000;

    private final Fetch fetch;
    private final JWKSource<SecurityContext> kept;

    IssuerKeys(URI address) {
        fetch = new Fetch(address);
        JWKSetSource<SecurityContext> source = new RateLimitedJWKSetSource<>(
                new OutageTolerantJWKSetSource<>(fetch, Long.MAX_VALUE, null), BETWEEN_FETCHES.toMillis(), null);
        kept = new JWKSetBasedJWKSource<>(
                new CachingJWKSetSource<>(source, USUAL_LIFE.toMillis(), AFTER_FAILURE.toMillis(), null) {
                    @Override
                    public long getTimeToLive() {
                        return (fetch.failed ? AFTER_FAILURE : fetch.life).toMillis();
                    }
                });
    }

    /** While the provider is down, a key that is not known says nothing about a token. */
    @Override
    public List<JWK> get(JWKSelector wanted, SecurityContext context) throws KeySourceException {
        List<JWK> keys;
        try {
            keys = kept.get(wanted, context);
        } catch (RateLimitReachedException justFetched) {
            keys = List.of();
        }
        if (keys.isEmpty() && fetch.failed) {
            throw new JWKSetUnavailableException("its keys could not be fetched");
        }
        return keys;
    }

    private static final class Fetch implements JWKSetSource<SecurityContext> {
        private final URI address;
        private volatile Duration life = USUAL_LIFE;
        private volatile boolean failed;

        Fetch(URI address) {
            this.address = address;
        }

        @Override
        public JWKSet getJWKSet(JWKSetCacheRefreshEvaluator evaluator, long now, SecurityContext context)
                throws JWKSetUnavailableException {
            HTTPRequest request = new HTTPRequest(HTTPRequest.Method.GET, address);
            request.setConnectTimeout(SILENT_MILLISECONDS);
            request.setReadTimeout(SILENT_MILLISECONDS);
            try {
                HTTPResponse answer = request.send();
                answer.ensureStatusCode(HTTPResponse.SC_OK);
                JWKSet keys = JWKSet.parse(String.valueOf(answer.getBody()));
                Matcher given = MAX_AGE.matcher(String.valueOf(answer.getCacheControl()));
                life = given.find() ? Duration.ofSeconds(Long.parseLong(given.group(1))) : USUAL_LIFE;
                failed = false;
                return keys;
            } catch (IOException | ParseException | java.text.ParseException e) {
                failed = true;
                throw new JWKSetUnavailableException("its keys could not be fetched: " + e.getMessage(), e);
            }
        }

        @Override
        public void close() {}
    }
}
