package org.countermatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** R, run in a folder. */
record Rscript(Path folder) {
    /** Skips the test without these packages. */
    static void needs(String... packages) throws IOException, InterruptedException {
        String found = "Rscript -e 'invisible(find.package(c(\"" + String.join("\", \"", packages) + "\")))'";
        Run.needs(
                new ProcessBuilder("sh", "-c", found).start().waitFor() == 0,
                "R and its packages " + String.join(", ", packages));
    }

    String run(String script) throws IOException, InterruptedException {
        Files.writeString(folder.resolve("script.R"), script);
        Process r = new ProcessBuilder("Rscript", "script.R")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String out = new String(r.getInputStream().readAllBytes(), UTF_8);
        assertThat(r.waitFor()).as(out).isZero();
        return out;
    }

    /** The values of some expressions, after a script. */
    double[] values(String script, String values) throws IOException, InterruptedException {
        return Stream.of(run("sink(nullfile())\n" + script + "\nsink()\ncat(sprintf('%.12g', c(" + values + ")))")
                        .split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
    }

    /** Ours, to set beside those. */
    static double[] ours(JsonNode estimates, String... pointers) {
        return Stream.of(pointers)
                .mapToDouble(pointer -> estimates.requiredAt(pointer).asDouble())
                .toArray();
    }
}
