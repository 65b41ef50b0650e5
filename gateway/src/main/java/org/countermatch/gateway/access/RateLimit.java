package org.countermatch.gateway.access;

import java.util.HashMap;
import java.util.Map;

/** A bucket for each caller, which refills at the set rate and holds five seconds' worth. */
final class RateLimit {
    private static final double BURST_SECONDS = 5;
    private static final int MOST_CALLERS = 10_000;

    private final double perSecond;
    /** By caller, the time at which the bucket will be full again. */
    private final Map<String, Double> fullAt = new HashMap<>();

    RateLimit(double perSecond) {
        this.perSecond = perSecond;
    }

    synchronized boolean admits(String caller) {
        double now = System.nanoTime() / 1e9;
        if (fullAt.size() > MOST_CALLERS) {
            fullAt.values().removeIf(time -> time < now);
        }
        double next = Math.max(now, fullAt.getOrDefault(caller, now)) + 1 / perSecond;
        if (next > now + BURST_SECONDS) {
            return false;
        }
        fullAt.put(caller, next);
        return true;
    }
}
