package org.countermatch.intake.panel;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.countermatch.core.panel.PanelData;
import org.countermatch.core.study.Study;
import org.countermatch.core.study.table.SubjectColumn;
import org.countermatch.core.study.variable.Panel;
import org.countermatch.formats.grid.Grid;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Text;
import org.jspecify.annotations.Nullable;

/** A row for each sample, and a column for each analyte. */
final class WidePanel {
    /** The columns that go with a plate's list or the sets. No gene is spelt so. */
    private static final Pattern NO_ANALYTE = Pattern.compile(
            "|[Ii]ndex|position|[Ww]ell|WellID|duplicate|id|code|set|case|time|stratum|atRisk|sampled|weight|logWeight|PARENT_SAMPLE_NAME");

    /** What R and pandas call a first column of row numbers. */
    private static final Set<String> ROW_NUMBERS = Set.of("X", "V1", "...1", "Unnamed: 0");

    /** So few rows tell a column of text from one of numbers. */
    private static final int ROWS_JUDGED = 20;

    private final PanelFile file;
    private final Table table;
    private final PanelCells cells;

    WidePanel(PanelFile file, Table table) {
        this.file = file;
        this.table = table;
        cells = file.cells(table);
    }

    /**
     * @param sample the name of the sample that a row's first column stands for; null for one of the lab's own
     * @param analyte the name of the analyte that a column's header stands for
     */
    SentPanel read(Column id, Function<String, @Nullable String> sample, UnaryOperator<String> analyte) {
        Column plate = file.column(table, Panel.Role.PLATE, Column.Kind.TEXT);
        Column type = LabMarks.column(table, LabMarks.SAMPLE_TYPE);
        Column flag = LabMarks.column(table, LongPanel.SAMPLE_FLAG);
        table.check();
        Column[] columns = analytes(IntStream.of(id.index(), plate.index(), type.index(), flag.index())
                .boxed()
                .collect(Collectors.toSet()));
        Map<String, Long> uses = Stream.of(columns)
                .collect(Collectors.groupingBy(column -> analyte.apply(column.name()), Collectors.counting()));
        int[] places = Stream.of(columns)
                .mapToInt(column -> {
                    String name = analyte.apply(column.name());
                    return cells.ownAnalyte(
                            name,
                            uses.getOrDefault(name, 0L) > 1 && !name.equals(column.name()) ? column.name() : "",
                            false,
                            table.headerRow());
                })
                .toArray();
        cells.expect(leastRows(columns.length) * columns.length);
        table.forEach(row -> {
            String given = row.requiredText(id);
            String name = given == null ? null : sample.apply(given);
            PanelCells.Well well = given == null
                    ? null
                    : cells.sample(
                            Objects.requireNonNullElse(name, given),
                            Objects.requireNonNullElse(row.text(plate), ""),
                            name == null || LabMarks.isControlSample(row.peek(type)),
                            row.number());
            if (well != null) {
                read(row, well, row.peek(flag), columns, places);
            }
        });
        return cells.finish();
    }

    private void read(Row row, PanelCells.Well well, String flag, Column[] columns, int[] places) {
        for (int i = 0; i < columns.length; i++) {
            if (!cells.leavesOut(flag)) {
                cells.put(row, columns[i], well, places[i], Double.NaN);
            }
        }
    }

    /** The columns that are left once those of the study, and those of text, have been set aside. */
    private Column[] analytes(Set<Integer> taken) {
        Study study = file.study;
        Set<String> others = Stream.of(
                        study.format().ignoredColumns().stream(),
                        Stream.of(SubjectColumn.values()).map(study::column),
                        study.variables().values().stream()
                                .filter(variable -> !variable.measured())
                                .flatMap(variable -> variable.asColumn().stream())
                                .flatMap(fixed -> Stream.of(fixed.name(), fixed.column())))
                .flatMap(names -> names)
                .map(Text::fold)
                .collect(Collectors.toSet());
        List<String> names = table.names();
        List<Column> open = new ArrayList<>(IntStream.range(0, names.size())
                .filter(i -> !taken.contains(i)
                        && !(i == 0 && ROW_NUMBERS.contains(names.get(0)))
                        && !NO_ANALYTE.matcher(names.get(i)).matches()
                        && !others.contains(Text.fold(names.get(i))))
                .mapToObj(i -> new Column(names.get(i), i))
                .toList());
        Set<Column> texts = new HashSet<>();
        List<Column> undecided = new ArrayList<>(open);
        table.lookAhead(row -> {
            undecided.removeIf(
                    column -> !Double.isNaN(row.bareNumber(column)) || PanelCells.mayBeResult(row.peek(column)));
            undecided.stream().filter(column -> !row.isMissing(column)).forEach(texts::add);
            return !undecided.isEmpty() && row.number() < table.headerRow() + ROWS_JUDGED;
        });
        texts.retainAll(Set.copyOf(undecided));
        return open.stream()
                .filter(column -> !texts.contains(column))
                .map(column -> table.at(column.index(), Column.Kind.NUMBER))
                .toArray(Column[]::new);
    }

    /** Counting the lines of a large text file takes a small part of the time to read it. Zero for any other file. */
    private long leastRows(int columns) {
        try {
            Path plain = file.source.plainFile();
            if (plain == null || !table.isDelimited() || Files.size(plain) < PanelData.MOST_VALUES) {
                return 0;
            }
            try (Stream<String> lines = Files.lines(plain, StandardCharsets.ISO_8859_1)) {
                return lines.filter(line -> line.length() >= columns)
                                .limit(PanelData.MOST_VALUES / Math.max(1, columns) + Grid.HEADER_WITHIN)
                                .count()
                        - table.headerRow();
            }
        } catch (IOException e) {
            throw file.source.unreadable(e);
        }
    }
}
