package org.countermatch.system;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MappingIterator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;

/** The resources that Helm makes of the chart, for the release ncc. */
public record Chart(List<JsonNode> resources) {
    static final String FOLDER = "deploy/countermatch";

    public static Chart render(String... options) throws IOException {
        return of(Programs.run(
                Map.of(),
                Stream.concat(Stream.of("helm", "template", "ncc", FOLDER), Stream.of(options))
                        .toArray(String[]::new)));
    }

    public static Chart of(String yaml) throws IOException {
        try (MappingIterator<JsonNode> documents =
                new YAMLMapper().readerFor(JsonNode.class).readValues(yaml)) {
            return new Chart(documents.readAll());
        }
    }

    public List<JsonNode> all(String kind) {
        return resources.stream()
                .filter(each -> each.get("kind").asText().equals(kind))
                .toList();
    }

    public JsonNode one(String kind, String name) {
        return all(kind).stream()
                .filter(each -> each.at("/metadata/name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** An application's, given the value of each secret by its name and key. */
    public Map<String, String> environment(String application, BinaryOperator<String> secrets) {
        Map<String, String> environment = new HashMap<>();
        for (JsonNode variable : one("Deployment", "ncc-" + application).at("/spec/template/spec/containers/0/env")) {
            JsonNode secret = variable.at("/valueFrom/secretKeyRef");
            environment.put(
                    variable.get("name").asText(),
                    variable.has("value")
                            ? variable.get("value").asText()
                            : secrets.apply(
                                    secret.get("name").asText(),
                                    secret.get("key").asText()));
        }
        return environment;
    }
}
