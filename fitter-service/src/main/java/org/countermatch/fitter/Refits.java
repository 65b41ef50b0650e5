package org.countermatch.fitter;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.quarkus.narayana.jta.QuarkusTransaction;
import io.quarkus.runtime.ShutdownEvent;
import io.quarkus.scheduler.Scheduled;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.countermatch.core.Job;
import org.countermatch.core.Moment;
import org.countermatch.core.Redacted;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.Fitter;
import org.countermatch.core.fit.SampledCohort;
import org.countermatch.core.fit.analysis.FittedModel;
import org.countermatch.core.sampling.SampledSet;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.model.Model;
import org.countermatch.io.json.Json;
import org.countermatch.io.json.PeopleJson;
import org.countermatch.service.database.Sql;
import org.countermatch.service.delivery.Attempts;
import org.countermatch.service.delivery.Pipeline;
import org.eclipse.microprofile.config.inject.ConfigProperty;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Refits each study that has changed: it reads one revision, fits with no transaction open, and stores the result. */
@ApplicationScoped
class Refits {
    private static final Logger LOG = LoggerFactory.getLogger(Refits.class);
    private static final Duration BRIEF = Duration.ofSeconds(5);

    private final StatelessSession session;
    private final Sql sql;
    private final Pipeline pipeline;
    private final Publisher publisher;
    private final RefitLanes lanes;
    private final Duration longest;
    private final FitDataCache cache;
    private final Timer fitTime;

    private record Snapshot(FittedStudyRow row, Function<Model, List<Estimate>> fit, int observations) {}

    Refits(
            StatelessSession session,
            Sql sql,
            Pipeline pipeline,
            Publisher publisher,
            FitDataCache cache,
            Attempts attempts,
            MeterRegistry metrics,
            @ConfigProperty(name = "countermatch.refit-minutes") long minutes) {
        longest = Duration.ofMinutes(minutes);
        this.cache = cache;
        fitTime = metrics.timer("countermatch.fit");
        this.session = session;
        this.sql = sql;
        this.pipeline = pipeline;
        this.publisher = publisher;
        lanes = new RefitLanes(
                BRIEF,
                (study, turn) -> attempts.run("refit", study, task(study), () -> refit(study, turn)),
                publisher::recordFault);
    }

    @Scheduled(every = "${countermatch.refit-seconds}s", concurrentExecution = Scheduled.ConcurrentExecution.SKIP)
    void refitChanged() {
        cache.keepOnly(pipeline::owns);
        QuarkusTransaction.requiringNew()
                .call(() -> session.createSelectionQuery(
                                "select id from Study where revision > fittedRevision or refitsAsked > refitsDone",
                                String.class)
                        .getResultList())
                .stream()
                .filter(pipeline::owns)
                .forEach(lanes::offer);
    }

    /** Starts at once if it can. The request is stored, so otherwise the schedule takes it up. */
    void ask(String study) {
        int found = QuarkusTransaction.requiringNew()
                .call(() -> session.createMutationQuery(
                                "update Study set refitsAsked = refitsAsked + 1 where id = :study")
                        .setParameter("study", study)
                        .executeUpdate());
        if (found > 0) {
            lanes.offer(study);
        }
    }

    /** A slow refit under the study's earlier definition is of no more use. */
    void redefine(String study, long revision) {
        lanes.redefine(study, revision);
    }

    void stop(@Observes ShutdownEvent event) {
        lanes.close();
    }

    /** A refit that has had all its attempts gets new ones when the study is changed or rebuilt, or someone asks. */
    private String task(String study) {
        return String.join(
                "",
                sql.query(
                        "select md5(definition) || refits_asked from study where id = ?",
                        row -> row.getString(1),
                        study));
    }

    /** Returns false if the study was gone, or the refit had to give way. */
    private boolean refit(String id, RefitLanes.Turn turn) {
        Snapshot snapshot = QuarkusTransaction.requiringNew().call(() -> read(id));
        if (snapshot == null) {
            return false;
        }
        FittedStudyRow row = snapshot.row();
        List<Estimate> estimates = new ArrayList<>();
        for (Model model : row.study().models().values()) {
            Optional<List<Estimate>> family = fit(snapshot, model, turn);
            if (family.isEmpty() && !turn.hasTaken(longest)) {
                return false;
            }
            estimates.addAll(family.orElseGet(() -> failed(
                    snapshot,
                    model,
                    "The refit was stopped after " + longest.toMinutes() + " minutes. Simplify the study's models.")));
        }
        publisher.publish(row, estimates);
        return true;
    }

    /** Empty if it was stopped. */
    private Optional<List<Estimate>> fit(Snapshot snapshot, Model model, RefitLanes.Turn turn) {
        Timer.Sample begun = Timer.start();
        try {
            return Job.run(
                    Runtime.getRuntime().availableProcessors(),
                    Long.MAX_VALUE,
                    () -> snapshot.fit().apply(model),
                    () -> turn.isOver(snapshot.row().revision) || turn.hasTaken(longest));
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("Model {} of study {} failed", model.name(), snapshot.row().id, Redacted.of(e));
            return Optional.of(failed(
                    snapshot,
                    model,
                    "The fit failed with " + e.getClass().getSimpleName() + "; the service's log has the cause."));
        } finally {
            begun.stop(fitTime);
        }
    }

    private static List<Estimate> failed(Snapshot snapshot, Model model, String reason) {
        return List.of(Estimate.failed(
                        new Estimate.Key(snapshot.row().id, model.name(), snapshot.row().revision),
                        snapshot.observations(),
                        reason)
                .by(model.estimation().estimator()));
    }

    /** Null if the study has been erased. */
    private @Nullable Snapshot read(String id) {
        BiFunction<Long, Supplier<FitData>, FitData> cached = cache.open(id);
        sql.beginSnapshot();
        FittedStudyRow row = session.get(FittedStudyRow.class, id);
        if (row == null) {
            return null;
        }
        Study study = row.study();
        FitData data = cached.apply(row.revision, () -> load(row));
        SampledCohort sampled = new SampledCohort(
                        study,
                        data.people,
                        new Horizon(row.completeThrough == null ? null : Moment.parse(row.completeThrough)),
                        data.sets.values())
                .with(data.panels);
        return new Snapshot(
                row,
                model -> Fitter.family(sampled, model, row.revision).stream()
                        .map(FittedModel::estimate)
                        .toList(),
                data.sets.size());
    }

    private FitData load(FittedStudyRow row) {
        FitData data = new FitData(row.revision);
        data.panels = new FittedPanels(sql, row.id).load(row.study());
        Consumer<String> person = record -> PeopleJson.put(record, data.people);
        if (row.fullCohort()) {
            read("observation", row.id, person);
        } else {
            read("observation", row.id, record -> {
                SampledSet set = Json.read(record, SampledSet.class);
                data.sets.put(set.id(), set);
            });
            read("cohort_person", row.id, person);
        }
        return data;
    }

    private void read(String table, String study, Consumer<String> each) {
        sql.forEachText("select record from " + table + " where study = ?", each, study);
    }
}
