package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.sql.SQLException;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What goes wrong in one study is told in its status, and stops no other. */
@Tag("long")
class IsolationIT {
    private static final Simulated COHORT = Simulated.of(300);

    private static void awaitWarning(Api study, String text, boolean present) {
        await().atMost(Stack.PATIENCE)
                .until(() -> study.get("").get("warnings").toString().contains(text) == present);
    }

    @Test
    void aMessageThatTheBrokerCannotTakeIsSetAsideAndTheOthersGoOut() throws SQLException {
        Api study = Api.create("oversized", Simulated.STUDY);
        study.fitted();
        PlainKafka.awaitRecords("countermatch.estimates", study.id(), published -> !published.isEmpty());
        Databases.of("fitter")
                .execute(
                        "insert into outbox (topic, key, type, event_id, body) values ('countermatch.estimates', 'oversized/main', 'test', 'test', repeat('x', 2000000))");
        awaitWarning(study, "oversized/main is too large for the broker", true);
        Api other = Api.create("undisturbed", Simulated.STUDY);
        PlainKafka.awaitRecords("countermatch.estimates", other.id(), published -> published.size() == 1);
        assertThat(Stack.metrics("fitter-service")).containsPattern("countermatch_set_aside\\S* 1");
        study.upload("subjects", COHORT.subjects());
        awaitWarning(study, "too large for the broker", false);
    }

    @Test
    void aStudyAtWhichTheSamplerDiedThreeTimesWaitsForARebuild() throws SQLException {
        Api study = Api.create("deadly", Simulated.STUDY);
        study.fitted();
        Databases.of("sampler")
                .execute("insert into attempt select 'revision', 'deadly', generate_series(1, 3), 'after 0', 1e15");
        study.upload("subjects", COHORT.subjects());
        awaitWarning(study, "ended the service 3 times", true);
        study.upload("rebuild", "");
        assertThat(study.fitted().at("/counts/sets").asInt()).isPositive();
    }

    @Test
    void aStudyAtWhichTheFitterDiedThreeTimesWaitsForARebuild() throws SQLException {
        Api study = Api.create("deadly-fit", Simulated.STUDY);
        study.fitted();
        // By then the first refit has struck out its attempts.
        Api other = Api.create("harmless-fit", Simulated.STUDY);
        other.fitted();
        Databases.of("fitter")
                .execute(
                        "insert into attempt select 'refit', id, generate_series(1, 3), md5(definition) || refits_asked, 1e15"
                                + " from study where id = 'deadly-fit'");
        study.upload("subjects", COHORT.subjects());
        awaitWarning(study, "a refit ended the service 3 times", true);
        other.upload("subjects", COHORT.subjects());
        other.fitted();
        study.upload("rebuild", "");
        study.fitted();
        awaitWarning(study, "ended the service", false);
    }
}
