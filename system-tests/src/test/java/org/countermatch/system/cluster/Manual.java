package org.countermatch.system.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.countermatch.system.Stack;

/** The runbook, whose commands and settings the tests use as they are written. */
final class Manual {
    private Manual() {}

    static String text() throws IOException {
        return Files.readString(Stack.HOME.resolve("docs/operations.md"));
    }

    static List<String> blocks(String heading, String language) throws IOException {
        String section = text().split("\n## " + heading + "\n", 2)[1].split("\n## ", 2)[0];
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(section)
                .results()
                .map(block -> block.group(1).stripIndent())
                .toList();
    }
}
