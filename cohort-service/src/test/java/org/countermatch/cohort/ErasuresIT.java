package org.countermatch.cohort;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.junit.QuarkusTest;
import java.sql.SQLException;
import org.countermatch.service.testing.Simulated;
import org.countermatch.service.testing.Stores;
import org.countermatch.service.testing.StudyApi;
import org.junit.jupiter.api.Test;

/** What is erased leaves the database, and stays out. */
@QuarkusTest
@QuarkusTestResource(Stores.class)
class ErasuresIT {
    @Test
    void anErasureLastsUntilItIsLiftedAndLeavesNoId() throws SQLException {
        StudyApi study = StudyApi.create("slip-erased", Simulated.STUDY);
        String extract = Simulated.of(1000).subjects() + "gone-for-good,1,400,1,low,50\n..,1,400,0,low,50\n";
        study.upload("subjects", extract);
        study.upload("batches?last=true", "set,id,case\n1,gone-for-good,1\n1,..,0\n");
        study.upload("measurements", "id,dose\ngone-for-good,1\n");
        assertThat(study.send("POST", "/erasures", extract).statusCode())
                .as("a whole extract")
                .isEqualTo(409);
        assertThat(study.upload("erasures", "id\ngone-for-good\n..\nnever-here\n")
                        .get("changes")
                        .toString())
                .isEqualTo("{\"erased\":2,\"unknown\":1}");
        JsonNode again = study.upload("subjects", extract);
        assertThat(again.get("warnings").toString()).contains("2 ids are those of erased people");
        assertThat(again.get("revision").asInt()).isEqualTo(4);
        Stores.database().awaitNoMentionOf("gone-for-good");
        study.upload("erasures/lift", "id\n..\n");
        assertThat(study.upload("subjects", extract).get("added").asInt()).isEqualTo(1);
    }

    @Test
    void aDryRunIsRefusedWhereARouteHasNoneAndAMisspeltOneEverywhere() {
        StudyApi study = StudyApi.create("no-dry-run", Simulated.STUDY);
        study.upload("subjects", Simulated.of(10).subjects());
        study.request().delete("/people/p1?dryrun=true").then().statusCode(400);
        study.request().delete("?dryRun=true").then().statusCode(400);
        study.request().post("/rebuild?dryRun=true").then().statusCode(400);
        assertThat(study.revision()).isEqualTo(2);
    }
}
