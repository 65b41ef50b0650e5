package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Rebuilding a database downstream, and erasing. */
class RebuildIT {
    private static final Simulated COHORT = Simulated.of(400);

    @Test
    @Tag("long")
    void wipedDatabasesGetTheSameSetsAndEstimateBackWithoutOldEvents() throws Exception {
        Api study = Api.create("wiped", Simulated.STUDY);
        study.upload("subjects", COHORT.subjects());
        String lab = study.measure(COHORT.lab());
        study.fitted();
        String sets = study.csv("/sets");
        for (String database : List.of("sampler", "fitter")) {
            Databases.wipe(database);
        }
        Stack.kill(List.of("sampler-service", "fitter-service"));
        assertThat(study.get("/sets").get("total").asInt()).isZero();

        study.upload("rebuild", "");
        study.fitted();
        assertThat(study.csv("/sets")).isEqualTo(sets);
        Offline.assertSame(
                study.get("/estimates/main"),
                Offline.estimate("id: wiped\n" + Simulated.STUDY, COHORT.subjects(), "--measurements", lab));
    }

    @Test
    void anErasedPersonAndThenAnErasedStudyAreInNoDatabase() throws Exception {
        Api study = Api.create("forgotten", Simulated.STUDY);
        study.upload("subjects", COHORT.subjects().replace("\np", "\nsecret-p") + "secret-case,0,250,1,high,50\n");
        study.measure(COHORT.lab().replace("\np", "\nsecret-p") + "secret-case,1.2345678987\n");
        study.fitted();
        assertThat(Databases.tablesThatMention("secret-case"))
                .anyMatch(table -> table.startsWith("sampler"))
                .anyMatch(table -> table.startsWith("fitter"));

        study.request().delete("/people/secret-case").then().statusCode(200);
        study.fitted();
        Databases.awaitNoMentionOf("secret-case");
        Databases.awaitNoMentionOf("1.2345678987");
        assertThat(study.get("").at("/counts/people").asInt()).isEqualTo(400);

        study.request().delete().then().statusCode(200);
        study.request().get().then().statusCode(404);
        Databases.awaitNoMentionOf("secret-p");
        PlainKafka.awaitRecords(
                "countermatch.estimates",
                "forgotten",
                all -> all.get(all.size() - 1).value() == null);

        Api again = Api.create("forgotten", Simulated.STUDY);
        again.upload("subjects", COHORT.subjects());
        again.fitted();
        assertThat(again.csv("/sets")).isEqualTo(Offline.run("sample", Simulated.STUDY, COHORT.subjects()));
    }
}
