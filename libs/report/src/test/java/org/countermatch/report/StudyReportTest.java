package org.countermatch.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.EnumMap;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Horizon;
import org.countermatch.core.panel.Panels;
import org.countermatch.core.sampling.pool.StrataResolution;
import org.countermatch.core.study.Study;
import org.countermatch.intake.Extract;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StudyReportTest {
    private static final Path WORKERS = Path.of("../../examples/workers");

    @TempDir
    Path folder;

    private static String report(String definition, Map<Intake, Path> tables, Moment through) {
        Study given = StudyFiles.read(Source.of("study.yaml", definition.getBytes(UTF_8)), "study");
        Extract extract = new Extract();
        new EnumMap<>(tables).forEach((intake, file) -> extract.add(intake, given, Source.of(file)));
        Horizon horizon = extract.completeThrough(through);
        return StudyReport.of(
                        StrataResolution.frozen(given, extract.people(), horizon),
                        new StudyReport.Data(
                                extract.people(),
                                horizon,
                                extract.flow(),
                                extract.warnings().size(),
                                null,
                                Panels.NONE),
                        new StudyReport.Imprint("1", LocalDate.of(2025, 1, 1), false))
                .html();
    }

    private static String workers(UnaryOperator<String> change, Path measurements) throws IOException {
        return report(
                change.apply(Files.readString(WORKERS.resolve("paper.yaml"))),
                Map.of(Intake.SUBJECTS, WORKERS.resolve("workers.csv"), Intake.MEASUREMENTS, measurements),
                Moment.parse("2024-12-31"));
    }

    private String textOf(String study, CharSequence cohort) throws IOException {
        return text(report(study, Map.of(Intake.SUBJECTS, Files.writeString(folder.resolve("c.csv"), cohort)), null));
    }

    private static String text(String html) {
        return html.replaceAll("(?s)<head>.*</head>", "")
                .replaceAll("<[^>]*>", " ")
                .replaceAll("\\s+", " ");
    }

    /** Half of the counter-matched controls are from the rare stratum, and weighted they are as rare as in the cohort. */
    @Test
    void tableOneWeightsTheControls() throws IOException {
        StringBuilder cohort = new StringBuilder("id,exit,event,job\n");
        IntStream.range(0, 5000)
                .forEach(i -> cohort.append(i + "," + (i < 50 ? i + 1 : 99) + "," + (i < 50 ? 1 : 0) + ","
                        + (i % 5 == 0 ? "mine" : "office") + "\n"));
        assertThat(textOf(
                        "{seed: 1, variables: {job: {type: category}}, design: {type: counterMatching, by: job}}",
                        cohort))
                .contains("mine 10 (20%) 40 (20%) 1,000 (20%)", "weighted to stand for");
    }

    private String simulated(String design, String models) throws IOException {
        Random random = new Random(1);
        StringBuilder cohort = new StringBuilder("id,exit,event,b,g,x,z\n");
        IntStream.range(0, 400)
                .forEach(i -> cohort.append(i + "," + (1 + random.nextInt(20)) + "," + (random.nextInt(6) == 0 ? 1 : 0)
                        + "," + i % 4 + "," + (random.nextBoolean() ? "a" : "b") + "," + random.nextInt(99) + ","
                        + random.nextInt(2) + "\n"));
        return textOf(
                "{seed: 1, variables: {g: {type: category, levels: [a, b]}, x: {type: number}, z: {type: number}}, design: {type: "
                        + design + "}, models: {" + models + "}}",
                cohort);
    }

    @Test
    void anExcessIsShownAsItIsAndNeverUnderTheNameOfARatio() throws IOException {
        assertThat(simulated("fullCohort", "a: {excess: [x, g], fixed: {'err(x)': 0.57, 'err(g[b])': 0.25}}"))
                .contains("Excess relative risks of the model a", "0.57 (fixed)", "0 (reference)", "0.25 (fixed)")
                .doesNotContain("Rate ratios of", "1.57", "1.25", "1 (reference)");
    }

    @Test
    void labelsKeepTheirBracketsPowersAndUnits() throws IOException {
        assertThat(simulated("fullCohort", """
                    a: {formula: 'z + z:I(time - 6)'}, b: {formula: 'I(x^2.5) + I(!z) + I((x + 1)^2)'}, c: {formula: 'g + g:per(x, 12.25)'},
                    d: {formula: 'ns(x, df = 1)'}, e: {formula: 'g:factor(z)'}"""))
                .contains(
                        "terms for z and z × (time - 6).",
                        "terms for x^2.5, (not z) and (x + 1)².",
                        "x per 12.25 units, within g: a",
                        "The p of g × x tests that none of its rows has an effect",
                        "X, as a spline",
                        "It took z in groups.",
                        "g: a and z: 0 1 (reference)");
    }

    /** A third of the women are miners and a seventh of the men, so 24% of those at risk are. */
    @Test
    void tableOneKeepsWhatWasMatchedAsInTheCases() throws IOException {
        StringBuilder cohort = new StringBuilder("id,exit,event,job,sex\n");
        IntStream.range(0, 3000)
                .forEach(i -> cohort.append(i + "," + (i < 60 ? i + 1 : 99) + "," + (i < 60 ? 1 : 0) + ","
                        + (i % (i % 2 == 0 ? 3 : 7) == 0 ? "mine" : "office") + "," + (i % 2 == 0 ? "f" : "m") + "\n"));
        assertThat(textOf(
                        "{seed: 1, variables: {job: {type: category}, sex: {type: category}}, design: {type: counterMatching, by: job, match: [sex]}}",
                        cohort))
                .contains("m 30 (50%) 30 (50%)", "mine 14 (23%) 46 (24%)");
    }

    @Test
    void withNobodyMeasuredNothingWasFittedAndUsersTextStaysText() throws IOException {
        String html = workers(
                study -> study.replace("unit: Gy", "label: '</style><script>\"&'")
                        .replace("name: Dose", "name: <b>Dose"),
                Files.writeString(folder.resolve("none.csv"), "id,dose\n"));
        assertThat(html).contains("&lt;b&gt;Dose", "&lt;script&gt;&quot;&amp;").doesNotContain("<script", "<b>Dose");
        assertThat(text(html))
                .contains("none had been measured", "could not be fitted", "has no estimate")
                .doesNotContain("was fitted", "sets used");
    }

    @Test
    void smallCountsAreHiddenAndCannotBeWorkedOut() throws IOException {
        Path some = Files.write(
                folder.resolve("some.csv"),
                Files.readAllLines(WORKERS.resolve("freezer.csv")).stream()
                        .filter(line -> !line.matches("W\\d\\d00.*"))
                        .toList());
        String html = workers(study -> study + "report: {smallestCount: 10}", some);
        assertThat(text(html))
                .contains("&lt;10", "rounded to the nearest 10", "left out here for holding exact counts");
        assertThat(Pattern.compile("(?:<td>|n = |had |used |Selected: )([\\d,]+)(?:</td>| \\([\\d.]+%|\\)| people| of)")
                        .matcher(html)
                        .results()
                        .map(count -> count.group(1))
                        .filter(count -> !count.equals("1")))
                .isNotEmpty()
                .allMatch(count -> count.endsWith("0"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "simple, controls: 2, match: [{variable: x, within: 30}]",
                "counterMatching, by: g, ties: grouped",
                "fullCohort",
                "caseCohort, fraction: 0.3",
                "caseBase, controls: 2, base: b",
                "randomizedRecruitment, probabilities: 0.3, base: b",
                "quota, by: g, perStratum: 1, base: b",
                "balanced, by: g, controls: 2, base: b"
            })
    void everyDesignHasAReport(String design) throws IOException {
        assertThat(simulated(design, "a: {formula: 'quantiles(x, 3) + g*z'}, b: {excess: [x, z]}"))
                .contains("1 (reference)", "p for trend", "RERI of", "Excess ")
                .doesNotContainPattern("\\dE?e-\\d|null|NaN|could not be fitted");
    }
}
