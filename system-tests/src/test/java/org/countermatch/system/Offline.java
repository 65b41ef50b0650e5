package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.countermatch.cli.Countermatch;
import org.countermatch.cli.stack.LocalStack;
import org.countermatch.io.json.Json;

/** The offline commands, on a study and tables given as text. */
public final class Offline {
    private Offline() {}

    /** The options are flags, each followed by its table or, for a time or a seed, its value. With no cohort, the first names a source. */
    public static String run(String command, String study, String cohort, String... options) {
        try {
            Path folder = Files.createTempDirectory(Stack.HOME.resolve("system-tests/target"), "offline");
            List<String> arguments = new ArrayList<>(List.of(
                    command, Files.writeString(folder.resolve("study"), study).toString()));
            if (cohort != null) {
                arguments.add(
                        Files.writeString(folder.resolve("cohort"), cohort).toString());
            }
            for (String option : options) {
                arguments.add(
                        option.contains("\n")
                                ? Files.writeString(folder.resolve("table" + arguments.size()), option)
                                        .toString()
                                : option);
            }
            String out = command(arguments.toArray());
            LocalStack.delete(folder);
            return out;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What the command prints. It has to succeed. */
    static String command(Object... arguments) {
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        assertThat(Countermatch.run(new PrintWriter(out), new PrintWriter(err), words))
                .as(err.toString())
                .isZero();
        return out.toString();
    }

    public static JsonNode estimate(String study, String cohort, String... options) {
        String json = run(
                "analyse",
                study,
                cohort,
                Stream.concat(Stream.of("--json"), Stream.of(options)).toArray(String[]::new));
        return Json.read(json, JsonNode.class).at("/estimates/0");
    }

    /** A study's sets and its converged estimate have to be those of these files. */
    static void assertAsLive(Api study, String definition, String cohort, String... options) {
        study.fitted();
        if (!definition.contains("fullCohort")) {
            assertThat(study.csv("/sets")).as(study.id()).isEqualTo(run("sample", definition, cohort, options));
        }
        JsonNode live = study.get("/estimates/main");
        assertThat(live.get("status").asText()).as(live.toString()).isEqualTo("converged");
        assertSame(live, estimate(definition, cohort, options));
    }

    /** A report without the day on which it was written, since midnight may fall between two. */
    static String undated(String html) {
        return html.replaceAll("(?<=Report of )[^,.<]*|(?<=Countermatch \\S{1,20} on )[\\d-]+", "");
    }

    /** Equal to the last bit, but for the revision, which offline is 0. */
    public static void assertSame(JsonNode live, JsonNode offline) {
        assertThat((Object) live.<ObjectNode>deepCopy().put("revision", 0)).isEqualTo(offline);
    }
}
