package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A database that has forgotten some erasures, as a restored one has, is held against their log when the service starts. */
@Tag("long")
class ErasureReplayIT {
    private static final String SUBJECTS = "id,exit,event,proxy,age\na,9,0,low,50\nb,9,0,low,50\n";
    private static final String ERASURES = "countermatch.erasures";

    private static Api withPeople(String id) {
        Api study = Api.create(id, Simulated.STUDY);
        study.upload("subjects", SUBJECTS);
        return study;
    }

    private static Api madeAgain(String id) {
        Api.json(withPeople(id).request().delete());
        return withPeople(id);
    }

    private static int people(Api study) {
        return study.get("").at("/counts/people").asInt();
    }

    @Test
    void whatWasErasedGoesAgainAndWhatWasLiftedOrMadeSinceStays() throws SQLException {
        Api forgetful = withPeople("replay-forgotten");
        forgetful.upload("erasures", "id\na\n");
        Databases.of("cohort").execute("delete from erased_person where study = 'replay-forgotten'");
        forgetful.upload("subjects", SUBJECTS);

        Api lifted = withPeople("replay-lifted");
        lifted.upload("erasures", "id\na\n");
        lifted.upload("erasures/lift", "id\na\n");
        lifted.upload("subjects", SUBJECTS);

        Api younger = madeAgain("replay-younger");
        Api older = madeAgain("replay-older");
        Api unlogged = withPeople("replay-unlogged");
        Databases.of("cohort").execute("""
            update revision set time = time - interval '1 day' where study = 'replay-older';
            delete from erasure_entry where study in ('replay-forgotten', 'replay-younger', 'replay-older');
            update study set salt = 'old' where id = 'replay-unlogged';
            insert into erased_person values ('replay-unlogged', 'from-an-earlier-release')
            """);
        Stream.of(forgetful, younger, older)
                .forEach(study -> PlainKafka.awaitRecords(ERASURES, study.id(), entries -> !entries.isEmpty()));
        assertThat(people(forgetful)).isEqualTo(2);

        Stack.kill(List.of("cohort-service"));
        assertThat(PlainKafka.awaitRecords(ERASURES, unlogged.id(), entries -> !entries.isEmpty())
                        .get(0)
                        .value())
                .contains("from-an-earlier-release", "old");
        assertThat(Stream.of(forgetful, lifted, younger).map(ErasureReplayIT::people))
                .containsExactly(1, 2, 2);
        older.request().get().then().statusCode(404);
        assertThat(forgetful.upload("subjects", SUBJECTS).get("warnings").toString())
                .contains("erased person");
    }
}
