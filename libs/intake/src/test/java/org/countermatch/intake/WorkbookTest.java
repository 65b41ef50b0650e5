package org.countermatch.intake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.formats.grid.Grid.TypedNumber;
import org.countermatch.formats.grid.Grid.Unusable;
import org.countermatch.formats.xlsx.SheetGrid;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.table.Conversion;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workbooks written as XML, since no one program writes all the forms of a cell. Day 40000 is 6 July 2009. */
class WorkbookTest {
    private static final String DATE_STYLE = "<cellXfs><xf/><xf numFmtId='14'/></cellXfs>";
    private static final String IN_1904 = "<workbookPr date1904='true'/>";
    private static final Study STUDY = StudyFiles.read(Samples.source("""
            seed: 1
            eventValues: [C34]
            variables: {job: {type: category}}
            design: {type: simple, controls: 1}
            """), "test");

    private static Map<String, String> parts(String settings, String styles, String rows) {
        return new TreeMap<>(Map.of(
                "xl/workbook.xml",
                "<workbook xmlns='http://purl.oclc.org/ooxml/spreadsheetml/main'"
                        + " xmlns:r='http://purl.oclc.org/ooxml/officeDocument/relationships'>" + settings
                        + "<sheets><sheet name='Chart' r:id='c'/><sheet name='Data' r:id='d'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='c' Type='x/chartsheet' Target='chartsheets/sheet1.xml'/>"
                        + "<Relationship Id='d' Type='x/worksheet' Target='/xl/worksheets/sheet1.xml'/>"
                        + "<Relationship Id='s' Type='x/styles' Target='looks.xml'/></Relationships>",
                "xl/looks.xml",
                "<styleSheet>" + styles + "</styleSheet>",
                "xl/sharedStrings.xml",
                "<sst><si><t>#REF!</t></si><si><r><t>東</t></r><r><t>京</t></r><rPh><t>トウキョウ</t></rPh></si></sst>",
                "xl/worksheets/sheet1.xml",
                "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"));
    }

    private static byte[] zip(Map<String, String> parts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    private static List<Object> cells(String settings, String styles, String rows) throws IOException {
        List<Object> all = new ArrayList<>();
        SheetGrid.locate(Source.of("t.xlsx", zip(parts(settings, styles, rows))), null, Set.of())
                .grid()
                .scan((row, cells) -> {
                    all.addAll(cells);
                    return true;
                });
        return all;
    }

    private static List<Object> row(String cells) throws IOException {
        return cells("", DATE_STYLE, "<row>" + cells + "</row>");
    }

    private static List<Object> formatted(int id, String code, String value) throws IOException {
        String declared =
                code.isEmpty() ? "" : "<numFmts><numFmt numFmtId='%d' formatCode='%s'/></numFmts>".formatted(id, code);
        return cells(
                "",
                declared + "<cellXfs><xf/><xf numFmtId='" + id + "'/></cellXfs>",
                "<row><c s='1'><v>" + value + "</v></c></row>");
    }

    private static String text(String... cells) {
        return "<c t='inlineStr'><is><t>" + String.join("</t></is></c><c t='inlineStr'><is><t>", cells)
                + "</t></is></c>";
    }

    private static String cohort(String event) {
        return "<row>" + text("id", "exit", "event", "job") + "</row>"
                + "<row>" + text("a") + "<c t='d'><v>2009-07-05T12:00:00Z</v></c>" + text("C34", "x") + "</row>"
                + "<row r='5'>" + text("b") + "<c s='1'><v>40000</v></c>" + event
                + "<c r='D5' t='s'><v>1</v></c></row>";
    }

    @Test
    void aChartIsNoSheetToConvert() throws IOException {
        Source source = Source.of("t.xlsx", zip(parts("", DATE_STYLE, cohort(text("C34")))));
        assertThat(Conversion.toCsv(source, FileFormat.DETECTED, new StringWriter()))
                .noneMatch(warning -> warning.contains("--sheet"));
        FileFormat chart = new FileFormat(FileFormat.DateOrder.DETECT, FileFormat.DecimalMark.DETECT, null, "Chart");
        assertThatThrownBy(() -> Conversion.toCsv(source, chart, new StringWriter()))
                .hasMessageContaining("has no sheet")
                .hasMessageEndingWith("only Data");
    }

    private static void assertUnusable(List<Object> cells, int count, String words) {
        assertThat(cells)
                .hasSize(count)
                .allSatisfy(cell -> assertThat(cell)
                        .isInstanceOfSatisfying(
                                Unusable.class,
                                unusable -> assertThat(unusable.what()).contains(words)));
    }

    @Test
    void aWorkbookGivesWhatTheSameCsvGives() throws IOException {
        Source workbook = Source.of("t.xlsx", zip(parts("", DATE_STYLE, cohort("<c t='str'><f>A1</f><v>C34</v></c>"))));
        Source csv = Samples.source("id,exit,event,job\na,2009-07-05,C34,x\nb,2009-07-06,C34,東京\n");
        assertThat(Samples.amendments(Intake.SUBJECTS.read(STUDY, workbook)))
                .hasSize(2)
                .isEqualTo(Samples.amendments(Intake.SUBJECTS.read(STUDY, csv)));
    }

    @Test
    void aFormulaThatFailedIsNotTakenForACodeThatCensors() throws IOException {
        Source workbook = Source.of("t.xlsx", zip(parts("", DATE_STYLE, cohort("<c t='e'><f>Z1</f><v>#REF!</v></c>"))));
        assertThat(Samples.errors(() -> Intake.SUBJECTS.read(STUDY, workbook)))
                .singleElement()
                .asString()
                .contains("row 5", "event holds the spreadsheet error #REF!");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#BEZUG!", "Err:502"
            })
    void anErrorIsNamedInEveryFormOfCell(String error) throws IOException {
        assertUnusable(row("""
                <c t='e'><v>%1$s</v></c> <c t='e' s='1'><f>A1</f><v>%1$s</v></c>
                <c t='e'><f t='shared' si='0' ref='C1:D1'>LOG10(A1)</f><v>%1$s</v></c> <c t='e'><f t='shared' si='0'/><v>%1$s</v></c>
                <c t='e'><f t='array' ref='E1:F1'>A1:B1</f><v>%1$s</v></c> <c t='e'><v>%1$s</v></c>
                """.formatted(error)), 6, error);
    }

    @Test
    void anErrorThatIsStoredAsTextOrAsANumberIsOneStill() throws IOException {
        assertUnusable(
                row(text("#REF!") + "<c t='s'><v>0</v></c><c t='str'><f>A1</f><v>#REF!</v></c><c><v>#REF!</v></c>"),
                4,
                "#REF!");
        assertThat(row(text("#12", "#REF") + "<c t='e'><f>NA()</f><v>#N/A</v></c>"))
                .containsExactly("#12", "#REF", "#N/A");
    }

    @Test
    void aFormulaIsItsSavedResult() throws IOException {
        assertThat(row("""
                <c t='str'><f>A1</f><v>C34</v></c> <c t='str'><f>""</f><v/></c> <c t='b'><f>1=1</f><v>1</v></c> <c t='b'><v>0</v></c>
                <c s='1'><f>A1+1</f><v>40000</v></c> <c t='d'><f>A1</f><v>2009-07-06</v></c>
                <c><f t='shared' si='7'/><v>0.30000000000000004</v></c> <c><f>1-1</f><v>0</v></c>
                """))
                .containsExactly(
                        "C34",
                        "",
                        "true",
                        "false",
                        "2009-07-06",
                        "2009-07-06",
                        new TypedNumber("0.3"),
                        new TypedNumber("0"));
    }

    @Test
    void aFormulaThatWasNeverCalculatedHasNoValue() throws IOException {
        assertUnusable(row("<c><f>A1</f></c><c><f>A1</f><v/></c><c t='str'><f>A1</f></c>"), 3, "no saved result");
        List<Object> array = cells("<calcPr fullCalcOnLoad='1'/>", "", """
                <row><c><f t='array' ref='A1:B2'>X1:Y2</f><v>0</v></c></row> <row><c><v>0</v></c></row> <row><c><v>0</v></c></row>
                """);
        assertUnusable(array.subList(0, 4), 4, "no saved result");
        assertThat(array.subList(4, array.size())).containsExactly(new TypedNumber("0"));
    }

    @ParameterizedTest
    @ValueSource(
            ints = {
                14, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 77, 81
            })
    void aBuiltInDateFormatMakesADate(int id) throws IOException {
        assertThat(formatted(id, "", "40000.75")).containsExactly("2009-07-06");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 2, 11, 20, 32, 33, 34, 46, 49, 55, 59, 75, 79})
    void aNumberOrATimeOfDayStaysANumber(int id) throws IOException {
        assertThat(formatted(id, "", "0.75")).containsExactly(new TypedNumber("0.75"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "DD.MM.YYYY",
                "MMM",
                "m\"月\"",
                "[$-411]ggge\"年\"m\"月\"",
                "[$-404]e/m",
                "bbbb",
                "[$-F800]dddd\\,\\ mmmm\\ dd",
                "yyyy-mm-dd hh:mm:ss.000",
                "d/m/yy;;0;@"
            })
    void aDeclaredDateFormatMakesADate(String code) throws IOException {
        assertThat(formatted(164, code, "40000")).containsExactly("2009-07-06");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "GENERAL",
                "0.0 \"days\"",
                "0\\d",
                "#,##0\\ _D_M;\\-??_d",
                "0.00E+00",
                "[Red]0;[Blue]General",
                "[h]:mm",
                "[mm]",
                "h:mm AM/PM",
                "mm:ss.0",
                "@"
            })
    void aDeclaredFormatOfAnotherKindMakesNoDateWhateverItsNumber(String code) throws IOException {
        assertThat(formatted(50, code, "40000")).containsExactly(new TypedNumber("40000"));
    }

    @Test
    void daysCountFromTheWorkbooksOwnStart() throws IOException {
        String days =
                "<c s='1'><v>1</v></c><c s='1'><v>59</v></c><c s='1'><v>61</v></c><c s='1'><v>39999.9999999999</v></c>"
                        + "<c t='d'><v>2009-07-06T23:59:59.999</v></c>";
        assertThat(row(days)).containsExactly("1900-01-01", "1900-02-28", "1900-03-01", "2009-07-06", "2009-07-06");
        assertThat(cells(IN_1904, DATE_STYLE, "<row>" + days + "<c s='1'><v>-1</v></c></row>"))
                .containsExactly("1904-01-02", "1904-02-29", "1904-03-02", "2013-07-07", "2009-07-06", "1903-12-31");
    }

    @Test
    void whatOnlyLooksLikeADateIsRefused() throws IOException {
        String copyOfNothing = "<c s='1'><f>Z1</f><v>0</v></c>";
        assertUnusable(row(copyOfNothing + "<c s='1'><v>0.5</v></c>"), 2, "day 0");
        assertUnusable(cells(IN_1904, DATE_STYLE, "<row>" + copyOfNothing + "</row>"), 1, "day 0");
        assertUnusable(row("<c s='1'><v>20090706</v></c><c t='d'><v>12:30:00</v></c>"), 2, "date");
    }

    @Test
    void aDamagedWorkbookIsReadOrRefusedAndNothingElse() throws IOException {
        Random random = new Random(1);
        String marks = "<>/'=9-AZe.:";
        int refused = 0;
        for (int i = 0; i < 1500; i++) {
            Map<String, String> parts =
                    parts(IN_1904, DATE_STYLE, cohort("<c><f t='array' ref='C5:C9'>A1</f><v>1</v></c>"));
            String name = List.copyOf(parts.keySet()).get(random.nextInt(parts.size()));
            StringBuilder xml = new StringBuilder(parts.get(name));
            int at = random.nextInt(xml.length());
            String noise = String.valueOf(marks.charAt(random.nextInt(marks.length())));
            parts.put(
                    name,
                    i % 2 == 0
                            ? xml.replace(at, at + random.nextInt(3), noise.repeat(random.nextInt(12)))
                                    .toString()
                            : xml.toString());
            byte[] bytes = zip(parts);
            if (i % 2 == 1) {
                bytes[random.nextInt(4, bytes.length)] = (byte) random.nextInt();
            }
            try {
                Intake.SUBJECTS.read(STUDY, Source.of("t.xlsx", bytes));
            } catch (InvalidInputException e) {
                assertThat(e.errors()).allMatch(error -> error.toString().startsWith("t.xlsx"));
                refused++;
            }
        }
        assertThat(refused).isBetween(500, 1499);
    }
}
