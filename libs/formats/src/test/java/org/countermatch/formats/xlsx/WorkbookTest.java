package org.countermatch.formats.xlsx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.formats.xlsx.Workbooks.DATE_STYLE;
import static org.countermatch.formats.xlsx.Workbooks.IN_1904;
import static org.countermatch.formats.xlsx.Workbooks.cohort;
import static org.countermatch.formats.xlsx.Workbooks.parts;
import static org.countermatch.formats.xlsx.Workbooks.text;
import static org.countermatch.formats.xlsx.Workbooks.zip;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.countermatch.formats.Printed;
import org.countermatch.formats.grid.Grid.TypedNumber;
import org.countermatch.formats.grid.Grid.Unusable;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every form of a cell. Day 40000 is 6 July 2009. */
class WorkbookTest {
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

    private static void assertUnusable(List<Object> cells, int count, String words) {
        assertThat(cells)
                .hasSize(count)
                .allSatisfy(cell -> assertThat(cell)
                        .isInstanceOfSatisfying(
                                Unusable.class,
                                unusable -> assertThat(unusable.what()).contains(words)));
    }

    @Test
    void aChartIsNoSheet() throws IOException {
        assertThat(SheetGrid.open(Source.of("t.xlsx", zip(parts("", "", "")))).sheetNames())
                .containsExactly("Data");
    }

    @Test
    void aStrictWorkbookIsReadAsATransitionalOneIs() throws IOException {
        Map<String, String> parts = parts("", DATE_STYLE, cohort("<c t='str'><f>A1</f><v>C34</v></c>"));
        List<String> table = List.of("id,exit,event,job", "a,2009-07-05,C34,x", "b,2009-07-06,C34,東京");
        assertThat(Printed.lines(Source.of("t.xlsx", zip(parts)))).isEqualTo(table);
        parts.replaceAll(
                (name, xml) -> xml.replaceAll("purl.oclc.org/ooxml/(\\w+)", "schemas.openxmlformats.org/$1/2006"));
        assertThat(Printed.lines(Source.of("t.xlsx", zip(parts)))).isEqualTo(table);
    }

    @Test
    void aRowOrACellWithNoAddressFollowsTheOneBefore() throws IOException {
        String rows = "<row/><row r='5'><c r='C5'><v>1</v></c><c><v>2</v></c></row><row/>";
        List<String> found = new ArrayList<>();
        SheetGrid.open(Source.of("t.xlsx", zip(parts("", "", rows))))
                .scan(0, (row, cells) -> found.add("row " + row + " has " + cells.size()));
        assertThat(found).containsExactly("row 1 has 0", "row 5 has 4", "row 6 has 0");
    }

    @Test
    void textComesWithoutItsGuideToPronunciationAndWithItsEscapesUndone() throws IOException {
        assertThat(
                        row(
                                "<c t='inlineStr'><is><t>東</t><rPh><t>トウ</t></rPh></is></c><c t='s'><v>2</v></c><c t='s'><v/></c>"))
                .containsExactly("東", "dose_x\r", "");
    }

    @Test
    void aTruthValueMayBeAWord() throws IOException {
        assertThat(row("<c t='b'><v>false</v></c><c t='b'><v>true</v></c>")).containsExactly("false", "true");
    }

    @ParameterizedTest
    @ValueSource(strings = {"3", "-1", "x"})
    void aSharedStringThatIsAbsentIsNoEmptyCell(String number) {
        assertThatThrownBy(() -> row("<c t='s'><v>" + number + "</v></c>"))
                .hasMessageContaining("is not an xlsx workbook that can be read");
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
    void aWorkbookThatDoesNotListAllItsPartsIsRead() throws IOException {
        Map<String, String> parts =
                Workbooks.parts("", Workbooks.DATE_STYLE, "<row><c s='1'><v>40000</v></c><c t='s'><v>1</v></c></row>");
        List<String> whole = Printed.lines(Source.of("t.xlsx", Workbooks.zip(parts)));
        assertThat(whole.toString()).contains("2009-07-06", "東京");
        parts.remove("_rels/.rels");
        parts.put("[Content_Types].xml", "<Types/>");
        assertThat(Printed.lines(Source.of("t.xlsx", Workbooks.zip(parts))))
                .isNotEmpty()
                .isEqualTo(whole);
    }

    @Test
    void aWorkbookThatLeavesOutItsListedStringsIsRead() throws IOException {
        Map<String, String> parts = Workbooks.parts("", "", "<row><c><v>7</v></c></row>");
        parts.remove(Workbooks.STRINGS);
        assertThat(Printed.lines(Source.of("t.xlsx", Workbooks.zip(parts))).toString())
                .contains("7");
    }
}
