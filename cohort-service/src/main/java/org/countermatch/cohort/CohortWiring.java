package org.countermatch.cohort;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.countermatch.cohort.feed.FeedQueue;
import org.countermatch.cohort.kafka.DeadLetterErasure;
import org.countermatch.cohort.kafka.RegistryFeed;
import org.countermatch.cohort.ledger.ErasureReplay;
import org.countermatch.cohort.ledger.Upgrades;
import org.countermatch.service.delivery.Pipeline;
import org.countermatch.service.delivery.Topic;
import org.eclipse.microprofile.config.inject.ConfigProperty;

/** Connects the service to Kafka: the registry feed in, and the cohort's events out. */
@Singleton
class CohortWiring {
    void start(
            @Observes StartupEvent event,
            Pipeline pipeline,
            RegistryFeed feed,
            FeedQueue queue,
            Upgrades upgrades,
            ErasureReplay erasures,
            DeadLetterErasure deadLetters,
            @ConfigProperty(name = "countermatch.feed-paused", defaultValue = "false") boolean paused) {
        pipeline.start(erasures);
        pipeline.start(deadLetters);
        pipeline.deleteOnRequest();
        pipeline.start(upgrades);
        if (!paused) {
            pipeline.readPolls(Topic.REGISTRY_FEED, feed::accept);
            pipeline.start(feed);
        }
        pipeline.gauge(
                "feed.wait.seconds",
                "How long the oldest record of the feed has waited to take effect",
                queue::secondsWaited);
        pipeline.relayWhen(erasures::isDone, Topic.COHORT_EVENTS, Topic.DEAD_LETTERS, Topic.ERASURES);
    }
}
