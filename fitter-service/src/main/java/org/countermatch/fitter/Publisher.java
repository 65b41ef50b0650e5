package org.countermatch.fitter;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.countermatch.core.fit.Estimate;
import org.countermatch.messaging.Outbox;
import org.countermatch.messaging.Topic;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** Stores a refit's estimates and puts them on the compacted topic, in one transaction. */
@ApplicationScoped
class Publisher {
    private static final String PUBLISHED = "countermatch.estimate.published.v1";
    private static final String WITHDRAWN = "countermatch.estimate.withdrawn.v1";

    private final StatelessSession session;
    private final Outbox outbox;

    Publisher(StatelessSession session, Outbox outbox) {
        this.session = session;
        this.outbox = outbox;
    }

    /** Does nothing if another replica has published as much or more since the snapshot was read. */
    @Transactional
    void publish(StudyRow snapshot, List<Estimate> estimates) {
        StudyRow row = session.get(StudyRow.class, snapshot.id, LockMode.PESSIMISTIC_WRITE);
        if (snapshot.revision < row.fittedRevision
                || (snapshot.revision == row.fittedRevision && snapshot.refitsAsked <= row.refitsDone)) {
            return;
        }
        row.fittedRevision = snapshot.revision;
        row.refitsDone = Math.max(row.refitsDone, snapshot.refitsAsked);
        session.update(row);
        Set<String> removed = new TreeSet<>(session.createSelectionQuery(
                        "select e.model from Estimate e where e.study = :study and e.current", String.class)
                .setParameter("study", row.id)
                .getResultList());
        session.createMutationQuery("update Estimate e set e.current = false where e.study = :study and e.current")
                .setParameter("study", row.id)
                .executeUpdate();
        for (Estimate estimate : estimates) {
            removed.remove(estimate.model());
            session.upsert(EstimateRow.current(estimate));
            send(row, estimate.model(), PUBLISHED, estimate);
        }
        removed.forEach(model -> send(row, model, WITHDRAWN, null));
    }

    private void send(StudyRow row, String model, String type, @Nullable Estimate estimate) {
        String key = row.id + "/" + model;
        outbox.send(Topic.ESTIMATES, key, type, key + "/" + row.fittedRevision + "/" + row.refitsDone, estimate);
    }
}
