package org.countermatch.sampler;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.countermatch.messaging.Pipeline;
import org.countermatch.messaging.Topic;

/** Connects the service to Kafka: the cohort's events in, and the sets out. */
@Singleton
class Wiring {
    void start(@Observes StartupEvent event, Pipeline pipeline, Resampler resampler) {
        pipeline.consume(Topic.COHORT_EVENTS, resampler::applyNext);
        pipeline.relay(Topic.SAMPLED_SETS);
    }
}
