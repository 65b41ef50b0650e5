package org.countermatch.sources;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.intake.StudyFiles;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.Delivery;
import org.countermatch.sources.delivery.Request;
import org.countermatch.sources.omop.CdmConnection;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A CDM in PostgreSQL at a size that once stalled it, and in an engine that refuses our transaction settings. */
class CdmDatabasesIT {
    private static final String CODES = "codes: {bleed: {concepts: [1]}, drug: [M01]}";
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** Maven puts it there, off the class path, as a user's driver is. */
    private static final Path SQLITE = Path.of("target/sqlite-jdbc.jar");

    private static EmbeddedPostgres postgres;

    @BeforeAll
    static void start() throws IOException {
        postgres = EmbeddedPostgres.builder()
                .setLocaleConfig("locale", "C")
                .setPGStartupWait(PATIENCE)
                .start();
    }

    @AfterAll
    static void stop() throws IOException {
        postgres.close();
    }

    private static String address() {
        return "jdbc:postgresql://127.0.0.1:" + postgres.getPort() + "/postgres";
    }

    private static Map<String, String> environment(String schemas) {
        return Map.of("COUNTERMATCH_SOURCE_USER", "postgres", CdmConnection.SCHEMA, schemas);
    }

    private static Delivery deliver(String address, Map<String, String> environment) throws Exception {
        CodeFilter filter =
                StudyFiles.read(Source.of("study", CODES.getBytes(UTF_8)), "s").codes();
        return Sources.at(address, environment)
                .orElseThrow()
                .deliver(new Request("cdm", Request.Scope.EVERYTHING, filter, null, step -> {}));
    }

    private static List<String> rows(Delivery.Part part) throws IOException {
        return new String(part.content().open().readAllBytes(), UTF_8)
                .lines()
                .skip(1)
                .toList();
    }

    /** Of 400 people, 100 have a descendant of the concept 1, and 200 the drug. Most rows have neither. */
    private static void fill(Connection cdm, String schema, int descendants) {
        String numbers =
                " as with recursive t(n) as (select 1 union all select n + 1 from t where n < %d) select %s from t";
        List.of(
                        "person" + numbers.formatted(400, "n as person_id, 1950 as year_of_birth"),
                        "observation_period"
                                + numbers.formatted(
                                        400,
                                        "n as person_id, '2000-01-01' as observation_period_start_date, '2019-12-31' as observation_period_end_date"),
                        "concept_ancestor"
                                + numbers.formatted(
                                        descendants, "1 as ancestor_concept_id, 10 * n as descendant_concept_id"),
                        "condition_occurrence"
                                + numbers.formatted(
                                        descendants,
                                        "n as condition_occurrence_id, 1 + n % 400 as person_id, case when n <= 100 then 10 * n else 10 * n + 1 end as condition_concept_id,"
                                                + " 0 as condition_source_concept_id, (2001 + n % 18) || '-03-04' as condition_start_date"),
                        "drug_exposure"
                                + numbers.formatted(
                                        200,
                                        "n as drug_exposure_id, 2 * n as person_id, 0 as drug_concept_id, 'M01.A' as drug_source_value, '2000-06-01' as drug_exposure_start_date"))
                .forEach(table -> execute(cdm, "create table " + schema + "." + table));
    }

    private static void execute(Connection connection, String sql) {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    private static int sleeping(Connection cdm) throws SQLException {
        try (Statement statement = cdm.createStatement();
                ResultSet count =
                        statement.executeQuery("select count(*) from pg_stat_activity where wait_event = 'PgSleep'")) {
            count.next();
            return count.getInt(1);
        }
    }

    @Test
    void postgresqlWithManyDescendantsAndSqliteThroughItsDriverGiveTheSameTables(@TempDir Path folder)
            throws Exception {
        String sqlite = "jdbc:sqlite:" + folder.resolve("cdm.db");
        try (URLClassLoader jar = new URLClassLoader(new URL[] {SQLITE.toUri().toURL()});
                Connection cdm = ((Driver) jar.loadClass("org.sqlite.JDBC")
                                .getConstructor()
                                .newInstance())
                        .connect(sqlite, new Properties())) {
            fill(cdm, "main", 1000);
        }
        try (Connection cdm = postgres.getPostgresDatabase().getConnection()) {
            execute(cdm, "create schema large; create schema vocabulary");
            fill(cdm, "large", 400_000);
            execute(
                    cdm,
                    "analyze large.concept_ancestor, large.condition_occurrence; alter table large.concept_ancestor set schema vocabulary");
        }
        assertThatThrownBy(() -> deliver(sqlite, Map.of())).hasMessageContaining("--driver");
        try (Delivery small = deliver(sqlite, Map.of(CdmConnection.DRIVER, SQLITE.toString()));
                Delivery large = deliver(address(), environment("large,vocabulary"))) {
            assertThat(small.summary().orElseThrow()).contains("Read concept_ancestor; person");
            assertThat(rows(small.records()))
                    .hasSize(300)
                    .filteredOn(row -> row.contains("condition"))
                    .hasSize(100);
            assertThat(rows(large.records())).containsExactlyInAnyOrderElementsOf(rows(small.records()));
            assertThat(rows(large.subjects())).hasSize(400).containsExactlyInAnyOrderElementsOf(rows(small.subjects()));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aQueryEndsWithItsClient(boolean killed) throws Exception {
        try (Connection cdm = postgres.getPostgresDatabase().getConnection()) {
            execute(cdm, "create schema slow");
            fill(cdm, "slow", 100);
            execute(
                    cdm,
                    "alter table slow.person rename to people; create view slow.person as select * from slow.people where pg_sleep(600) is not null");
            Process reading = ReadingProgram.start(address(), environment("slow"));
            try {
                await().atMost(PATIENCE).until(() -> sleeping(cdm) == 1);
                if (killed) {
                    reading.destroyForcibly();
                } else {
                    reading.destroy();
                }
                reading.waitFor();
                await().atMost(PATIENCE).until(() -> sleeping(cdm) == 0);
            } finally {
                reading.destroyForcibly();
            }
            execute(cdm, "drop schema slow cascade");
        }
    }
}
