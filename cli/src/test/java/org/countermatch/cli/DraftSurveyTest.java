package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.RowLayout;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.intake.draft.Hints;
import org.countermatch.intake.draft.StudyDraft;
import org.countermatch.io.Source;
import org.countermatch.io.json.Documents;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drafts studies from public cohorts, and prints how many come out right, open and wrong. See docs/reference/drafting.md. */
class DraftSurveyTest {
    private static final String OPEN = "?";

    @TempDir
    Path folder;

    /** A sound way to read a file: its id, entry, exit, event and cases, as cohorts.txt spells them. */
    private record Reading(List<String> keys, List<String> later) {}

    /** The files by verdict, and the columns in a drafted model that were not known at entry. */
    private record Score(Map<String, List<String>> files, List<String> leaks) {
        List<String> that(String verdict) {
            return files.getOrDefault(verdict, List.of());
        }
    }

    @Test
    @Tag("long")
    void noCohortInSurvivalOrEpiIsDraftedWrongly() throws IOException, InterruptedException {
        Score score = score("survival and Epi", saved("survival", "Epi"));
        assertThat(score.that("wrong")).isEmpty();
        assertThat(score.that("right")).hasSizeGreaterThanOrEqualTo(19);
        // A date written as the number mmddyy, and a count of tumours in rows that overlap.
        assertThat(score.leaks()).isSubsetOf("cgd0 random", "rats2 obs");
    }

    @Test
    void norIsOneInOtherPackages() throws IOException, InterruptedException {
        Score score = score("MASS and etm", saved("MASS", "etm"));
        assertThat(score.that("wrong")).isEmpty();
        assertThat(score.leaks()).isEmpty();
    }

    @Test
    void norIsOneAmongTheReferenceCasesWhoseOwnStudiesAreTheTruth() throws IOException {
        Path shared = Path.of("../../shared/reference");
        Run.needs(Files.isDirectory(shared), "the reference data");
        Map<Path, List<Reading>> truth = new TreeMap<>();
        try (Stream<Path> cases = Files.list(shared)) {
            for (Path each : cases.filter(each -> Files.exists(each.resolve("cohort.csv")))
                    .toList()) {
                Path cohort = each.resolve("cohort.csv");
                String header = Files.readAllLines(cohort).get(0).replace("\"", "");
                // Only the keys that say how to read the file are compared.
                var document = Documents.mapping(Source.of(each.resolve("study.json")));
                document.keySet().retainAll(List.of("id", "rows", "columns", "eventValues"));
                Study study = Study.of(document);
                for (String key : List.of("id", "entry", "exit", "event")) {
                    boolean byDefault = study.document().find("columns", key).isEmpty()
                            && List.of(header.split(",")).contains(key);
                    study = byDefault ? study.with(key, "columns", key) : study;
                }
                truth.put(cohort, List.of(new Reading(keys(study), List.of())));
            }
        }
        Score score = score("reference cases", truth);
        assertThat(score.that("wrong")).isEmpty();
        assertThat(score.that("right")).isNotEmpty();
    }

    private Map<Path, List<Reading>> saved(String... packages) throws IOException, InterruptedException {
        Rscript.needs(packages);
        Map<Path, List<Reading>> truth = new LinkedHashMap<>();
        StringBuilder script = new StringBuilder("""
                save <- function(package, name) {
                  items <- data(package = package)$results[, "Item"]
                  file <- gsub(".*[(]|[)]", "", items[sub(" .*", "", items) == name])
                  data(list = file, package = package)
                  write.csv(get(name, globalenv()), paste0(name, ".csv"))
                }
                """);
        for (String line : Files.readAllLines(Path.of("src/test/resources/drafting/cohorts.txt"))) {
            List<String> cells = List.of(line.split(" +"));
            if (List.of(packages).contains(cells.get(0))) {
                script.append("save('%s', '%s')\n".formatted(cells.get(0), cells.get(1)));
                truth.computeIfAbsent(folder.resolve(cells.get(1) + ".csv"), file -> new ArrayList<>())
                        .add(new Reading(
                                cells.subList(2, 7), List.of(cells.get(7).split(","))));
            }
        }
        new Rscript(folder).run(script.toString());
        return truth;
    }

    private static Score score(String title, Map<Path, List<Reading>> truth) {
        Score score = new Score(new TreeMap<>(), new ArrayList<>());
        long[] open = {0};
        truth.forEach((file, readings) -> {
            String name = file.endsWith("cohort.csv")
                    ? file.getName(file.getNameCount() - 2).toString()
                    : file.getFileName().toString().replace(".csv", "");
            StudyDraft draft = StudyDraft.of(Source.of(file), name, Hints.EMPTY);
            List<String> drafted = keys(draft.study());
            boolean sound = readings.stream().anyMatch(reading -> agrees(drafted, reading.keys()));
            score.files()
                    .computeIfAbsent(
                            !sound ? "wrong" : draft.open().isEmpty() ? "right" : "open", key -> new ArrayList<>())
                    .add(sound ? name : name + drafted);
            open[0] += draft.open().size();
            Object formula =
                    draft.study().document().find("models", "main", "formula").orElse("");
            TreeSet<String> late = readings.stream()
                    .flatMap(reading -> Stream.concat(reading.later().stream(), reading.keys().subList(0, 4).stream()))
                    .map(column -> column.replaceAll("[@+]", ""))
                    .collect(Collectors.toCollection(TreeSet::new));
            late.retainAll(List.of(formula.toString().split(" \\+ ")));
            late.forEach(column -> score.leaks().add(name + " " + column));
        });
        System.out.println(title + ": " + truth.size() + " files, " + open[0] + " open keys, leaks " + score.leaks());
        score.files()
                .forEach((verdict, files) -> System.out.println("  " + files.size() + " " + verdict + " " + files));
        return score;
    }

    private static List<String> keys(Study study) {
        String id = named(study, SubjectColumn.ID);
        String date = named(study, SubjectColumn.EVENT_DATE);
        String event = date.equals("-") ? named(study, SubjectColumn.EVENT) : date.equals(OPEN) ? OPEN : "@" + date;
        List<String> codes = study.eventValues();
        return List.of(
                study.rows() == RowLayout.INTERVALS ? id + "+" : id,
                named(study, SubjectColumn.ENTRY),
                named(study, SubjectColumn.EXIT),
                event,
                event.equals(OPEN) || codes.contains(OPEN)
                        ? OPEN
                        : !date.equals("-") ? "-" : codes.isEmpty() ? "1" : "!");
    }

    private static String named(Study study, SubjectColumn column) {
        return study.names(column) ? study.column(column) : "-";
    }

    private static boolean agrees(List<String> drafted, List<String> truth) {
        return IntStream.range(0, truth.size())
                .allMatch(i -> drafted.get(i).equals(OPEN) || drafted.get(i).equals(truth.get(i)));
    }
}
