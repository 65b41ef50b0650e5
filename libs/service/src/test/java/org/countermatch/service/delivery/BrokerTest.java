package org.countermatch.service.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.junit.jupiter.api.Test;

class BrokerTest {
    @Test
    void aClientGetsItsOwnSettingsAndAPlugInsButNoOtherClients() {
        assertThat(new Broker(Map.of(
                                "bootstrap.servers",
                                "here",
                                "fetch.min.bytes",
                                1,
                                "oauth.client.id",
                                "us",
                                "acks",
                                "0"))
                        .settings(ProducerConfig.configNames(), Map.of(), Map.of("acks", "all")))
                .containsAllEntriesOf(Map.of("bootstrap.servers", "here", "oauth.client.id", "us", "acks", "all"))
                .doesNotContainKeys("fetch.min.bytes", "session.timeout.ms");
    }

    @Test
    void aNewTopicHasThreeReplicasWhereThereAreThreeBrokers() {
        assertThat(Broker.wanted(Topic.ESTIMATES, 5).replicationFactor()).isEqualTo((short) 3);
        assertThat(Broker.wanted(Topic.ESTIMATES, 3).configs()).containsEntry("min.insync.replicas", "2");
        assertThat(Broker.wanted(Topic.ESTIMATES, 1).replicationFactor())
                .as("the broker's default")
                .isEqualTo((short) -1);
    }
}
