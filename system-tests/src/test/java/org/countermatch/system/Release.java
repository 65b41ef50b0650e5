package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.countermatch.cli.stack.LocalStack;

/** A released commit. It is built from the git history when it is first needed, and kept until {@code mvn clean}. */
public record Release(String commit) {
    private static final Path BUILDS = Stack.HOME.resolve("system-tests/target/releases");

    public static List<Release> all() throws IOException {
        return Files.readAllLines(Stack.HOME.resolve("config/releases.txt")).stream()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .map(Release::new)
                .toList();
    }

    /** Whether it keeps earlier revisions, coded records and batches, and matches within calipers. */
    boolean keepsHistory() {
        return !commit.startsWith("d957041");
    }

    /** Its checkout, packaged. */
    public Path home() {
        Path home = BUILDS.resolve(commit);
        Path built = home.resolve("built");
        try {
            if (!Files.exists(built)) {
                build(home);
                Files.createFile(built);
            }
            return home;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void build(Path home) throws IOException {
        LocalStack.delete(home);
        Files.createDirectories(home);
        Stack.needs(
                Stack.onPath("git").isPresent() && run(Stack.HOME, "git", "cat-file", "-e", commit + "^{commit}") == 0,
                "the git history back to " + this);
        require(
                Stack.HOME,
                "git",
                "archive",
                "--output",
                home.resolve("source.tar").toString(),
                commit);
        require(home, "tar", "-xf", "source.tar");
        require(
                home,
                Path.of(System.getProperty("maven.home"), "bin", "mvn").toString(),
                "--batch-mode",
                "--threads=2",
                "-Dmaven.repo.local=" + System.getProperty("maven.repo.local"),
                "-Dmaven.test.skip=true",
                "--projects=!distribution,!system-tests",
                "package");
    }

    private void require(Path folder, String... command) throws IOException {
        int status = run(folder, command);
        assertThat(status).as(Files.readString(log())).isZero();
    }

    private int run(Path folder, String... command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log().toFile());
        // The build that runs this test may have named its own root.
        builder.environment().remove("MAVEN_BASEDIR");
        return builder.start().onExit().join().exitValue();
    }

    private Path log() {
        return BUILDS.resolve(commit + ".log");
    }

    @Override
    public String toString() {
        return "release " + commit.substring(0, 7);
    }
}
