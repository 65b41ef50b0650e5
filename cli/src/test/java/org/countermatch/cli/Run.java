package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;
import org.countermatch.io.json.Json;

/** One run of the command, in this JVM. */
record Run(int status, String out, String err) {
    static Run of(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int status = Countermatch.run(
                new PrintWriter(out),
                new PrintWriter(err),
                Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
        return new Run(status, out.toString(), err.toString());
    }

    JsonNode json() {
        assertThat(status).as(err).isZero();
        return Json.read(out, JsonNode.class);
    }

    /** Skips the test, visibly, if something from outside the project is missing. CI has to have it. */
    static void needs(boolean present, String what) {
        assertThat(present || System.getenv("CI") == null)
                .as("CI needs " + what)
                .isTrue();
        assumeTrue(present, "skipped without " + what);
    }
}
