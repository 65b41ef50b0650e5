package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;
import static org.countermatch.system.Pulls.OMOP_USER;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.io.json.Json;
import org.countermatch.sources.Sources;
import org.countermatch.sources.delivery.Delivery;
import org.countermatch.sources.delivery.Request;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.PGConnection;

/** The command pulls real PostgreSQL and a troublesome FHIR server into the running services. */
class PullIT {
    @TempDir
    Path folder;

    private String pull(int status, Map<String, String> environment, Object... arguments) throws Exception {
        return new Pulls(folder).run(status, environment, arguments);
    }

    private static void assertPublished(Api study, String reference) throws IOException {
        JsonNode expected =
                Json.read(Files.readString(Stack.shared("reference/" + reference + "/expected.json")), JsonNode.class);
        JsonNode status = study.fitted();
        assertThat(status.at("/counts/cases").asInt())
                .isEqualTo(expected.at("/values/sample~1cases").asInt());
        JsonNode coefficients =
                PlainKafka.estimate(study.id(), status.get("revision").asLong()).get("coefficients");
        assertThat(coefficients).hasSameSizeAs(expected.at("/models/main/coefficients"));
        coefficients.forEach(each -> List.of("estimate", "se")
                .forEach(key -> assertThat(each.get(key).asDouble())
                        .isCloseTo(
                                expected.at("/models/main/coefficients")
                                        .get(each.get("name").asText())
                                        .get(key)
                                        .asDouble(),
                                within(1e-6))));
    }

    private static List<String> lines(Path gzipped) throws IOException {
        try (InputStream in = new GZIPInputStream(Files.newInputStream(gzipped))) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }

    private static void load(Connection cdm, String table) throws Exception {
        List<String> lines = lines(Stack.shared("registries/omop/gibleed/" + table + ".csv.gz"));
        execute(
                cdm,
                Stream.of(lines.get(0).split(","))
                        .map(column -> column
                                + (column.endsWith("_ID")
                                        ? " bigint"
                                        : column.endsWith("_DATE")
                                                ? " date"
                                                : column.endsWith("_DATETIME") ? " timestamp" : " text"))
                        .collect(Collectors.joining(", ", "create table cdm." + table + " (", ")")));
        cdm.unwrap(PGConnection.class)
                .getCopyAPI()
                .copyIn(
                        "copy cdm." + table + " from stdin (format csv, header)",
                        new StringReader(String.join("\n", lines)));
    }

    private static void execute(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    @Test
    void anOmopDatabaseGivesThePublishedResultAndIsFollowedAsItChanges() throws Exception {
        String definition = Files.readString(Stack.shared("reference/omop-bleeds/study.json"));
        Api study = Api.create("omop-bleeds", definition);
        String source = "jdbc:postgresql://" + Databases.host() + "/postgres?currentSchema=cdm";
        try (Connection cdm = Databases.connect("postgres")) {
            execute(cdm, "create schema cdm");
            for (String table : List.of(
                    "person",
                    "observation_period",
                    "death",
                    "concept_ancestor",
                    "condition_occurrence",
                    "drug_exposure")) {
                load(cdm, table);
            }
            Process killed = new Pulls(folder).start(OMOP_USER, study.id(), source);
            await().atMost(Stack.PATIENCE)
                    .pollInterval(Duration.ofMillis(10))
                    .until(() ->
                            !killed.isAlive() || study.get("").get("revision").asInt() > 1);
            killed.destroyForcibly().waitFor();
            pull(0, OMOP_USER, study.id(), source);
            assertPublished(study, "omop-bleeds");
            assertThat(study.get("").get("revision").asInt())
                    .as("study, records, subjects and horizon")
                    .isEqualTo(4);
            assertThat(study.get("").at("/counts/people").asInt()).isEqualTo(2630);
            assertThat(study.csv("/sets"))
                    .isEqualTo(Offline.run(
                            "sample",
                            definition,
                            null,
                            Stack.shared("registries/omop/gibleed").toString()));
            assertThat(pull(0, OMOP_USER, study.id(), source)).contains("Nothing is new");

            execute(
                    cdm,
                    "delete from cdm.condition_occurrence where person_id = 273; delete from cdm.person where person_id = 6");
            Api.json(
                    study.send("PUT", "", definition.replace("\"codes\": {", "\"codes\": {\"sprain\": [\"4446.5\"],")));
            assertThat(study.fitted().get("warnings").toString())
                    .contains("records of sprain are incomplete", "Pull the study's sources again");
            assertThat(pull(0, OMOP_USER, study.id(), source)).contains("1 person is no longer in the source");
            assertThat(study.fitted().get("warnings").toString()).doesNotContain("incomplete");
            assertThat(study.get("").at("/counts/cases").asInt()).isEqualTo(478);
            assertThat(study.get("/codes").at("/codes/sprain/0/code").asText()).isEqualTo("44465007");

            execute(cdm, "delete from cdm.person");
            assertThat(pull(1, OMOP_USER, study.id(), source)).contains("is empty, so nothing was sent");
            execute(cdm, "drop schema cdm cascade");
        }
    }

    @Test
    void twoPullsFromAFhirServerGiveTheEstimateOfTheWholeData() throws Exception {
        Api study = Api.create("fhir-stroke", Files.readString(Stack.shared("reference/fhir-stroke/study.json")));
        List<String> patients = lines(Stack.shared("registries/fhir/synthea/Patient.ndjson.gz"));
        List<String> conditions = lines(Stack.shared("registries/fhir/synthea/Condition.ndjson.gz"));
        String stroke =
                "{\"resourceType\":\"Condition\",\"id\":\"%s\",\"subject\":{\"reference\":\"Patient/018f428e-34f6-4707-8009-5ad742f901e7\"},\"code\":{\"coding\":[{\"code\":\"%s\"}]},\"onsetDateTime\":\"1970-01-01\"}";
        try (BulkServer server = new BulkServer(true)) {
            Stream.of(
                            patients.subList(0, 400),
                            conditions.subList(0, 3500),
                            List.of(
                                    stroke.formatted("deleted", "230690007"),
                                    stroke.formatted("recoded", "230690007"),
                                    "{\"resourceType\":\"Patient\",\"id\":\"twice\",\"birthDate\":\"1930-01-01\",\"gender\":\"male\"}"))
                    .flatMap(List::stream)
                    .forEach(server::put);
            pull(0, server.credentials(), study.id(), server.url());
            JsonNode first = study.get("");
            assertThat(first.get("completeThrough").asText()).isEqualTo("2020-01-01");

            Stream.of(
                            patients.subList(390, patients.size()),
                            conditions.subList(3400, conditions.size()),
                            List.of(stroke.formatted("recoded", "1")))
                    .flatMap(List::stream)
                    .forEach(server::put);
            List.of("Condition/deleted", "Patient/twice", "Patient/never-sent").forEach(server::delete);
            server.failsInPart = true;
            assertThat(pull(1, server.credentials(), study.id(), server.url())).contains("a shard is down");
            assertThat(study.get("").get("revision")).isEqualTo(first.get("revision"));
            server.failsInPart = false;
            pull(0, server.credentials(), study.id(), server.url());
            assertPublished(study, "fhir-stroke");
            assertThat(server.kickOffs).hasSize(3).startsWith("whole");
            assertThat(server.kickOffs.get(2)).isEqualTo(server.kickOffs.get(1)).startsWith("2020-01-02T00:5");
            assertThat(server.faults).isEmpty();
            assertThat(server.released).hasValue(3);

            Process repeating =
                    new Pulls(folder).start(server.credentials(), study.id(), server.url(), "--every", "1s");
            try {
                await().atMost(Stack.PATIENCE).until(() -> server.released.get() >= 5);
            } finally {
                repeating.destroy();
            }
        }
    }

    @Test
    void anEllipticKeyOpenFilesAndARefusedParameterAllWorkAndAWrongKeyIsToldSo() throws Exception {
        try (BulkServer server = new BulkServer(false);
                BulkServer other = new BulkServer(false)) {
            server.filesNeedToken = false;
            server.refusesTypes = true;
            server.put("{\"resourceType\":\"Patient\",\"id\":\"a\",\"birthDate\":\"1930-01-01\"}");
            Request request = new Request("server", Request.Scope.EVERYTHING, CodeFilter.EVERYTHING, null, step -> {});
            try (Delivery delivery = Sources.at(server.url() + "/Patient/$export", server.credentials())
                    .orElseThrow()
                    .deliver(request)) {
                assertThat(delivery.subjects().rows()).isEqualTo(1);
            }
            assertThat(server.faults).isEmpty();
            assertThatThrownBy(() -> Sources.at(server.url(), other.credentials())
                            .orElseThrow()
                            .deliver(request))
                    .hasMessageContaining("invalid_client");
        }
    }
}
