package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.parallel.ExecutionMode.CONCURRENT;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.countermatch.io.json.Json;
import org.countermatch.service.testing.RandomWrites;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random uploads, reverts and erasures, after each of which the export has to give the sets and the estimate that are served. */
@Tag("long")
class ExportsIT {
    @ParameterizedTest
    @ValueSource(strings = {"plain", "coded"})
    @Execution(CONCURRENT)
    void everyExportRepeatsItsRevision(String kind, @TempDir Path folder) throws IOException {
        RandomWrites writes = new RandomWrites(kind);
        Api study = Api.create("exports-" + kind, writes.definition());
        writes.fill(study::send);
        for (int step = 0; step < RandomWrites.STEPS; step++) {
            writes.step(study::send, step);
            study.sampled();
            study.send("POST", "/refit", "");
            Export export = Export.of(study, study.fitted().get("revision").asLong());
            JsonNode estimate = Json.read(
                            Offline.command("analyse", export.zip(), "--json", "-o", folder.resolve("sets.csv")),
                            JsonNode.class)
                    .at("/estimates/0");
            assertThat(estimate.get("status").asText()).isEqualTo("converged");
            assertThat((Object) estimate).isEqualTo(study.get("/estimates/main"));
            assertThat(Files.readString(folder.resolve("sets.csv"))).isEqualTo(study.csv("/sets"));
        }
    }
}
