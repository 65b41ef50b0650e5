package org.countermatch.sources.omop;

import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.countermatch.core.InvalidInputException;
import org.countermatch.core.Words;
import org.countermatch.core.study.FileFormat;
import org.countermatch.sources.delivery.DeliveryWriter;
import org.countermatch.tables.Column;
import org.countermatch.tables.Row;
import org.countermatch.tables.Source;
import org.countermatch.tables.Table;
import org.jspecify.annotations.Nullable;

/** A CDM as files: one for each table and named after it, or a folder of that name with the table's parts. */
record CdmFolder(Path folder, Map<String, List<Path>> tables, DeliveryWriter out) implements CdmTables {
    private static final Pattern DATA =
            Pattern.compile("(?i)([^._].*?)(?:\\.(?:snappy|zstd|gz))?\\.(?:csv|tsv|txt|parquet)(?:\\.gz)?");
    private static final Pattern NUMBERED = Pattern.compile("[-_.](?:part[-_.]?)?\\d+$");

    /** The files of each table. */
    static Map<String, List<Path>> list(Path folder) throws IOException {
        Map<String, List<Path>> tables = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder, 2, FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : all.filter(Files::isRegularFile).sorted().toList()) {
                Matcher name = DATA.matcher(String.valueOf(file.getFileName()));
                Path below = folder.relativize(file);
                if (name.matches()) {
                    String table = below.getNameCount() > 1
                            ? below.getName(0).toString()
                            : NUMBERED.matcher(name.group(1)).replaceFirst("");
                    tables.computeIfAbsent(
                                    table.toLowerCase(Locale.ROOT).replaceFirst("\\.parquet$", ""),
                                    absent -> new ArrayList<>())
                            .add(file);
                }
            }
        }
        return tables;
    }

    @Override
    public boolean has(String table) {
        return tables.containsKey(table);
    }

    @Override
    public void scan(
            String name,
            List<String> required,
            List<String> optional,
            @Nullable Wanted wanted,
            Consumer<CdmRow> visitor) {
        List<Path> files = tables.getOrDefault(name, List.of());
        if (files.isEmpty()) {
            throw new InvalidInputException(folder + ": there is no table " + Words.quote(name));
        }
        if (files.stream()
                        .map(file -> DATA.matcher(String.valueOf(file.getFileName()))
                                .replaceFirst("$1")
                                .toLowerCase(Locale.ROOT))
                        .distinct()
                        .count()
                < files.size()) {
            throw new InvalidInputException(folder + ": the table " + name + " is there twice ("
                    + Words.list(files.stream()
                            .map(file -> folder.relativize(file).toString())
                            .toList()) + "); keep one");
        }
        for (Path file : files) {
            Table table = new Table(Source.of(file), FileFormat.DETECTED, required);
            Map<String, Column> columns = new HashMap<>();
            required.forEach(column -> columns.put(column, table.required(column, kind(column))));
            optional.forEach(column -> columns.put(column, table.optional(column, kind(column))));
            table.forEach(row -> visitor.accept(new Cells(row, columns)));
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

    private record Cells(Row row, Map<String, Column> columns) implements CdmRow {
        @Override
        public @Nullable String text(String column) {
            return row.isMissing(find(column)) ? null : row.plain(find(column));
        }

        @Override
        public @Nullable LocalDate date(String column) {
            double day = row.dateOrNaN(find(column));
            return Double.isNaN(day) ? null : LocalDate.ofEpochDay((long) day);
        }

        @Override
        public @Nullable Double number(String column) {
            double number = row.numberOrNaN(find(column));
            return Double.isNaN(number) ? null : Double.valueOf(number);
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
