package org.countermatch.messaging;

import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;

/** Reads a topic into the inbox, and has each study's revisions applied in order as they become whole. A replica takes the studies of its own partitions, so that each study stays in one memory; the inbox's lock covers a rebalance. */
public final class RevisionConsumer extends Loop {
    private final Inbox inbox;
    private final TopicReader reader;
    private final StudyWorkers workers;
    private final Set<String> applied = ConcurrentHashMap.newKeySet();

    /** {@code applyNext} takes a study's next revision from the inbox and applies it, and says whether there was one. */
    public RevisionConsumer(Inbox inbox, Broker broker, Topic topic, String group, Predicate<String> applyNext) {
        super("inbox", Duration.ofMillis(500));
        this.inbox = inbox;
        workers = new StudyWorkers(
                "revision",
                study -> {
                    if (applyNext.test(study)) {
                        applied.add(study);
                    }
                },
                inbox::recordFault);
        reader = new TopicReader(broker, topic, group, records -> {
            inbox.file(records);
            wake();
        });
    }

    @Override
    public void start() {
        reader.start();
        super.start();
    }

    Set<Integer> partitions() {
        return reader.assigned();
    }

    @Override
    protected boolean step() {
        for (String study : inbox.due(reader.assigned())) {
            // Looking again at once after finding nothing would spin while another replica has the study.
            workers.offer(study, () -> {
                if (applied.remove(study)) {
                    wake();
                }
            });
        }
        return false;
    }

    @Override
    public void close() {
        reader.close();
        super.close();
        workers.close();
    }
}
