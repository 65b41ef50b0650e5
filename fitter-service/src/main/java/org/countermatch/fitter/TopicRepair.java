package org.countermatch.fitter;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.enterprise.context.ApplicationScoped;
import jakarta.transaction.Transactional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.hibernate.StatelessSession;

/**
 * Reads the estimate topic back. A relay that froze with a message in hand sends it on waking, after newer ones, and
 * compaction would then keep the old one. When a key goes backwards, this publishes what is current again.
 */
@ApplicationScoped
class TopicRepair {
    private static final Pattern EVENT_ID = Pattern.compile("([^/]+)/(.+)/(\\d{1,18})/\\d+");

    private final StatelessSession session;
    private final Publisher publisher;

    TopicRepair(StatelessSession session, Publisher publisher) {
        this.session = session;
        this.publisher = publisher;
    }

    @Transactional
    void check(ConsumerRecord<byte[], byte[]> record) {
        Header header = record.headers().lastHeader("ce_id");
        Matcher id = EVENT_ID.matcher(
                header == null || header.value() == null ? "" : new String(header.value(), UTF_8).replace('\0', '/'));
        if (!id.matches()) {
            return;
        }
        long revision = Long.parseLong(id.group(3));
        long highest = session.createNativeQuery(
                        "insert into published values (:key, :revision) on conflict (key)"
                                + " do update set revision = greatest(published.revision, excluded.revision) returning revision",
                        Long.class)
                .setParameter("key", id.group(1) + "/" + id.group(2))
                .setParameter("revision", revision)
                .getSingleResult();
        if (revision < highest) {
            publisher.republish(id.group(1), id.group(2), highest);
        }
    }
}
