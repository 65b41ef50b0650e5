package org.countermatch.service.work;

import jakarta.enterprise.context.ApplicationScoped;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Liveness;
import org.eclipse.microprofile.health.Readiness;

/**
 * Fails when a consumer or a relay has died or is stuck. One that is waiting out a database or a broker that is down is
 * healthy: a restart would not help it, and uploads can still be taken while the broker is away.
 */
public final class LoopHealth {
    private LoopHealth() {}

    /** Takes a replica out of service. The limit is well above the time for which a step may wait on the broker. */
    @Readiness
    @ApplicationScoped
    public static class Ready implements HealthCheck {
        @Override
        public HealthCheckResponse call() {
            return check("loops are turning", Duration.ofMinutes(4));
        }
    }

    /** Has a replica restarted. */
    @Liveness
    @ApplicationScoped
    public static class Alive implements HealthCheck {
        @Override
        public HealthCheckResponse call() {
            return check("loops are alive", Duration.ofMinutes(15));
        }
    }

    static HealthCheckResponse check(String name, Duration patience) {
        List<String> stuck = Loop.stuck(patience);
        return new HealthCheckResponse(
                name,
                stuck.isEmpty() ? HealthCheckResponse.Status.UP : HealthCheckResponse.Status.DOWN,
                stuck.isEmpty() ? Optional.empty() : Optional.of(Map.of("stuck", String.join(", ", stuck))));
    }
}
