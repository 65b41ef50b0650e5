package org.countermatch.service.delivery;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.runtime.StartupEvent;
import io.smallrye.common.annotation.Identifier;
import jakarta.enterprise.context.Destroyed;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import jakarta.transaction.TransactionScoped;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.countermatch.service.database.DatabaseWatch;
import org.countermatch.service.database.Sql;
import org.countermatch.service.work.Loop;
import org.countermatch.service.work.StudyWorkers;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.jspecify.annotations.Nullable;

/** The place in the pipeline of a service that has a database: it runs the service's loops, and stops them with it. */
@Singleton
public class Pipeline {
    private final String service;
    private final Sql sql;
    private final Broker broker;
    private final Attempts attempts;
    private final DatabaseWatch watch;
    private final MeterRegistry metrics;
    private final List<Loop> loops = new CopyOnWriteArrayList<>();

    Pipeline(
            @ConfigProperty(name = "quarkus.application.name") String service,
            DataSource database,
            @ConfigProperty(name = "countermatch.stale-seconds", defaultValue = "30") long staleSeconds,
            @Identifier("default-kafka-broker") Map<String, Object> kafka,
            MeterRegistry metrics) {
        this.metrics = metrics;
        this.service = service;
        sql = new Sql(database);
        broker = new Broker(kafka);
        attempts = new Attempts(sql, Runtime.getRuntime().maxMemory());
        watch = new DatabaseWatch(database, Duration.ofSeconds(staleSeconds));
    }

    void watch(@Observes StartupEvent event) {
        start(watch);
        gauge(
                "longest.job.seconds",
                "How long this replica has been at one revision, refit or record",
                () -> StudyWorkers.longestInHand().toSeconds());
    }

    /** Sends the outbox, whose messages are for these topics. */
    public void relay(Topic... topics) {
        relayWhen(() -> true, topics);
    }

    /** Sends the outbox once that is allowed. */
    public void relayWhen(BooleanSupplier allowed, Topic... topics) {
        start(new Relay(sql, broker, service, allowed, topics));
        gauge("outbox.depth", "Messages that wait to be sent", () -> sql.number("select count(*) from outbox"));
        gauge(
                "set.aside",
                "Keys that lack a message which was too large for the broker",
                () -> sql.number("select count(*) from set_aside"));
        gauge(
                "revisions",
                "The sum of the revisions that this service has reached in each study",
                () -> sql.number("select sum(revision) from study"));
    }

    /** {@code applyNext} takes a study's next revision from the inbox and applies it, and says whether there was one. */
    public void consume(Topic topic, Predicate<String> applyNext) {
        start(new RevisionConsumer(
                inbox(),
                broker,
                topic,
                group(),
                study -> attempts.run(
                        "revision", study, "after " + inbox().latestRestatement(study), () -> applyNext.test(study))));
        startDeletions(group());
        gauge("lag.revisions", "Revisions that have arrived and are not yet applied", inbox()::waitingRevisions);
        gauge("stopped.studies", "Studies whose next revision cannot be applied", inbox()::stoppedStudies);
    }

    /** Carries out the deletions that are asked for in a topic that this service writes. */
    public void deleteOnRequest() {
        startDeletions(null);
    }

    private void startDeletions(@Nullable String reader) {
        start(new TopicDeletions(sql, broker, reader));
        gauge("pending.deletions", "Partitions that still hold erased data", () -> TopicDeletions.waiting(sql));
    }

    /** Hands over all that a topic holds now, and returns. */
    public void readWhole(Topic topic, Consumer<ConsumerRecord<byte[], byte[]>> handler) {
        broker.readWhole(topic, handler);
    }

    /** Whether a study's revisions come to this replica. */
    public boolean owns(String study) {
        return loops.stream()
                .anyMatch(loop -> loop instanceof RevisionConsumer consumer
                        && consumer.partitions().contains(inbox().partition(study)));
    }

    /** A figure that is read at each scrape. Where it comes from the database, every replica reports the same. */
    public void gauge(String name, String description, Supplier<Number> value) {
        Gauge.builder("countermatch." + name, value)
                .description(description)
                .tag("stage", service)
                .register(metrics);
    }

    /** Hands over each record of a topic that is not made of revisions, at least once. */
    public void read(Topic topic, Consumer<ConsumerRecord<byte[], byte[]>> handler) {
        readPolls(topic, records -> records.forEach(handler));
    }

    /** Hands over the records of a topic that is not made of revisions, a poll at a time and at least once. */
    public void readPolls(Topic topic, Consumer<ConsumerRecords<byte[], byte[]>> handler) {
        start(new TopicReader(broker, topic, group() + (topic == Topic.ESTIMATES ? ".estimates" : ""), handler));
    }

    @Produces
    @Singleton
    Sql sql() {
        return sql;
    }

    @Produces
    @Singleton
    Attempts attempts() {
        return attempts;
    }

    @Produces
    @Singleton
    Outbox outbox() {
        return new Outbox(sql);
    }

    @Produces
    @Singleton
    Inbox inbox() {
        return new Inbox(sql);
    }

    /** Any transaction may have filled the outbox. */
    void afterTransaction(@Observes @Destroyed(TransactionScoped.class) Object event) {
        loops.stream().filter(Relay.class::isInstance).forEach(Loop::wake);
    }

    void stop(@Observes ShutdownEvent event) {
        loops.forEach(Loop::close);
    }

    private String group() {
        return "countermatch." + service;
    }

    /** Runs a loop until the service stops. */
    public void start(Loop loop) {
        loops.add(loop);
        loop.start();
    }
}
