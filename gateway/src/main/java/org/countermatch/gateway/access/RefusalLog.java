package org.countermatch.gateway.access;

import jakarta.inject.Singleton;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator why tokens are refused. It never quotes a token, and nobody can fill the log through it. */
@Singleton
class RefusalLog {
    private static final Logger LOG = LoggerFactory.getLogger(RefusalLog.class);

    private final RateLimit rate = new RateLimit(1);

    void add(String why) {
        add(why, why);
    }

    /** The rate is held for each kind. */
    void add(String kind, String why) {
        if (rate.admits(kind)) {
            LOG.info("A token was refused. {}", why);
        }
    }
}
