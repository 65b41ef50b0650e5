package org.countermatch.intake.draft;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.countermatch.core.Words;
import org.countermatch.intake.doubt.Roles;
import org.countermatch.intake.doubt.Spellings;

/** The keys that a draft leaves open because of a column's values: the readers would refuse the file without them. */
final class OpenValues {
    private OpenValues() {}

    /** The key of a variable, which is its {@code missing} or its {@code levels}. */
    static Optional<OpenKey> of(Covariate variable) {
        String path = "variables." + variable.name();
        if (!variable.isCategory()) {
            return variable.column()
                    .placeholders(false)
                    .map(values -> new OpenKey(
                            path + ".missing",
                            values.spelt(),
                            "it " + values.finding() + ". List those that mean unknown, if any"));
        }
        List<String> codes =
                variable.column().levels().stream().map(Level::code).toList();
        return Spellings.doubts(codes, List.of()).stream()
                .findFirst()
                .map(alike -> new OpenKey(
                        path + ".levels",
                        codes,
                        Words.list(alike.stream().map(Words::quote).toList())
                                + " may be one level. List all if they differ, or else correct the file"));
    }

    static Optional<OpenKey> missingDates(List<Choice> times) {
        List<String> findings = new ArrayList<>();
        Set<String> dates = new LinkedHashSet<>();
        for (Choice time : times) {
            ColumnSurvey column = time.column();
            if (column != null) {
                column.placeholders(true).ifPresent(values -> {
                    findings.add(column.name() + " " + values.finding());
                    dates.addAll(values.spelt());
                });
            }
        }
        return dates.isEmpty()
                ? Optional.empty()
                : Optional.of(new OpenKey(
                        "format.missingDates",
                        List.copyOf(dates),
                        String.join("; ", findings) + ". List those that stand for none, if any"));
    }

    /** Of a table with a row for each person. */
    static Optional<OpenKey> unknownEvents(ColumnSurvey event, ColumnSurvey exit) {
        long unknown =
                event.rows().filter(row -> !event.has(row) && exit.has(row)).count();
        boolean coded = event.codes().stream()
                        .anyMatch(level -> Roles.saysNoEvent(level.code())
                                || Roles.saysNoEvent(Objects.toString(level.label(), "")))
                || (event.distinct() > 1
                        && event.codes().stream()
                                .allMatch(level -> level.code().matches("\\d") && level.rows() > event.missing()));
        return unknown > 0 && coded
                ? Optional.of(new OpenKey(
                        "unknownEvents",
                        List.of("leaveOut", "censor"),
                        event.name() + " is missing in " + Words.count(unknown, "row", "rows")
                                + ", whose outcome is not known"))
                : Optional.empty();
    }
}
