package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The release archive, unpacked far from the checkout, as the guides' reader would use it. */
@Order(Order.DEFAULT + 2)
@Tag("long")
class ReleaseIT {
    private static final Map<String, String> ENVIRONMENT = new HashMap<>(Stack.SHORT_LIVED);

    @TempDir
    static Path folder;

    private static Path release;
    private static Process up;

    @BeforeAll
    static void unpackAndStart() throws IOException {
        release = Files.createDirectory(folder.resolve("a release"));
        Programs.run(
                Map.of(),
                "bash",
                "-c",
                "tar -xzf '%s'/distribution/target/countermatch-[0-9]*.tar.gz --strip-components 1 -C '%s'"
                        .formatted(Stack.HOME, release));
        // A Maven that fails shows that none is needed.
        assertThat(Files.writeString(release.resolve("mvn"), "#!/bin/sh\nexit 1\n")
                        .toFile()
                        .setExecutable(true))
                .isTrue();
        Path data = folder.resolve("data");
        ENVIRONMENT.putAll(Map.of("PATH", release.toString(), "COUNTERMATCH_DATA", data.toString()));
        Path log = folder.resolve("up.log");
        up = new Guide(release, folder, ENVIRONMENT)
                .process("bash", "-c", "exec countermatch up --port 0 --refit-seconds 1")
                .redirectOutput(log.toFile())
                .start();
        await().atMost(Stack.PATIENCE)
                .until(() -> !up.isAlive() || Files.readString(log).contains("The dashboard: "));
        assertThat(log).content().contains("The dashboard: http://127.0.0.1:");
    }

    @AfterAll
    static void stop() throws InterruptedException {
        up.destroy();
        up.waitFor();
    }

    /** The guide to restoring needs a cluster, so ClusterIT follows it. */
    static List<String> guides() throws IOException {
        try (Stream<Path> pages = Files.list(Stack.HOME.resolve("docs/guides"))) {
            return pages.map(page -> page.getFileName().toString())
                    .filter(name -> !name.equals("restoring.md"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("guides")
    void everyCommandOfAGuidePrintsWhatTheGuideShows(String name, @TempDir Path work) throws Exception {
        Path page = release.resolve("docs/guides").resolve(name);
        Stack.needs(
                !Files.readString(page).contains("```r")
                        || Stack.onPath("Rscript").isPresent(),
                "R");
        new Guide(page, work, ENVIRONMENT).follow();
    }
}
