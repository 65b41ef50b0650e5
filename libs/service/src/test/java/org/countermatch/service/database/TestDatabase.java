package org.countermatch.service.database;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.countermatch.service.testing.Stores;

/** A PostgreSQL of the test's own, with this module's tables. */
public final class TestDatabase implements AutoCloseable {
    private final EmbeddedPostgres postgres = Stores.startPostgres();
    public final Sql sql = new Sql(postgres.getPostgresDatabase());

    public TestDatabase() throws IOException {
        try (Stream<Path> migrations = Files.list(Path.of("src/main/resources/db/messaging"))) {
            for (Path migration : migrations
                    .sorted(Comparator.comparing(file ->
                            Integer.valueOf(file.getFileName().toString().replaceAll("^V|__.*", ""))))
                    .toList()) {
                sql.update(Files.readString(migration));
            }
        }
    }

    @Override
    public void close() throws IOException {
        postgres.close();
    }
}
