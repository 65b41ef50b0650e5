package org.countermatch.fitter;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.countermatch.service.work.StudyWorkers;

/**
 * Decides when each study is refitted, and when a refit has to stop. One that turns out slow while others wait is stopped, and done in a lane
 * for slow ones, so that those hold up only each other.
 */
final class RefitLanes implements AutoCloseable {
    private static final int QUICK_THREADS = 4;
    private static final int SLOW_THREADS = 2;

    private final Duration brief;
    private final BiConsumer<String, Turn> refit;
    private final StudyWorkers quick;
    private final StudyWorkers slow;
    private final Set<String> slowStudies = ConcurrentHashMap.newKeySet();

    /** By study, the latest revision that changed its models or erased it. */
    private final Map<String, Long> redefined = new ConcurrentHashMap<>();

    /** A refit is never stopped while it is still {@code brief}. */
    RefitLanes(Duration brief, BiConsumer<String, Turn> refit, BiConsumer<String, Throwable> onFailure) {
        this.brief = brief;
        this.refit = refit;
        quick = new StudyWorkers("refit", QUICK_THREADS, study -> take(study, true), onFailure);
        slow = new StudyWorkers("refit", SLOW_THREADS, study -> take(study, false), onFailure);
    }

    /** One study's time in a lane. */
    final class Turn {
        private final String study;
        private final boolean inQuickLane;
        private final long begun = System.nanoTime();
        private boolean superseded;

        private Turn(String study, boolean inQuickLane) {
            this.study = study;
            this.inQuickLane = inQuickLane;
        }

        boolean hasTaken(Duration time) {
            return System.nanoTime() - begun > time.toNanos();
        }

        /** Whether a refit of this revision has to give up. It will be offered again. */
        boolean isOver(long revision) {
            superseded = redefined.getOrDefault(study, 0L) > revision;
            return hasTaken(brief) && (superseded || (inQuickLane && quick.anyWaiting()));
        }
    }

    synchronized void offer(String study) {
        if (!quick.has(study) && !slow.has(study)) {
            (slowStudies.contains(study) ? slow : quick).offer(study, () -> {});
        }
    }

    /** The study may now have only quick models, so it starts afresh. */
    void redefine(String study, long revision) {
        redefined.put(study, revision);
        slowStudies.remove(study);
    }

    @Override
    public void close() {
        quick.close();
        slow.close();
    }

    private void take(String study, boolean inQuickLane) {
        Turn turn = new Turn(study, inQuickLane);
        try {
            refit.accept(study, turn);
        } finally {
            if (turn.hasTaken(brief) && !turn.superseded) {
                slowStudies.add(study);
            } else {
                slowStudies.remove(study);
            }
        }
    }
}
