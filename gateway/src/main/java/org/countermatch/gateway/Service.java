package org.countermatch.gateway;

import org.countermatch.core.Words;

/** The services behind the gateway. */
enum Service {
    COHORT,
    SAMPLER,
    FITTER;

    String title() {
        return Words.camelCase(this) + "-service";
    }
}
