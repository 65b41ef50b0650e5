package org.countermatch.core.panel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadoutTest {
    private static final double NONE = Double.NaN;

    private final PanelData data = new PanelData(
            new AnalyteList(List.of(new AnalyteList.Assay("a", "", false), new AnalyteList.Assay("b", "", true))));

    private static Readout of(String plate, double... values) {
        return Readout.trimmed(plate, 0, false, 0, values, new BitSet());
    }

    private double[] inUse() {
        PanelColumns columns = new PanelColumns(data, id -> true);
        return new double[] {columns.values(0)[0], columns.values(1)[0]};
    }

    @Test
    void aLaterBatchCountsWhicheverCameFirstAndAnEmptyCellChangesNothing() {
        data.add("p", List.of(of("", 3, NONE).issued(10, false)));
        data.add("p", List.of(of("", 1, 2).issued(2, false), of("", 9, 9).issued(10, true)));
        assertThat(inUse()).containsExactly(3, 2);
        assertThat(new PanelColumns(data, id -> true).plates(1)).containsExactly("2");
    }

    @Test
    void aValueByIdReplacesEveryEarlierOneAndABridgeReplacesThat() {
        data.add("p", List.of(of("z", 1, 2)));
        data.add("p", List.of(of("", 5, 6).issued(1, false)));
        assertThat(inUse()).containsExactly(5, 6);
        data.add("p", List.of(of("a", NONE, 7)));
        assertThat(inUse()).containsExactly(5, 7);
    }

    @Test
    void duplicatesGiveTheirVariationOnTheLinearScale() {
        data.add("p", List.of(of("", 10, 3).issued(1, false), of("", 30, 4).issued(1, true)));
        PanelColumns columns = new PanelColumns(data, id -> true);
        // Of 10 and 30; and of 8 and 16.
        assertThat(columns.quality(0, columns.values(0)).variation()).isCloseTo(Math.sqrt(200) / 20, within(1e-12));
        assertThat(columns.quality(1, columns.values(1)).variation()).isCloseTo(Math.sqrt(32) / 12, within(1e-12));
    }

    @Test
    void theShareBetweenPlatesIsThatOfAnAnalysisOfVariance() {
        double[] values = {1, 2, 3, 5, 7};
        IntStream.range(0, values.length)
                .forEach(i -> data.add("p" + i, List.of(of(i < 3 ? "A" : "B", Math.exp(values[i]), values[i]))));
        PanelColumns columns = new PanelColumns(data, id -> true);
        // The mean squares are 19.2 between and 4 / 3 within, and the effective size of a plate is 2.4.
        double between = (19.2 - 4.0 / 3) / 2.4;
        for (int analyte = 0; analyte < 2; analyte++) {
            assertThat(columns.quality(analyte, columns.values(analyte)).betweenPlates())
                    .isCloseTo(between / (between + 4.0 / 3), within(1e-12));
        }
    }

    @Test
    void aLabelHasItsCodeOnlyWhereTheNameIsShared() {
        AnalyteList list = new AnalyteList(List.of(
                new AnalyteList.Assay("IL10", "O1", true),
                new AnalyteList.Assay("IL6", "O2", true),
                new AnalyteList.Assay("IL6", "O3", true)));
        assertThat(list.labels(BitSet.valueOf(new long[] {0b111})).keySet())
                .containsExactly("IL6 (O2)", "IL6 (O3)", "IL10");
        assertThat(list.labels(BitSet.valueOf(new long[] {0b011})).keySet()).containsExactly("IL6", "IL10");
        assertThat(Stream.of("IL10", "IL6 (O3)").map(label -> list.place(new AnalyteList.Assay(label, "", false))))
                .containsExactly(0, 2);
    }
}
