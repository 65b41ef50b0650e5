package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Error;
import com.networknt.schema.InputFormat;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.countermatch.core.study.Study;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;
import org.countermatch.io.json.Json;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.event.Event;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Test;

/** Holds real messages against the schemas that the gateway serves, found through the AsyncAPI document. */
class SchemasIT {
    private static Schema schema(String name) {
        return SchemaRegistry.withDefaultDialect(
                        SpecificationVersion.DRAFT_7,
                        registry -> registry.schemaLoader(loader -> loader.fetchRemoteResources()))
                .getSchema(SchemaLocation.of(Stack.address().get("gateway").asText() + "/schemas/" + name));
    }

    private static List<Error> faults(Schema schema, String json) {
        return schema.validate(json, InputFormat.JSON);
    }

    @Test
    void everyTopicIsDescribedAndEveryKindOfMessageMatchesItsSchema() throws SQLException {
        Simulated cohort = Simulated.of(400);
        Api study = Api.create(
                "schemas",
                Simulated.STUDY.replace(
                        "variables: {", "variables: {job: {type: history}, years: {type: duration, exposure: work}, "));
        study.upload("subjects", cohort.subjects());
        study.upload("history", "id,variable,time,value\np1,job,3,1\n");
        study.upload("exposures", "id,exposure,start,end\np1,work,3,\n");
        study.measure(cohort.lab());
        study.request()
                .delete("/subjects/" + study.get("/sets").at("/sets/0/set").asText())
                .then()
                .statusCode(200);
        String good = "{\"table\": \"unmeasurable\", \"version\": 1, \"rows\": [{\"id\": \"stranger\"}]}";
        PlainKafka.send(List.of(new ProducerRecord<>(Topic.REGISTRY_FEED.topicName(), "schemas", good)));
        PlainKafka.awaitRecords(Topic.DEAD_LETTERS.topicName(), "schemas", letters -> !letters.isEmpty());
        PlainKafka.estimate("schemas", 6);
        Api.json(study.send(
                "PUT",
                "",
                Json.write(Json.read(study.get("").get("study").toString(), Study.class)
                        .with("weighted", "models", "main", "estimator"))));
        try (Connection connection = Databases.connect("cohort");
                Statement statement = connection.createStatement()) {
            statement.executeUpdate("update study set edition = 0 where id = 'schemas'");
        }
        PlainKafka.estimate("schemas", 8);
        study.upload("rebuild", "");
        PlainKafka.estimate("schemas", 9);
        Api.json(study.send(
                "PUT",
                "",
                Json.write(Json.read(study.get("").get("study").toString(), Study.class)
                        .with("panel", "variables", "proteins", "type")
                        .with("proteins", "models", "main", "formula"))));
        study.upload("panels/proteins", cohort.lab());
        study.upload("sets?confirm=true", "set,id,case\n1,p1,1\n1,p2,0\n");
        PlainKafka.estimate("schemas", 12);
        // An erasure deletes the events before it.
        Map<String, List<ConsumerRecord<String, String>>> messages = new HashMap<>();
        Stream.of(Topic.values())
                .map(Topic::topicName)
                .forEach(topic -> messages.put(topic, new ArrayList<>(PlainKafka.read(topic, "schemas"))));
        study.request().delete().then().statusCode(200);
        PlainKafka.awaitRecords(
                Topic.ESTIMATES.topicName(),
                "schemas",
                all -> all.get(all.size() - 1).value() == null);
        messages.forEach((topic, earlier) -> earlier.addAll(PlainKafka.read(topic, "schemas")));

        JsonNode api = Json.read(
                Json.write(Documents.mapping(Source.of(
                        "asyncapi",
                        Api.anonymous().get("/schemas/asyncapi.yaml").asByteArray()))),
                JsonNode.class);
        assertThat(api.get("channels").findValuesAsText("address"))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(Topic.values()).map(Topic::topicName).toList());
        Set<String> types = new HashSet<>();
        for (JsonNode channel : api.get("channels")) {
            Schema schema = schema(channel.at("/messages/message/payload/$ref").asText());
            assertThat(faults(schema, "{\"study\": \"schemas\", \"revision\": 1, \"sequence\": 1}"))
                    .isNotEmpty();
            assertThat(messages.get(channel.get("address").asText()))
                    .filteredOn(record -> record.value() != null)
                    .isNotEmpty()
                    .allSatisfy(record -> {
                        assertThat(faults(schema, record.value())).isEmpty();
                        if (channel.at("/messages/message").has("headers")) {
                            api.at("/components/schemas/cloudEvent/required")
                                    .forEach(header -> assertThat(PlainKafka.header(record, header.asText()))
                                            .isNotEmpty());
                            types.add(PlainKafka.header(record, "ce_type"));
                        }
                    });
        }
        assertThat(types).containsAll(Event.TYPES.keySet());
    }

    @Test
    void everyStudyThatTheServicesHoldMatchesTheStudySchemaAndAMisspeltOneDoesNot() throws IOException {
        Api.create(
                "schema-study",
                Files.readString(Stack.HOME.resolve("examples/asthma/study.yaml"))
                        .replace("id: asthma", ""));
        Schema schema = schema("study.json");
        assertThat(new Api("").get("").get("studies"))
                .isNotEmpty()
                .allSatisfy(each ->
                        assertThat(faults(schema, each.get("study").toString())).isEmpty());
        assertThat(faults(schema, "{\"design\": {\"type\": \"simple\", \"control\": 1}}"))
                .isNotEmpty();
    }
}
