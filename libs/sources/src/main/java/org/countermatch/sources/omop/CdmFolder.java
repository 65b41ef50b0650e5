package org.countermatch.sources.omop;

import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.countermatch.core.study.table.FileFormat;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.Row;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.jspecify.annotations.Nullable;

/** A CDM as files. */
record CdmFolder(CdmFiles files, DeliveryWriter out) implements CdmTables {
    @Override
    public boolean has(String table) {
        return files.has(table);
    }

    @Override
    public boolean isEmpty(String name) {
        return files.of(name).stream()
                .noneMatch(file -> new Table(Source.of(file), FileFormat.DETECTED, List.of()).hasRows());
    }

    @Override
    public void scan(
            String name,
            List<String> required,
            List<String> optional,
            @Nullable Wanted wanted,
            Consumer<CdmRow> visitor) {
        List<Path> parts = files.of(name);
        out.read(name + " from " + files.shown(parts));
        for (Path file : parts) {
            Table table = new Table(Source.of(file), FileFormat.DETECTED, required);
            Map<String, String> partition = files.partitionOf(file);
            Map<String, Column> columns = new HashMap<>();
            required.forEach(column -> columns.put(
                    column,
                    partition.containsKey(column)
                            ? table.optional(column, kind(column))
                            : table.required(column, kind(column))));
            optional.forEach(column -> columns.put(column, table.optional(column, kind(column))));
            partition.keySet().removeIf(table::has);
            table.forEach(row -> visitor.accept(new Cells(row, columns, partition)));
            table.check();
            if (table.rows() > 0) {
                table.warnings().forEach(out::warn);
            }
        }
    }

    @Override
    public void close() {}

    private static Column.Kind kind(String column) {
        return column.contains("_date")
                ? Column.Kind.TIME
                : column.matches("value_as_number|quantity") ? Column.Kind.NUMBER : Column.Kind.TEXT;
    }

    /** @param partition the values that the file's path gives to all of its rows */
    private record Cells(Row row, Map<String, Column> columns, Map<String, String> partition) implements CdmRow {
        @Override
        public @Nullable String text(String column) {
            return row.isMissing(find(column)) ? partition.get(column) : row.plain(find(column));
        }

        @Override
        public @Nullable LocalDate date(String column) {
            double day = row.dateOrNaN(find(column));
            return partition.containsKey(column)
                    ? dateOfText(column)
                    : Double.isNaN(day) ? null : LocalDate.ofEpochDay((long) day);
        }

        @Override
        public @Nullable Double number(String column) {
            double number = row.numberOrNaN(find(column));
            return partition.containsKey(column)
                    ? numberOfText(column)
                    : Double.isNaN(number) ? null : Double.valueOf(number);
        }

        @Override
        public void refuse(String column, String message) {
            row.error(find(column), message);
        }

        private Column find(String column) {
            return Objects.requireNonNull(columns.get(column), column);
        }
    }
}
