package org.countermatch.system.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;
import org.countermatch.system.Chart;
import org.countermatch.system.Programs;
import org.countermatch.system.Release;
import org.countermatch.system.Stack;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The real images and the chart, on a real Kubernetes. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class KubernetesRun {
    private static Namespace trial;
    private static String notes;

    @BeforeAll
    static void install() throws IOException {
        try (Stream<Path> files = Files.list(Stack.HOME.resolve("distribution/target"))) {
            Target.provideImages(
                    files.filter(file -> file.getFileName().toString().matches("countermatch-\\d.*\\.gz"))
                            .findFirst()
                            .orElseThrow(),
                    Target.TODAY);
        }
        trial = new Namespace();
        notes = trial.trial("ncc", "");
        trial.startClient("ncc");
    }

    @AfterAll
    static void remove() {
        if (trial != null) {
            trial.close();
        }
    }

    @Test
    @Order(1)
    void theTrialPassesItsOwnTestAndItsNotesGiveTheToken() {
        assertThat(trial.helm("test", "ncc", "--logs", "--timeout=10m"))
                .contains("main: converged", "The services gave the estimate");
        String command = notes.lines()
                .filter(line -> line.contains("admin-token"))
                .findFirst()
                .orElseThrow();
        assertThat(Target.run("", "bash", "-c", command))
                .hasSize(40)
                .isEqualTo(trial.client("printf %s $COUNTERMATCH_TOKEN"));
    }

    @Test
    @Order(2)
    void aRollingRestartFailsNoRequest() {
        trial.client("begin restarted 50000 3000; compare restarted");
        trial.underLoad("restarted", "A rolling restart", () -> {
            trial.kubectl("rollout", "restart", "deployment");
            trial.awaitRollouts();
        });
    }

    @Test
    @Order(3)
    void aBackfillOutlastsDeletionsEvictionsAndScaling() {
        trial.client("begin backfill 200000 1000; cp all.csv sent.csv; tail -n +2 all.csv | split -l 10000 - part-");
        // A request that was with a deleted pod is sent again, as the manual says.
        CompletableFuture<String> backfill =
                CompletableFuture.supplyAsync(() -> trial.client("""
                for part in part-*; do
                  cat <(head -1 all.csv) $part >next.csv
                  for table in subjects measurements; do timeout 300 bash -c "until $(declare -f countermatch); countermatch push backfill $table next.csv; do sleep 2; done"; done
                done"""), task -> new Thread(task).start());
        scale(3);
        trial.kubectl(
                "delete",
                trial.pods("cohort-service").get(0),
                trial.pods("sampler-service").get(0),
                "--grace-period=1");
        for (String component : List.of("fitter-service", "sampler-service")) {
            trial.awaitRollouts();
            evict(trial.pods(component).get(0).replace("pod/", ""));
        }
        assertThat(backfill).as("the backfill is still under way").isNotDone();
        scale(1);
        backfill.join();
        trial.awaitRollouts();
        trial.client("compare backfill");
    }

    private static void scale(int replicas) {
        trial.kubectl(
                "scale", "deployment/ncc-sampler-service", "deployment/ncc-fitter-service", "--replicas=" + replicas);
    }

    private static void evict(String pod) {
        Target.run(
                Json.write(Map.of("apiVersion", "policy/v1", "kind", "Eviction", "metadata", Map.of("name", pod))),
                "kubectl",
                "create",
                "--raw=/api/v1/namespaces/" + trial.name + "/pods/" + pod + "/eviction",
                "--filename=-");
    }

    private static List<String> services() {
        return trial.kubectl(
                        "get",
                        "pods",
                        "--selector=app.kubernetes.io/component in (cohort-service, sampler-service, fitter-service)",
                        "--output=jsonpath={range .items[*].status.containerStatuses[0]}ready={.ready} restarts={.restartCount}{'\\n'}{end}")
                .lines()
                .toList();
    }

    @Test
    @Order(4)
    void withoutTheDatabaseTheServicesGoUnreadyAndAreNotKilled() {
        trial.client("begin outage 3000 3000");
        trial.kubectl("scale", "statefulset/ncc-postgres", "--replicas=0");
        // Three failures of the liveness probe would take a minute.
        await().atMost(Duration.ofMinutes(5))
                .during(Duration.ofSeconds(70))
                .pollInterval(Duration.ofSeconds(5))
                .untilAsserted(() -> assertThat(services()).hasSize(3).containsOnly("ready=false restarts=0"));
        trial.kubectl("scale", "statefulset/ncc-postgres", "--replicas=1");
        await().atMost(Stack.PATIENCE)
                .pollInterval(Duration.ofSeconds(2))
                .untilAsserted(() -> assertThat(services()).containsOnly("ready=true restarts=0"));
        trial.client("sleep 5; compare outage");
    }

    @Test
    @Order(5)
    void anUpgradeKeepsTheSecretsAndItsCronJobPullsAMountedFolder() {
        String secrets = trial.kubectl("get", "secret/ncc", "--output=jsonpath={.data}");
        trial.client("""
                request PUT pulled '{"codes": {"bleed": ["K25"]}, "followUp": {"outcome": "bleed"}, "design": {"type": "simple", "controls": 1}}'""");
        trial.apply("""
                apiVersion: v1
                kind: ConfigMap
                metadata: {name: cdm}
                data:
                  person.csv: "person_id,gender_concept_id,year_of_birth\\n1,8507,1950\\n2,8532,1951\\n"
                  observation_period.csv: "person_id,observation_period_start_date,observation_period_end_date\\n1,2000-01-01,2010-01-01\\n2,2000-01-01,2010-01-01\\n"
                  condition_occurrence.csv: "condition_occurrence_id,person_id,condition_concept_id,condition_start_date,condition_source_value\\n1,1,0,2005-01-01,K25.1\\n"
                """);
        trial.kubectl(
                "create",
                "secret",
                "generic",
                "ncc-pull-warehouse",
                "--from-literal=COUNTERMATCH_TOKEN=" + trial.client("printf %s $COUNTERMATCH_TOKEN"));
        trial.trial("ncc", """
                pulls:
                  warehouse:
                    study: pulled
                    source: /cdm
                    schedule: "* * * * *"
                    resources: {requests: {cpu: 50m}}
                    pod: {volumes: [{name: cdm, configMap: {name: cdm}}], volumeMounts: [{name: cdm, mountPath: /cdm}]}
                """);
        assertThat(trial.kubectl("get", "secret/ncc", "--output=jsonpath={.data}"))
                .isEqualTo(secrets);
        await().atMost(Stack.PATIENCE)
                .pollInterval(Duration.ofSeconds(3))
                .untilAsserted(() -> assertThat(trial.kubectl(
                                "get", "cronjob/ncc-pull-warehouse", "--output=jsonpath={.status.lastSuccessfulTime}"))
                        .as(() -> trial.kubectl("logs", "--selector=app.kubernetes.io/component=pull-warehouse"))
                        .isNotEmpty());
        assertThat(trial.client("countermatch sets pulled")).hasLineCount(3).contains("2005-01-01");
    }

    @Test
    @Order(6)
    void theApiServerAcceptsTheOperatorsResources() throws IOException {
        String resources = trial.helm("template", "operated", Namespace.CHART, "--values=deploy/with-operators.yaml");
        List<JsonNode> custom = Chart.of(resources).resources().stream()
                .filter(each -> each.get("apiVersion").asText().matches(".*\\.(?<!k8s\\.)\\w+/.*"))
                .toList();
        String present = Target.run("", "kubectl", "get", "crd", "--output=name");
        List<String> definitions = custom.stream()
                .map(each -> List.of(
                        each.get("apiVersion").asText(), each.get("kind").asText()))
                .distinct()
                .map(each -> definition(each.get(0).split("/")[0], each.get(0).split("/")[1], each.get(1)))
                .filter(each -> !present.contains("/"
                        + Json.read(each, JsonNode.class).at("/metadata/name").asText() + "\n"))
                .toList();
        try {
            definitions.forEach(each -> Target.run(each, "kubectl", "create", "--filename=-"));
            Target.run("", "kubectl", "wait", "--for=condition=Established", "crd", "--all");
            assertThat(trial.apply(resources, "--dry-run=server", "--validate=strict"))
                    .contains("kafka.kafka.strimzi.io/", "cluster.postgresql.cnpg.io/", "scaledobject.keda.sh/");
        } finally {
            definitions.forEach(each -> Target.run(each, "kubectl", "delete", "--ignore-not-found", "--filename=-"));
        }
    }

    private static String definition(String group, String version, String kind) {
        String singular = kind.toLowerCase(Locale.ROOT);
        // The catalogue has closed each object, and spelt out "a number or text", in ways that a definition may not.
        String schema = Programs.run(
                Map.of(),
                "jq",
                """
                del(.properties.metadata) | walk(if type != "object" then . elif .["x-kubernetes-int-or-string"] == true then {"x-kubernetes-int-or-string": true}
                  elif .additionalProperties == false then del(.additionalProperties) else . end)""",
                Stack.shared("schemas/" + group + "/" + singular + "_" + version + ".json")
                        .toString());
        return """
                {"apiVersion": "apiextensions.k8s.io/v1", "kind": "CustomResourceDefinition", "metadata": {"name": "%1$ss.%2$s"},
                 "spec": {"group": "%2$s", "scope": "Namespaced", "names": {"kind": "%3$s", "plural": "%1$ss"},
                  "versions": [{"name": "%4$s", "served": true, "storage": true, "schema": {"openAPIV3Schema": %5$s}}]}}
                """.formatted(singular, group, kind, version, schema);
    }

    /** That release's chart has no trial, so it is given another release's Kafka and PostgreSQL as its own. */
    @Test
    @Order(7)
    void anUpgradeFromTheLastReleaseFailsNoRequestAndCanBeRolledBack() throws IOException {
        trial.close();
        trial = new Namespace();
        List<Release> releases = Release.all();
        Path old = releases.get(releases.size() - 1).home();
        Path archive = old.resolve("countermatch-0.1.0.tar.gz");
        Programs.run(Map.of(), "bash", "-euc", """
                cd "$0"; tar -cf - --transform 's,^cli/target,r/cli,;s,^\\(.*\\)/target/quarkus-app,r/services/\\1,' \\
                  cli/target/{countermatch.jar,lib} {*-service,gateway}/target/quarkus-app | gzip -1 >"$1\"""", old.toString(), archive.toString());
        Target.provideImages(archive, "released");

        trial.trial(
                "stores",
                "applications: {cohort-service: &none {replicas: 0}, sampler-service: *none, fitter-service: *none, gateway: *none}");
        JsonNode stores = Json.read(trial.kubectl("get", "secret/stores", "--output=jsonpath={.data}"), JsonNode.class);
        secret("ncc", Map.of("service-token", stores.get("service-token"), "tokens", stores.get("tokens")));
        Namespace.APPLICATIONS.forEach(
                each -> secret("ncc-" + each, Map.of("sasl.jaas.config", stores.get("sasl.jaas.config"))));
        Stream.of("cohort", "sampler", "fitter")
                .forEach(each -> secret(
                        "ncc-" + each + "-database",
                        Map.of(
                                "username",
                                stores.get("postgres-username"),
                                "password",
                                stores.get("postgres-password"))));
        String values =
                Files.readString(Stack.HOME.resolve("deploy/trial.yaml")).replace("trial: {enabled: true}", """
                kafka: {bootstrapServers: "stores-kafka:9092", securityProtocol: SASL_PLAINTEXT, saslMechanism: PLAIN}
                postgres: {host: stores-postgres, sslMode: disable}""");
        trial.install("ncc", old.resolve(Namespace.CHART).toString(), "released", values);
        trial.startClient("stores");
        trial.client("begin upgraded 50000 3000; compare upgraded");

        trial.underLoad("upgraded", "An upgrade", () -> trial.install("ncc", Namespace.CHART, Target.TODAY, values));
        trial.underLoad("upgraded", "A rollback", () -> trial.helm("rollback", "ncc", "--wait", "--timeout=10m"));
        assertThat(trial.kubectl(
                                "get",
                                "deployments",
                                "--selector=app.kubernetes.io/instance=ncc",
                                "--output=jsonpath={..image}")
                        .split(" "))
                .hasSize(4)
                .allMatch(image -> image.endsWith(":released"));
    }

    private static void secret(String name, Map<String, JsonNode> data) {
        trial.apply(Json.write(
                Map.of("apiVersion", "v1", "kind", "Secret", "metadata", Map.of("name", name), "data", data)));
    }
}
