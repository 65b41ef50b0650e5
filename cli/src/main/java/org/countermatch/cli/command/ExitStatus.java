package org.countermatch.cli.command;

import java.util.List;
import org.countermatch.core.fit.Estimate;

/** The exit status of a command that has fitted models. */
public final class ExitStatus {
    private ExitStatus() {}

    /** 1 if some model failed or did not converge. One that waits for data is no failure, and nor is one with a bound to report. */
    public static int of(List<Estimate> estimates) {
        return estimates.stream()
                        .map(Estimate::status)
                        .anyMatch(status -> status == Estimate.Status.FAILED || status == Estimate.Status.NOT_CONVERGED)
                ? 1
                : 0;
    }
}
