package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What an old replica meets when it restarts in the middle of a rolling upgrade. */
@Tag("long")
class FutureMigrationIT {
    private static final List<String> DATABASES = List.of("cohort", "sampler", "fitter");

    @Test
    void eachServiceStartsAndWorksAfterAMigrationThatItDoesNotKnow() throws SQLException {
        inEachDatabase("""
                insert into flyway_schema_history
                    (installed_rank, version, description, type, script, checksum, installed_by, execution_time, success)
                values (9999, '9999', 'later', 'SQL', 'V9999__later.sql', 1, current_user, 1, true)
                """);
        try {
            Stack.kill(DATABASES.stream().map(name -> name + "-service").toList());
            String subjects = Simulated.of(200).subjects();
            Api study = Api.create("rolling", Simulated.STUDY);
            study.upload("subjects", subjects);
            study.fitted();
            assertThat(study.csv("/sets")).isEqualTo(Offline.run("sample", Simulated.STUDY, subjects));
        } finally {
            inEachDatabase("delete from flyway_schema_history where version = '9999'");
        }
    }

    private static void inEachDatabase(String sql) throws SQLException {
        for (String database : DATABASES) {
            try (Connection connection = Databases.connect(database);
                    Statement statement = connection.createStatement()) {
                assertThat(statement.executeUpdate(sql)).isOne();
            }
        }
    }
}
