package org.countermatch.system.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;
import org.countermatch.system.Stack;

/** The operators' pages, whose commands and settings the tests use as they are written. */
final class Manual {
    static final String RUNBOOK = "reference/operations.md";
    static final String RESTORING = "guides/restoring.md";

    private Manual() {}

    static String text(String page) throws IOException {
        return Files.readString(Stack.HOME.resolve("docs").resolve(page));
    }

    static List<String> blocks(String page, String language) throws IOException {
        return Pattern.compile("(?s)```" + language + "\n(.*?)```")
                .matcher(text(page))
                .results()
                .map(block -> block.group(1).stripIndent())
                .toList();
    }
}
