package org.countermatch.intake.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a study and {@code convert} make of the cells of SAS, Stata, SPSS and Parquet. The files lie with the tests of their readers. */
class TypedFilesTest {
    private static final Path FILES = Path.of("../formats/src/test/resources/binary");

    private final List<String> warnings = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(strings = {"cohort.sas7bdat", "cohort.dta", "cohort.sav", "cohort.parquet"})
    void aFileIsConvertedToTheCsvThatItWasMadeFrom(String file) throws IOException {
        assertThat(convert(sample(file))).isEqualTo(Files.readString(FILES.resolve("cohort.csv")));
        assertThat(warnings).isEmpty();
    }

    @Test
    void aRowOfOneMissingValueIsNotABlankLine() throws IOException {
        ByteBuffer stata = ByteBuffer.allocate(316);
        stata.put(new byte[] {114, 1, 1, 0, 0, 1}).putInt(1);
        stata.put(109, (byte) 251).put(110, (byte) 'x').put(315, (byte) 101);
        assertThat(convert(Source.of("x.dta", stata.array()))).isEqualTo("x\n\"\"\n");
    }

    @Test
    void aColumnHasItsFilesValueLabels() {
        Table table = table(sample("cohort.dta"));
        assertThat(table.labels(table.required("smoking", Column.Kind.TEXT)))
                .isEqualTo(Map.of("1", "never", "2", "former", "3", "current"));
    }

    @Test
    void anEventThatIsDeclaredMissingDoesNotCensorInSilence() {
        String study = "{seed: 1, columns: {event: dose}, eventValues: [0.5], design: {type: simple, controls: 1}}";
        for (String file : List.of("cohort.dta", "cohort.sav", "cohort.sas7bdat")) {
            assertThatThrownBy(() -> Intake.SUBJECTS.read(
                            StudyFiles.read(Source.of("study", study.getBytes(UTF_8)), "study"), sample(file)))
                    .hasMessageContainingAll("dose", "3 rows", "unknownEvents");
        }
    }

    @Test
    void aNestedColumnMattersOnlyIfItIsUsed() throws IOException {
        assertThat(convert(sample("types.parquet")).lines().skip(1))
                .singleElement()
                .asString()
                .endsWith(",\"[1, NULL, 3]\",[],,,end");
        assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("holds a nested value in row 1"));
        Table table = table(sample("types.parquet"));
        table.forEach(row -> assertThat(row.time(table.required("instant", Column.Kind.TIME)))
                .hasToString("1969-12-31"));
        table.check();
        table.forEach(row -> row.number(table.required("list", Column.Kind.NUMBER)));
        assertThatThrownBy(table::check).hasMessageContaining("list holds a list");
    }

    @Test
    void textIsRespeltByColumn() throws IOException {
        String written = "PAR1;born;dose;note\n007;31.01.2020;1,5;1,5\n008;1 Feb 2020;NA;\"two\nlines\"\n";
        assertThat(convert(Source.of("csv", written.getBytes(UTF_8))))
                .isEqualTo("PAR1,born,dose,note\n007,2020-01-31,1.5,\"1,5\"\n008,2020-02-01,,\"two\nlines\"\n");
        assertThat(convert(Source.of("json", "[{\"a\":\"03/04/2020\",\"b\":null},{\"b\":2.5}]".getBytes(UTF_8))))
                .isEqualTo("a,b\n03/04/2020,\n,2.5\n");
        assertThat(warnings).singleElement().asString().contains("a is left as it is written", "day first");
    }

    @Test
    void aFileThatIsCutShortPrintsNothing() throws IOException {
        byte[] whole = Files.readAllBytes(FILES.resolve("cohort.sav"));
        StringWriter out = new StringWriter();
        assertThatThrownBy(() -> Conversion.toCsv(
                        Source.of("a.sav", Arrays.copyOf(whole, whole.length - 48)), FileFormat.DETECTED, out))
                .isInstanceOf(InvalidInputException.class)
                .hasMessageContaining("is an SPSS file that is damaged or cut short");
        assertThat(out.toString()).isEmpty();
    }

    private String convert(Source source) throws IOException {
        StringWriter out = new StringWriter();
        warnings.addAll(Conversion.toCsv(source, FileFormat.DETECTED, out));
        return out.toString();
    }

    private static Source sample(String name) {
        return Source.of(FILES.resolve(name));
    }

    private static Table table(Source source) {
        return new Table(source, FileFormat.DETECTED, List.of("id"));
    }
}
