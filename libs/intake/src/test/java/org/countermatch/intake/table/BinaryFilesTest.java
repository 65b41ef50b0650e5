package org.countermatch.intake.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.intake.Samples.gzip;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.Damage;
import org.countermatch.intake.StudyFiles;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** SAS, Stata, SPSS and Parquet. haven and DuckDB wrote the files, by the scripts beside them. */
class BinaryFilesTest {
    private static final Path FILES = Path.of("src/test/resources/binary");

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
        String expected = Files.readString(FILES.resolve("cohort.csv"));
        assertThat(convert(Source.of(file), null)).isEqualTo(expected);
        assertThat(convert(Source.of("upload", gzip(Files.readAllBytes(file))), null))
                .isEqualTo(expected);
        assertThat(warnings).isEmpty();
    }

    @Test
    void valueLabelsAreByCodeAndLeaveOutMissingValues() {
        for (String file : List.of("cohort.dta", "cohort-114.dta", "cohort.sav")) {
            Table table = table(sample(file));
            assertThat(table.labels(table.required("smoking", Column.Kind.TEXT)))
                    .isEqualTo(Map.of("1", "never", "2", "former", "3", "current"));
            assertThat(table.labels(table.required("dose", Column.Kind.TEXT))).isEmpty();
        }
        Table texts = table(sample("texts.sav"));
        assertThat(texts.labels(texts.required("place", Column.Kind.TEXT))).isEqualTo(Map.of("north-eastern", "NE"));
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

    /** The sample's ø is the bytes C3 B8. R's haven reads them so under the two codes of DOS. */
    @ParameterizedTest
    @CsvSource({"41, Troms├╕", "42, Troms├©", "69, Troms√∏"})
    void sasFilesFromDosAndTheMacAreReadInTheirEncoding(byte code, String town) throws IOException {
        byte[] file = sample("cohort.sas7bdat").head(1 << 20);
        file[70] = code;
        assertThat(convert(Source.of("t", file), null)).contains(town);
    }

    @Test
    void instantsThatAreMidnightEastOfGreenwichAreTheDaysThatStartThere() throws IOException {
        assertThat(convert(sample("midnights.parquet"), null)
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
        assertThat(convert(sample("texts.sav"), null))
                .isEqualTo("note,after,place\n" + note + ",1,north-eastern\n,2,\nx,3,south\n");
        assertThat(convert(sample("texts.dta"), null)).isEqualTo("note,after\n" + note.repeat(4) + ",1\n,2\nx,3\n");
    }

    @Test
    void parquetTypesKeepTheirDigitsAndANestedColumnMattersOnlyIfItIsUsed() throws IOException {
        assertThat(convert(sample("types.parquet"), null).lines().skip(1))
                .containsExactly("9007199254740993,0.1,true,-12345678901234567890.5,4294967295,1969-12-31T23:59:59.5Z,"
                        + "2020-02-29T01:02:03.000000004,13:00:01,00112233-4455-6677-8899-aabbccddeeff,"
                        + "\"[1, NULL, 3]\",[],,,end");
        assertThat(warnings).hasSize(2).allMatch(warning -> warning.contains("holds a nested value in row 1"));
        Table table = table(sample("types.parquet"));
        table.forEach(row -> assertThat(row.time(table.required("instant", Column.Kind.TIME)))
                .hasToString("1969-12-31"));
        table.check();
        table.forEach(row -> row.number(table.required("list", Column.Kind.NUMBER)));
        assertThatThrownBy(table::check).hasMessageContaining("list holds a list");
    }

    @Test
    void aFloatIsTheDecimalThatWasTypedAndAWholeOneIsExact() throws IOException {
        ByteBuffer floats = ByteBuffer.allocate(24);
        Stream.of(0.1f, -45.3f, 100_000f, 123_456_792f, 0x1p127f, 0x1.001p127f).forEach(floats::putFloat);
        assertThat(convert(stata(254, "%9.0g", 6, floats.array()), null))
                .isEqualTo("x\n0.1\n-45.3\n100000\n123456792\n\"\"\n\"\"\n");
    }

    @Test
    void aCountOfMonthsStaysANumberWithAWarning() throws IOException {
        assertThat(convert(stata(251, "%tm", 1, new byte[] {13}), null)).isEqualTo("x\n13\n");
        assertThat(warnings).singleElement().asString().contains("x is a count of months (%tm)", "dofm()");
        assertThat(convert(stata(251, "%-dD_m_Y", 1, new byte[] {-1}), null)).isEqualTo("x\n1959-12-31\n");
    }

    @Test
    void anUndeclaredEncodingIsSettledByTheSettingOrAssumedWithAWarning() throws IOException {
        Source polish = stata(4, "%4s", 1, "Łódź".getBytes(Charset.forName("windows-1250")));
        assertThat(convert(polish, "windows-1250")).isEqualTo("x\nŁódź\n");
        assertThat(convert(sample("cohort.dta"), "windows-1250")).contains("Tromsø");
        assertThat(warnings).isEmpty();
        assertThat(convert(polish, null)).isEqualTo("x\n£ódŸ\n");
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
            assertThatThrownBy(() -> table(Source.of("subjects", file))).hasMessageContaining(advice);
        }
    }

    @Test
    void textIsRespeltByColumn() throws IOException {
        String written = "PAR1;born;dose;note\n007;31.01.2020;1,5;1,5\n008;1 Feb 2020;NA;\"two\nlines\"\n";
        assertThat(convert(Source.of("csv", written.getBytes(UTF_8)), null))
                .isEqualTo("PAR1,born,dose,note\n007,2020-01-31,1.5,\"1,5\"\n008,2020-02-01,,\"two\nlines\"\n");
        assertThat(convert(Source.of("json", "[{\"a\":\"03/04/2020\",\"b\":null},{\"b\":2.5}]".getBytes(UTF_8)), null))
                .isEqualTo("a,b\n03/04/2020,\n,2.5\n");
        assertThat(warnings).singleElement().asString().contains("a is left as it is written", "day first");
    }

    @Test
    void aRoutesLimitHoldsForWhatAFileExpandsTo() {
        assertThatThrownBy(() -> table(sample("swollen.parquet").atMost(32 << 20)))
                .hasMessageContaining("more than 32 MiB once expanded");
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

    @Test
    void damagedFilesAreRefusedUnderASmallHeap(@TempDir Path folder) throws IOException, InterruptedException {
        List<Path> files = new ArrayList<>(cohorts());
        Stream.of("texts.sav", "texts.dta", "types.parquet").map(FILES::resolve).forEach(files::add);
        damage(files, folder);
    }

    /** Only SAS itself writes compressed and deleted rows. */
    @Test
    void damagedPublicFilesAreRefusedToo(@TempDir Path folder) throws IOException, InterruptedException {
        Path shared = Path.of("../../../shared/stat-files");
        assertThat(Files.exists(shared) || System.getenv("CI") == null)
                .as("CI needs " + shared)
                .isTrue();
        assumeTrue(Files.exists(shared), "skipped without " + shared);
        damage(
                Stream.of(
                                "sas/pandas-test9.sas7bdat",
                                "sas/pandas-test14.sas7bdat",
                                "sas/parso-comp_deleted.sas7bdat",
                                "parquet/apache-datapage_v2.snappy.parquet")
                        .map(shared::resolve)
                        .toList(),
                folder);
    }

    private static void damage(List<Path> files, Path folder) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx24m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Damage.class.getName(),
                "1",
                "250"));
        files.forEach(file -> command.add(file.toString()));
        Path log = folder.resolve("log");
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("it ends").isTrue();
            assertThat(process.exitValue()).as(Files.readString(log)).isZero();
            assertThat(Files.readString(log)).containsPattern("refused \\d{3}");
        } finally {
            process.destroyForcibly();
        }
    }

    private String convert(Source source, String encoding) throws IOException {
        StringWriter out = new StringWriter();
        warnings.addAll(Conversion.toCsv(
                source,
                new FileFormat(FileFormat.DateOrder.DETECT, FileFormat.DecimalMark.DETECT, encoding, null),
                out));
        return out.toString();
    }

    private static Source sample(String name) {
        return Source.of(FILES.resolve(name));
    }

    private static Table table(Source source) {
        return new Table(source, FileFormat.DETECTED, List.of("id"));
    }

    /** A big-endian file of format 114 with the one variable x. */
    private static Source stata(int type, String format, int rows, byte[] data) {
        ByteBuffer file = ByteBuffer.allocate(315 + data.length);
        file.put(new byte[] {114, 1, 1, 0, 0, 1}).putInt(rows);
        file.put(109, (byte) type).put(110, (byte) 'x').put(147, format.getBytes(UTF_8));
        return Source.of("x.dta", file.put(315, data).array());
    }
}
