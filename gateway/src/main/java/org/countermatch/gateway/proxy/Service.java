package org.countermatch.gateway.proxy;

import org.countermatch.core.Words;

/** The services behind the gateway. */
public enum Service {
    COHORT,
    SAMPLER,
    FITTER;

    public String title() {
        return Words.camelCase(this) + "-service";
    }
}
