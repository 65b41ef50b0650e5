package org.countermatch.fitter;

import jakarta.enterprise.context.ApplicationScoped;
import java.lang.ref.SoftReference;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each study's data between refits, so that a refit reads only what has changed. It is only a cache: the data is used
 * if every revision since has passed through here, and is otherwise read again from the database.
 */
@ApplicationScoped
class FitDataCache {
    /** With more changes than this waiting, reading the data again costs no more. */
    private static final long MOST_WAITING = 50_000;

    private final Map<String, SoftReference<Kept>> studies = new ConcurrentHashMap<>();

    /** Only the study's one refit touches the data, so revisions wait beside it. */
    private static final class Kept {
        final NavigableMap<Long, FitData.Delta> waiting = new ConcurrentSkipListMap<>();
        final AtomicLong waitingSize = new AtomicLong();

        volatile @Nullable FitData data;
    }

    /** Follows the commit of a revision. With null, the data has to be read again, and none of it is kept. */
    void arrived(String study, long revision, FitData.@Nullable Delta delta) {
        Kept kept = find(study);
        if (delta == null || kept == null || kept.waitingSize.addAndGet(delta.size()) > MOST_WAITING) {
            studies.remove(study);
        } else {
            kept.waiting.put(revision, delta);
        }
    }

    /**
     * Has to be called before the refit takes its snapshot, so that an erasure during the refit removes what that reads.
     * Returns how to get the data at a revision, given how to read it.
     */
    BiFunction<Long, Supplier<FitData>, FitData> open(String study) {
        Kept fresh = new Kept();
        Kept kept = Objects.requireNonNullElse(
                studies.compute(
                                study,
                                (id, known) ->
                                        known == null || known.get() == null ? new SoftReference<>(fresh) : known)
                        .get(),
                fresh);
        return (revision, read) -> {
            FitData data = kept.data;
            kept.data = null;
            NavigableMap<Long, FitData.Delta> due = kept.waiting.headMap(revision, true);
            for (var next = due.pollFirstEntry(); next != null; next = due.pollFirstEntry()) {
                kept.waitingSize.addAndGet(-next.getValue().size());
                if (data != null && next.getKey() == data.revision + 1) {
                    data.advance(next.getValue());
                }
            }
            FitData current = data != null && data.revision == revision ? data : read.get();
            kept.data = current;
            return current;
        };
    }

    /** Forgets the studies that have moved to another replica, which alone hears of their erasures. */
    void keepOnly(Predicate<String> owned) {
        studies.keySet().removeIf(owned.negate());
    }

    private @Nullable Kept find(String study) {
        SoftReference<Kept> reference = studies.get(study);
        return reference == null ? null : reference.get();
    }
}
