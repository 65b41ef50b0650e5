package org.countermatch.service.delivery;

import java.util.Collection;
import java.util.Set;
import java.util.function.Predicate;
import org.countermatch.service.work.StudyLoop;

/** Reads a topic into the inbox, and has each study's revisions applied in order as they become whole. A replica takes the studies of its own partitions, so that each study stays in one memory; the inbox's lock covers a rebalance. */
public final class RevisionConsumer extends StudyLoop {
    private final Inbox inbox;
    private final TopicReader reader;
    private final Predicate<String> applyNext;

    /** {@code applyNext} takes a study's next revision from the inbox and applies it, and says whether there was one. */
    public RevisionConsumer(Inbox inbox, Broker broker, Topic topic, String group, Predicate<String> applyNext) {
        super("inbox", "revision", inbox::recordFault);
        this.inbox = inbox;
        this.applyNext = applyNext;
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
    protected Collection<String> due() {
        return inbox.due(reader.assigned());
    }

    @Override
    protected boolean work(String study) {
        return applyNext.test(study);
    }

    @Override
    public void close() {
        reader.close();
        super.close();
    }
}
