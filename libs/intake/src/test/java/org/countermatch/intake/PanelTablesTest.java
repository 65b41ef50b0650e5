package org.countermatch.intake;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.countermatch.core.lab.Specimen;
import org.countermatch.core.panel.AnalyteList;
import org.countermatch.core.panel.PanelColumns;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.panel.Readout;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.intake.panel.ExportedPanel;
import org.countermatch.intake.table.Reading;
import org.countermatch.io.Source;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A panel in each layout that labs send. */
class PanelTablesTest {
    private static final String OLINK = """
        SampleID;SampleType;OlinkID;Assay;AssayType;Panel;PlateID;SampleQC;AssayQC;LOD;NPX
        a;SAMPLE;OID1;IL6;assay;Inflammation;P1;PASS;PASS;1.5;1.25
        a;SAMPLE;OID2;IL6;assay;Oncology;P2;PASS;WARN;0;2.5
        a;SAMPLE;OID3;IL10;assay;Inflammation;P1;PASS;PASS;0;-0.5
        a;SAMPLE;OID9;Extension control 1;ext_ctrl;Inflammation;P1;PASS;PASS;NA;0
        b;SAMPLE;OID1;IL6;assay;Inflammation;P1;WARN;PASS;1.5;3
        b;SAMPLE;OID2;IL6;assay;Oncology;P2;PASS;PASS;0;4
        b;SAMPLE;OID3;IL10;assay;Inflammation;P1;FAIL;PASS;0;5
        SC1;SAMPLE_CONTROL;OID1;IL6;assay;Inflammation;P1;PASS;PASS;1.5;7
        SC1;SAMPLE_CONTROL;OID1;IL6;assay;Inflammation;P1;PASS;PASS;1.5;7
        """;

    private final PanelTables tables = new PanelTables();
    private Panel panel;

    private Reading add(String keys, Source source, BatchTables.Place... key) {
        Study study = StudyFiles.read(
                Samples.source("{variables: {bmi: {type: number}, p: {type: panel" + keys + "}}}"), "test");
        panel = Panel.among(study.variables()).get(0);
        return tables.add(study, panel, source, List.of(key), values -> {}).reading();
    }

    private Reading add(String keys, String text, BatchTables.Place... key) {
        return add(keys, Samples.source(text), key);
    }

    /** Each analyte with its values, and a * for each of them that is below the limit. */
    private static String shown(PanelData data) {
        PanelColumns columns = new PanelColumns(data, id -> true);
        return columns.ids
                + data.labels().entrySet().stream()
                        .map(each -> {
                            double[] values = columns.values(each.getValue());
                            return " " + each.getKey() + Arrays.toString(values)
                                    + "*".repeat((int) (values.length
                                            * columns.quality(each.getValue(), values)
                                                    .belowDetection()));
                        })
                        .collect(Collectors.joining());
    }

    private String shown() {
        return shown(tables.values().of(panel));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "id,IL-10,IL-6\nb,,3\na,2,1.5\n",
                "\"\",\"id\",\"sex\",\"BMI\",\"case\",\"IL-6\",\"IL-10\"\n\"1\",\"a\",\"F\",22,1,1.5,2\n\"2\",\"b\",\"M\",25,0,3,NA\n",
                "id;analyte;value\na;IL-6;1,5\nb;IL-6;3\na;IL-10;2\n",
                "[{\"id\": \"a\", \"IL-6\": 1.5, \"IL-10\": 2}, {\"id\": \"b\", \"IL-6\": 3}]",
                "Sample ID\tIL-6\tIL-10\na\t1.5\t2\nb\t3\tNo Data\nNegative Control 1\t0\t0\n"
            })
    void wideAndLongTablesGiveTheSame(String table) {
        add("", table);
        assertThat(shown()).isEqualTo("[a, b] IL-6[1.5, 3.0] IL-10[2.0, NaN]");
    }

    @Test
    void anOlinkExportLosesItsControlsAndFlaggedValuesAndKeepsBothAssaysOfAProtein() {
        assertThat(add("", OLINK).warnings())
                .hasSize(2)
                .anyMatch(warning -> warning.contains("1 sample is the lab's own"))
                .anyMatch(warning -> warning.contains("2 values were left out"));
        assertThat(shown()).isEqualTo("[a, b] IL6 (OID1)[1.25, NaN]* IL6 (OID2)[2.5, 4.0] IL10[-0.5, NaN]*");
        assertThat(new PanelColumns(tables.values().of(panel), id -> true).plates(1))
                .containsExactly("P2", "P2");
    }

    @Test
    void halfALimitIsOneLessInLogarithmsAndAWarningCanBeKept() {
        add(", belowDetection: half, flagged: keep", OLINK);
        assertThat(shown()).isEqualTo("[a, b] IL6 (OID1)[0.5, 3.0]* IL6 (OID2)[2.5, 4.0] IL10[-1.0, NaN]*");
    }

    @Test
    void panelsThatComeInFilesOfTheirOwnDoNotOverwriteAProteinThatTheyShare() {
        add("", OLINK.replaceAll("(?m)^.*Oncology.*\n", ""));
        add("", OLINK.replaceAll("(?m)^.*Inflammation.*\n", ""));
        assertThat(shown()).isEqualTo("[a, b] IL6 (OID1)[1.25, NaN]* IL6 (OID2)[2.5, 4.0] IL10[-0.5, NaN]*");
    }

    @Test
    void olinksWideExportGivesTheSame() {
        add("", """
            project;NPX Signature;;;;;;;;
            NPX data;;;;;;;;;
            Panel;Inflammation;Inflammation;Oncology;Inflammation;Inflammation;Oncology;Inflammation;Oncology;Inflammation
            Assay;IL6;IL10;IL6;Inc Ctrl 1;Plate ID;Plate ID;QC Warning;QC Warning;QC Deviation from median
            Uniprot ID;P05231;P22301;P05231;;;;;;Inc Ctrl
            OlinkID;OID1;OID3;OID2;OID9;;;;;
            ;;;;;;;;;
            a;1.25;-0.5;2.5;0;P1;P2;Pass;Pass;0.01
            b;3;5;4;0;P1;P2;Warning;Pass;0.4
            CONTROL_SAMPLE_AS 1;7;7;7;0;P1;P2;Pass;Pass;0
            ;;;;;;;;;
            LOD;1.5;0;0;;;;;;
            Missing Data freq.;50%;50%;0%;;;;;;
            """);
        assertThat(shown()).isEqualTo("[a, b] IL6 (OID1)[1.25, NaN]* IL6 (OID2)[2.5, 4.0] IL10[-0.5, NaN]*");
    }

    private static Source workbook(String... namesAndTables) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Workbook workbook = new Workbook(bytes, "test", "1.0")) {
            for (int i = 0; i < namesAndTables.length; i += 2) {
                Worksheet sheet = workbook.newWorksheet(namesAndTables[i]);
                List<String> lines = namesAndTables[i + 1].lines().toList();
                for (int row = 0; row < lines.size(); row++) {
                    String[] cells = lines.get(row).split(";");
                    for (int column = 0; column < cells.length; column++) {
                        if (cells[column].matches("[\\d.]+")) {
                            sheet.value(row, column, Double.parseDouble(cells[column]));
                        } else if (!cells[column].isEmpty()) {
                            sheet.value(row, column, cells[column]);
                        }
                    }
                }
            }
        }
        return Source.of("t.xlsx", bytes.toByteArray());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"''|NaN", ", sheet: Batch-norm Imputed Data|0.5"})
    void aMetabolonWorkbookIsReadUnderTheClientsIdsAndTheChemicalsNames(String keys, String undetected)
            throws IOException {
        add(
                keys,
                workbook(
                        "Data Key & Explanation", "This file has the following sheets",
                        "Chemical Annotation",
                                "CHEM_ID;SUPER_PATHWAY;CHEMICAL_NAME\n35;Amino Acid;glycine\n100001;Lipid;1-oleoyl-GPC (18:1) [2]*",
                        "Sample Meta Data",
                                "PARENT_SAMPLE_NAME;CLIENT_SAMPLE_ID;SAMPLE_TYPE\nUNIV-02;b;EXPERIMENTAL\nUNIV-01;a;EXPERIMENTAL\nUNIV-03;;CMTRX",
                        "Peak Area Data", "PARENT_SAMPLE_NAME;35;100001\nUNIV-01;5000;7000",
                        "Batch-normalized Data",
                                "PARENT_SAMPLE_NAME;35;100001\nUNIV-01;1.1;0.5\nUNIV-02;0.9\nUNIV-03;1;1",
                        "Batch-norm Imputed Data", "PARENT_SAMPLE_NAME;35;100001\nUNIV-01;1.1;0.5\nUNIV-02;0.9;0.5"));
        assertThat(shown()).isEqualTo("[a, b] 1-oleoyl-GPC (18:1) [2]*[0.5, " + undetected + "] glycine[1.1, 0.9]");
    }

    @Test
    void metabolonsOlderTableHasARowForEachChemical() throws IOException {
        String table = """
            ;;;;CLIENT IDENTIFIER;a;b
            ;;;;PARENT SAMPLE ID;901;902
            ;;;;SAMPLE NAME;UNIV-01;UNIV-02
            PATHWAY SORTORDER;BIOCHEMICAL;SUPER PATHWAY;COMP ID;Group HMDB_ID;case;control
            1;glycine;Amino Acid;58;HMDB00123;5000;6000
            2;X - 11261;;32578;;;70
            """;
        add("", workbook("Explanation", "Notes", "OrigScale", table, "ScaledImpData", table.replace("000", "")));
        assertThat(shown()).isEqualTo("[a, b] X - 11261[NaN, 70.0] glycine[5000.0, 6000.0]");
    }

    @Test
    void codesGiveThePersonThePlateAndTheDuplicate() {
        BatchTables.Place[] key = {
            new BatchTables.Place(3, 1, new Specimen("BCD", "a", false)),
            new BatchTables.Place(3, 2, new Specimen("FGH", "a", true))
        };
        add("", "code,x\nbcd,10\nFGH,30\n", key);
        assertThat(tables.values().of(panel).of("a"))
                .extracting(readout -> readout.plate() + readout.duplicate() + readout.value(0))
                .containsExactly("3false10.0", "3true30.0");
        assertThatThrownBy(() -> add("", "code,x\nBCD,10\nJKL,30\n", key))
                .hasMessageContaining("\"JKL\" is no code of the key");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "id,x,x~a,1,2|there twice",
                "id,x~a,1~a,2|is repeated",
                "id,x~a,<0.5|needs belowDetection",
                "id,x~a,1~b,high|is not a number",
                "id,x~a,-999~b,-999~c,-999~d,1|looks like a code",
                "name,x~a,1|variables.p.columns.id",
                "id,x~a,|has no value of any analyte"
            })
    void whatWouldBeMisreadIsRefused(String table, String why) {
        assertThat(Samples.errors(() -> add("", table.replace('~', '\n')))).anyMatch(error -> error.contains(why));
    }

    @Test
    void twentyThousandAnalytesAreReadAndMoreThanTheLimitAreNot() {
        IntFunction<String> table =
                count -> IntStream.range(0, count).mapToObj(j -> ",P" + j).collect(Collectors.joining("", "id", "\na"))
                        + ",1".repeat(count) + "\n";
        add("", table.apply(20_000));
        assertThat(tables.values().of(panel).labels()).hasSize(20_000);
        assertThatThrownBy(() -> add("", table.apply(AnalyteList.MOST + 1)))
                .hasMessageContaining("more than 25,000 analytes");
    }

    @Test
    void anExportGivesEveryReadoutBack() throws IOException {
        add(", belowDetection: half", OLINK.replace("IL10", "=IL10"));
        add("", "code,Zn\nBCD,3\n", new BatchTables.Place(3, 1, new Specimen("BCD", "a", true)));
        PanelData data = tables.values().of(panel);
        StringWriter out = new StringWriter();
        ExportedPanel.write(
                out,
                new ExportedPanel.Stored() {
                    @Override
                    public AnalyteList analytes() {
                        return data.analytes();
                    }

                    @Override
                    public void forEach(BiConsumer<String, Readout> action) {
                        data.measured().forEach(id -> data.of(id).forEach(readout -> action.accept(id, readout)));
                    }
                },
                id -> true);
        PanelTables again = new PanelTables();
        again.add(
                Study.of(Map.of("id", "test")),
                panel,
                Samples.source(out.toString()).exported(),
                List.of(),
                values -> {});
        assertThat(out.toString()).contains("'=IL10");
        assertThat(shown(again.values().of(panel))).isEqualTo(shown());
        assertThat(again.values().of(panel).of("a"))
                .extracting(readout -> readout.plate() + readout.duplicate())
                .containsExactly("P1false", "P2false", "3true");
        assertThat(again.values().of(panel).analytes().assays())
                .extracting(AnalyteList.Assay::logged)
                .containsExactly(true, true, true, false);
    }
}
