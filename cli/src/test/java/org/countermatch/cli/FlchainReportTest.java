package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From a file that R wrote, through init, to a report each of whose numbers is R's to the last digit shown. */
@Tag("long")
class FlchainReportTest {
    private static final Pattern NUMBER =
            Pattern.compile("(?<![\\p{L}\\d.])(&lt;|&gt;(?=0\\.99\\b))?(−?\\d+(?:,\\d{3})*(?:\\.\\d+)?)");
    /** Numbers that are the same in any report. */
    private static final String WORDING =
            "(?s)<head>.*</head>|<h2>References.*|<p class=\"save\">.*?</p>|(Table|Figure) \\d+\\.|\\[\\d+]|95%"
                    + "|Report of [^<]*|The analysis used [^<]*|Reading the data gave [^<]*|[01] \\(reference\\)|An excess is .*? more\\.|which is 0 where";
    /** A plot's numbers are its table's, and the ticks of its axes. */
    private static final Pattern PLOT = Pattern.compile("(?s)<svg[^>]*>\\s*<title>Rate ratio.*?</svg>");

    @TempDir
    Path folder;

    @Test
    void everyNumberIsRs() throws Exception {
        Rscript.needs("survival");
        Rscript r = new Rscript(folder);
        r.run("write.csv(survival::flchain, 'flchain.csv')");
        Path cohort = folder.resolve("flchain.csv");
        Path study = Files.writeString(
                folder.resolve("study.yaml"),
                Run.of("init", cohort)
                                .out()
                                .replaceFirst("(?m)^seed: .*", "seed: 1")
                                .replaceFirst(
                                        "(?m)^design: .*",
                                        "design: {type: simple, controls: 2, match: [sex, {variable: age, within: 2}]}")
                                .replace("age + sex + ", "age + ")
                        + """
                      groups: {formula: "quantiles(lambda, 4) + per(age, 10) + sex:log2(kappa)"}
                      excess: {formula: age, excess: [lambda]}
                      joint: {formula: "age + I(flc.grp == 10) * I(creatinine > 1.2)"}
                    """);
        for (List<String> command : List.of(List.of("sample", "sets.csv"), List.of("report", "report.html"))) {
            Run run = Run.of(command.get(0), study, cohort, "-o", folder.resolve(command.get(1)));
            assertThat(run.status()).as(run.err()).isZero();
        }
        String html = Files.readString(folder.resolve("report.html"));
        List<String> inR = r.run(Files.readString(Path.of("src/test/resources/flchain-report.R")))
                .lines()
                .toList();

        List<String> plotted = PLOT.matcher(html)
                .results()
                .flatMap(plot -> Pattern.compile(">([\\d.]+ \\(\\d[^<]*)<")
                        .matcher(plot.group())
                        .results())
                .map(interval -> interval.group(1))
                .toList();
        assertThat(plotted).isNotEmpty().allMatch(interval -> html.contains("<td>" + interval + "</td>"));
        String text = PLOT.matcher(html)
                .replaceAll("")
                .replaceAll(WORDING, " ")
                .replaceAll("<[^>]*>", " ")
                .replaceAll("\\s+", " ");
        List<MatchResult> printed = NUMBER.matcher(text).results().toList();
        for (int k = 0; k < Math.min(printed.size(), inR.size()); k++) {
            MatchResult number = printed.get(k);
            compare(number, inR.get(k), text.substring(Math.max(0, number.start() - 120), number.end()));
        }
        assertThat(printed.size()).isPositive().isEqualTo(inR.size());
    }

    private static void compare(MatchResult printed, String inR, String context) {
        BigDecimal shown = new BigDecimal(printed.group(2).replace(",", "").replace('−', '-'));
        double value = Double.parseDouble(inR.replace("=", ""));
        if (printed.group(1) == null) {
            assertThat(shown.doubleValue())
                    .as(context)
                    .isCloseTo(value, within(inR.startsWith("=") ? 1e-9 : 0.5 * Math.pow(10, -shown.scale()) + 1e-6));
        } else {
            assertThat(Double.compare(value, shown.doubleValue()))
                    .as(context)
                    .isEqualTo(printed.group(1).equals("&lt;") ? -1 : 1);
        }
    }
}
