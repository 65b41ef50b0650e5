package org.countermatch.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A page of docs/guides, followed as its reader would: in an empty folder, with the files of the examples that it links to.
 *
 * <p>A block of {@code sh} or {@code r} is run. A block of {@code text} is part of what the block before it prints, and "…" in it stands for
 * anything. A block of {@code yaml} is part of a file in the folder.
 */
record Guide(Path page, Path folder, Map<String, String> environment) {
    private static final Pattern BLOCK = Pattern.compile("(?s)```(\\w*)\n(.*?)```");
    private static final Pattern EXAMPLE = Pattern.compile("]\\((\\.\\./\\.\\./examples/\\w+)\\)");

    ProcessBuilder process(String... command) {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().putAll(environment);
        builder.environment()
                .merge(
                        "PATH",
                        System.getenv("PATH"),
                        (own, path) -> own.equals(path) ? path : own + File.pathSeparator + path);
        return builder;
    }

    void follow() throws IOException, InterruptedException {
        String text = Files.readString(page);
        for (Matcher example = EXAMPLE.matcher(text); example.find(); ) {
            for (Path file : files(page.resolveSibling(example.group(1)))) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
        List<MatchResult> blocks = BLOCK.matcher(text).results().toList();
        for (int i = 0; i < blocks.size(); i++) {
            String body = blocks.get(i).group(2);
            boolean answered =
                    i + 1 < blocks.size() && blocks.get(i + 1).group(1).equals("text");
            switch (blocks.get(i).group(1)) {
                case "sh" -> run(answered ? blocks.get(++i).group(2) : "", "bash", "-eu", "-c", body);
                case "r" -> run(answered ? blocks.get(++i).group(2) : "", "Rscript", "-e", body);
                case "yaml" ->
                    assertThat(files(folder))
                            .as(body)
                            .anySatisfy(file -> assertThat(file).content(UTF_8).containsPattern(shown(body)));
                // The test has started it.
                default -> assertThat(body).isEqualTo("countermatch up\n");
            }
        }
    }

    /** A command has to succeed, unless the guide shows its error. */
    private void run(String shown, String... command) throws IOException, InterruptedException {
        Process process = process(command).start();
        process.getOutputStream().close();
        String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
        String label = command[command.length - 1] + printed;
        assertThat(process.waitFor() != 0).as(label).isEqualTo(shown.startsWith("error:"));
        assertThat(printed.replaceAll("(?m)^Picked up JAVA_TOOL_OPTIONS.*\n| +$", ""))
                .as(label)
                .containsPattern(shown(shown));
    }

    private static Pattern shown(String text) {
        return Pattern.compile(
                Stream.of(text.split("…\n?")).map(Pattern::quote).collect(Collectors.joining(".*?")), Pattern.DOTALL);
    }

    private static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(Files::isRegularFile).toList();
        }
    }
}
