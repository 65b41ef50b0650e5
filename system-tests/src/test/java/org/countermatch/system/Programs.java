package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Programs from outside the project. A test that needs one which is missing is skipped, visibly. */
public final class Programs {
    private Programs() {}

    /** Runs it in the checkout, and returns its output. It has to succeed. */
    public static String run(Map<String, String> environment, String... command) {
        return fed("", environment, command);
    }

    /** As {@link #run}, with this text as its standard input. */
    public static String fed(String input, Map<String, String> environment, String... command) {
        Stack.needs(command[0].startsWith("/") || Stack.onPath(command[0]).isPresent(), command[0]);
        try {
            Path errors = Files.createTempFile(Stack.HOME.resolve("system-tests/target"), "errors", ".txt");
            ProcessBuilder builder =
                    new ProcessBuilder(command).directory(Stack.HOME.toFile()).redirectError(errors.toFile());
            builder.environment().putAll(environment);
            Process process = builder.start();
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(UTF_8));
            }
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue())
                    .as("%s%n%s%s", String.join(" ", command), output, Files.readString(errors))
                    .isZero();
            Files.delete(errors);
            return output;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
