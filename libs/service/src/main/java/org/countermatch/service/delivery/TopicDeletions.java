package org.countermatch.service.delivery;

import java.time.Duration;
import org.apache.kafka.common.TopicPartition;
import org.countermatch.service.database.Sql;
import org.countermatch.service.work.Loop;
import org.jspecify.annotations.Nullable;

/** Deletes the start of a partition, which is the only way in which Kafka lets go of a message early. */
public final class TopicDeletions extends Loop {
    static final String ASK = "insert into topic_deletion values (?, ?, ?) on conflict (topic, partition)"
            + " do update set before = greatest(topic_deletion.before, excluded.before)";

    private final Sql sql;
    private final Broker broker;
    private final @Nullable String group;

    private record Due(TopicPartition partition, long before) {}

    /** With a group, nothing is deleted that it has not yet read. */
    TopicDeletions(Sql sql, Broker broker, @Nullable String group) {
        super("deletions", Duration.ofSeconds(1));
        this.sql = sql;
        this.broker = broker;
        this.group = group;
    }

    /** In the caller's transaction. */
    public static void ask(Sql sql, Topic topic, int partition, long before) {
        sql.update(ASK, topic.topicName(), partition, before);
    }

    public static long waiting(Sql sql) {
        return sql.number("select count(*) from topic_deletion");
    }

    @Override
    protected boolean step() {
        for (Due due : sql.query(
                "select topic, partition, before from topic_deletion",
                row -> new Due(new TopicPartition(row.getString(1), row.getInt(2)), row.getLong(3)))) {
            if (broker.deleteBefore(due.partition, due.before, group)) {
                sql.update(
                        "delete from topic_deletion where topic = ? and partition = ? and before = ?",
                        due.partition.topic(),
                        due.partition.partition(),
                        due.before);
            }
        }
        return false;
    }
}
