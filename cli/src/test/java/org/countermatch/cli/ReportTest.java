package org.countermatch.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private static final Path WORKERS = Path.of("../examples/workers");

    @TempDir
    Path folder;

    static String text(String html) {
        return html.replaceAll("(?s)<head>.*</head>", "")
                .replaceAll("<[^>]*>", " ")
                .replaceAll("\\s+", " ");
    }

    private static String undated(String html) {
        return html.replaceAll("Report of [^<]*|Countermatch \\S+ on [\\d-]+", "");
    }

    @Test
    void theManualsExampleIsCurrent() throws IOException {
        Path file = folder.resolve("report.html");
        Run run = Run.of(
                "report",
                WORKERS.resolve("paper.yaml"),
                WORKERS.resolve("workers.csv"),
                "--measurements",
                WORKERS.resolve("freezer.csv"),
                "--complete-through",
                "2024-12-31",
                "-o",
                file);
        assertThat(run.status()).as(run.err()).isZero();
        String html = Files.readString(file);
        assertThat(undated(html))
                .as("docs/reference/report.md has the command that writes it anew")
                .isEqualTo(undated(Files.readString(Path.of("../docs/example-report.html"))));
        assertThat(html).doesNotContain("<script", "src=", "href=\"http");
        assertThat(text(html)).doesNotContainPattern("\\de-\\d|null|NaN|counterMatching|sinceEntry|perStratum");
        Matcher saved = Pattern.compile("data:text/csv;base64,([^\"]+)").matcher(html);
        assertThat(saved.find()).isTrue();
        assertThat(new String(Base64.getDecoder().decode(saved.group(1)), UTF_8))
                .contains("Cases (n = ", "Age at entry (years)");
    }
}
