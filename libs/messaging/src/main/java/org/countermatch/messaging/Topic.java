package org.countermatch.messaging;

import java.util.Map;
import org.apache.kafka.common.config.TopicConfig;

/** The topics, with the settings that they are created with. */
public enum Topic {
    /** Kept without limit, so that a consumer loses nothing however long it is down. */
    COHORT_EVENTS("countermatch.cohort-events", Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1")),
    SAMPLED_SETS("countermatch.sampled-sets", Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1")),
    ESTIMATES("countermatch.estimates", Map.of(TopicConfig.CLEANUP_POLICY_CONFIG, TopicConfig.CLEANUP_POLICY_COMPACT)),
    /** The broker's own timestamps tell a replayed record from one in a topic that was made anew. */
    REGISTRY_FEED(
            "countermatch.registry-feed",
            Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1", TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG, "LogAppendTime")),
    DEAD_LETTERS("countermatch.registry-feed.dead-letters", Map.of(TopicConfig.RETENTION_MS_CONFIG, "-1"));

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

    Map<String, String> settings() {
        return settings;
    }
}
