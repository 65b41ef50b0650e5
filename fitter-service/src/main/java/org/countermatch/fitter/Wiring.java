package org.countermatch.fitter;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.countermatch.messaging.Pipeline;
import org.countermatch.messaging.Topic;

/** Connects the service to Kafka: the sets in, and the estimates out. */
@Singleton
class Wiring {
    void start(@Observes StartupEvent event, Pipeline pipeline, Arrivals arrivals) {
        pipeline.consume(Topic.SAMPLED_SETS, arrivals::applyNext);
        pipeline.relay(Topic.ESTIMATES);
    }
}
