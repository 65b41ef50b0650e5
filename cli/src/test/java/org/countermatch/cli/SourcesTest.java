package org.countermatch.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The offline commands take a source wherever they take a table. */
class SourcesTest {
    @TempDir
    Path folder;

    private static Path shared(String name) {
        Path file = Path.of("../../shared/registries").resolve(name);
        Run.needs(Files.exists(file), file.toString());
        return file;
    }

    private Path file(String name, String content) throws IOException {
        return Files.writeString(folder.resolve(name), content.replace('\'', '"'));
    }

    private static String items(String pairs) {
        return Stream.of(pairs.split(" "))
                .map(pair -> "<Item naaccrId='" + pair.replace("=", "'>") + "</Item>")
                .collect(Collectors.joining());
    }

    private Path tumours() throws IOException {
        return file(
                "tumours.xml",
                "<NaaccrData>\n<Patient>"
                        + items(
                                "patientIdNumber=01 dateOfBirth=1950 dateOfLastContact=20100310 vitalStatus=0 sexAssignedAtBirth=2")
                        + "<Tumor>"
                        + items("dateOfDiagnosis=201003 primarySite=C504 histologicTypeIcdO3=8500 behaviorCodeIcdO3=3")
                        + "</Tumor><Tumor>"
                        + items(
                                "dateOfDiagnosis=20059999 primarySite=C509 histologicTypeIcdO3=8500 behaviorCodeIcdO3=2")
                        + "</Tumor></Patient>\n</NaaccrData>");
    }

    @Test
    void tumoursAreAddedToACohortThatIsHeldElsewhere() throws Exception {
        Run run = Run.of(
                "sample",
                file(
                        "study.yaml",
                        "{seed: 1, codes: {breast: {include: [C50], histology: [8500-8509], behaviour: [3]}}, followUp: {outcome: breast}, design: {type: simple, controls: 1}}"),
                file("people.csv", "id,exit\n01,2020-01-01\n02,2020-01-01\n"),
                "--records",
                tumours());
        assertThat(run.out()).as(run.err()).contains("01,02,0,2010-03-10");
    }

    @Test
    void aDraftOfASourceIsRefusedUntilItsListsAreFilledFromItsCommonestCodes() throws Exception {
        Path source = shared("omop/synthea27nj");
        String draft = Run.of("init", source).out();
        assertThat(draft).contains("113  73595000, concept 4251306  Stress");
        assertThat(Run.of("analyse", Files.writeString(folder.resolve("open.yaml"), draft), source)
                        .err())
                .contains("codes.outcome is still open");
        Path study = Files.writeString(
                folder.resolve("study.yaml"),
                draft.replaceFirst("\\{onlyConcepts: \\[\"\\?\"]}", "[death]").replace("[\"?\"]", "[4251306]"));
        JsonNode sample = Run.of("analyse", study, source, "--json").json().get("sample");
        assertThat(sample.get("people").asInt() + " " + sample.get("cases")).isEqualTo("28 3");
    }
}
