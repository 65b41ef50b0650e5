package org.countermatch.service.work;

import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.util.Optional;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;

/** Has a replica restarted whose worker has been at one revision or refit for far longer than any should take. */
@Liveness
@ApplicationScoped
public class WorkerHealth implements HealthCheck {
    private final Duration patience;

    WorkerHealth(@ConfigProperty(name = "countermatch.stuck-minutes", defaultValue = "120") long minutes) {
        patience = Duration.ofMinutes(minutes);
    }

    @Override
    public HealthCheckResponse call() {
        return new HealthCheckResponse(
                "workers are finishing",
                StudyWorkers.longestInHand().compareTo(patience) > 0
                        ? HealthCheckResponse.Status.DOWN
                        : HealthCheckResponse.Status.UP,
                Optional.empty());
    }
}
