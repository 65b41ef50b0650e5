package org.countermatch.formats.xlsx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.countermatch.formats.xlsx.Workbooks.DATE_STYLE;
import static org.countermatch.formats.xlsx.Workbooks.IN_1904;
import static org.countermatch.formats.xlsx.Workbooks.STRINGS;
import static org.countermatch.formats.xlsx.Workbooks.cohort;
import static org.countermatch.formats.xlsx.Workbooks.parts;
import static org.countermatch.formats.xlsx.Workbooks.text;
import static org.countermatch.formats.xlsx.Workbooks.zip;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.countermatch.core.InvalidInputException;
import org.countermatch.formats.Printed;
import org.countermatch.formats.SmallHeap;
import org.countermatch.io.Source;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DamagedWorkbookTest {
    @Test
    void aDamagedWorkbookIsReadOrRefusedAndNothingElse() throws IOException {
        damage(150);
    }

    @Test
    @Tag("long")
    void manyDamagedWorkbooksAreReadOrRefusedAndNothingElse() throws IOException {
        damage(1500);
    }

    @Test
    void aSmallZipThatSwellsIsRefusedAndALongSheetIsStreamed(@TempDir Path folder) throws Exception {
        String huge = "x".repeat(30 << 20);
        List<byte[]> files = List.of(
                zip(parts("", "", "<row>" + text(huge) + "</row>")),
                zip(parts("", "", "<row r='" + huge + "'/>")),
                with(STRINGS, "<sst>" + "<si><t>a</t></si>".repeat(1 << 20) + "</sst>"),
                with("xl/_rels/workbook.xml.rels", "<a>" + "<a/>".repeat(1 << 20) + "</a>"),
                zip(parts("", "", ("<row><c>" + " ".repeat(3000) + "<v>1</v></c></row>").repeat(10_000))));
        assertThat(SmallHeap.read(folder, files))
                .zipSatisfy(
                        List.of("more memory", "more memory", "more memory", "more memory", "read 10000"),
                        (line, words) -> assertThat(line).contains(words));
    }

    @Test
    void anEntityIsRefusedAndNotExpanded() throws IOException {
        byte[] file = with(STRINGS, "<!DOCTYPE sst [<!ENTITY a 'text'>]><sst><si><t>&a;</t></si></sst>");
        assertThatThrownBy(() -> Printed.lines(Source.of("t.xlsx", file)))
                .hasMessageContaining("is not an xlsx workbook that can be read");
    }

    private static byte[] with(String name, String xml) throws IOException {
        Map<String, String> parts = parts("", "", "");
        parts.put(name, xml);
        return zip(parts);
    }

    private static void damage(int trials) throws IOException {
        Random random = new Random(1);
        String marks = "<>/'=9-AZe.:";
        int refused = 0;
        for (int i = 0; i < trials; i++) {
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
                Printed.lines(Source.of("t.xlsx", bytes));
            } catch (InvalidInputException e) {
                assertThat(e.errors()).allMatch(error -> error.toString().startsWith("t.xlsx"));
                refused++;
            } catch (IOException e) {
                // A fault of the zip itself is left to the caller, who words it as for any file that cannot be read.
                assertThat(i % 2).isOne();
                refused++;
            }
        }
        assertThat(refused).isBetween(trials / 3, trials - 1);
    }
}
