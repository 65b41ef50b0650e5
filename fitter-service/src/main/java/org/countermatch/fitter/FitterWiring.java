package org.countermatch.fitter;

import io.quarkus.runtime.StartupEvent;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Pipeline;
import org.countermatch.service.delivery.Topic;

/** Connects the service to Kafka: the sets in, and the estimates out. */
@Singleton
class FitterWiring {
    void start(@Observes StartupEvent event, Pipeline pipeline, Arrivals arrivals, TopicRepair repair, Sql sql) {
        pipeline.read(Topic.ESTIMATES, repair::check);
        pipeline.gauge(
                "unfitted.revisions",
                "Revisions that are stored and not yet fitted",
                () -> sql.number("select sum(revision - fitted_revision) from study"));
        pipeline.gauge(
                "failed.refits",
                "Studies whose latest refit failed",
                () -> sql.number("select count(fault) from study"));
        pipeline.consume(Topic.SAMPLED_SETS, arrivals::applyNext);
        pipeline.relay(Topic.ESTIMATES);
    }
}
