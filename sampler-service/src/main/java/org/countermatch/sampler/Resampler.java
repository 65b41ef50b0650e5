package org.countermatch.sampler;

import static java.util.Objects.requireNonNull;

import io.quarkus.narayana.jta.QuarkusTransaction;
import jakarta.enterprise.context.ApplicationScoped;
import java.lang.ref.SoftReference;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.sampling.Resampling;
import org.countermatch.core.sampling.Sampler;
import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Inbox;
import org.countermatch.service.delivery.Outbox;
import org.countermatch.service.delivery.RevisionWriter;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.event.Event;
import org.countermatch.service.event.Revision;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/**
 * Applies a study's revisions to its sample. The sample in memory is only a cache: it is trusted when it is at the
 * database's revision, and is otherwise drawn again from the stored people, which gives the same sets.
 * Where an earlier release stored others, the revision puts those right too.
 */
@ApplicationScoped
class Resampler {
    private final StatelessSession session;
    private final Inbox inbox;
    private final Outbox outbox;
    private final SampleStore store;
    private final PeopleLog log;
    private final Map<String, SoftReference<Cached>> cache = new ConcurrentHashMap<>();

    /** No sampler is kept that still remembers an id which was erased. */
    private record Cached(long revision, @Nullable Sampler sampler) {}

    Resampler(StatelessSession session, Inbox inbox, Outbox outbox, SampleStore store, PeopleLog log) {
        this.log = log;
        this.session = session;
        this.inbox = inbox;
        this.outbox = outbox;
        this.store = store;
    }

    /** Returns whether there was a revision to apply. */
    boolean applyNext(String study) {
        Optional<Cached> applied = QuarkusTransaction.requiringNew().call(() -> inbox.apply(study, this::apply));
        // Only after the commit, so that a revision which was rolled back leaves no trace in memory.
        applied.filter(cached -> cached.sampler() != null)
                .ifPresent(cached -> cache.put(study, new SoftReference<>(cached)));
        return applied.isPresent();
    }

    private Cached apply(Revision revision) {
        RevisionWriter out = outbox.begin(Topic.SAMPLED_SETS, revision.study(), revision.number());
        if (revision.erases()) {
            cache.remove(revision.study());
            store.erase(revision.study());
            log.erase(revision.study());
            out.add(new Event.StudyErased(true));
            out.commit(revision.closing());
            return new Cached(revision.number(), null);
        }
        SampledStudyRow stored = session.get(SampledStudyRow.class, revision.study());
        SampledStudyRow row = stored == null ? new SampledStudyRow() : stored;
        Sampler sampler = stored == null ? new Sampler(revision.definition().orElseThrow()) : restore(stored);
        Study before = stored == null ? revision.definition().orElseThrow() : stored.study();
        Study study = revision.definition().orElse(before);
        Moment completeThrough = revision.closing().completeThrough();
        ArrivingPeople arriving = new ArrivingPeople(revision, sampler.cohort());
        Resampling resampling = sampler.update(study, arriving, new Horizon(completeThrough));
        List<String> erased = arriving.leftOut();
        List<String> records = store.write(revision, resampling, sampler);
        store.erase(revision.study(), erased, !before.design().grouped());

        row.id = revision.study();
        log.write(row, revision, arriving.records(), sampler.cohort());
        row.definition = Json.write(study);
        row.revision = revision.number();
        row.completeThrough = completeThrough == null ? null : completeThrough.toString();
        row.summary = Json.write(sampler.summary());
        row.replacedControls += resampling.replacedControls();
        session.upsert(row);

        revision.upgrade().ifPresent(out::add);
        if (revision.definition().isPresent()) {
            out.add(revision.restates() ? new Event.StudyRestated(study) : new Event.StudyDefined(study));
        }
        // The sampler makes nothing of a panel's values, and only passes them on.
        revision.analytes().forEach(out::add);
        revision.forEachReadout(out::addReadout);
        if (study.design().wholeCohort()) {
            forward(revision, sampler, before.design().wholeCohort(), out::addPerson);
        } else if (study.needsCohort()) {
            forward(revision, sampler, stored != null && before.needsCohort(), out::addToCohort);
        }
        if (revision.restates()) {
            sampler.sets().forEach(out::addSet);
        } else {
            for (int i = 0; i < records.size(); i++) {
                out.addSet(resampling.revised().get(i), records.get(i));
            }
            resampling.withdrawn().forEach(out::withdrawSet);
        }
        out.commit(revision.closing());
        return new Cached(row.revision, erased.isEmpty() ? sampler : null);
    }

    /** Passes on the revision's people, or everyone if the fitter has had none so far. */
    private static void forward(Revision revision, Sampler sampler, boolean hasHadThem, Consumer<String> out) {
        if (hasHadThem || revision.restates()) {
            revision.forEachRecord(out);
        } else {
            sampler.cohort().forEach(person -> out.accept(Json.write(person)));
        }
    }

    private Sampler restore(SampledStudyRow row) {
        SoftReference<Cached> reference = cache.remove(row.id);
        Cached cached = reference == null ? null : reference.get();
        if (cached != null && cached.revision() == row.revision) {
            return requireNonNull(cached.sampler());
        }
        Sampler sampler = Sampler.over(row.study(), log.read(row.id), row.horizon());
        sampler.publishedAs(action -> store.forEachSet(row.id, action));
        return sampler;
    }
}
