package org.countermatch.intake.draft;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.countermatch.core.Decimals;
import org.countermatch.core.Moment;
import org.countermatch.core.study.table.FileFormat.DateOrder;
import org.countermatch.core.study.table.FileFormat.DecimalMark;
import org.countermatch.intake.table.CellException;
import org.countermatch.intake.table.Column;
import org.countermatch.intake.table.ColumnNames;
import org.countermatch.intake.table.DateSpelling;
import org.countermatch.intake.table.DeclaredCodes;
import org.countermatch.intake.table.NumberSpelling;
import org.countermatch.intake.table.Table;
import org.countermatch.io.Source;
import org.jspecify.annotations.Nullable;

/** Reads every column of a file for which there is no study yet. No cell is an error here. */
final class CohortSurvey {
    private static final int CELLS_KEPT = 2_000_000;

    /** These tell a header from a title. None is a likely value of a cell, as "dead" or "event" would be. */
    private static final List<String> USUAL_NAMES =
            List.of("id", "entry", "exit", "start", "stop", "time", "futime", "status", "birth", "dob", "age", "sex");

    final List<ColumnSurvey> columns = new ArrayList<>();

    /** The settings under {@code format} that the file needs and does not show. */
    final Set<OpenKey> open = new LinkedHashSet<>();

    final List<String> warnings = new ArrayList<>();

    final boolean rowNames;

    private final Table table;
    private final DateSpelling dayFirst = new DateSpelling(question -> null, DateOrder.DMY);
    private final DateSpelling monthFirst = new DateSpelling(question -> null, DateOrder.MDY);
    private final NumberSpelling point = new NumberSpelling(question -> null, DecimalMark.POINT, ',');
    private final NumberSpelling comma = new NumberSpelling(question -> null, DecimalMark.COMMA, ';');

    CohortSurvey(Source source, Hints hints) {
        table = new Table(
                source,
                hints.format(),
                Stream.concat(
                                USUAL_NAMES.stream(),
                                hints.columns().values().stream().filter(name -> !name.equals(Hints.NONE)))
                        .toList());
        rowNames = table.has(ColumnNames.ROW_NAMES);
        List<Column> all = Stream.concat(
                        table.ignoredColumns().stream(),
                        hints.columns().values().stream()
                                .filter(name -> rowNames && name.equals(ColumnNames.ROW_NAMES)))
                .distinct()
                .map(name -> table.required(name, Column.Kind.TIME))
                .toList();
        if (table.weights.name() != null) {
            warnings.add(
                    "the file weights its rows by " + table.weights.name()
                            + ". It will be refused until format.ignoredColumns lists that column, so that each row counts once.");
            all.forEach(table.weights::readAs);
        }
        int kept = CELLS_KEPT / Math.max(all.size(), 1);
        all.forEach(column ->
                columns.add(new ColumnSurvey(column.name(), table.labels(column), DeclaredCodes::plain, kept)));
        table.forEach(row -> {
            for (int i = 0; i < all.size(); i++) {
                String text = row.glance(all.get(i)) == null ? null : row.plain(all.get(i));
                columns.get(i).add(text, text == null ? null : read(text));
            }
        });
        table.check();
        columns.forEach(ColumnSurvey::finish);
        warnings.addAll(table.warnings());
        if (table.rows() > kept) {
            warnings.add(String.format(Locale.ROOT, "columns were compared in the first %,d rows only.", kept));
        }
    }

    /** Where only a setting is lacking, either reading will do to tell what kind of column this is. */
    private @Nullable Moment read(String text) {
        try {
            Double number = DateSpelling.isIso(text) || DateSpelling.isCompact(text) ? null : table.numbers.parse(text);
            LocalDate date = number == null ? table.dates.parse(text) : null;
            return number != null ? Moment.of(number) : date != null ? Moment.of(date) : null;
        } catch (CellException e) {
            return eitherWay(text);
        }
    }

    private @Nullable Moment eitherWay(String text) {
        try {
            LocalDate date = dayFirst.parse(text);
            if (date != null && monthFirst.parse(text) != null) {
                open.add(new OpenKey("format.dates", List.of("dmy", "mdy"), "no date shows if the day comes first"));
                return Moment.of(date);
            }
            Double number = point.parse(text);
            if (number != null && comma.parse(text) != null) {
                open.add(new OpenKey("format.decimal", List.of("point", "comma"), "no number shows the decimal mark"));
                return Moment.of(number);
            }
            return null;
        } catch (CellException e) {
            Double typed = Decimals.parse(text);
            return typed == null ? null : Moment.of(typed);
        }
    }
}
