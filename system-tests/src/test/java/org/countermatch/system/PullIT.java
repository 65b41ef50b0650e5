package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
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
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.countermatch.io.json.Json;
import org.countermatch.sources.testing.BulkServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.postgresql.PGConnection;

/** The command pulls real PostgreSQL and a troublesome FHIR server into the running services. */
class PullIT {
    private static final String BLEEDS = """
            seed: 1
            codes: {bleed: [K25], drug: [M01]}
            followUp: {from: {date: 2000-01-01}, outcome: bleed}
            design: {type: simple, controls: 1}
            """;

    @TempDir
    Path folder;

    private String pull(int status, Map<String, String> environment, Object... arguments) throws Exception {
        return new Pulls(folder).runPackaged(status, environment, arguments);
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
        try (BulkServer server = new BulkServer(BulkServer.Login.RSA)) {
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
            server.troublesome = false;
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

    private static BulkServer openServer() throws Exception {
        BulkServer server = new BulkServer(BulkServer.Login.NONE);
        server.troublesome = false;
        server.putPatients(6);
        server.put(BulkServer.bleed(0));
        return server;
    }

    private static int casesAfterPull(Api study, Object... arguments) {
        Pulls.run(0, Stream.concat(Stream.of(study.id()), Stream.of(arguments)).toArray());
        return study.get("").at("/counts/cases").asInt();
    }

    @Test
    void aDeletionThatTheServerNeverListsGoesWithTheNextWholePull() throws Exception {
        Api study = Api.create("fhir-no-deletions", BLEEDS);
        try (BulkServer server = openServer()) {
            server.listsDeletions = false;
            server.put(BulkServer.bleed(1));
            casesAfterPull(study, server.url());
            server.delete("Condition/1");
            assertThat(casesAfterPull(study, server.url())).isEqualTo(2);
            await().atMost(Stack.PATIENCE).until(() -> casesAfterPull(study, server.url(), "--full-every", "1s") == 1);
        }
    }

    @ParameterizedTest
    @CsvSource({"--full-every=7d, 2", "--full, 3"})
    void theExportOfAPullThatWasKilledIsTakenUpByTheNextOrElseReleased(String option, int exports) throws Exception {
        Api study = Api.create("fhir-killed-" + exports, BLEEDS);
        try (BulkServer server = openServer()) {
            casesAfterPull(study, server.url());
            server.put(BulkServer.bleed(1));
            server.working = true;
            Process killed = new Pulls(folder).start(Map.of(), study.id(), server.url());
            try {
                await().atMost(Stack.PATIENCE).until(() -> server.waits.get() > 0);
            } finally {
                killed.destroyForcibly().waitFor();
            }
            server.working = false;
            assertThat(casesAfterPull(study, server.url(), option)).isEqualTo(2);
            assertThat(server.kickOffs).hasSize(exports);
            assertThat(server.released).hasValue(exports);
        }
    }

    @Test
    void peopleAreNotFollowedFromBirth() throws Exception {
        Api study = Api.create("fhir-from-birth", BLEEDS.replace("from: {date: 2000-01-01}, ", ""));
        try (BulkServer server = openServer()) {
            assertThat(Pulls.run(2, study.id(), server.url())).contains("followUp.from", "begin on 2010-01-01");
        }
        assertThat(study.get("").get("revision").asInt()).isEqualTo(1);
    }

    /** An OMOP folder. The first people have a bleed, and every second has the drug. A table with no rows is left out. */
    private void writeCdm(int people, int cases, int users) throws IOException {
        write("person", "person_id,year_of_birth", people, n -> n + ",1950");
        write(
                "observation_period",
                "person_id,observation_period_start_date,observation_period_end_date",
                400,
                n -> n + ",2000-01-01,2019-12-31");
        write(
                "condition_occurrence",
                "condition_occurrence_id,person_id,condition_concept_id,condition_source_value,condition_start_date",
                cases,
                n -> n + "," + n + ",0,K25," + (2001 + n % 18) + "-03-04");
        write(
                "drug_exposure",
                "drug_exposure_id,person_id,drug_concept_id,drug_source_value,drug_exposure_start_date",
                users,
                n -> n + "," + 2 * n + ",0,M01.A,2000-06-01");
    }

    private void write(String table, String header, int rows, IntFunction<String> row) throws IOException {
        Path file = folder.resolve(table + ".csv");
        if (rows == 0) {
            Files.delete(file);
        } else {
            Files.write(
                    file,
                    Stream.concat(
                                    Stream.of(header),
                                    IntStream.rangeClosed(1, rows).mapToObj(row))
                            .toList());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "conditions, 400, 19, 200, 81 of 100 cases",
        "drugs, 400, 100, 0, 200 of 200 records of drug",
        "people, 360, 99, 200, 40 of 400 people"
    })
    void aSourceThatIsCutShortStoresNothingUntilThatIsConfirmed(
            String cut, int people, int cases, int users, String warning) throws Exception {
        Api study = Api.create("cdm-cut-" + cut, BLEEDS);
        writeCdm(400, 100, 200);
        assertThat(casesAfterPull(study, folder)).isEqualTo(100);
        JsonNode revision = study.get("").get("revision");
        writeCdm(people, cases, users);
        assertThat(Pulls.run(2, study.id(), folder)).contains(warning, "--confirm");
        assertThat(study.get("").get("revision")).isEqualTo(revision);
        Pulls.run(0, study.id(), folder, "--confirm");
        assertThat(study.get("").get("revision").asInt()).isGreaterThan(revision.asInt());
    }
}
