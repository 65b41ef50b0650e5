package org.countermatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The blocks of a report, which {@code report.html} lays out. Tables and figures are numbered as they come. */
final class Page {
    private final List<Templates.Part> blocks = new ArrayList<>();
    private final Map<String, String> files = new LinkedHashMap<>();
    private int tables;
    private int figures;
    private boolean scripted;

    record Prose(String tag, String text) implements Templates.Part {}

    record Remark(String style, String text) implements Templates.Part {}

    record NumberedList(List<String> items) implements Templates.Part {}

    /** What is {@code saved} is the file behind the link to save it, in Base64. */
    record NumberedTable(
            int number,
            String caption,
            List<String> header,
            List<ReportTable.Row> rows,
            String notes,
            String saved,
            boolean searchable)
            implements Templates.Part {}

    record Figure(int number, String caption, String drawing, String saved) implements Templates.Part {}

    void add(String tag, String text) {
        blocks.add(new Prose(tag, text));
    }

    void note(String text) {
        blocks.add(new Remark("note", text));
    }

    void warning(String text) {
        blocks.add(new Remark("warning", text));
    }

    void list(List<String> items) {
        blocks.add(new NumberedList(items));
    }

    void table(ReportTable table) {
        add(table, false);
    }

    /** For one of thousands of rows, which a reader can sort and search. */
    void searchable(ReportTable table) {
        scripted = true;
        add(table, true);
    }

    private void add(ReportTable table, boolean searchable) {
        if (!table.rows.isEmpty()) {
            blocks.add(new NumberedTable(
                    ++tables,
                    table.caption,
                    table.header,
                    table.rows,
                    String.join(" ", table.notes),
                    base64(table.csv(List.of())),
                    searchable));
            files.put(
                    "table-" + tables + ".csv",
                    table.csv(
                            Stream.concat(Stream.of("", "Table " + tables + ". " + table.caption), table.notes.stream())
                                    .toList()));
        }
    }

    void figure(Svg svg, String caption) {
        String drawing = svg.finish(caption);
        blocks.add(new Figure(++figures, caption, drawing, base64(drawing)));
        files.put("figure-" + figures + ".svg", drawing);
    }

    Map<String, String> files() {
        return files;
    }

    String finish(String title) {
        String script = scripted ? Templates.text("tables.js") : "";
        return Templates.fill(
                "report.html", Map.of("title", title, "blocks", blocks, "script", script, "hash", sha256(script)));
    }

    /** The page's policy lets only the script with this hash run. */
    private static String sha256(String script) {
        try {
            return Base64.getEncoder()
                    .encodeToString(MessageDigest.getInstance("SHA-256").digest(script.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java platform has SHA-256", e);
        }
    }

    private static String base64(String content) {
        return Base64.getEncoder().encodeToString(content.getBytes(UTF_8));
    }
}
