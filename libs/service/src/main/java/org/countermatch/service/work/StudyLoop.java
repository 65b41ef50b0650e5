package org.countermatch.service.work;

import java.time.Duration;
import java.util.Collection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;

/** A loop that finds the studies for which work waits, and gives each a turn with a worker. */
public abstract class StudyLoop extends Loop {
    private static final int THREADS = 4;

    private final StudyWorkers workers;
    private final Set<String> advanced = ConcurrentHashMap.newKeySet();

    protected StudyLoop(String name, String job, BiConsumer<String, Throwable> onFailure) {
        super(name, Duration.ofMillis(500));
        workers = new StudyWorkers(
                job,
                THREADS,
                study -> {
                    if (work(study)) {
                        advanced.add(study);
                    }
                },
                onFailure);
    }

    protected abstract Collection<String> due();

    /** One turn at a study. Returns whether it did anything. */
    protected abstract boolean work(String study);

    @Override
    protected boolean step() {
        for (String study : due()) {
            // Looking again at once after finding nothing would spin while another replica has the study.
            workers.offer(study, () -> {
                if (advanced.remove(study)) {
                    wake();
                }
            });
        }
        return false;
    }

    @Override
    public void close() {
        super.close();
        workers.close();
    }
}
