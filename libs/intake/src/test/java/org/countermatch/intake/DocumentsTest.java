package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.source;
import static org.countermatch.intake.Samples.study;

import org.countermatch.core.study.Study;
import org.countermatch.io.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DocumentsTest {
    @Test
    void aStudyReadsBackFromItsJson() {
        Study study = study("models: {main: {formula: dose*town, fixed: {dose: 0.25}}}");
        assertThat(StudyFiles.read(source(Json.writeIndented(study)), "other"))
                .isEqualTo(study)
                .isEqualTo(Json.read(Json.write(study), Study.class));
    }

    @Test
    void yamlKeepsCodesAsTheyWereTyped() {
        assertThat(study("eventValues: [010, no, 1.50, 1e3]").eventValues())
                .containsExactly("010", "no", "1.50", "1e3");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "seed: 2|Duplicate field 'seed'",
                "models: {a: [|is malformed at line",
                "name: &n a\\ndescription: *n|uses the YAML alias",
                "---\\nid: b|more than one document",
                "colums: {id: x}|t.csv: unknown key \"colums\""
            })
    void aFaultyDocumentIsRefusedWithItsCause(String more, String message) {
        assertThat(errors(() -> study(more.replace("\\n", "\n"))).get(0)).contains(message);
    }

    @Test
    void aMissingKeyIsNotListedAsGiven() {
        assertThat(errors(() -> StudyFiles.read(source("seed: 1\nname:"), null)).get(0))
                .endsWith("id is required; the keys given are seed");
    }

    @Test
    void aDocumentPastALimitIsRefused() {
        assertThat(errors(() -> study("name: " + "x".repeat(300_000))).get(0)).contains("larger than 256 KiB");
        assertThat(errors(() -> study("name: " + "[".repeat(5000))).get(0)).contains("nests more than 32 deep");
    }
}
