package org.countermatch.fitter;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.fit.Estimate;
import org.countermatch.core.fit.PublicEstimate;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Inbox;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.Topic;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** Stores a refit's estimates and puts their public parts on the compacted topic, in one transaction. */
@ApplicationScoped
class Publisher {
    private static final String PUBLISHED = "countermatch.estimate.published.v1";
    private static final String WITHDRAWN = "countermatch.estimate.withdrawn.v1";

    /** Under the 1 MiB that Kafka takes by default. */
    private static final int MOST_BYTES = 900_000;

    private final StatelessSession session;
    private final Outbox outbox;

    Publisher(StatelessSession session, Outbox outbox) {
        this.session = session;
        this.outbox = outbox;
    }

    /** Does nothing if another replica has published as much or more since the snapshot was read. */
    @Transactional
    void publish(FittedStudyRow snapshot, List<Estimate> estimates) {
        FittedStudyRow row = session.get(FittedStudyRow.class, snapshot.id, LockMode.PESSIMISTIC_WRITE);
        if (row == null
                || snapshot.revision < Math.max(row.firstRevision, row.fittedRevision)
                || (snapshot.revision == row.fittedRevision && snapshot.refitsAsked <= row.refitsDone)) {
            return;
        }
        row.fittedRevision = snapshot.revision;
        row.fault = null;
        row.refitsDone = Math.max(row.refitsDone, snapshot.refitsAsked);
        session.update(row);
        Set<String> removed = new TreeSet<>(currentModels(row.id));
        if (!Panel.among(row.study().variables()).isEmpty()) {
            abridgeCurrent(row.id);
        }
        session.createMutationQuery("update Estimate e set e.current = false where e.study = :study and e.current")
                .setParameter("study", row.id)
                .executeUpdate();
        int smallestCount = row.study().smallestCount();
        Study fitted = snapshot.study();
        for (Estimate estimate : estimates) {
            removed.remove(estimate.key().model());
            session.upsert(EstimateRow.current(estimate, fitted, snapshot.completeThrough));
            send(
                    row.id,
                    estimate.key().model(),
                    row.fittedRevision,
                    row.refitsDone,
                    PublicEstimate.of(estimate, smallestCount));
        }
        removed.forEach(model -> send(row.id, model, row.fittedRevision, row.refitsDone, null));
    }

    void withdrawAll(String study, long revision) {
        currentModels(study).forEach(model -> send(study, model, revision, 0, null));
    }

    /** Sends again what is current for a model, which may be that it is gone. */
    void republish(String study, String model, long revision) {
        FittedStudyRow row = session.get(FittedStudyRow.class, study, LockMode.PESSIMISTIC_WRITE);
        String record = session.createSelectionQuery(
                        "select e.record from Estimate e where e.study = :study and e.model = :model and e.current",
                        String.class)
                .setParameter("study", study)
                .setParameter("model", model)
                .getSingleResultOrNull();
        send(
                study,
                model,
                Math.max(revision, row == null ? 0 : row.fittedRevision),
                row == null ? 0 : row.refitsDone,
                record == null || row == null ? null : row.publicPart(record));
    }

    /** A whole panel's table for every revision would outgrow the study itself. An export gives any of them again. */
    private void abridgeCurrent(String study) {
        for (EstimateRow past : session.createSelectionQuery(
                        "from Estimate e where e.study = :study and e.current and e.record like '%\"analytes\":[%'",
                        EstimateRow.class)
                .setParameter("study", study)
                .getResultList()) {
            past.record = Json.write(Json.read(past.record, Estimate.class).abridged());
            session.update(past);
        }
    }

    private List<String> currentModels(String study) {
        return session.createSelectionQuery(
                        "select e.model from Estimate e where e.study = :study and e.current", String.class)
                .setParameter("study", study)
                .getResultList();
    }

    private void send(String study, String model, long revision, long refit, @Nullable Estimate estimate) {
        String key = study + "/" + model;
        outbox.send(
                Topic.ESTIMATES,
                key,
                estimate == null ? WITHDRAWN : PUBLISHED,
                key + "/" + revision + "/" + refit,
                estimate == null ? null : bounded(estimate.abridged()));
    }

    /** One that is too large goes without its matrices and lists by stratum, and says so. */
    static Object bounded(Object estimate) {
        String whole = Json.write(estimate);
        if (whole.getBytes(UTF_8).length <= MOST_BYTES) {
            return new RawValue(whole);
        }
        ObjectNode shorter = Json.read(whole, ObjectNode.class);
        List.of("covariance", "uncorrectedCovariance", "baselineHazard", "baselineOdds")
                .forEach(shorter::putArray);
        shorter.withArray("warnings")
                .add(
                        "This estimate is too large for the topic, so here it has no covariance and no baselines. Get it whole by HTTP.");
        return shorter;
    }

    @Transactional
    void recordFault(String study, Throwable cause) {
        session.createMutationQuery("update Study set fault = :fault where id = :study")
                .setParameter("fault", Inbox.FaultException.describe("refit", cause))
                .setParameter("study", study)
                .executeUpdate();
    }
}
