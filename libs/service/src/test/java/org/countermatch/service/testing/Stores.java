package org.countermatch.service.testing;

import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.eclipse.microprofile.config.ConfigProvider;

/** Starts PostgreSQL and Kafka once for all the tests of a service, and points the service at them. */
public final class Stores implements QuarkusTestResourceLifecycleManager {
    static final String TOKEN = "the-token-of-the-gateway";

    private EmbeddedPostgres postgres;
    private TestBroker kafka;

    /** From the same binaries as the local stack's, and with its locale. */
    public static EmbeddedPostgres startPostgres() {
        try {
            return EmbeddedPostgres.builder()
                    .setLocaleConfig("locale", "C")
                    .setPGStartupWait(StudyApi.PATIENCE)
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public Map<String, String> start() {
        CompletableFuture<EmbeddedPostgres> starting = CompletableFuture.supplyAsync(Stores::startPostgres);
        try {
            kafka = new TestBroker();
        } catch (Exception e) {
            throw new IllegalStateException("Kafka did not start", e);
        }
        postgres = starting.join();
        return Map.of(
                "quarkus.datasource.jdbc.url",
                postgres.getJdbcUrl("postgres", "postgres"),
                "quarkus.datasource.jdbc.max-size",
                "20",
                "kafka.bootstrap.servers",
                kafka.address,
                "countermatch.service-token",
                TOKEN);
    }

    @Override
    public void stop() {
        try {
            kafka.close();
            postgres.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Topics topics() {
        return new Topics(Map.of("bootstrap.servers", setting("kafka.bootstrap.servers")));
    }

    public static Database database() {
        return new Database(setting("quarkus.datasource.jdbc.url"));
    }

    private static String setting(String name) {
        return ConfigProvider.getConfig().getValue(name, String.class);
    }
}
