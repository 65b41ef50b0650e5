package org.countermatch.formats;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.countermatch.core.InvalidInputException;
import org.countermatch.io.Source;

/** Runs a program in a JVM of 24 MB, which ends as a service does when it runs out of memory. */
public final class SmallHeap {
    private SmallHeap() {}

    /** Prints a line for each file: the number of its lines, or its refusal. */
    public static void main(String[] files) throws IOException {
        for (String file : files) {
            try {
                System.out.println("read "
                        + Printed.lines(Source.of("file", Path.of(file))).size());
            } catch (InvalidInputException e) {
                System.out.println(e.getMessage());
            }
        }
    }

    /** What became of each file. */
    public static List<String> read(Path folder, List<byte[]> files) throws IOException, InterruptedException {
        List<String> names = new ArrayList<>();
        for (byte[] file : files) {
            names.add(Files.write(folder.resolve("file" + names.size()), file).toString());
        }
        return run(folder, SmallHeap.class, names).lines().toList();
    }

    /** What the program printed. It has to end well. */
    static String run(Path folder, Class<?> program, List<String> arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx24m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                program.getName()));
        command.addAll(arguments);
        Path out = folder.resolve("out");
        Path err = folder.resolve("err");
        Process process = new ProcessBuilder(command)
                .redirectOutput(out.toFile())
                .redirectError(err.toFile())
                .start();
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("it ends").isTrue();
            assertThat(process.exitValue())
                    .as(Files.readString(out) + Files.readString(err))
                    .isZero();
            return Files.readString(out);
        } finally {
            process.destroyForcibly();
        }
    }
}
