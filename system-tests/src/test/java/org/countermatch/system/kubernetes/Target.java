package org.countermatch.system.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.countermatch.system.Programs;
import org.countermatch.system.Stack;

/**
 * The cluster under test. It is the one in KUBECONFIG, which has to have a default storage class and to pull from the repository in the property
 * {@code images}. Or it is the one that shared/tools/one-node runs in the folder {@code node}, which is handed its images and volumes.
 */
final class Target {
    static final String IMAGES = System.getProperty("images", "localhost/countermatch");
    static final String TODAY = "test-" + Long.toString(System.currentTimeMillis(), 36);

    private static final String NODE = System.getProperty("node");
    private static final String BASE = System.getProperty("base");

    private Target() {}

    /** Runs kubectl, helm or the like in the checkout, and returns its output. It has to succeed. */
    static String run(String input, String... command) {
        List<String> whole = new ArrayList<>(
                NODE == null ? List.of() : List.of(NODE + "/one-node", "in", NODE, "env", "--chdir=" + Stack.HOME));
        whole.addAll(List.of(command));
        return Programs.fed(input, Map.of(), whole.toArray(String[]::new));
    }

    /** Builds a release's five images, and gets them to the cluster. */
    static void provideImages(Path archive, String tag) {
        List<String> command = new ArrayList<>(
                List.of(Stack.HOME + "/deploy/build-images", "--release", archive.toString(), "--tag", tag, IMAGES));
        command.addAll(BASE == null ? List.of() : List.of("--base", BASE));
        command.addAll(NODE == null ? List.of("--push") : List.of());
        List<String> images =
                Programs.run(Map.of(), command.toArray(String[]::new)).lines().toList();
        assertThat(images).hasSize(5);
        for (String image : NODE == null ? List.<String>of() : images) {
            Programs.run(
                    Map.of(),
                    "bash",
                    "-euo",
                    "pipefail",
                    "-c",
                    "buildah push --quiet --disable-compression $1 docker-archive:/dev/stdout:$1 | $0/one-node in $0 ctr images import -",
                    NODE,
                    image);
        }
    }

    static void provideVolumes(String namespace, String release) {
        for (String store : NODE == null ? List.<String>of() : List.of("kafka", "postgres")) {
            String volume = namespace + "-" + store;
            run("", "mkdir", "-p", "/var/lib/volumes/" + volume);
            run("""
                    apiVersion: v1
                    kind: PersistentVolume
                    metadata: {name: %1$s}
                    spec:
                      capacity: {storage: 5Gi}
                      accessModes: [ReadWriteOnce]
                      claimRef: {namespace: %2$s, name: data-%3$s-%4$s-0}
                      local: {path: /var/lib/volumes/%1$s}
                      nodeAffinity: {required: {nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/hostname, operator: Exists}]}]}}
                    """.formatted(volume, namespace, release, store), "kubectl", "apply", "--filename=-");
        }
    }
}
