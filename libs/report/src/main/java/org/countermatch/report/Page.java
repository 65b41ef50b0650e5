package org.countermatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.List;
import org.countermatch.core.Words;

/** The HTML of a report as it is written. All that it is given is text, except an {@link Svg}. Tables and figures are numbered as they come. */
final class Page {
    private final StringBuilder html = new StringBuilder();
    private int tables;
    private int figures;

    static String escape(String text) {
        return text.replaceAll("[\\p{Cc}\\uFFFE\\uFFFF]", " ")
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    void add(String tag, String text) {
        html.append("<" + tag + ">" + escape(text) + "</" + tag + ">\n");
    }

    void note(String text) {
        html.append("<p class=\"note\">" + escape(text) + "</p>\n");
    }

    void warning(String text) {
        html.append("<p class=\"warning\">" + escape(text) + "</p>\n");
    }

    void list(List<String> items) {
        html.append("<ol>\n");
        items.forEach(item -> add("li", item));
        html.append("</ol>\n");
    }

    void table(ReportTable table) {
        if (table.rows.isEmpty()) {
            return;
        }
        html.append("<figure>\n<div class=\"scroll\"><table>\n<caption><b>Table " + ++tables + ".</b> "
                + escape(table.caption) + "</caption>\n<thead><tr>");
        table.header.forEach(cell -> html.append("<th scope=\"col\">" + escape(cell) + "</th>"));
        html.append("</tr></thead>\n<tbody>\n");
        for (ReportTable.Row row : table.rows) {
            html.append("<tr class=\"" + Words.camelCase(row.kind()) + "\"><th scope=\"row\">"
                    + escape(row.cells().get(0)) + "</th>");
            row.cells().stream().skip(1).forEach(cell -> html.append("<td>" + escape(cell) + "</td>"));
            html.append("</tr>\n");
        }
        html.append("</tbody>\n</table></div>\n");
        if (!table.notes.isEmpty()) {
            note(String.join(" ", table.notes));
        }
        save("table-" + tables + ".csv", "text/csv", table.csv(), "Save as CSV");
    }

    void figure(Svg svg, String caption) {
        String drawing = svg.finish(caption);
        html.append("<figure>\n<div class=\"scroll\">" + drawing + "</div>\n<figcaption><b>Figure " + ++figures
                + ".</b> " + escape(caption) + "</figcaption>\n");
        save("figure-" + figures + ".svg", "image/svg+xml", drawing, "Save as SVG");
    }

    /** It has no script, and asks for nothing from the network. */
    String finish(String title) {
        try (InputStream style = requireNonNull(Page.class.getResourceAsStream("report.css"))) {
            return "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                    + "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n<title>"
                    + escape(title) + "</title>\n<style>\n" + new String(style.readAllBytes(), UTF_8)
                    + "</style>\n</head>\n<body>\n<article>\n" + html + "</article>\n</body>\n</html>\n";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void save(String file, String type, String content, String label) {
        html.append("<p class=\"save\"><a download=\"" + file + "\" href=\"data:" + type + ";base64,"
                + Base64.getEncoder().encodeToString(content.getBytes(UTF_8)) + "\">" + label
                + "</a></p>\n</figure>\n");
    }
}
