package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.time.LocalDate;
import java.util.List;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.people.Intake;
import org.countermatch.intake.table.Conversion;
import org.countermatch.io.Source;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;

/** What a study and {@code convert} make of a workbook's cells. */
class WorkbookIntakeTest {
    private static final Study STUDY = StudyFiles.read(Samples.source("""
            seed: 1
            eventValues: [C34]
            design: {type: simple, controls: 1}
            """), "test");

    /** One person, in row 5. */
    private static Source workbook(String event) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
            Worksheet sheet = workbook.newWorksheet("Data");
            List<String> names = List.of("id", "exit", "event");
            names.forEach(name -> sheet.value(0, names.indexOf(name), name));
            sheet.value(4, 0, "東京");
            sheet.value(4, 1, LocalDate.of(2009, 7, 6));
            sheet.style(4, 1).format("dd/mm/yyyy").set();
            sheet.value(4, 2, event);
        }
        return Source.of("t.xlsx", bytes.toByteArray());
    }

    @Test
    void aWorkbookGivesWhatTheSameCsvGives() throws IOException {
        Source csv = Samples.source("id,exit,event\n東京,2009-07-06,C34\n");
        assertThat(Samples.amendments(Intake.SUBJECTS.read(STUDY, workbook("C34"))))
                .hasSize(1)
                .isEqualTo(Samples.amendments(Intake.SUBJECTS.read(STUDY, csv)));
    }

    @Test
    void aSpreadsheetErrorIsNotTakenForACodeThatCensors() throws IOException {
        Source workbook = workbook("#REF!");
        assertThat(Samples.errors(() -> Intake.SUBJECTS.read(STUDY, workbook)))
                .singleElement()
                .asString()
                .contains("row 5", "event holds the spreadsheet error #REF!");
    }

    @Test
    void convertingASheetThatIsAbsentNamesThoseThatAreThere() throws IOException {
        Source source = workbook("C34");
        assertThat(Conversion.toCsv(source, FileFormat.DETECTED, new StringWriter()))
                .noneMatch(warning -> warning.contains("--sheet"));
        FileFormat chart = new FileFormat(FileFormat.DateOrder.DETECT, FileFormat.DecimalMark.DETECT, null, "Chart");
        assertThatThrownBy(() -> Conversion.toCsv(source, chart, new StringWriter()))
                .hasMessageContaining("has no sheet")
                .hasMessageEndingWith("only Data");
    }
}
