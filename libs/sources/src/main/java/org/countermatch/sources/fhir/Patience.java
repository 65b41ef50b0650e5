package org.countermatch.sources.fhir;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How long a server is waited for.
 *
 * @param shortest of the waits between two requests
 * @param silence after which an answer counts as broken off
 */
record Patience(Duration shortest, Duration silence) {
    static final Patience USUAL = new Patience(Duration.ofMillis(250), Duration.ofMinutes(5));

    private static final Duration LONGEST_OWN = Duration.ofMinutes(1);
    private static final Duration LONGEST_ASKED = Duration.ofHours(1);

    /** As long as the header Retry-After asks, or else twice as long as the last time. */
    Duration next(@Nullable String retryAfter, int earlierWaits) {
        Duration asked = retryAfter == null ? null : asked(retryAfter.strip());
        return asked == null
                ? upTo(LONGEST_OWN, shortest.multipliedBy(1L << Math.min(earlierWaits, 10)))
                : upTo(LONGEST_ASKED, asked);
    }

    private Duration upTo(Duration longest, Duration wait) {
        return Collections.min(List.of(longest, Collections.max(List.of(shortest, wait))));
    }

    /** Seconds, or an HTTP date. Null if it is neither. */
    private static @Nullable Duration asked(String retryAfter) {
        try {
            return retryAfter.matches("\\d{1,9}")
                    ? Duration.ofSeconds(Long.parseLong(retryAfter))
                    : Duration.between(
                            Instant.now(), DateTimeFormatter.RFC_1123_DATE_TIME.parse(retryAfter, Instant::from));
        } catch (DateTimeException e) {
            return null;
        }
    }
}
