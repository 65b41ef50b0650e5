package org.countermatch.sources;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.countermatch.core.codes.CodeFilter;
import org.countermatch.sources.delivery.Request;

/** Reads a source in a process of its own, which a test can stop or kill. */
final class ReadingProgram {
    private ReadingProgram() {}

    static Process start(String address, Map<String, String> environment) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                ReadingProgram.class.getName(),
                address);
        builder.environment().putAll(environment);
        return builder.redirectErrorStream(true)
                .redirectOutput(Path.of("target", "reading.log").toFile())
                .start();
    }

    public static void main(String[] arguments) throws Exception {
        Sources.at(arguments[0], System.getenv())
                .orElseThrow()
                .deliver(new Request("source", Request.Scope.EVERYTHING, CodeFilter.EVERYTHING, null, step -> {}))
                .close();
    }
}
