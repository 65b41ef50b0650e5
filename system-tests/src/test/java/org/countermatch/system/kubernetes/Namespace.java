package org.countermatch.system.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A namespace under the restricted pod policy, which is deleted afterwards. */
final class Namespace implements AutoCloseable {
    static final String CHART = "deploy/countermatch";
    static final List<String> APPLICATIONS = List.of("cohort-service", "sampler-service", "fitter-service", "gateway");

    final String name = "countermatch-" + Long.toString(System.currentTimeMillis(), 36);

    Namespace() {
        Target.run("", "kubectl", "create", "namespace", name);
        Target.run("", "kubectl", "label", "namespace", name, "pod-security.kubernetes.io/enforce=restricted");
    }

    String kubectl(String... arguments) {
        return within("", "kubectl", arguments);
    }

    String apply(String resources, String... options) {
        return within(
                resources,
                "kubectl",
                Stream.concat(Stream.of("apply", "--filename=-"), Stream.of(options))
                        .toArray(String[]::new));
    }

    String helm(String... arguments) {
        return within("", "helm", arguments);
    }

    /** Installs or upgrades a release, and waits until it is ready. Returns its notes. */
    String install(String release, String chart, String tag, String values, String... options) {
        return within(
                values,
                "helm",
                Stream.concat(
                                Stream.of(
                                        "upgrade",
                                        "--install",
                                        release,
                                        chart,
                                        "--wait",
                                        "--timeout=10m",
                                        "--set=image.repository=" + Target.IMAGES,
                                        "--set=image.tag=" + tag),
                                Stream.concat(Stream.of(options), Stream.of("--values=-")))
                        .toArray(String[]::new));
    }

    String trial(String release, String values) {
        Target.provideVolumes(name, release);
        return install(release, CHART, Target.TODAY, values, "--values=deploy/trial.yaml");
    }

    void awaitRollouts() {
        APPLICATIONS.forEach(each -> kubectl("rollout", "status", "deployment/ncc-" + each, "--timeout=10m"));
    }

    List<String> pods(String component) {
        return kubectl("get", "pods", "--selector=app.kubernetes.io/component=" + component, "--output=name")
                .lines()
                .toList();
    }

    /** With the admin's token of that secret. */
    void startClient(String secret) {
        apply("""
                apiVersion: v1
                kind: Pod
                metadata: {name: client}
                spec:
                  enableServiceLinks: false
                  terminationGracePeriodSeconds: 0
                  securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
                  containers:
                    - name: client
                      image: %s/cli:%s
                      command: [sleep, infinity]
                      securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
                      env:
                        - {name: COUNTERMATCH_GATEWAY, value: "http://ncc-gateway:8080"}
                        - {name: COUNTERMATCH_TOKEN, valueFrom: {secretKeyRef: {name: %s, key: admin-token}}}
                """.formatted(Target.IMAGES, Target.TODAY, secret));
        kubectl("wait", "--for=condition=Ready", "pod/client", "--timeout=5m");
    }

    /** Runs a script in the client's pod, with the functions of client.sh. */
    String client(String script) {
        try (InputStream functions = Namespace.class.getResourceAsStream("/kubernetes/client.sh")) {
            return kubectl(
                    "exec",
                    "client",
                    "--",
                    "bash",
                    "-euc",
                    new String(functions.readAllBytes(), StandardCharsets.UTF_8) + script);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** No request may fail while this is done, and live has to equal offline afterwards. */
    void underLoad(String study, String what, Runnable change) {
        client("rm -f answers stop");
        CompletableFuture<String> load =
                CompletableFuture.supplyAsync(() -> client("load " + study), task -> new Thread(task).start());
        try {
            change.run();
            // The last of the old pods is still stopping then.
            client("sleep 20");
        } finally {
            client("touch stop");
        }
        load.join();
        List<String> answers = client("cat answers").lines().toList();
        System.out.println(what + ": " + answers.size() + " requests");
        assertThat(answers)
                .hasSizeGreaterThan(20)
                .filteredOn(answer -> !answer.equals("ok"))
                .as(what)
                .isEmpty();
        client("compare " + study);
    }

    private String within(String input, String program, String... arguments) {
        return Target.run(
                input,
                Stream.concat(Stream.of(program, "--namespace=" + name), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    @Override
    public void close() {
        Target.run("", "kubectl", "delete", "namespace", name, "--timeout=5m");
    }
}
