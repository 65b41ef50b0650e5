package org.countermatch.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.countermatch.intake.Samples.amendments;
import static org.countermatch.intake.Samples.errors;
import static org.countermatch.intake.Samples.gzip;
import static org.countermatch.intake.Samples.source;
import static org.countermatch.intake.Samples.study;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.Moment;
import org.countermatch.core.cohort.Amendment;
import org.countermatch.core.cohort.Subject;
import org.countermatch.intake.people.Intake;
import org.countermatch.io.Source;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** One table, as people and programs really save it. */
class SpellingsTest {
    private static final String CLEAN = """
            id,entry,exit,event,town,dose
            007,2001-04-03,2010-12-25,1,Århus,1.5
            008,2002-05-06,,0,Köln,
            009,2003-07-08,2011-01-02,0,Köln,1234.25
            """;
    private static final String JSON_ROWS = """
            {"id": "007", "entry": "2001-04-03", "exit": "2010-12-25", "event": true, "town": "Århus", "dose": 1.5}
            {"id": "008", "entry": "2002-05-06", "exit": null, "event": 0, "town": "Köln", "notes": [{"a": 1}]}
            {"ID": "009", "entry": "2003-07-08", "exit": "2011-01-02", "event": "no", "town": "Köln", "dose": 1.23425e3}
            """;
    private static final List<Amendment> EXPECTED = List.of(
            enrolment("007", "2001-04-03", "2010-12-25", true, Map.of("town", "Århus", "dose", 1.5)),
            enrolment("008", "2002-05-06", null, false, Map.of("town", "Köln")),
            enrolment("009", "2003-07-08", "2011-01-02", false, Map.of("town", "Köln", "dose", 1234.25)));

    private static Amendment enrolment(
            String id, String entry, String exit, boolean event, Map<String, Object> values) {
        return new Amendment.Enrolment(
                id, new Subject(null, Moment.parse(entry), exit == null ? null : Moment.parse(exit), event, values));
    }

    private static Named<byte[]> text(String name, String text) {
        return Named.of(name, text.getBytes(UTF_8));
    }

    private static String dates(String pattern) {
        return Pattern.compile("\\d{4}-\\d\\d-\\d\\d")
                .matcher(CLEAN)
                .replaceAll(date -> '"'
                        + LocalDate.parse(date.group()).format(DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH))
                        + '"');
    }

    private static byte[] workbook(String... dataSheets) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
            workbook.newWorksheet("Notes").value(0, 0, "Extract");
            for (String name : dataSheets) {
                Worksheet sheet = workbook.newWorksheet(name);
                sheet.value(0, 0, "A title");
                List<String> lines = CLEAN.lines().toList();
                for (int row = 0; row < lines.size(); row++) {
                    String[] cells = lines.get(row).split(",");
                    for (int column = 0; column < cells.length; column++) {
                        Moment value = Moment.parse(cells[column]);
                        if (value == null) {
                            sheet.value(row + 2, column, cells[column]);
                        } else if (value.date()) {
                            sheet.value(row + 2, column, value.toDate());
                            sheet.style(row + 2, column).format("dd/mm/yyyy").set();
                        } else {
                            sheet.value(row + 2, column, value.value());
                            sheet.style(row + 2, column)
                                    .format(column == 0 ? "000" : "0.0 \"days\"")
                                    .set();
                        }
                    }
                }
            }
        }
        return bytes.toByteArray();
    }

    static Stream<Named<byte[]>> spellings() throws IOException {
        String semicolons = CLEAN.replace(',', ';').replace('.', ',');
        return Stream.concat(
                Stream.of(
                        text("clean", CLEAN),
                        text("byte-order mark and CRLF", "\uFEFF" + CLEAN.replace("\n", "\r\n")),
                        Named.of("UTF-16 with a mark", CLEAN.getBytes(StandardCharsets.UTF_16)),
                        Named.of("UTF-16 without", CLEAN.replace(',', '\t').getBytes(StandardCharsets.UTF_16LE)),
                        Named.of("Windows-1252", CLEAN.getBytes("windows-1252")),
                        text("decomposed accents", CLEAN.replace("ö", "o\u0308")),
                        text("semicolons and decimal commas", "sep=;\n" + semicolons),
                        text("thousands", semicolons.replace("1234", "1.234")),
                        text(
                                "padded and in capitals",
                                CLEAN.replace("id,entry,exit,event", " ID,Entry\u00a0,EXIT,event")
                                        .replace(",", " , ")
                                        .replace("Köln", "\"Köln\"")),
                        text(
                                "title and empty rows",
                                "Cohort extract, with id and dose\n\n"
                                        + CLEAN.replace("\n008", "\n,,,,,\n\n008")
                                                .stripTrailing()),
                        text("NA and a dot", CLEAN.replace(",,0,Köln,", ",NA,0.0,Köln,.")),
                        text("ids guarded for Excel", CLEAN.replace("007", "\"=\"\"007\"\"\"")),
                        text("NDJSON", JSON_ROWS),
                        text("JSON", "[" + String.join(",", JSON_ROWS.lines().toList()) + "]"),
                        text(
                                "wrapped JSON",
                                "{\"from\": 1, \"rows\": ["
                                        + String.join(",", JSON_ROWS.lines().toList()) + "], \"n\": 3}"),
                        Named.of("gzip", gzip(CLEAN.getBytes(UTF_8))),
                        Named.of("xlsx", workbook("Data"))),
                Stream.of(
                                "dd/MM/yyyy",
                                "M/d/yyyy",
                                "dd.MM.yyyy",
                                "yyyy/MM/dd",
                                "yyyyMMdd",
                                "ddMMMyyyy",
                                "d-MMM-yyyy",
                                "MMMM d, yyyy",
                                "yyyy-MM-dd'T00:00:00Z'")
                        .map(pattern -> text(pattern, dates(pattern))));
    }

    @ParameterizedTest
    @MethodSource("spellings")
    void everySpellingReadsAsTheCleanFileDoes(byte[] content) {
        assertThat(amendments(Intake.SUBJECTS.read(study(""), Source.of("t", content))))
                .isEqualTo(EXPECTED);
    }

    @Test
    void datesThatCouldBeEitherWayRoundNameTheSettingThatSettlesThem() {
        Source ambiguous = source(dates("dd/MM/yyyy").replace("25/12", "12/12"));
        assertThat(errors(() -> Intake.SUBJECTS.read(study(""), ambiguous)).get(0))
                .isEqualTo(
                        "t.csv row 2: entry \"03/04/2001\" could be day first or month first, and no date in the file tells which;"
                                + " set format.dates in the study to dmy or mdy");
        assertThat(amendments(Intake.SUBJECTS.read(study("format: {dates: dmy}"), ambiguous))
                        .get(2))
                .isEqualTo(EXPECTED.get(2));
    }

    @ParameterizedTest
    @CsvSource({"point, 1.234", "comma, 1234"})
    void aNumberThatCouldBeThousandsNamesTheSettingThatSettlesIt(String mark, double value) {
        Source ambiguous = source("id;assay\na;1.234\n");
        assertThat(errors(() -> Intake.MEASUREMENTS.read(study(""), ambiguous)).get(0))
                .contains("set format.decimal");
        assertThat(amendments(Intake.MEASUREMENTS.read(study("format: {decimal: " + mark + "}"), ambiguous)))
                .containsExactly(new Amendment.Measurement("a", "assay", value));
    }

    @Test
    void twoSheetsWithTheColumnsNameTheSettingThatSettlesThem() throws IOException {
        Source two = Source.of("t.xlsx", workbook("Old", "New"));
        assertThat(errors(() -> Intake.SUBJECTS.read(study(""), two)).get(0)).contains("Old, New", "format.sheet");
        assertThat(amendments(Intake.SUBJECTS.read(study("format: {sheet: new}"), two)))
                .isEqualTo(EXPECTED);
    }

    @Test
    void aFileThatIsCutShortIsRefused() throws IOException {
        byte[] whole = gzip(CLEAN.getBytes(UTF_8));
        assertThat(errors(() ->
                        Intake.SUBJECTS.read(study(""), Source.of("t.gz", Arrays.copyOf(whole, whole.length - 9)))))
                .containsExactly("t.gz: is damaged or cut short; send it again");
        assertThat(errors(() -> Intake.SUBJECTS.read(study(""), source(CLEAN.substring(0, CLEAN.length() - 16))))
                        .get(0))
                .contains("row 4: the row has 3 cells");
    }
}
