package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.Deployment;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.batch.v1.CronJob;
import io.fabric8.kubernetes.api.model.networking.v1.Ingress;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.countermatch.cli.stack.LocalStack;
import org.countermatch.service.delivery.Topic;
import org.countermatch.service.testing.Simulated;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The chart and the Compose file are valid by their schemas, and the second gives an environment that works. ClusterIT runs the first. */
@Order(Order.DEFAULT + 2)
class DeploymentIT {
    private static final List<String> APPLICATIONS =
            List.of("cohort-service", "sampler-service", "fitter-service", "gateway");
    private static final String SERVICE_TOKEN = UUID.randomUUID().toString();

    private static final Map<String, Class<?>> BUILT_IN = Map.of(
            "Deployment",
            Deployment.class,
            "Service",
            Service.class,
            "Pod",
            Pod.class,
            "Secret",
            Secret.class,
            "StatefulSet",
            StatefulSet.class,
            "CronJob",
            CronJob.class,
            "ConfigMap",
            ConfigMap.class,
            "Ingress",
            Ingress.class,
            "NetworkPolicy",
            NetworkPolicy.class,
            "PodDisruptionBudget",
            PodDisruptionBudget.class);
    /** The models of Kubernetes' API, without the catch-all by which they accept a misspelt field. */
    private static final ObjectMapper STRICT = new ObjectMapper()
            .setAnnotationIntrospector(new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated member) {
                    return false;
                }
            });

    @Test
    void everyResourceOfTheChartMatchesItsSchema() throws Exception {
        String everything = "--values=deploy/with-operators.yaml";
        Programs.run(Map.of(), "helm", "lint", "--strict", Chart.FOLDER, everything);
        List<JsonNode> resources = Stream.of(
                        Chart.render(), Chart.render(everything), Chart.render("--values=deploy/trial.yaml"))
                .flatMap(chart -> chart.resources().stream())
                .toList();
        for (JsonNode resource : resources) {
            String kind = resource.get("kind").asText();
            if (BUILT_IN.containsKey(kind)) {
                STRICT.treeToValue(resource, BUILT_IN.get(kind));
            } else {
                String file =
                        resource.get("apiVersion").asText().replace("/", "/" + kind.toLowerCase(Locale.ROOT) + "_");
                assertThat(SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
                                .getSchema(Files.readString(Stack.shared("schemas/" + file + ".json")))
                                .validate(resource.toString(), InputFormat.JSON))
                        .as(kind)
                        .isEmpty();
            }
        }
        assertThat(resources.stream()
                        .map(resource -> resource.get("kind").asText())
                        .distinct())
                .hasSize(19);
        assertThat(resources.stream().flatMap(resource -> resource.findValuesAsText("topicName").stream()))
                .containsExactlyInAnyOrderElementsOf(
                        Stream.of(Topic.values()).map(Topic::topicName).toList());
        assertThatThrownBy(() -> STRICT.readValue("{\"spec\": {\"replica\": 1}}", Deployment.class))
                .hasMessageContaining("replica");
    }

    @Test
    void theChartSetsWhatTheOperatorsAndTheFeedRelyOn() throws Exception {
        Chart chart = Chart.render("--values=deploy/with-operators.yaml");
        assertThat(chart.one("KafkaTopic", "ncc-registry-feed")
                        .at("/spec/config/message.timestamp.type")
                        .asText())
                .isEqualTo("LogAppendTime");
        assertThat(chart.one("KafkaUser", "ncc-registry").findValuesAsText("name"))
                .contains("countermatch.registry-feed")
                .doesNotContain("countermatch.cohort-events");
        assertThat(chart.one("KafkaUser", "ncc-board").at("/spec/authorization").toString())
                .contains("countermatch.estimates")
                .doesNotContain("Write");
        assertThat(chart.one("Cluster", "ncc-postgres").findValuesAsText("failoverQuorum"))
                .containsExactly("true");
        assertThat(Stream.of("PodMonitor", "PrometheusRule")
                        .map(kind -> chart.one(kind, "ncc")
                                .at("/metadata/labels/release")
                                .asText()))
                .containsOnly("kube-prometheus-stack");
        assertThat(Chart.render("--set=postgres.sslMode=require").toString()).contains("sslmode=require\"");
    }

    @Test
    void aMistypedValueIsRefusedAndEveryPodTakesAnOperatorsSettings(@TempDir Path folder) throws Exception {
        Path values = Files.writeString(folder.resolve("values.yaml"), """
                pod:
                  nodeSelector: {pool: research}
                  tolerations: [{key: research, operator: Exists}]
                  annotations: {team: epidemiology}
                  serviceAccountName: ncc
                  volumes: [{name: trust, secret: {secretName: trust}}]
                  volumeMounts: [{name: trust, mountPath: /trust}]
                applications:
                  gateway:
                    pod: {tmpSize: 1Gi}
                    env: {COUNTERMATCH_MAX_UPLOAD: 64000000, COUNTERMATCH_TOKEN: {valueFrom: {secretKeyRef: {name: own, key: token}}}}
                pulls: {nightly: {study: 20240101, source: /cdm, schedule: "0 3 * * *"}}
                """);
        Chart chart = Chart.render("--values=deploy/trial.yaml", "--values=" + values);
        assertThatThrownBy(() -> Chart.render("--set=applications.gateway.replica=3"))
                .hasMessageContaining("'replica' not allowed");
        assertThat(chart.environment("gateway", (secret, key) -> secret + "/" + key))
                .containsEntry("COUNTERMATCH_MAX_UPLOAD", "64000000")
                .containsEntry("COUNTERMATCH_TOKEN", "own/token");
        assertThat(chart.one("CronJob", "ncc-pull-nightly")
                        .findValue("args")
                        .get(1)
                        .asText())
                .isEqualTo("20240101");
        assertThat(chart.one("Deployment", "ncc-gateway").findValuesAsText("sizeLimit"))
                .containsExactly("1Gi");
        assertThat(chart.one("Deployment", "ncc-cohort-service").findValuesAsText("sizeLimit"))
                .containsExactly("20Gi");
        assertThat(chart.resources())
                .filteredOn(each -> each.findValue("containers") != null)
                .hasSize(8)
                .allSatisfy(pod -> assertThat(pod.toString())
                        .contains(
                                "\"pool\":\"research\"",
                                "\"operator\":\"Exists\"",
                                "epidemiology",
                                "\"serviceAccountName\":\"ncc\"",
                                "\"secretName\":\"trust\"",
                                "/trust"));
    }

    /** Compose checks the file against its own schema as it resolves it. That needs no container engine. */
    private static Map<String, Map<String, String>> environments() throws IOException {
        JsonNode services = new YAMLMapper()
                .readTree(Programs.run(
                        Map.of(
                                "COUNTERMATCH_TOKEN",
                                Stack.secret("token"),
                                "COUNTERMATCH_SERVICE_TOKEN",
                                SERVICE_TOKEN,
                                "KAFKA_PASSWORD",
                                Stack.secret("kafka"),
                                "POSTGRES_PASSWORD",
                                Stack.secret("postgres")),
                        "docker-compose",
                        "config"))
                .get("services");
        return APPLICATIONS.stream()
                .collect(Collectors.toMap(
                        name -> name,
                        name -> services.get(name)
                                .get("environment")
                                .propertyStream()
                                .collect(Collectors.toMap(
                                        Map.Entry::getKey,
                                        variable -> variable.getValue().asText()))));
    }

    @Test
    @Tag("long")
    void theServicesRunWithTheEnvironmentOfTheComposeFile() throws Exception {
        Stack.discard();
        LocalStack.delete(Stack.DATA);
        List<Application> started = new ArrayList<>();
        try (LocalStack stores = new LocalStack(Stack.DATA, 0, 1, new PrintWriter(Writer.nullWriter()))) {
            stores.start(0);
            Map<String, String> addresses =
                    new HashMap<>(Map.of("kafka:9092", Stack.kafka(), "postgres:5432", Databases.host()));
            Map<String, Integer> ports = new HashMap<>();
            for (String name : APPLICATIONS) {
                ports.put(name, name.equals("gateway") ? Stack.port(name) : Application.freePort());
                addresses.put(name + ":8080", "127.0.0.1:" + ports.get(name));
            }
            try {
                for (Map.Entry<String, Map<String, String>> each :
                        environments().entrySet()) {
                    Map<String, String> environment = new HashMap<>(each.getValue());
                    assertThat(environment).containsEntry("QUARKUS_HTTP_PORT", "8080");
                    addresses.forEach(
                            (named, local) -> environment.replaceAll((key, value) -> value.replaceAll(named, local)));
                    started.add(Application.start(each.getKey(), ports.get(each.getKey()), environment));
                }
                for (Application application : started) {
                    application.ready();
                    assertThat(List.of("started", "live"))
                            .allMatch(probe -> Application.healthy(application.port(), "/q/health/" + probe));
                }
                Simulated cohort = Simulated.of(400);
                Api study = Api.create("deployed", Simulated.STUDY);
                study.upload("subjects", cohort.subjects());
                String lab = study.measure(cohort.lab());
                await().atMost(Stack.PATIENCE)
                        .ignoreExceptions()
                        .until(() -> study.send("POST", "/refit", "").statusCode() < 300
                                && study.get("").get("fittedRevision").asInt() == 3);
                Offline.assertSame(
                        PlainKafka.estimate("deployed", 3),
                        Offline.estimate(
                                "id: deployed\n" + Simulated.STUDY,
                                cohort.subjects(),
                                "--measurements",
                                lab,
                                "--public"));
            } finally {
                started.forEach(application -> application.process().destroy());
                started.forEach(Application::close);
            }
        }
    }
}
