package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.countermatch.cli.Countermatch;

/** Runs the command's pull. Credentials come from the environment, so a pull that needs some is a process, with its output in a folder. */
record Pulls(Path folder) {
    static final Map<String, String> OMOP_USER = Map.of("COUNTERMATCH_SOURCE_USER", Databases.USER);

    /** In this JVM. Returns what it printed. */
    static String run(int status, Object... arguments) {
        StringWriter printed = new StringWriter();
        PrintWriter out = new PrintWriter(printed);
        assertThat(Countermatch.run(out, out, words(arguments)))
                .as(printed.toString())
                .isEqualTo(status);
        return printed.toString();
    }

    Process start(Map<String, String> environment, Object... arguments) throws IOException {
        ProcessBuilder builder = Stack.command(List.of("-XX:TieredStopAtLevel=1"), (Object[]) words(arguments));
        builder.environment().putAll(environment);
        builder.environment().put("COUNTERMATCH_SOURCE_PASSWORD", Stack.secret("postgres"));
        return builder.redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
    }

    /** Returns what it printed. */
    String runPackaged(int status, Map<String, String> environment, Object... arguments) throws Exception {
        int exit = start(environment, arguments).waitFor();
        String log = Files.readString(folder.resolve("log"));
        assertThat(exit).as(log).isEqualTo(status);
        return log;
    }

    private static String[] words(Object... arguments) {
        return Stream.concat(Stream.of("pull", "--data", Stack.DATA), Stream.of(arguments))
                .map(String::valueOf)
                .toArray(String[]::new);
    }
}
