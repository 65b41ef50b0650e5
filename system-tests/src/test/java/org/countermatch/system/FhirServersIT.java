package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ways in which real FHIR servers depart from what a client would expect, each on a mock. */
class FhirServersIT {
    private static final String STUDY = """
            seed: 1
            codes: {bleed: [K25]}
            followUp: {from: {date: 2000-01-01}, outcome: bleed}
            design: {type: simple, controls: 1}
            """;

    @TempDir
    Path folder;

    private BulkServer server;
    private Pulls pulls;

    @BeforeEach
    void start() throws Exception {
        pulls = new Pulls(folder);
        server = new BulkServer(false);
        IntStream.range(0, 6)
                .forEach(i ->
                        server.put("{\"resourceType\":\"Patient\",\"id\":\"" + i + "\",\"birthDate\":\"1930-01-01\"}"));
        server.put(bleed(0));
    }

    @AfterEach
    void stop() {
        server.close();
        assertThat(server.faults).isEmpty();
    }

    private static String bleed(int patient) {
        return "{\"resourceType\":\"Condition\",\"id\":\"%d\",\"subject\":{\"reference\":\"Patient/%1$d\"},\"code\":{\"coding\":[{\"code\":\"K25\"}]},\"onsetDateTime\":\"2010-01-01\"}"
                .formatted(patient);
    }

    private int casesAfterPull(Api study, String... options) throws Exception {
        pulls.run(
                0,
                server.credentials(),
                Stream.concat(Stream.of(study.id(), server.url()), Stream.of(options))
                        .toArray());
        return study.get("").at("/counts/cases").asInt();
    }

    @Test
    void aCaseThatIsWrittenWhileAnExportRunsComesWithTheNextAndAManifestNeedsNoOutput() throws Exception {
        Api study = Api.create("fhir-late-stamp", STUDY);
        assertThat(casesAfterPull(study)).isEqualTo(1);
        server.putBeforeTheLastStamp(bleed(1), Duration.ofMinutes(30));
        assertThat(casesAfterPull(study)).isEqualTo(2);
        assertThat(casesAfterPull(study)).as("with nothing new").isEqualTo(2);
        assertThat(server.kickOffs).hasSize(3).containsOnlyOnce("whole");
    }

    @Test
    void aDeletionThatTheServerNeverListsGoesWithTheNextWholePull() throws Exception {
        Api study = Api.create("fhir-no-deletions", STUDY);
        server.listsDeletions = false;
        server.put(bleed(1));
        casesAfterPull(study);
        server.delete("Condition/1");
        assertThat(casesAfterPull(study)).isEqualTo(2);
        assertThat(casesAfterPull(study, "--full-every", "1s")).isEqualTo(1);
    }

    /** The job takes longer than the overlap, and is stamped at its end. */
    @Test
    void aLongExportIsTakenUpByTheNextPullAndMissesNothing() throws Exception {
        Api study = Api.create("fhir-resumed", STUDY);
        killWhileExporting(study);
        JsonNode bookmark = Json.read(study.get("/sources/ward").get("place").asText(), JsonNode.class);
        String weeksAgo = Instant.now().minus(Duration.ofDays(20)).toString();
        Api.json(study.send(
                "PUT",
                "/sources/ward",
                Json.write(Map.of("place", bookmark.toString().replaceFirst("\\d{4}-[\\d-]+T[\\d:.]+Z", weeksAgo)))));
        server.putBeforeTheLastStamp(bleed(1), Duration.ofDays(10));
        assertThat(casesAfterPull(study, "--name", "ward")).isEqualTo(1);
        assertThat(server.kickOffs).containsExactly("whole");
        assertThat(server.released).hasValue(1);
        assertThat(casesAfterPull(study, "--name", "ward")).isEqualTo(2);
    }

    @Test
    void anExportThatIsNoLongerWantedIsReleased() throws Exception {
        Api study = Api.create("fhir-abandoned", STUDY);
        casesAfterPull(study, "--name", "ward");
        killWhileExporting(study);
        casesAfterPull(study, "--name", "ward", "--full");
        assertThat(server.kickOffs).hasSize(3);
        assertThat(server.released).hasValue(3);
    }

    @Test
    void anOfflineCommandThatIsStoppedLeavesNoExportBehind() throws Exception {
        server.working = true;
        Process analysis = pulls.command(
                server.credentials(), "analyse", Files.writeString(folder.resolve("study.yaml"), STUDY), server.url());
        await().atMost(Stack.PATIENCE).until(() -> server.waits.get() > 0);
        analysis.destroy();
        analysis.waitFor();
        assertThat(server.released).hasValue(1);
    }

    @ParameterizedTest
    @CsvSource({"read, true", "rs, false"})
    void aServerThatTakesNoWildcardIsAskedForEachType(String right, boolean saysSo) throws Exception {
        server.onlyScope = "system/Patient." + right;
        server.refusesOtherScopes = saysSo;
        assertThat(casesAfterPull(Api.create("fhir-scopes-" + right, STUDY))).isEqualTo(1);
    }

    @Test
    void peopleAreNotFollowedFromBirth() throws Exception {
        Api study = Api.create("fhir-from-birth", STUDY.replace("from: {date: 2000-01-01}, ", ""));
        assertThat(pulls.run(2, server.credentials(), study.id(), server.url()))
                .contains("followUp.from", "begin on 2010-01-01");
        assertThat(study.get("").get("revision").asInt()).isEqualTo(1);
    }

    private void killWhileExporting(Api study) throws Exception {
        server.working = true;
        Process pull = pulls.start(server.credentials(), study.id(), server.url(), "--name", "ward");
        await().atMost(Stack.PATIENCE).until(() -> server.waits.get() > 0);
        pull.destroyForcibly().waitFor();
        server.working = false;
    }
}
