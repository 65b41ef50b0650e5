package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The release archive, unpacked far from the checkout, as the tutorial's reader would use it. */
@Order(Order.DEFAULT + 2)
@Tag("long")
class ReleaseIT {
    private static Process shell(Path folder, Path release, String script) throws IOException {
        ProcessBuilder builder = new ProcessBuilder("bash", "-euo", "pipefail", "-c", script)
                .directory(folder.toFile())
                .redirectErrorStream(true);
        builder.environment().merge("PATH", release + File.pathSeparator, (path, own) -> own + path);
        builder.environment().putAll(Stack.SHORT_LIVED);
        return builder.start();
    }

    private static String run(Path folder, Path release, String script) throws IOException, InterruptedException {
        Process process = shell(folder, release, script);
        String out = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(out).isZero();
        return out;
    }

    @Test
    void theArchiveRunsAnalyseAndUpAndEveryCommandOfTheTutorial(@TempDir Path folder)
            throws IOException, InterruptedException {
        Path release = Files.createDirectory(folder.resolve("a release"));
        Path work = Files.createDirectory(folder.resolve("work"));
        run(
                release,
                release,
                "tar -xzf '" + Stack.HOME
                        + "'/distribution/target/countermatch-*.tar.gz --strip-components 1; cp examples/workers/* ../work");
        // A Maven that fails shows that none is needed.
        assertThat(Files.writeString(release.resolve("mvn"), "#!/bin/sh\nexit 1\n")
                        .toFile()
                        .setExecutable(true))
                .isTrue();
        assertThat(run(
                        release.resolve("examples/asthma"),
                        release,
                        "countermatch analyse study.yaml children.csv --measurements genotypes.csv"))
                .contains("main: converged");

        Process up = shell(work, release, "exec countermatch up --port 0 --refit-seconds 1 > up.log 2>&1");
        try {
            await().atMost(Stack.PATIENCE)
                    .until(() -> !up.isAlive() || Files.exists(work.resolve(".countermatch/stack.json")));
            String tutorial = Pattern.compile("(?s)```sh\n(.*?)```")
                    .matcher(Files.readString(release.resolve("docs/tutorial.md")))
                    .results()
                    .map(block -> block.group(1))
                    .collect(Collectors.joining());
            String out = run(work, release, tutorial);
            assertThat(out.lines().filter(line -> line.startsWith("main: converged")))
                    .hasSize(3);
            assertThat(Pattern.compile("(?s)```text\n(.*?)```")
                            .matcher(Files.readString(release.resolve("docs/tutorial.md")))
                            .results())
                    .isNotEmpty()
                    .allSatisfy(shown -> assertThat(out).contains(shown.group(1)));
            assertThat(out)
                    .containsPattern("replaced controls +0")
                    .containsPattern("http://127.0.0.1:\\d+/#/studies/workers/report\\?token=\\w+");
            assertThat(work.resolve("up.log")).content().contains("The dashboard: http://127.0.0.1:");
        } finally {
            up.destroy();
            up.waitFor();
        }
    }
}
