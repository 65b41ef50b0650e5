package org.countermatch.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.formats.grid.Grid;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** SAS, Stata, SPSS and Parquet. haven and DuckDB wrote the files, by the scripts beside them. */
class BinaryFilesTest {
    static final Path FILES = Path.of("src/test/resources/binary");

    private final List<String> warnings = new ArrayList<>();

    static List<Path> cohorts() throws IOException {
        try (Stream<Path> files = Files.list(FILES)) {
            return files.filter(file -> file.getFileName().toString().matches("cohort.*(?<!csv)"))
                    .sorted()
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("cohorts")
    void everyFormatGivesTheSameTableGzippedOrNot(Path file) throws IOException {
        String plain = Files.readString(FILES.resolve("cohort.csv"));
        // Only Parquet has no codes for missing values.
        String expected = file.toString().endsWith(".parquet") ? plain : plain.replace(",,", ",.,");
        assertThat(print(Source.of(file), null)).isEqualTo(expected);
        assertThat(print(Source.of("upload", gzip(Files.readAllBytes(file))), null))
                .isEqualTo(expected);
        assertThat(warnings).isEmpty();
    }

    @Test
    void valueLabelsAreByCodeAndLeaveOutMissingValues() throws IOException {
        for (String file : List.of("cohort.dta", "cohort-114.dta", "cohort.sav")) {
            assertThat(labels(file, "smoking")).isEqualTo(Map.of("1", "never", "2", "former", "3", "current"));
            assertThat(labels(file, "dose")).isEmpty();
        }
        assertThat(labels("texts.sav", "place")).isEqualTo(Map.of("north-eastern", "NE"));
    }

    /** The sample's ø is the bytes C3 B8. R's haven reads them so under the two codes of DOS. */
    @ParameterizedTest
    @CsvSource({"41, Troms├╕", "42, Troms├©", "69, Troms√∏"})
    void sasFilesFromDosAndTheMacAreReadInTheirEncoding(byte code, String town) throws IOException {
        byte[] file = sample("cohort.sas7bdat").head(1 << 20);
        file[70] = code;
        assertThat(print(Source.of("t", file), null)).contains(town);
    }

    @Test
    void instantsThatAreMidnightEastOfGreenwichAreTheDaysThatStartThere() throws IOException {
        assertThat(print(sample("midnights.parquet"), null)
                        .replaceAll("[T ]\\d\\d:[\\d:]+Z?", "")
                        .lines())
                .containsExactly(
                        "berlin,newyork,visit",
                        "2020-02-01,2020-02-01,2020-02-01",
                        "2020-03-02,2020-03-02,2020-03-02",
                        "2020-04-01,2020-04-01,2020-04-01");
    }

    @Test
    void longTextsAreWhole() throws IOException {
        String note = "abcdéfghi".repeat(70);
        assertThat(print(sample("texts.sav"), null))
                .isEqualTo("note,after,place\n" + note + ",1,north-eastern\n,2,.\nx,3,south\n");
        assertThat(print(sample("texts.dta"), null)).isEqualTo("note,after\n" + note.repeat(4) + ",1\n,2\nx,3\n");
    }

    @Test
    void parquetTypesKeepTheirDigits() throws IOException {
        assertThat(print(sample("types.parquet"), null).lines().skip(1))
                .containsExactly("9007199254740993,0.1,true,-12345678901234567890.5,4294967295,1969-12-31T23:59:59.5Z,"
                        + "2020-02-29T01:02:03.000000004,13:00:01,00112233-4455-6677-8899-aabbccddeeff,"
                        + "[1, NULL, 3],[],<a nested value>,<a nested value>,end");
    }

    @Test
    void aFloatIsTheDecimalThatWasTypedAndAWholeOneIsExact() throws IOException {
        ByteBuffer floats = ByteBuffer.allocate(24);
        Stream.of(0.1f, -45.3f, 100_000f, 123_456_792f, 0x1p127f, 0x1.001p127f).forEach(floats::putFloat);
        assertThat(print(stata(254, "%9.0g", 6, floats.array()), null))
                .isEqualTo("x\n0.1\n-45.3\n100000\n123456792\n\n.\n");
    }

    @Test
    void aCountOfMonthsStaysANumberWithAWarning() throws IOException {
        assertThat(print(stata(251, "%tm", 1, new byte[] {13}), null)).isEqualTo("x\n13\n");
        assertThat(warnings).singleElement().asString().contains("x is a count of months (%tm)", "dofm()");
        assertThat(print(stata(251, "%-dD_m_Y", 1, new byte[] {-1}), null)).isEqualTo("x\n1959-12-31\n");
    }

    @Test
    void anUndeclaredEncodingIsSettledByTheSettingOrAssumedWithAWarning() throws IOException {
        Source polish = stata(4, "%4s", 1, "Łódź".getBytes(Charset.forName("windows-1250")));
        assertThat(print(polish, "windows-1250")).isEqualTo("x\nŁódź\n");
        assertThat(print(sample("cohort.dta"), "windows-1250")).contains("Tromsø");
        assertThat(warnings).isEmpty();
        assertThat(print(polish, null)).isEqualTo("x\n£ódŸ\n");
        assertThat(warnings).singleElement().asString().contains("read as Windows-1252", "format.encoding");
    }

    @ParameterizedTest
    @CsvSource({
        "HEADER RECORD*******LIBV8   HEADER RECORD, '', haven::read_xpt(\"table.xpt\")",
        "'', 580a0000000300040202, readRDS(\"table.rds\")",
        "'', fd377a585a000001, readRDS(\"table.rds\")",
        "BZh91AY&SY, '', readRDS(\"table.rds\")",
        "RDX3, 0a580a00000003, load(\"table.RData\")",
        "'', d0cf11e0a1b11ae1, readxl::read_excel(\"table.xls\")",
        "ARROW1, 0000, arrow::read_feather(\"table.feather\")",
        "0123456789012345678901234567890123456789ASCII SPSS PORT FILE, '', haven::read_por(\"table.por\")",
        "'', 000000000000000000000000c2ea8163, SAS catalog (.sas7bcat)",
        "'', 7102010003000000, 'format 113, older than 114'",
        "<stata_dta><header><release>120</release>, '', frunalias"
    })
    void otherFormatsAreRefusedByName(String text, String hex, String advice) throws IOException {
        byte[] head = (text + new String(HexFormat.of().parseHex(hex), ISO_8859_1)).getBytes(ISO_8859_1);
        for (byte[] file : List.of(head, gzip(head))) {
            assertThatThrownBy(() -> Printed.lines(Source.of("subjects", file))).hasMessageContaining(advice);
        }
    }

    @Test
    void textThatStartsAsParquetDoesIsText() throws IOException {
        assertThat(print(Source.of("t", "PAR1;born\n007;x\n".getBytes(UTF_8)), null))
                .isEqualTo("PAR1,born\n007,x\n");
    }

    @Test
    void aRoutesLimitHoldsForWhatAFileExpandsTo() {
        assertThatThrownBy(() -> Printed.lines(sample("swollen.parquet").atMost(32 << 20)))
                .hasMessageContaining("more than 32 MiB once expanded");
    }

    private String print(Source source, String encoding) throws IOException {
        return String.join("\n", Printed.lines(source, encoding, warnings::add)) + "\n";
    }

    private static Source sample(String name) {
        return Source.of(FILES.resolve(name));
    }

    private static Map<String, String> labels(String file, String column) throws IOException {
        Grid.Located located = BinaryGrid.locate(sample(file), FileFormat.DETECTED, warning -> {});
        return located.grid().labels(located.header().names().indexOf(column));
    }

    private static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    /** A big-endian file of format 114 with the one variable x. */
    private static Source stata(int type, String format, int rows, byte[] data) {
        ByteBuffer file = ByteBuffer.allocate(315 + data.length);
        file.put(new byte[] {114, 1, 1, 0, 0, 1}).putInt(rows);
        file.put(109, (byte) type).put(110, (byte) 'x').put(147, format.getBytes(UTF_8));
        return Source.of("x.dta", file.put(315, data).array());
    }
}
