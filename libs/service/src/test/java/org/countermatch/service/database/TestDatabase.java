package org.countermatch.service.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.postgresql.ds.PGSimpleDataSource;

/** The machine's own PostgreSQL on a folder of the test's, with this module's tables. Without one the test is skipped; CI has to have it. */
public final class TestDatabase implements AutoCloseable {
    public final Sql sql;
    private final Path folder;
    private final Path programs;

    public TestDatabase(Path folder) throws IOException {
        this.folder = folder;
        programs = Path.of(new String(
                        new ProcessBuilder("sh", "-c", "pg_config --bindir")
                                .start()
                                .getInputStream()
                                .readAllBytes(),
                        UTF_8)
                .strip());
        assumeTrue(
                Files.exists(programs.resolve("initdb")) || System.getenv("CI") != null,
                "skipped without PostgreSQL's server");
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        run("initdb", "-U", "test", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync");
        run("pg_ctl", "start", "-l", folder.resolve("log").toString(), "-o", "-F -h 127.0.0.1 -k '' -p " + port);
        PGSimpleDataSource source = new PGSimpleDataSource();
        source.setUrl("jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=test");
        sql = new Sql(source);
        try (Stream<Path> migrations = Files.list(Path.of("src/main/resources/db/messaging"))) {
            for (Path migration : migrations
                    .sorted(Comparator.comparing(file ->
                            Integer.valueOf(file.getFileName().toString().replaceAll("^V|__.*", ""))))
                    .toList()) {
                sql.update(Files.readString(migration));
            }
        }
    }

    @Override
    public void close() throws IOException {
        run("pg_ctl", "stop", "-m", "immediate");
    }

    /** PostgreSQL refuses to run as root. In a user namespace of its own it is nobody. */
    private void run(String program, String... arguments) throws IOException {
        List<String> command =
                new ArrayList<>("root".equals(System.getProperty("user.name")) ? List.of("unshare", "-U") : List.of());
        command.addAll(List.of(
                programs.resolve(program).toString(),
                "-D",
                folder.resolve("data").toString()));
        command.addAll(List.of(arguments));
        Path output = folder.resolve("output");
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        assertThat(process.onExit().join().exitValue())
                .as(Files.readString(output))
                .isZero();
    }
}
