package org.countermatch.service.delivery;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.TopicConfig;

/** The topics, with the settings that they are created with. */
public enum Topic {
    COHORT_EVENTS("countermatch.cohort-events", Map.of()),
    SAMPLED_SETS("countermatch.sampled-sets", Map.of()),
    ESTIMATES("countermatch.estimates", Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT)),
    ERASURES("countermatch.erasures", Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT)),
    /** The broker's own timestamps tell a replayed record from one in a topic that was made anew. */
    REGISTRY_FEED("countermatch.registry-feed", Map.of(TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime")),
    DEAD_LETTERS("countermatch.registry-feed.dead-letters", Map.of());

    private final String topicName;

    @SuppressWarnings("ImmutableEnumChecker") // Map.of is immutable
    private final Map<String, String> settings;

    Topic(String topicName, Map<String, String> settings) {
        this.topicName = topicName;
        this.settings = settings;
    }

    public String topicName() {
        return topicName;
    }

    /** Thirty days bound how long anyone's data stays in Kafka. That limit, and any deletion, reach the disk once a segment is closed. */
    Map<String, String> settings() {
        Map<String, String> all = new HashMap<>(settings);
        all.put(
                TopicConfig.RETENTION_MS_CONFIG,
                Long.toString(Duration.ofDays(30).toMillis()));
        all.put(TopicConfig.SEGMENT_MS_CONFIG, Long.toString(Duration.ofDays(1).toMillis()));
        return all;
    }
}
