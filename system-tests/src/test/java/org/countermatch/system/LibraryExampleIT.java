package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class LibraryExampleIT {
    /** With 1,100 cases the log ratio's standard error is about 0.1. */
    @Test
    void theExampleFindsTheRatioThatItSimulates() throws IOException, InterruptedException {
        Process example = new ProcessBuilder(Stack.JAVA, "-cp", "cli/target/lib/*", "examples/DrawAndFit.java")
                .directory(Stack.HOME.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(example.getInputStream().readAllBytes(), UTF_8).strip();
        assertThat(example.waitFor()).as(output).isZero();
        assertThat(Math.log(Double.parseDouble(output.substring(output.lastIndexOf(' ')))))
                .isCloseTo(Math.log(2), within(0.3));
    }
}
