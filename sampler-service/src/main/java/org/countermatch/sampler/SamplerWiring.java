package org.countermatch.sampler;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.countermatch.service.delivery.Pipeline;
import org.countermatch.service.delivery.Topic;

/** Connects the service to Kafka: the cohort's events in, and the sets out. */
@Singleton
class SamplerWiring {
    void start(@Observes StartupEvent event, Pipeline pipeline, Resampler resampler) {
        pipeline.consume(Topic.COHORT_EVENTS, resampler::applyNext);
        pipeline.relay(Topic.SAMPLED_SETS);
    }
}
