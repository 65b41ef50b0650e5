package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** A model over thousands of analytes, as whole processes. */
class PanelBenchmark {
    private static final int ANALYTES = 3000 / Bench.SHRINK;

    private static Path make(String name, int analytes) throws Exception {
        Path folder = Files.createDirectories(Bench.FOLDER.resolve(name));
        Bench.cost(1, "", List.of("Rscript", Stack.shared("tools/make_panel.R"), folder, analytes));
        return folder;
    }

    private static Bench.Cost fit(Path folder, String javaOptions) throws Exception {
        return Bench.cost(
                3,
                "analyte,proteins,converged",
                List.of(
                        "env",
                        "JAVA_OPTS=" + javaOptions,
                        Stack.HOME.resolve("countermatch"),
                        "fit",
                        folder.resolve("study.json"),
                        folder.resolve("sets.csv"),
                        "--panel",
                        folder.resolve("proteins.csv"),
                        "--csv"));
    }

    /** Everyone comes so many times, under new ids and in new sets. */
    private static Path multiplied(Path from, String name, int times) throws IOException {
        Path folder = Files.createDirectories(Bench.FOLDER.resolve(name));
        Files.copy(from.resolve("study.json"), folder.resolve("study.json"), StandardCopyOption.REPLACE_EXISTING);
        for (String table : List.of("sets.csv", "proteins.csv")) {
            List<String> lines = Files.readAllLines(from.resolve(table));
            try (Writer out = Files.newBufferedWriter(folder.resolve(table))) {
                out.write(lines.get(0) + "\n");
                for (int copy = 0; copy < times; copy++) {
                    for (String line : lines.subList(1, lines.size())) {
                        out.write(copy + "-"
                                + (table.startsWith("sets") ? line.replaceFirst(",", "," + copy + "-") : line) + "\n");
                    }
                }
            }
        }
        return folder;
    }

    @Test
    void againstRAndAgainstTenTimesTheData() throws Exception {
        Path folder = make("panel", ANALYTES);
        double ours = fit(folder, "").seconds();
        String what = "`fit` of " + Bench.count(ANALYTES) + " analytes on 1,000 pairs";
        Bench.report(
                "`panel_peer.R`",
                Bench.cost(3, "analyte", List.of("Rscript", Stack.shared("tools/panel_peer.R"), folder))
                        .seconds(),
                what,
                ours);
        Bench.report(
                "A loop over `clogit`",
                Bench.cost(1, "analytes", List.of("Rscript", "-e", """
            library(survival); sets <- read.csv('%1$s/sets.csv'); panel <- data.table::fread('%1$s/proteins.csv')[, -1]
            rows <- lapply(panel, function(y) { sets$y <- y; summary(clogit(case ~ y + bmi + alcohol + smoking + school + strata(set), sets))$coefficients[1, ] })
            cat(length(rows), 'analytes')""".formatted(folder)))
                        .seconds(),
                what,
                ours);
        Bench.report(
                "Ten times the people",
                fit(multiplied(folder, "panel-people", 10), "").seconds(),
                what,
                ours);
        Bench.report(
                "Ten times the analytes: " + Bench.count(2 * ANALYTES * 10 / 3),
                fit(make("panel-wide", 2 * ANALYTES * 10 / 3), "").seconds(),
                "a tenth of them",
                fit(make("panel-narrow", 2 * ANALYTES / 3), "").seconds());
    }

    @Test
    void sixThousandPeopleByFiveThousandAnalytesInOneGigabyte() throws Exception {
        Path folder = multiplied(make("panel-5000", 5000 / Bench.SHRINK), "panel-large", 3);
        Bench.Cost offline = fit(folder, "-Xmx1g");
        Stack.startNew(30, Map.of("JAVA_TOOL_OPTIONS", "-Xmx1g"));
        Api study = Api.create(
                "panel-large",
                Files.readString(folder.resolve("study.json"))
                        .replaceFirst("\\{", "{\"seed\": 1, \"design\": {\"type\": \"simple\", \"controls\": 1},"));
        String sets = Files.readString(folder.resolve("sets.csv"));
        study.upload(
                "subjects",
                sets.lines()
                        .skip(1)
                        .map(line -> line + (line.split(",")[2].equals("1") ? ",1" : ",2"))
                        .collect(Collectors.joining(
                                "\n",
                                sets.lines().findFirst().orElseThrow().replace("case", "event") + ",exit\n",
                                "\n")));
        study.upload("sets?confirm=true", sets);
        study.fitted();
        double live = Bench.seconds(() -> {
            Offline.command(
                    "push", study.id(), "panels/proteins", folder.resolve("proteins.csv"), "--data", Stack.DATA);
            return study.fitted();
        });
        assertThat(study.get("/estimates/scan").at("/details/scan/tested").asInt())
                .isEqualTo(5000 / Bench.SHRINK);
        Bench.report(
                "6,000 people by 5,000 analytes in one upload, to the estimate",
                live,
                "offline, in a 1 GB heap",
                offline.seconds());
    }
}
