package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.Test;

/** What goes wrong in one study is told in its status, and stops no other. */
class IsolationIT {
    private static final Simulated COHORT = Simulated.of(300);

    private static void execute(String statement) throws SQLException {
        try (Connection connection = Databases.connect("fitter");
                Statement sql = connection.createStatement()) {
            sql.execute(statement);
        }
    }

    private static void awaitWarning(Api study, String text, boolean present) {
        await().atMost(Stack.PATIENCE)
                .until(() -> study.get("").get("warnings").toString().contains(text) == present);
    }

    @Test
    void aMessageThatTheBrokerCannotTakeIsSetAsideAndTheOthersGoOut() throws SQLException {
        Api study = Api.create("oversized", Simulated.STUDY);
        study.fitted();
        PlainKafka.awaitRecords("countermatch.estimates", study.id(), published -> !published.isEmpty());
        execute(
                "insert into outbox (topic, key, type, event_id, body) values ('countermatch.estimates', 'oversized/main', 'test', 'test', repeat('x', 2000000))");
        awaitWarning(study, "oversized/main is too large for the broker", true);
        Api other = Api.create("undisturbed", Simulated.STUDY);
        PlainKafka.awaitRecords("countermatch.estimates", other.id(), published -> published.size() == 1);
        assertThat(Api.anonymous()
                        .baseUri("http://127.0.0.1:" + Stack.port("fitter-service"))
                        .get("/q/metrics")
                        .asString())
                .containsPattern("countermatch_set_aside\\S* 1");
        study.upload("subjects", COHORT.subjects());
        awaitWarning(study, "too large for the broker", false);
    }

    @Test
    void aRefitThatCannotBeStoredIsInTheStatusUntilItCan() throws SQLException {
        Api study = Api.create("unstorable", Simulated.STUDY);
        study.fitted();
        execute("alter table estimate add constraint refusing check (study <> 'unstorable' or revision = 1)");
        try {
            study.upload("subjects", COHORT.subjects());
            awaitWarning(study, "a refit failed", true);
        } finally {
            execute("alter table estimate drop constraint refusing");
        }
        study.fitted();
        awaitWarning(study, "a refit failed", false);
    }
}
