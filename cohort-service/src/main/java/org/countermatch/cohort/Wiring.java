package org.countermatch.cohort;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.countermatch.messaging.Pipeline;
import org.countermatch.messaging.Topic;

/** Connects the service to Kafka: the registry feed in, and the cohort's events out. */
@Singleton
class Wiring {
    void start(@Observes StartupEvent event, Pipeline pipeline, RegistryFeed feed) {
        pipeline.read(Topic.REGISTRY_FEED, feed::accept);
        pipeline.relay(Topic.COHORT_EVENTS, Topic.DEAD_LETTERS);
    }
}
